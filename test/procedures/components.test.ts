import { describe, expect, test, vi } from 'vitest';
import { ByComponents, SPLITTING } from '../../src/reasoning/components/by-components.js';
import { Undivided } from '../../src/reasoning/components/undivided.js';
import type { Problem } from '../../src/reasoning/search/problem.js';
import { openTableau } from '../../src/reasoning/tableau/tableau.js';
import { atom, bound, clause, problemOf, taskOf, X, Y } from '../tableau/problems.js';
import { compare, seeds, soon } from './agreement.js';
import { Crowds } from './crowds.js';

/** A procedure that splits whatever it can, and the sizes of the parts that it has solved. */
function watched(problem: Problem): [ByComponents, number[]] {
  const sizes: number[] = [];
  const open = (part: Problem): ReturnType<typeof openTableau> => {
    if (part !== problem) sizes.push(part.individuals.length);
    return openTableau(part);
  };
  return [new ByComponents(problem, open, { batch: 1, least: 0 }), sizes];
}

test('splitting changes no answer', () => {
  let [decided, split] = [0, 0];
  for (const seed of seeds(250)) {
    const random = new Crowds(seed);
    const problem = random.problem(2, 1, { uniqueNames: random.chance(0.9) });
    const [fast, sizes] = watched(problem);
    decided += compare(problem, random, fast, openTableau(problem), `seed ${seed}`);
    if (sizes.some((size) => size < problem.individuals.length)) split++;
  }
  expect(decided).toBeGreaterThan(3 * seeds(250).length);
  expect(split).toBeGreaterThan(seeds(250).length / 2);
});

test('keeping one model of the core changes no answer', () => {
  let decided = 0;
  for (const seed of seeds(120)) {
    const random = new Crowds(seed);
    const problem = random.problem(2, 1, { uniqueNames: random.chance(0.6) });
    const fast = new Undivided(problem, openTableau);
    decided += compare(problem, random, fast, openTableau(problem), `seed ${seed}`);
  }
  expect(decided).toBeGreaterThan(3 * seeds(120).length);
});

test('a large knowledge base that does not fall apart is loaded once for all questions', () => {
  const ring = Array.from({ length: 1200 }, (_, index) => 10 + 2 * index);
  const clauses = [
    clause([atom('Stop', X)], atom('Cold', X), atom('Warm', X)),
    clause([atom('next', X, Y), atom('Warm', X), atom('Cold', Y)]),
    clause([atom('Cold', X)], atom('Known', X)),
    clause([atom('Warm', X)], atom('Known', X)),
  ];
  const problem = problemOf({ clauses }, [
    ...ring.map((code) => atom('Stop', code)),
    ...ring.map((code, index) => atom('next', code, ring[(index + 1) % ring.length])),
  ]);
  const open = vi.fn(openTableau);
  const procedure = new ByComponents(problem, open, { ...SPLITTING, bulky: 1000 });
  const members = (name: string): number => {
    const task = { ...taskOf(clause([atom(name, X)], atom('q', X))), goal: 'q/1' };
    const { rows, gaps } = procedure.certain(task, soon());
    expect(gaps).toEqual([]);
    return rows.size;
  };
  expect(members('Known')).toBe(ring.length);
  const opened = open.mock.calls.length;
  expect(['Cold', 'Warm', 'Known'].map(members)).toEqual([0, 0, ring.length]);
  expect(open).toHaveBeenCalledTimes(opened);
});

describe('the work does not grow with the number of look-alikes', () => {
  const many = Array.from({ length: 500 }, (_, index) => 10 + 2 * index);
  const certain = (problem: Problem, name: string): [number, number] => {
    const [procedure, sizes] = watched(problem);
    const task = { ...taskOf(clause([atom(name, X)], atom('q', X))), goal: 'q/1' };
    const { rows, gaps } = procedure.certain(task, soon());
    expect(gaps).toEqual([]);
    return [rows.size, sizes.reduce((sum, size) => sum + size)];
  };

  test('when witnesses come from a closed list', () => {
    const problem = problemOf(
      {
        clauses: [clause([atom('in', X, Y), atom('Port', Y)], atom('Shipped', X))],
        atLeast: [bound('Crate', 1, 'in', 'Depot')],
      },
      [
        ...[0, 1].flatMap((depot) => [atom('Depot', depot), atom('Port', depot)]),
        ...many.map((code) => atom('Crate', code)),
      ],
      { closed: ['Depot/1'] },
    );
    expect(certain(problem, 'Shipped')).toEqual([500, 3]);
  });

  test('when all depend on one open choice', () => {
    const clauses = [
      clause([], atom('wet'), atom('dry')),
      ...['wet', 'dry'].map((weather) =>
        clause([atom(weather), atom('Field', X)], atom('Sown', X)),
      ),
    ];
    const problem = problemOf(
      { clauses },
      many.map((code) => atom('Field', code)),
    );
    expect(certain(problem, 'Sown')).toEqual([500, 1]);
  });

  test('when the edges that join them have nothing left to say', () => {
    const clauses = [
      clause([atom('after', X, Y), atom('Late', Y)], atom('Late', X)),
      clause([atom('Late', X)], atom('Fined', X), atom('Warned', X)),
      ...['Fined', 'Warned'].map((name) => clause([atom(name, X)], atom('Told', X))),
    ];
    const chain = many.slice(1).map((code) => atom('after', code, code - 2));
    expect(certain(problemOf({ clauses }, [atom('Late', 10), ...chain]), 'Told')).toEqual([500, 1]);
  });
});
