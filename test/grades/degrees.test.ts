import { describe, expect, test } from 'vitest';
import { Random } from '../oracle/random.js';
import { serve } from '../support/gateway.js';
import { product, rounded, seeds, type Table, tableOf } from './ask.js';

/** Gives each ground atom a degree. One that is missing has 0. */
type Model = Readonly<Record<string, number>>;

/** A piece of syntax, and its degree at an object by the definitions. */
interface Part {
  readonly text: string;
  at(model: Model, object: string): number;
}

interface Family {
  readonly objects: readonly string[];
  readonly classes: readonly string[];
  /** The objects that `a` may have an edge to. No other needs one. */
  readonly targets: readonly string[];
  /** Models take the multiples of one over this. */
  readonly steps: number;
}

const GRADES = [0.25, 0.5, 0.75, 1];

/** No expression asks for a new object, so the models on the named ones are all that matter. */
function expression(random: Random, family: Family, depth: number, asserted: boolean): Part {
  const inner = (way = asserted): Part => expression(random, family, depth - 1, way);
  const name = random.pick(family.classes);
  if (depth === 0 || random.chance(0.35))
    return { text: `:${name}`, at: (model, x) => model[`${name}(${x})`] };
  const kind = random.between(0, family.targets.length > 0 ? 4 : 2);
  if (kind === 0) {
    const part = inner(!asserted);
    return { text: `ObjectComplementOf(${part.text})`, at: (m, x) => 1 - part.at(m, x) };
  }
  if (kind <= 2) {
    const parts = [inner(), inner()];
    const [word, join] = kind === 1 ? ['Intersection', Math.min] : ['Union', Math.max];
    return {
      text: `Object${word}Of(${parts[0].text} ${parts[1].text})`,
      at: (m, x) => join(...parts.map((part) => part.at(m, x))),
    };
  }
  const edges = (m: Model, x: string): number[] =>
    family.targets.map((y) => m[`r(${x}, ${y})`] ?? 0);
  if (kind === 3) {
    return asserted
      ? { text: 'ObjectMaxCardinality(1 :r)', at: (m, x) => 1 - Math.min(...edges(m, x)) }
      : { text: 'ObjectMinCardinality(2 :r)', at: (m, x) => Math.min(...edges(m, x)) };
  }
  const filler = inner();
  const along = (m: Model, x: string, join: (edge: number, end: number) => number): number[] =>
    edges(m, x).map((edge, index) => join(edge, filler.at(m, family.targets[index])));
  return {
    text: `Object${asserted ? 'All' : 'Some'}ValuesFrom(:r ${filler.text})`,
    at: (m, x) =>
      asserted
        ? Math.min(...along(m, x, (edge, end) => Math.max(1 - edge, end)))
        : Math.max(...along(m, x, Math.min)),
  };
}

function literal(random: Random, { classes }: Family, term: string): Part {
  const [name, negated] = [random.pick(classes), random.chance(0.3)];
  return {
    text: `${negated ? '-' : ''}${name}(${term})`,
    at: (model, x) => (negated ? 1 - model[`${name}(${x})`] : model[`${name}(${x})`]),
  };
}

