import { expect } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import { EMPTY_TASK, type Problem, type Procedure } from '../../src/reasoning/search/problem.js';
import type { Found } from '../../src/reasoning/search/search.js';
import { atom, clause } from '../tableau/problems.js';
import { type Crowds, spelled } from './crowds.js';

const FIRST = Number(process.env.ERGOQL_TEST_FIRST_SEED ?? 0);

export function seeds(usual: number): number[] {
  const length = Number(process.env.ERGOQL_TEST_SEEDS ?? usual);
  return Array.from({ length }, (_, index) => FIRST + index);
}

export const soon = (): Deadline => Deadline.after(10_000);

/** Puts random questions of each kind to two procedures. Gives the number that both decided. */
export function compare(
  problem: Problem,
  random: Crowds,
  fast: Procedure,
  slow: Procedure,
  label: string,
): number {
  let decided = 0;
  const verdict = (task: typeof EMPTY_TASK): boolean | null => {
    const [got, expected] = [fast, slow].map((each) => each.satisfiable(task, soon()).holds);
    if (got === null || expected === null) return null;
    expect(got, `${label}, satisfiable`).toBe(expected);
    decided++;
    return got;
  };
  const rows = (kind: string, ask: (each: Procedure) => Found, firsts?: Int32Array): void => {
    // A procedure may add the aliases of what it was asked about.
    const asked = (found: Found): string[] =>
      spelled(found).filter((row) => !firsts || firsts.includes(Number.parseInt(row, 10)));
    const [got, expected] = [fast, slow].map(ask);
    if (got.gaps.length + expected.gaps.length > 0) return;
    expect(asked(got), `${label}, ${kind}`).toEqual(asked(expected));
    decided++;
  };
  if (!verdict(EMPTY_TASK)) return decided;
  const some = (): Int32Array => problem.individuals.filter(() => random.chance(0.3));
  for (const arity of [0, 1, 2]) {
    const given = arity > 0 && random.chance(0.3) ? some() : undefined;
    const task = { ...random.query(arity), goal: `q/${arity}`, given };
    rows(`certain/${arity}`, (each) => each.certain(task, soon()), given);
  }
  for (const columns of [[problem.individuals], [some().slice(0, 1), problem.individuals]]) {
    const task = { ...random.assertion(columns.length), goal: `q/${columns.length}`, columns };
    rows(`possible/${columns.length}`, (each) => each.possible(task, soon()), columns[0]);
  }
  const member = clause([], atom('q', problem.constants.freshSkolem()));
  const { query } = random.assertion(1);
  verdict({ ...EMPTY_TASK, query: { ...query, clauses: [...query.clauses, member] } });
  return decided;
}
