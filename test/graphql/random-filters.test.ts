import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { idsOf, serve } from '../support/gateway.js';
import { STORES } from '../support/stores.js';

// With no unnamed objects, a filter's certain answers are those of a plain walk over the facts.
// `isNot` is left out, since "red or not red" is certain of everything.

const IDS = ['n0', 'n1', 'n2', 'n3', 'n4', 'n5'];

interface Item {
  readonly id: string;
  readonly classes: string[];
  readonly links: string[];
  readonly sizes: number[];
}

interface Where {
  readonly id?: string[];
  readonly is?: string[];
  readonly size?: { eq?: number; gt?: number; lte?: number; in?: number[] };
  readonly link?: { some: Where };
  readonly linkInverse?: { some: Where };
  readonly and?: Where[];
  readonly or?: Where[];
  readonly not?: Where;
}

const size = fc.integer({ min: 1, max: 4 });
const few = { maxLength: 2 };
const items = fc.tuple(
  ...IDS.map((id) =>
    fc.record<Item>({
      id: fc.constant(id),
      classes: fc.constantFrom([], ['Red'], ['Blue'], ['Big'], ['Red', 'Big']),
      links: fc.subarray(IDS, few),
      sizes: fc.uniqueArray(size, few),
    }),
  ),
);

function filters(depth: number): fc.Arbitrary<Where> {
  const tests = { eq: size, gt: size, lte: size, in: fc.array(size, few) };
  const leaves = [
    fc.record({ id: fc.subarray(IDS) }),
    fc.record({ is: fc.subarray(['Red', 'Big'], { minLength: 1 }) }),
    fc.record({ size: fc.record(tests, { requiredKeys: [] }) }),
  ];
  if (depth === 0) return fc.oneof(...leaves);
  const inner = filters(depth - 1);
  return fc.oneof(
    fc.oneof(...leaves),
    fc.record({ link: fc.record({ some: inner }) }),
    fc.record({ linkInverse: fc.record({ some: inner }) }),
    fc.record({ and: fc.tuple(inner, inner) }),
    fc.record({ or: fc.tuple(inner, inner) }),
    fc.record({ not: inner }),
  );
}

function meets(item: Item, where: Where, all: readonly Item[]): boolean {
  const { id, is, size, link, linkInverse, and, or, not } = where;
  const holds = (part: Where): boolean => meets(item, part, all);
  if (id) return id.includes(item.id);
  if (is) return is.every((name) => item.classes.includes(name));
  if (link) return all.some((to) => item.links.includes(to.id) && meets(to, link.some, all));
  if (linkInverse) {
    return all.some((from) => from.links.includes(item.id) && meets(from, linkInverse.some, all));
  }
  if (and) return and.every(holds);
  if (or) return or.some(holds);
  if (not) return !holds(not);
  const { eq, gt = 0, lte = 9, in: among } = size ?? {};
  return item.sizes.some(
    (n) => n === (eq ?? n) && n > gt && n <= lte && (among ?? [n]).includes(n),
  );
}

function turtleOf({ id, classes, links, sizes }: Item): string {
  const parts = [
    ...['Item', ...classes].map((name) => `a :${name}`),
    ...links.map((to) => `:link :${to}`),
    ...sizes.map((n) => `:size ${n}`),
  ];
  return `:${id} ${parts.join(' ; ')} .`;
}

const AXIOMS = `DisjointClasses(:Red :Blue) Declaration(Class(:Big))
  ObjectPropertyRange(:link :Item) DataPropertyRange(:size xsd:int)`;

const QUERY = `query($where: IndividualWhere) {
  found: items(where: $where, orderBy: { size: DESC }) { nodes { id } }
  items { nodes { link(where: $where, orderBy: { size: DESC }) { nodes { id } } } }
}`;

describe.each(STORES)('random filters on $name', ({ fresh }) => {
  test.each([1, 2])('agree with a walk over the facts, seed %i', async (seed) => {
    const [all] = fc.sample(items, { seed, numRuns: 1 });
    const turtle = all.map(turtleOf).join('\n');
    const { data } = await serve({ axioms: AXIOMS, turtle, store: await fresh() });
    const sorted = all.toSorted((a, b) => Math.max(0, ...b.sizes) - Math.max(0, ...a.sizes));
    for (const where of fc.sample(filters(3), { seed, numRuns: 15 })) {
      const expected = sorted.filter((item) => meets(item, where, all)).map(({ id }) => id);
      const { found, items } = await data(QUERY, { where });
      const nested = items.nodes.map(({ link }: { link: typeof found }) => idsOf(link));
      expect([idsOf(found), nested], JSON.stringify(where)).toEqual([
        expected,
        all.map(({ links }) => expected.filter((id) => links.includes(id))),
      ]);
    }
  });
});
