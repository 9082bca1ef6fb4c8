// What a restart and a write cost on the embedded store, as shares of the first load.
// Usage: node bench/store.mjs univ-bench.owl lubm-10.ttl.gz
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Deadline } from '../dist/logic/deadline.js';
import { openKnowledge } from '../dist/server/knowledge.js';
import { parseOptions } from '../dist/server/options.js';
import { parseQuery } from '../dist/syntax/index.js';

const WRITES = 11;
const files = process.argv.slice(2);

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Adds a graduate student, and asks for the person that this implies. */
async function writeThenRead(knowledge, number) {
  const id = `urn:bench:student${number}`;
  const deadline = Deadline.NEVER;
  const plan = async ({ names }) => ({
    add: [{ predicate: names.predicate('GraduateStudent'), args: [id] }],
    remove: [],
  });
  await knowledge.change({ plan, deadline });
  const { reasoner, names } = await knowledge.current();
  const rows = await parseQuery(`q() :- Person(<${id}>).`, names);
  const { value } = await reasoner.select({ rows }, { deadline });
  if (value[0].rows.length !== 1) throw new Error('The write was not seen.');
}

async function measure(store, writes) {
  let knowledge;
  const open = await timed(async () => {
    const options = parseOptions({ ontology: files, store, limits: { timeoutMs: false } });
    knowledge = await openKnowledge(options, console);
  });
  const mib = process.resourceUsage().maxRSS / 1024;
  const times = [];
  for (let n = 0; n < writes; n++) times.push(await timed(() => writeThenRead(knowledge, n)));
  await knowledge.close();
  return { open, mib, write: times.sort((a, b) => a - b)[writes >> 1] };
}

/** Each start has a process of its own, so that none is warmed by another. */
function inNewProcess(store, writes) {
  const env = { ...process.env, BENCH_JOB: JSON.stringify([store, writes]) };
  return JSON.parse(execFileSync(process.execPath, process.argv.slice(1), { env }));
}

if (process.env.BENCH_JOB) {
  console.log(JSON.stringify(await measure(...JSON.parse(process.env.BENCH_JOB))));
} else {
  const store = mkdtempSync(join(tmpdir(), 'ergoql-bench-'));
  try {
    const load = inNewProcess(store, 0);
    const restart = inNewProcess(store, WRITES);
    const row = (ms, mib) => ({
      ms: Math.round(ms),
      'share of the load': Number((ms / load.open).toFixed(4)),
      ...(mib && { 'peak MiB': Math.round(mib) }),
    });
    console.table({
      load: row(load.open, load.mib),
      restart: row(restart.open, restart.mib),
      'write, then read (median)': row(restart.write),
    });
  } finally {
    rmSync(store, { recursive: true, force: true });
  }
}
