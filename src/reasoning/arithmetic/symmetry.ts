import { groupBy, pushTo } from '../normal/graph.js';
import { eachRow, type Problem, type Task } from '../search/problem.js';

/**
 * Groups rows that a question cannot tell apart. Two names can trade places if the same facts hold
 * of both, and each clause says the same of both.
 */
export function orbitsOf(problem: Problem, task: Task, rows: Iterable<number[]>): number[][][] {
  const said = new Map<number, string[]>();
  const note = (context: string, args: readonly number[]): void => {
    for (const code of args) {
      pushTo(said, code, `${context} ${args.map((other) => (other === code ? '*' : other))}`);
    }
  };
  for (const [index, table] of [...problem.facts.values(), ...task.tables.values()].entries()) {
    for (const row of eachRow(table)) note(`table ${index}`, row);
  }
  for (const [index, { body, head }] of [
    ...problem.form.clauses,
    ...task.query.clauses,
  ].entries()) {
    const where = body.length + head.length === 1 ? 'alone' : index;
    for (const [at, { args, ...part }] of [...body, ...head].entries()) {
      note(JSON.stringify([where, at < body.length, part]), args);
    }
  }
  const kinds = new Map<string, number>();
  const kindOf = (code: number): number => {
    if (problem.constants.sortOf(code) !== 'name') return code;
    const key = (said.get(code) ?? []).toSorted().join(';');
    if (!kinds.has(key)) kinds.set(key, code);
    return kinds.get(key) as number;
  };
  const pattern = (row: number[]): string =>
    row.map((c) => `${kindOf(c)}@${row.indexOf(c)}`).join();
  return [...groupBy(rows, (row) => [pattern(row)]).values()];
}