function knowledgeBase(random: Random, family: Family) {
  const { objects, classes, targets, steps } = family;
  const tests: ((model: Model) => boolean)[] = [];
  const below = (low: Part['at'], high: Part['at']): number =>
    tests.push((model) => objects.every((x) => low(model, x) <= high(model, x)));
  const axioms = random.some(1, 2, () => {
    const [sub, sup] = [false, true].map((way) => expression(random, family, 2, way));
    below(sub.at, sup.at);
    return `SubClassOf(${sub.text} ${sup.text})`;
  });
  const rules = random.some(0, 1, () => {
    const [head, body] = [0, 1].map((n) => random.some(n, 2, () => literal(random, family, '?x')));
    below(
      (m, x) => Math.min(...body.map((part) => part.at(m, x))),
      (m, x) => Math.max(0, ...head.map((part) => part.at(m, x))),
    );
    return `${head.map(({ text }) => text).join(' | ')} :- ${body.map(({ text }) => text).join(', ')}.`;
  });
  const edges = targets.map((y) => `r(a, ${y})`);
  const facts = [...objects, ...objects, ...edges].map((item) => {
    const fact = edges.includes(item)
      ? { text: item, at: (model: Model): number => model[item] }
      : literal(random, family, item);
    const grade = random.pick(GRADES.slice(0, 3));
    tests.push((model) => fact.at(model, item) >= grade);
    return `${fact.text} @ ${grade}.`;
  });
  const atoms = [...classes.flatMap((name) => objects.map((x) => `${name}(${x})`)), ...edges];
  const values = Array.from({ length: steps + 1 }, (_, step) => step / steps);
  const models = product(atoms.map(() => values))
    .map((row): Model => Object.fromEntries(atoms.map((atom, index) => [atom, row[index]])))
    .filter((model) => tests.every((passes) => passes(model)));
  const declared = classes.map((name) => `Declaration(Class(:${name}))`);
  const program = [...rules, ...facts].join('\n');
  return { setup: { axioms: [...declared, ...axioms].join('\n'), program }, models };
}

const FAMILIES: Record<string, Family> = {
  'one object': { objects: ['a'], classes: ['A', 'B', 'C'], targets: [], steps: 16 },
  'two objects': { objects: ['a', 'b'], classes: ['A', 'B'], targets: ['a', 'b'], steps: 4 },
};

describe.each(Object.entries(FAMILIES))('all fuzzy models on %s', (_, family) => {
  test.each(seeds(6))('seed %i', async (seed) => {
    const random = new Random(seed);
    const { setup, models } = knowledgeBase(random, family);
    if (models.length === 0) {
      await expect(serve(setup), JSON.stringify(setup)).rejects.toMatchObject({
        code: 'INCONSISTENT',
      });
      return;
    }
    const client = await serve(setup);
    // Only the finer grid has values between two thresholds.
    for (const filters of family.steps > 4 ? [0, 0.5, 0.8] : [0]) {
      const branches = random.some(1, 3, () =>
        random.some(1, 2, () => ({
          ...literal(random, family, '?x'),
          least: random.chance(filters) ? random.pick(GRADES) : undefined,
        })),
      );
      const query = branches
        .map((parts) => parts.map(({ text, least }) => (least ? `${text} @ ${least}` : text)))
        .map((parts) => `q(?x) :- ${parts.join(', ')}.`)
        .join('\n');
      const valueIn = (model: Model, x: string): number => {
        const worth = ({ at, least }: (typeof branches)[0][0]): number =>
          least ? Number(at(model, x) >= least) : at(model, x);
        return Math.max(...branches.map((parts) => Math.min(...parts.map(worth))));
      };
      const [degrees, certain]: Table[] = [{}, {}];
      for (const x of family.objects) {
        const least = models.reduce((low, model) => Math.min(low, valueIn(model, x)), 1);
        // A bound that no model attains is one step of the grid away.
        if (least >= 0.25) degrees[x] = [Math.floor(least * 4) / 4];
        if (least === 1) certain[x] = [];
      }
      const shown = `${setup.axioms}\n${setup.program}\n${query}`;
      expect(await tableOf(client, 'degrees', query), shown).toEqual(degrees);
      expect(await tableOf(client, 'answer', query), shown).toEqual(certain);
    }
  });
});

