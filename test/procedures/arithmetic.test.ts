import { describe, expect, test } from 'vitest';
import { ByCounting } from '../../src/reasoning/arithmetic/by-counting.js';
import { Counter } from '../../src/reasoning/arithmetic/decide.js';
import { EMPTY_TASK, type Problem } from '../../src/reasoning/search/problem.js';
import { loadIntegerSolver } from '../../src/reasoning/solvers/linear.js';
import { openTableau } from '../../src/reasoning/tableau/tableau.js';
import {
  atom,
  bound,
  clause,
  problemOf,
  RandomProblems,
  same,
  taskOf,
  X,
  Y,
  Z,
} from '../tableau/problems.js';
import { hasSmallModel, isModel } from '../tableau/small-models.js';
import { compare, seeds, soon } from './agreement.js';
import { Crowds } from './crowds.js';

const solver = await loadIntegerSolver();
const counter = new Counter(openTableau, solver);
const range = (size: number, first = 0): number[] =>
  Array.from({ length: size }, (_, i) => first + i);
const holds = (problem: Problem): boolean | null | undefined =>
  counter.decide(problem, EMPTY_TASK, soon())?.holds;

test('the integer solver takes no fraction for a solution', () => {
  const solve = (total: number): unknown =>
    solver({ costs: [1], rows: [{ terms: [[0, 2]], least: total, most: total }] }, soon());
  expect([solve(8), solve(9)]).toEqual([[4], 'infeasible']);
});

test('counting refutes nothing that has a model, and its models are models', () => {
  const verdicts = new Set<boolean | null | undefined>();
  for (const seed of seeds(120)) {
    const random = new RandomProblems(seed).problem(seed % 3 === 0, seed % 4 > 0);
    const problem = { ...random, semantics: { ...random.semantics, uniqueNames: true } };
    const decision = counter.decide(problem, EMPTY_TASK, soon());
    verdicts.add(decision?.holds);
    if (decision?.holds === false) {
      expect(hasSmallModel(problem, [], 4), `seed ${seed}`).toBe(false);
      expect(openTableau(problem).satisfiable(EMPTY_TASK, soon()).holds, `seed ${seed}`).not.toBe(
        true,
      );
    } else if (decision?.model?.whole && decision.model.objects.length < 7) {
      expect(isModel(problem, decision.model), `seed ${seed}`).toBe(true);
    }
  }
  expect([verdicts.has(true), verdicts.has(false)]).toEqual([true, true]);
});

test('counting first changes no answer', () => {
  let decided = 0;
  for (const seed of seeds(25)) {
    const random = new Crowds(seed);
    const problem = random.problem(3, 3);
    const fast = new ByCounting(problem, openTableau, solver, true);
    decided += compare(problem, random, fast, openTableau(problem), `seed ${seed}`);
  }
  expect(decided).toBeGreaterThan(2 * seeds(25).length);
});

describe('pigeons and holes', () => {
  const atLeast = [bound('Pigeon', 1, 'in', 'Hole')];
  const atMost = [bound('Hole', 1, '^in', '*')];
  const birds = (count: number) => range(count, 1000).map((code) => atom('Pigeon', code));
  const holes = range(29).map((code) => atom('Hole', code));
  const listed = clause([atom('Hole', X)], ...range(29).map((code) => same(X, code)));
  const alone = clause([atom('in', X, Z), atom('in', Y, Z)], same(X, Y));

  test.each([
    ['a closed class', { atLeast, atMost }, ['Hole/1']],
    ['an enumeration', { atLeast, atMost, clauses: [listed] }, []],
    ['a rule', { atLeast, clauses: [alone] }, ['Hole/1']],
  ])('are counted when the limit comes from %s', (_, form, closed) => {
    const fit = (count: number): unknown =>
      holds(problemOf(form, [...birds(count), ...holes], { closed }));
    expect([fit(29), fit(30)]).toEqual([true, false]);
  });

  test('fill every hole when they are as many', () => {
    const problem = problemOf({ atLeast, atMost }, [...birds(29), ...holes], {
      closed: ['Hole/1'],
    });
    const task = { ...taskOf(clause([atom('in', Y, X)], atom('q', X))), goal: 'q/1' };
    const { rows, gaps } = new ByCounting(problem, openTableau, solver).certain(task, soon());
    expect([rows.size, gaps]).toEqual([29, []]);
  });
});

test('a knowledge base that has infinite models only is not refuted', () => {
  const form = {
    clauses: [clause([atom('next', X, 0)])],
    atLeast: [bound('*', 1, 'next', '*')],
    atMost: [bound('*', 1, '^next', '*')],
  };
  expect(holds(problemOf(form, [atom('Start', 0)]))).toBeUndefined();
});
