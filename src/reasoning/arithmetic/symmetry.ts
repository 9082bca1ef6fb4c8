import { groupBy, pushTo } from '../normal/graph.js';
import { individualsIn, joinForms } from '../search/coded.js';
import { eachRow, type Problem, type Task } from '../search/problem.js';

/**
 * Groups rows that a question cannot tell apart. Two names can trade places if no clause mentions
 * them and the same facts hold of both.
 */
export function orbitsOf(problem: Problem, task: Task, rows: Iterable<number[]>): number[][][] {
  const mentioned = individualsIn(joinForms(problem.form, task.query), problem);
  const said = new Map<number, string[]>();
  for (const [index, table] of [...problem.facts.values(), ...task.tables.values()].entries()) {
    for (const row of eachRow(table)) {
      for (const code of row)
        pushTo(said, code, `${index} ${row.map((c) => (c === code ? '*' : c))}`);
    }
  }
  const kinds = new Map<string, number>();
  const kindOf = (code: number): number => {
    if (mentioned.has(code) || problem.constants.sortOf(code) !== 'name') return code;
    const key = (said.get(code) ?? []).toSorted().join(';');
    if (!kinds.has(key)) kinds.set(key, code);
    return kinds.get(key) as number;
  };
  const pattern = (row: number[]): string =>
    row.map((c) => `${kindOf(c)}@${row.indexOf(c)}`).join();
  return [...groupBy(rows, (row) => [pattern(row)]).values()];
}