describe('recursive rules, against the max-min fixpoint', () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const axioms = `SubObjectPropertyOf(:link :reach) TransitiveObjectProperty(:reach)
    SubClassOf(ObjectSomeValuesFrom(:link :Hub) :Hub) SubClassOf(:Hub ObjectSomeValuesFrom(:has :Desk))`;

  test.each(seeds(6))('seed %i', async (seed) => {
    const random = new Random(seed);
    const model = new Map<string, number>();
    const of = (atom: string): number => model.get(atom) ?? 0;
    const raise = (atom: string, degree: number): boolean =>
      degree > of(atom) && model.set(atom, degree).size > 0;
    const pick = (): string => random.pick(names);
    const facts = [
      ...random.some(5, 9, () => `link(${pick()}, ${pick()})`),
      ...random.some(1, 3, () => `Hub(${pick()})`),
    ].map((atom) => {
      const degree = random.chance(0.2) ? 1 : random.between(1, 999) / 1000;
      raise(atom, degree);
      return degree === 1 && random.chance(0.5) ? `${atom}.` : `${atom} @ ${degree}.`;
    });
    const step = ([x, y, z]: string[]): boolean =>
      raise(`reach(${x}, ${y})`, of(`link(${x}, ${y})`)) ||
      raise(`reach(${x}, ${z})`, Math.min(of(`reach(${x}, ${y})`), of(`reach(${y}, ${z})`))) ||
      raise(`Hub(${x})`, Math.min(of(`link(${x}, ${y})`), of(`Hub(${y})`)));
    while (product([names, names, names]).some(step));
    const client = await serve({ axioms, program: facts.join('\n') });
    const isHub = (y: string): number => Number(of(`Hub(${y})`) >= 0.4);
    const queries: [string, (y: string) => number][] = [
      ['Hub(?y)', (y) => of(`Hub(${y})`)],
      ['has(?y, ?d), Desk(?d)', (y) => of(`Hub(${y})`)],
      ['Hub(?y) @ 0.4', isHub],
      ['has(?y, ?d) @ 0.4, Desk(?d)', (y) => isHub(y) * of(`Hub(${y})`)],
      ['not Hub(?y) @ 0.4', (y) => 1 - isHub(y)],
    ];
    for (const [condition, worth] of queries) {
      const query = `q(?x, ?y) :- reach(?x, ?y), ${condition}.`;
      const rows = product([names, names]).map(([x, y]): [string, number[]] => [
        `${x} ${y}`,
        [rounded(Math.min(of(`reach(${x}, ${y})`), worth(y)))],
      ]);
      expect(await tableOf(client, 'degrees', query), query).toEqual(
        Object.fromEntries(rows.filter(([, [degree]]) => degree > 0)),
      );
      const strong = rows.filter(([, [degree]]) => degree >= 0.3).map(([row]) => [row, []]);
      const cut = `q(?x, ?y) :- v(?x, ?y) @ 0.3. ${query.replace('q(', 'v(')}`;
      expect(await tableOf(client, 'answer', cut), cut).toEqual(Object.fromEntries(strong));
    }
  });
});

describe('many distinct degrees on separate individuals, against the formula for each', () => {
  test.each(seeds(1))('seed %i', async (seed) => {
    const random = new Random(seed);
    const degree = (least: number, most: number): number => random.between(least, most) / 10_000;
    const patients = Array.from({ length: 150 }, (_, index) => ({
      name: `p${index}`,
      unwell: degree(1, 9999),
      cool: degree(1, 9999),
      large: degree(0, 9999),
    }));
    const facts = patients.map(
      ({ name, unwell, cool, large }) =>
        `Unwell(${name}) @ ${unwell}. -Feverish(${name}) @ ${cool}. Large(${name}) @ ${large}.`,
    );
    const client = await serve({
      axioms: 'SubClassOf(:Unwell ObjectUnionOf(:Feverish :Dizzy))',
      program: facts.join('\n'),
    });
    const rows = (worth: (patient: (typeof patients)[0]) => number): [string, number[]][] =>
      patients.filter((each) => worth(each) > 0).map((each) => [each.name, [worth(each)]]);
    const dizzy = rows(({ unwell, cool }) => (unwell + cool > 1.00005 ? unwell : 0));
    expect(await tableOf(client, 'degrees', 'q(?x) :- Dizzy(?x).')).toEqual(
      Object.fromEntries(dizzy),
    );
    expect(await tableOf(client, 'answer', 'q(?x) :- Dizzy(?x) @ 0.7.')).toEqual(
      Object.fromEntries(dizzy.filter(([, [least]]) => least >= 0.7).map(([name]) => [name, []])),
    );
    expect(await tableOf(client, 'degrees', 'q(?x) :- Large(?x). q(?x) :- -Large(?x).')).toEqual(
      Object.fromEntries(rows(({ large }) => Math.max(large, 0.5))),
    );
  });
});
