import { describe, expect, test } from 'vitest';
import { Random } from '../oracle/random.js';
import { serve } from '../support/gateway.js';
import { product, rounded, seeds, type Table, tableOf } from './ask.js';
import {
  ATOMS,
  CLASSES,
  type Clause,
  holds,
  instancesOf,
  OBJECTS,
  PREAMBLE,
  randomBody,
  randomRule,
  satisfies,
  textOf,
  WORLDS,
  type World,
} from './worlds.js';

interface Choice<Item> {
  readonly item: Item;
  readonly chance: number;
}

/** Every selection of the items, with its probability. */
function selections<Item>(choices: readonly Choice<Item>[]): { kept: Item[]; mass: number }[] {
  return product(choices.map(() => [true, false])).map((bits) => ({
    kept: choices.filter((_, index) => bits[index]).map(({ item }) => item),
    mass: choices.reduce(
      (mass, { chance }, index) => mass * (bits[index] ? chance : 1 - chance),
      1,
    ),
  }));
}

function sums(outcomes: readonly { rows: Iterable<string>; mass: number }[]): Table {
  const totals = new Map<string, number>();
  for (const { rows, mass } of outcomes)
    for (const row of rows) totals.set(row, (totals.get(row) ?? 0) + mass);
  return Object.fromEntries([...totals].map(([row, total]) => [row, [rounded(total)]]));
}

describe.each([
  ['Horn rules', 0],
  ['rules with cases', 0.5],
])('%s, against all models of each selection', (_, cases) => {
  test.each(seeds(8))('seed %i', async (seed) => {
    const random = new Random(seed);
    const weighed = (item: Clause): Choice<Clause> => ({ item, chance: random.between(1, 9) / 10 });
    const fact = (): Clause => ({ head: [random.pick(ATOMS)], body: [] });
    const sure = [
      ...random.some(0, 2, fact),
      ...random.some(1, 3, () => randomRule(random, cases)),
    ];
    const weighted = [...random.some(2, 4, fact), randomRule(random, cases)]
      .filter(
        (item, index, all) => all.findIndex((other) => textOf(other) === textOf(item)) === index,
      )
      .map(weighed);
    const program = [
      'p() :- p().',
      ...sure.map(textOf),
      ...weighted.map(({ item, chance }) => `${chance} :: ${textOf(item)}`),
    ].join('\n');
    const modelsOf = (worlds: World[], clauses: readonly Clause[]): World[] =>
      worlds.filter((world) => clauses.every((clause) => satisfies(world, clause)));
    const worlds = modelsOf(WORLDS, sure.flatMap(instancesOf));
    if (worlds.length === 0) {
      await expect(serve({ axioms: PREAMBLE, program })).rejects.toThrow(/inconsistent/);
      return;
    }
    const choices = weighted.flatMap(({ item, chance }) =>
      instancesOf(item).map((instance) => ({ item: instance, chance })),
    );
    const outcomes = selections(choices).map(({ kept, mass }) => ({
      models: modelsOf(worlds, kept),
      mass,
    }));
    const client = await serve({ axioms: PREAMBLE, program });
    for (const hasNot of [false, false, true]) {
      const bodies = random.some(1, 2, () => randomBody(random, cases));
      const absent = hasNot ? `${random.pick(CLASSES)}(?x)` : undefined;
      const clauses = bodies.map((body) => ({ head: ['?x'], body }));
      const query = bodies
        .map((body) =>
          textOf({ head: ['q(?x)'], body: absent ? [...body, `not ${absent}`] : body }),
        )
        .join(' ');
      const shown = `${program}\n${query}`;
      if (outcomes.some(({ models }) => models.length === 0)) {
        const field = `{ reasoner { probabilities(query: ${JSON.stringify(query)}) { complete } } }`;
        expect(await client.error(field), shown).toMatch(/^INCONSISTENT/);
        return;
      }
      const matches = clauses.flatMap(instancesOf);
      const isCertain = (x: string, models: World[]): boolean =>
        models.every((world) =>
          matches.some(
            ({ head, body }) => head[0] === x && body.every((part) => holds(world, part)),
          ),
        ) && !(absent && models.every((world) => holds(world, absent.replace('?x', x))));
      const right = sums(
        outcomes.map(({ models, mass }) => ({
          mass,
          rows: OBJECTS.filter((x) => isCertain(x, models)),
        })),
      );
      expect(await tableOf(client, 'probabilities', query), shown).toEqual(right);
    }
  });
});

describe('networks with cycles, against a walk in each selection', () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const rules = `reach(?x, ?y) :- link(?x, ?y). reach(?x, ?z) :- reach(?x, ?y), reach(?y, ?z).
    cut(?x, ?y) :- link(?x, ?y), not reach(?y, ?x).`;

  test.each(seeds(4))('seed %i', async (seed) => {
    const random = new Random(seed);
    const pairs = product([names, names]).filter(() => random.chance(0.4));
    const links = pairs.slice(0, 10).map((item) => ({ item, chance: random.between(1, 9) / 10 }));
    const facts = links.map(({ item, chance }) => `${chance} :: link(${item}).`);
    const client = await serve({ program: [rules, ...facts].join('\n') });
    const outcomes = selections(links).map(({ kept, mass }) => {
      const rows = new Set(kept.map((pair) => pair.join(' ')));
      for (const row of rows)
        for (const [from, to] of kept) if (row[2] === from) rows.add(`${row[0]} ${to}`);
      const cut = kept.filter(([x, y]) => !rows.has(`${y} ${x}`)).map((pair) => pair.join(' '));
      return { rows, cut, mass };
    });
    for (const body of ['reach(?x, ?y)', '(link+)(?x, ?y)'])
      expect(await tableOf(client, 'probabilities', `q(?x, ?y) :- ${body}.`)).toEqual(
        sums(outcomes),
      );
    expect(await tableOf(client, 'probabilities', 'q(?x, ?y) :- cut(?x, ?y).')).toEqual(
      sums(outcomes.map(({ cut, mass }) => ({ rows: cut, mass }))),
    );
  });
});
