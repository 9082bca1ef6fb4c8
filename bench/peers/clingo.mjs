import { digestOf, requireCommand, requireRows, runProcess } from '../harness/measure.mjs';

const TERM = /"(?:[^"\\]|\\.)*"|\w+/g;
const ATOM = /\bq(\d+)\(((?:"(?:[^"\\]|\\.)*"|[\w,])*)\)/g;

export function requireClingo() {
  requireCommand('clingo', 'Debian has it in the package gringo');
}

/**
 * Runs a program whose atoms `q0`, `q1`… are the rows of the queries, and checks them. A symbol
 * stands for the IRI of that name in `namespace`.
 */
export async function runClingo(context, { files, flags = [], namespace = '' }, queries) {
  requireClingo();
  const args = [...files, '--verbose=0', '--quiet=1', '--warn=none', ...flags];
  const run = await runProcess('clingo', args, { limit: context.timeLimit(), exitCodes: [10, 30] });
  if (run.stopped) return run;
  const rows = queries.map(() => []);
  const valueIn = (term) => (term.startsWith('"') ? JSON.parse(term) : namespace + term);
  for (const [, index, terms] of run.output.matchAll(ATOM)) {
    rows[index].push(terms.match(TERM).map(valueIn).join('\t'));
  }
  for (const [index, expected] of queries.entries()) {
    requireRows(`For ${expected.query} clingo`, digestOf(rows[index]), expected);
  }
  return run;
}
