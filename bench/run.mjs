// Runs the benchmarks of suite/, then the scripts that stand alone. docs/benchmarks.md has the method.
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { chartOf } from './harness/chart.mjs';
import { Skipped } from './harness/measure.mjs';
import { describeMachine, lineOf, markdownOf } from './harness/report.mjs';
import { findScripts } from './harness/scripts.mjs';
import { conformance } from './suite/conformance.mjs';
import { contention } from './suite/contention.mjs';
import { csv } from './suite/csv.mjs';
import { growth } from './suite/growth.mjs';
import { mixedLoad } from './suite/mixed-load.mjs';
import { schema } from './suite/schema.mjs';
import { throughput } from './suite/throughput.mjs';
import { lubm, restart, uobm } from './suite/universities.mjs';
import { workloads } from './suite/workloads.mjs';

/**
 * In seconds, `limit` ends one process and `total` ends everything. A contestant has no further
 * round once its rounds have taken `patience`.
 */
const FULL = { rounds: 5, patience: 300, limit: 900, total: Infinity, mixedSeconds: 600 };
const QUICK = { rounds: 3, patience: 4, limit: 60, total: 480, mixedSeconds: 20 };

const SUITE = [lubm, uobm, ...workloads, conformance, restart, growth, throughput, schema, csv];
const BENCHMARKS = [...SUITE, contention, mixedLoad, ...findScripts()];

function positive(text) {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a positive number.');
}

const command = new Command('npm run bench --')
  .argument('[names...]', 'benchmarks, or groups such as "workloads" and "scripts"; default: all')
  .option('--list', 'name the benchmarks, and run none')
  .option('--data <folder>', 'holds lubm/, uobm/ and owl2-conformance/', process.env.BENCH_DATA)
  .option('--quick', 'fewer rounds and shorter limits; ends within 8 minutes')
  .option('--rounds <count>', 'rounds for each contestant', positive)
  .option('--limit <seconds>', 'the time limit of one process', positive)
  .option('--mixed-seconds <seconds>', 'the length of the mixed load', positive)
  .option('--markdown <file>', 'write a table, or replace the one marked in that file')
  .option('--svg <file>', 'write a chart')
  .option('--json <file>', 'write every measurement')
  .parse();
const flags = command.opts();

function select(names) {
  const isCalled = (benchmark, name) => `${benchmark.name}/`.startsWith(`${name}/`);
  const unknown = names.find((name) => !BENCHMARKS.some((each) => isCalled(each, name)));
  if (unknown) command.error(`No benchmark is called "${unknown}". --list names them.`);
  return BENCHMARKS.filter((each) => !names.length || names.some((name) => isCalled(each, name)));
}

function dataFile(path) {
  if (!flags.data) throw new Skipped('it needs --data');
  const file = resolve(flags.data, path);
  if (!existsSync(file)) throw new Skipped(`the data folder has no ${path}`);
  return file;
}

/** A benchmark yields its rows, so those before a failure are kept. */
async function* rowsOf(benchmark, settings, scratch) {
  const folder = mkdtempSync(join(scratch, 'job-'));
  const file = (name, text) => {
    if (text !== undefined) writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  try {
    yield* benchmark.run({ ...settings, dataFile, file });
  } catch (error) {
    yield {
      work: benchmark.name,
      [error instanceof Skipped ? 'skipped' : 'failed']: error.message,
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function runAll(benchmarks) {
  const scratch = mkdtempSync(join(tmpdir(), 'ergoql-bench-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  const chosen = { ...(flags.quick ? QUICK : FULL), ...flags };
  const timeLimit = () => {
    const left = chosen.total - process.uptime();
    if (left < 3) throw new Skipped('the time of a quick run is used up; select it by name');
    return Math.min(chosen.limit, left);
  };
  const rows = [];
  for (const [index, benchmark] of benchmarks.entries()) {
    console.log(`\n== ${benchmark.name} (at ${Math.round(process.uptime())} s)`);
    const share = (chosen.total - process.uptime()) / (benchmarks.length - index);
    for await (const row of rowsOf(benchmark, { ...chosen, timeLimit, share }, scratch)) {
      console.log(lineOf(row));
      rows.push({ ...row, benchmark: benchmark.name });
    }
  }
  return rows;
}

function save(file, makeText) {
  if (!file) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, makeText());
}

const selected = select(command.args);
if (flags.list) {
  for (const { name, about } of selected) console.log(`${name.padEnd(30)}${about}`);
} else {
  // Exit handlers end the child processes, and a signal alone would not run them.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));
  const machine = describeMachine(flags.quick);
  console.log(machine);
  const rows = await runAll(selected);
  save(flags.json, () => `${JSON.stringify({ machine, rows }, null, 2)}\n`);
  save(flags.markdown, () => markdownOf(rows, machine, flags.markdown));
  save(flags.svg, () => chartOf(rows));
  const failures = rows.filter((row) => row.failed).length;
  console.log(`\nDone in ${Math.round(process.uptime())} s, with ${failures} failed.`);
  process.exitCode = failures > 0 ? 1 : 0;
}
