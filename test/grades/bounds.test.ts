import { describe, expect, test } from 'vitest';
import { loadHighs } from '../../src/reasoning/solvers/linear.js';
import { Random } from '../oracle/random.js';
import { serve } from '../support/gateway.js';
import { rounded, seeds, type Table, tableOf } from './ask.js';
import {
  ATOMS,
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

const highs = await loadHighs();

interface Weighted extends Clause {
  readonly ends: readonly number[];
}

/** The linear program as it is defined: a variable for every world, and every instance. */
function extreme(
  sense: 'Minimize' | 'Maximize',
  worlds: readonly World[],
  statements: readonly Weighted[],
  isAnswer: (world: World) => boolean,
): number | undefined {
  const sum = (factor: (world: World) => number): string =>
    worlds.map((w) => `${factor(w) < 0 ? '-' : '+'} ${Math.abs(factor(w))} w${w}`).join('\n ');
  const rows = statements.flatMap((statement) =>
    instancesOf(statement).flatMap(({ head, body }) =>
      statement.ends.map((share, end) => {
        const factor = (world: World): number =>
          body.every((part) => holds(world, part))
            ? Number(head.some((part) => holds(world, part))) - share
            : 0;
        return `${sum(factor)} ${end === 0 ? '>=' : '<='} 0`;
      }),
    ),
  );
  const constraints = [...rows, `${sum(() => 1)} = 1`].map((row, index) => ` c${index}: ${row}`);
  const text = `${sense}\n obj: ${sum((w) => Number(isAnswer(w)))}\nSubject To\n${constraints.join('\n')}\nEnd`;
  const { Status, ObjectiveValue } = highs.solve(text, { output_flag: false, time_limit: 10 });
  expect(['Optimal', 'Infeasible']).toContain(Status);
  return Status === 'Optimal' ? ObjectiveValue : undefined;
}

describe('against one linear program over all worlds', () => {
  test.each(seeds(6))('seed %i', async (seed) => {
    const random = new Random(seed);
    const weighed = (clause: Clause): Weighted => {
      const lower = random.between(0, 8);
      const upper = random.chance(0.3) ? lower : random.between(lower, 10);
      return { ...clause, ends: [lower / 10, upper / 10] };
    };
    const fact = (): Clause => ({ head: [random.pick(ATOMS)], body: [] });
    const rules = (least: number): Clause[] => random.some(least, 2, () => randomRule(random, 0.3));
    const sure = [...random.some(0, 1, fact), ...rules(0)];
    const weighted = [...random.some(1, 4, fact), ...rules(1)].map(weighed);
    const program = [
      'p() :- p().',
      ...sure.map(textOf),
      ...weighted.map((clause) => `[${clause.ends}] :: ${textOf(clause)}`),
    ].join('\n');
    const clauses = sure.flatMap(instancesOf);
    const worlds = WORLDS.filter((world) => clauses.every((clause) => satisfies(world, clause)));
    if (worlds.length === 0) {
      await expect(serve({ axioms: PREAMBLE, program })).rejects.toThrow(/inconsistent/);
      return;
    }
    // These worlds have no unnamed object, so the query must not be able to use one.
    const named = (body: string[]): string[] => (body.join().includes('?y') ? ['Named(?y)'] : []);
    const bodies = random.some(1, 2, () => randomBody(random, 0.5));
    const query = bodies.map((body) =>
      textOf({ head: ['q(?x)'], body: [...body, ...named(body)] }),
    );
    const matches = bodies.flatMap((body) => instancesOf({ head: ['?x'], body }));
    let right: Table | 'infeasible' = {};
    for (const x of OBJECTS) {
      const isAnswer = (world: World): boolean =>
        matches.some(({ head, body }) => head[0] === x && body.every((part) => holds(world, part)));
      const [lower, upper] = (['Minimize', 'Maximize'] as const).map((sense) =>
        extreme(sense, worlds, weighted, isAnswer),
      );
      if (lower === undefined || upper === undefined || right === 'infeasible')
        right = 'infeasible';
      else if (upper > 1e-7) right[x] = [rounded(lower), rounded(upper)];
    }
    const client = await serve({ axioms: PREAMBLE, program });
    const shown = `${program}\n${query.join(' ')}`;
    expect(await tableOf(client, 'bounds', query.join(' ')), shown).toEqual(right);
  });
});

test('a group with too many worlds to list meets the bounds of Fréchet', async () => {
  const names = Array.from({ length: 30 }, (_, index) => `up${index}()`);
  const program = names.map((name, index) => `[0.99, ${index === 7 ? 0.995 : 1}] :: ${name}.`);
  const client = await serve({ program: program.join('\n') });
  expect(await tableOf(client, 'bounds', `q() :- ${names.join(', ')}.`)).toEqual({
    '': [0.7, 0.995],
  });
});

test('a long chain of conditionals multiplies its lower ends', async () => {
  const links = Array.from({ length: 12 }, (_, index) => `next(n${index}, n${index + 1}).`);
  const program = `Hot(n0). [0.9, 1] :: Hot(?y) :- Hot(?x), next(?x, ?y). ${links.join(' ')}`;
  const client = await serve({ program });
  expect(await tableOf(client, 'bounds', 'q() :- Hot(n12).')).toEqual({
    '': [rounded(0.9 ** 12), 1],
  });
});

describe('separate individuals, against the same program as one group', () => {
  test.each(seeds(2))('seed %i', async (seed) => {
    const random = new Random(seed);
    const weight = (): string => `[${random.between(0, 5) / 10}, ${random.between(5, 10) / 10}] ::`;
    const part = (x: string): string =>
      random.pick([`A(${x})`, `B(${x})`, `state(${x}, on)`, `state(${x}, off)`]);
    const program = [
      ':- state(?x, on), state(?x, off).',
      `${weight()} ${part('?x')} :- ${part('?x')}.`,
      ...['a', 'a', 'b', 'c'].map((x) => `${weight()} ${part(x)}.`),
    ].join('\n');
    const axioms = 'Declaration(Class(:A)) Declaration(Class(:B))';
    const apart = await serve({ axioms, program });
    const joined = await serve({ axioms, program: `${program} p(?x, ?y) :- A(?x), B(?y).` });
    for (const query of [
      `q(?x) :- ${part('?x')}, ${part('?x')}.`,
      `q() :- ${part('?x')}, ${part('?x')}. q() :- ${part('a')}.`,
      'q(?s) :- state(a, ?s), A(b).',
    ]) {
      const right = await tableOf(joined, 'bounds', query);
      expect(await tableOf(apart, 'bounds', query), `${program}\n${query}`).toEqual(right);
    }
  });
});
