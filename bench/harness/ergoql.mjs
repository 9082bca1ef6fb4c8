// ergoql as a contestant. Each run has a new process, so that none is warmed by another.
import { fileURLToPath } from 'node:url';
import { requireRows, runProcess } from './measure.mjs';

const JOBS = fileURLToPath(new URL('jobs.mjs', import.meta.url));

/** Runs one of jobs.mjs. `results` are the values that it had given when it ended. */
export async function runJob(context, name, input, limit = context.timeLimit()) {
  const args = [JOBS, name, context.file('job.json', JSON.stringify(input))];
  const { output, ...run } = await runProcess(process.execPath, args, { limit });
  const lines = output.split('\n').slice(0, -1);
  return { run, results: lines.map((line) => JSON.parse(line)) };
}

/**
 * From files to the answers of queries `{ query, count, sha256 }`, which are checked. `inside` is
 * the part of the run after Node has started and loaded the package.
 */
export async function answerAll(context, options, queries) {
  const input = { options, queries: queries.map(({ query }) => query) };
  const { run, results } = await runJob(context, 'answer', input);
  if (run.stopped) return run;
  const [{ inside, digests }] = results;
  for (const [index, expected] of queries.entries()) {
    requireRows(`For ${expected.query} ergoql`, digests[index], expected);
  }
  return { ...run, inside };
}
