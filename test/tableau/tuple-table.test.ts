import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TupleTable } from '../../src/reasoning/tableau/tuple-table.js';

/** Runs of consecutive items, long enough for a tag to get a flat index, and cuts. */
const STEP = fc.record({
  tag: fc.nat(1),
  from: fc.oneof(fc.integer({ min: -5, max: 3000 }), fc.nat(200_000)),
  length: fc.nat(1500),
  pairs: fc.boolean(),
  kept: fc.integer({ min: 50, max: 100 }),
});

test('numbers and forgets tuples as a plain map does', () => {
  const agrees = fc.property(fc.array(STEP, { minLength: 4, maxLength: 8 }), (steps) => {
    const table = new TupleTable();
    const plain = new Map<string, number>();
    const met: [number, number[]][] = [];
    for (const { tag, from, length, pairs, kept } of steps) {
      for (let item = from; item < from + length; item++) {
        const items = pairs && item % 2 ? [item, 1] : [item];
        if (!plain.has(`${tag} ${items}`)) plain.set(`${tag} ${items}`, plain.size);
        table.intern(tag, items);
        met.push([tag, items]);
      }
      const size = Math.floor((table.size * kept) / 100);
      table.truncate(size);
      for (const [key, id] of plain) if (id >= size) plain.delete(key);
    }
    expect(met.map(([tag, items]) => table.find(tag, items))).toEqual(
      met.map(([tag, items]) => plain.get(`${tag} ${items}`) ?? -1),
    );
  });
  fc.assert(agrees, { seed: 1, numRuns: 40 });
});
