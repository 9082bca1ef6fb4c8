import { expect, test } from 'vitest';
import { Random } from '../oracle/random.js';
import { serve } from '../support/gateway.js';
import { isBounded, seeds } from './ask.js';

/** Each `from` has `least` neighbours in `to`, along a property of its own. Each `to` takes `most`. */
interface Need {
  readonly from: string;
  readonly to: string;
  readonly least: number;
  readonly most?: number;
}

const CLASSES = ['A', 'B', 'C', 'D', 'E'];

function axiomsOf(needs: readonly Need[]): string {
  const lines = needs.flatMap(({ from, to, least, most }, at) => [
    `SubClassOf(:${from} ObjectMinCardinality(${least} :r${at} :${to}))`,
    most
      ? `SubClassOf(:${to} ObjectMaxCardinality(${most} ObjectInverseOf(:r${at}) :${from}))`
      : '',
  ]);
  return [...CLASSES.map((name) => `Declaration(Class(:${name}))`), ...lines].join('\n');
}

/**
 * A class is finite if limited needs lead from it to a given one. A finite class is empty if they
 * lead round a circle that makes it larger than itself, and so is any class that needs an empty one.
 */
function boundedClasses(needs: readonly Need[], given: readonly string[]): string[] {
  const limited = needs.filter(({ most }) => most);
  const leadingTo = (ends: readonly string[], along: readonly Need[]): Set<string> => {
    const found = new Set(ends);
    for (const end of found) for (const { from, to } of along) if (to === end) found.add(from);
    return found;
  };
  const outgrows = (path: readonly string[], ratio: number): boolean =>
    limited.some(({ from, to, least, most = 1 }) => {
      if (from !== path.at(-1)) return false;
      if (to === path[0]) return (ratio * least) / most > 1.001;
      return !path.includes(to) && outgrows([...path, to], (ratio * least) / most);
    });
  const finite = leadingTo(given, limited);
  const empty = leadingTo(
    [...finite].filter((name) => outgrows([name], 1)),
    needs,
  );
  return CLASSES.filter((name) => finite.has(name) || empty.has(name));
}

test.each(seeds(12))(
  'bounds agree with the ratios along each chain of needs, seed %i',
  async (seed) => {
    const random = new Random(seed);
    const needs = random.some(3, 6, () => ({
      from: random.pick(CLASSES),
      to: random.pick(CLASSES),
      least: random.between(1, 3),
      most: random.chance(0.7) ? random.between(1, 3) : undefined,
    }));
    const given = random.some(1, 2, () => random.pick(CLASSES));
    const axioms = axiomsOf(needs);
    const client = await serve({ axioms });
    const verdicts = [];
    for (const name of CLASSES) verdicts.push(await isBounded(client, name, given));
    const right = boundedClasses(needs, given);
    expect(verdicts, `${JSON.stringify(needs)} given ${given}`).toEqual(
      CLASSES.map((name) => right.includes(name)),
    );
  },
);

const KEYED = `SubClassOf(:Seat ObjectSomeValuesFrom(:in :Room))
  SubClassOf(:Room ObjectMaxCardinality(500 ObjectInverseOf(:in)))`;

test.each<[string, string, string, string[], boolean]>([
  ['a large limit', KEYED, 'Seat', ['Room'], true],
  [
    'a property between bounded ends',
    `${KEYED} ObjectPropertyRange(:in :Room)`,
    'in',
    ['Room'],
    true,
  ],
  [
    'an assertion',
    'ClassAssertion(ObjectAllValuesFrom(owl:topObjectProperty ObjectOneOf(:a)) :a) Declaration(Class(:A))',
    'A',
    [],
    false,
  ],
  [
    'a functional data property',
    'DataPropertyDomain(:age :A) FunctionalDataProperty(:age)',
    'age',
    ['A'],
    true,
  ],
  ['any number of values', 'DataPropertyDomain(:age :A)', 'age', ['A'], false],
  [
    'two values',
    'DataPropertyDomain(:on :A) DataPropertyRange(:on xsd:boolean)',
    'on',
    ['A'],
    true,
  ],
  [
    'a key, which binds names only',
    'HasKey(:A () (:on)) SubClassOf(:A DataSomeValuesFrom(:on xsd:boolean))',
    'A',
    [],
    false,
  ],
  [
    'a transitive property',
    'TransitiveObjectProperty(:in) SubClassOf(:A ObjectSomeValuesFrom(:in :B))',
    'A',
    ['B'],
    false,
  ],
])('%s', async (_, axioms, predicate, given, holds) => {
  expect(await isBounded(await serve({ axioms }), predicate, given)).toBe(holds);
});

test('only classes and properties have bounds', async () => {
  const client = await serve({ axioms: KEYED, program: 'books(ann, s1, monday).' });
  await expect(isBounded(client, 'books')).rejects.toThrow(
    'BAD_INPUT: "bounded" takes classes and properties, and books is neither.',
  );
  await expect(isBounded(client, 'Seat', ['Rom'])).rejects.toThrow(
    'BAD_INPUT: Unknown predicate "Rom". Did you mean "Room"?',
  );
});
