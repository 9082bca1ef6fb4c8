import { describe, expect, test } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import {
  type CodedClause,
  EMPTY_TASK,
  eachRow,
  type Problem,
  type Procedure,
} from '../../src/reasoning/search/problem.js';
import type { Found } from '../../src/reasoning/search/search.js';
import { ALL_STRATEGIES } from '../../src/reasoning/tableau/rounds.js';
import { openTableau } from '../../src/reasoning/tableau/tableau.js';
import { atom, clause, RandomProblems } from './problems.js';
import { hasSmallModel, isModel } from './small-models.js';

const FIRST = Number(process.env.ERGOQL_TEST_FIRST_SEED ?? 0);
const SEEDS = Array.from(
  { length: Number(process.env.ERGOQL_TEST_SEEDS ?? 120) },
  (_, i) => FIRST + i,
);

const soon = (): Deadline => Deadline.after(20_000);
const spelled = (found: Found): string[] => [...eachRow(found.rows)].map(String).sort();

/** Small problems end in the first turn, so each strategy is put first for some seeds. */
function openFor(seed: number, problem: Problem): Procedure {
  const first = ALL_STRATEGIES[seed % ALL_STRATEGIES.length];
  return openTableau(problem, [...new Set([first, ...ALL_STRATEGIES])]);
}

function rowsOver({ individuals }: Problem, arity: number): number[][] {
  const names = [...individuals];
  return names.flatMap((a) => (arity === 1 ? [[a]] : names.map((b) => [a, b])));
}

describe('where every object is an individual, it agrees with all the models', () => {
  test.each([true, false])('local clauses only: %s', (local) => {
    const verdicts = new Set<boolean>();
    for (const seed of SEEDS) {
      const random = new RandomProblems(seed);
      const problem = random.problem(true, local);
      const admits = (...more: CodedClause[]): boolean => hasSmallModel(problem, more, 3);
      const tableau = openFor(seed, problem);
      const consistent = admits();
      verdicts.add(consistent);
      // Questions go differently when a model of the base is in hand.
      if (!consistent || seed % 2 === 0) {
        expect(tableau.satisfiable(EMPTY_TASK, soon()).holds, `seed ${seed}`).toBe(consistent);
      }
      for (const arity of consistent ? [1, 2] : []) {
        const task = random.query(arity, local);
        const found = tableau.certain({ ...task, goal: `q/${arity}` }, soon());
        const certain = rowsOver(problem, arity).filter(
          (row) => !admits(...task.query.clauses, clause([atom('q', ...row)])),
        );
        expect([spelled(found), found.gaps], `seed ${seed}`).toEqual([certain.map(String), []]);
      }
      const task = random.assertion();
      const columns = [problem.individuals, problem.individuals];
      const found = tableau.possible({ ...task, goal: 'q/2', columns }, soon());
      const possible = rowsOver(problem, 2).filter(
        (row) => consistent && admits(...task.query.clauses, clause([], atom('q', ...row))),
      );
      expect([spelled(found), found.gaps], `seed ${seed}`).toEqual([possible.map(String), []]);
    }
    expect(verdicts.size).toBe(2);
  });
});

describe('with unnamed objects, small models bear its verdicts out', () => {
  test.each([true, false])('local clauses only: %s', (local) => {
    const unconfirmed: string[] = [];
    for (const seed of SEEDS) {
      const random = new RandomProblems(seed);
      const problem = random.problem(false, local);
      const tableau = openFor(seed, problem);
      const { holds, model } = tableau.satisfiable(EMPTY_TASK, soon(), true);
      if (local) expect(holds, `seed ${seed}`).not.toBeNull();
      if (holds === false) expect(hasSmallModel(problem, [], 4), `seed ${seed}`).toBe(false);
      else if (model?.whole && model.objects.length < 12) {
        expect(isModel(problem, model), `seed ${seed}`).toBe(true);
      } else if (!holds || !hasSmallModel(problem, [], 7)) unconfirmed.push(`${seed} ${holds}`);
      if (!holds) continue;

      const task = random.query(1, local);
      const found = tableau.certain({ ...task, goal: 'q/1' }, soon());
      if (local) expect(found.gaps, `seed ${seed}`).toEqual([]);
      for (const [name] of rowsOver(problem, 1)) {
        const denial = [...task.query.clauses, clause([atom('q', name)])];
        if (found.rows.data.includes(name)) {
          expect(hasSmallModel(problem, denial, 4), `seed ${seed}`).toBe(false);
        } else if (found.gaps.length > 0 || !hasSmallModel(problem, denial, 7)) {
          unconfirmed.push(`${seed} row ${name} ${found.gaps}`);
        }
      }
    }
    // Some of these have only large or infinite models.
    expect(unconfirmed.length, String(unconfirmed)).toBeLessThan(SEEDS.length / 30);
  });
});
