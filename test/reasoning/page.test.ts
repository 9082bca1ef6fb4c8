import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Place } from '../../src/logic/selection.js';
import { type Literal, literal } from '../../src/logic/terms.js';
import { compareConstants } from '../../src/logic/values.js';
import { XSD } from '../../src/logic/vocabulary.js';
import { pages } from '../../src/reasoning/plan/page.js';
import { rowsOf } from '../../src/reasoning/plan/rows.js';
import { MemoryDictionary } from '../../src/store/dictionary.js';

const value = fc
  .tuple(fc.integer({ min: -9, max: 9 }), fc.constantFrom('integer', 'double', 'string'))
  .map(([number, type]) => literal(String(number), XSD + type));
const valueLists = fc.array(fc.array(value, { maxLength: 3 }), { minLength: 60, maxLength: 120 });

function plainOrder(lists: Literal[][], descending: boolean): Place[] {
  const sign = descending ? -1 : 1;
  const places = lists.map((values, index) => ({
    row: [`urn:x:${index}`],
    keys: [values.toSorted((a, b) => sign * compareConstants(a, b)).at(0) ?? null],
  }));
  return places.sort(({ keys: [a], row: [x] }, { keys: [b], row: [y] }) => {
    const byKey = a && b ? sign * compareConstants(a, b) : Number(!a) - Number(!b);
    return byKey || compareConstants(x, y);
  });
}

it('pages in the plain order, before and after a result is sorted for good', () => {
  const property = fc.property(valueLists, fc.integer({ min: 1, max: 5 }), (lists, limit) => {
    const dictionary = new MemoryDictionary();
    const ids = lists.map((_, index) => dictionary.encode(`urn:x:${index}`));
    const rows = rowsOf(
      1,
      ids.map((id) => [id]),
    );
    const values = rowsOf(
      2,
      lists.flatMap((list, at) => list.map((each) => [ids[at], dictionary.encode(each)])),
    );
    const walks = [false, true].map((descending) => ({ descending, seen: [] as Place[] }));
    for (let count = 0; count <= lists.length; count += limit) {
      for (const { descending, seen } of walks) {
        const selection = { rows, order: [{ values, descending }], after: seen.at(-1), limit };
        seen.push(...pages(selection, dictionary)[0].rows);
      }
    }
    for (const { descending, seen } of walks) expect(seen).toEqual(plainOrder(lists, descending));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
