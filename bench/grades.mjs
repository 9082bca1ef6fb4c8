// Times degrees on 100,000 graded facts, probabilities beside ProbLog, and bounds on 1,000 individuals.
// Usage: node bench/grades.mjs [degrees] [probabilities] [bounds]
// PROBLOG names the `problog` command, if it is not on the path. Without it that comparison is skipped.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { createGateway } from '../dist/index.js';
import { NAMESPACE } from './generators/common.mjs';
import { fleet, hotels, PROGRAMS, patients } from './generators/grades.mjs';
import { ask, scratchFolder } from './harness/ask.mjs';
import { timed } from './harness/measure.mjs';

const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const PROBLOG = process.env.PROBLOG ?? 'problog';
const PEER_LIMIT_MS = 4000;
const PARTS = { degrees, probabilities, bounds };

const { file } = scratchFolder();
const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
  if (!PARTS[name]) throw new Error(`There is no part "${name}".`);
  await PARTS[name]();
}

function byValues(rows, columns) {
  const keyOf = ({ values }) => values.map((value) => value.replace(/^.*[#:]/, '')).join();
  return new Map(rows.map((row) => [keyOf(row), columns.map((column) => row[column])]));
}

function requireSame(label, got, right) {
  const agrees = ([key, numbers]) =>
    numbers.every((number, index) => Math.abs(number - got.get(key)?.[index]) < 1e-6);
  const wrong = [...right].find((entry) => !agrees(entry));
  if (wrong) throw new Error(`${label}: ${wrong[0]} has ${got.get(wrong[0])}, not ${wrong[1]}.`);
  if (got.size !== right.size) throw new Error(`${label}: ${got.size} rows, not ${right.size}.`);
}

/** Loads a workload, and checks each of its queries against the generator's own answers. */
async function run(field, columns, { title, axioms, program, queries }) {
  const [loading, gateway] = await timed(() =>
    createGateway({
      ontology: [file('bench.ofn', `Prefix(:=<${NAMESPACE}>) Ontology(${axioms})`)],
      rules: [file('bench.rules', program)],
      limits: { timeoutMs: 30_000, maxPageSize: false, maxCost: false },
    }),
  );
  try {
    console.log(`${field}: ${title}, loaded and checked in ${loading.seconds.toFixed(2)} s`);
    for (const { query, right } of queries) {
      const selection = `${field}(query: ${JSON.stringify(query)}) { rows { values ${columns} } }`;
      const [{ seconds }, { rows }] = await timed(() => ask(gateway, selection));
      requireSame(query, byValues(rows, columns), right);
      console.log(`  ${seconds.toFixed(2)} s ${String(right.size).padStart(6)} rows  ${query}`);
    }
  } finally {
    await gateway.close();
  }
}

async function degrees() {
  await run('degrees', ['degree'], hotels(100_000));
  await run('degrees', ['degree'], patients(100_000));
}

function bounds() {
  return run('bounds', ['lower', 'upper'], fleet(1000));
}

function command(name, ...args) {
  const timeout = name === PROBLOG ? PEER_LIMIT_MS : 60_000;
  const options = { encoding: 'utf8', timeout, maxBuffer: 1 << 28 };
  return timed(() => spawnSync(name, args, options));
}

async function byErgoql({ program, query }) {
  const args = ['ask', 'probabilities', file('bench.rules', program), '--with', `query=${query}`];
  const [{ seconds }, value] = await command(process.execPath, COMMAND, ...args);
  if (value.status !== 0) throw new Error(`${query} ${value.error ?? value.stderr}`);
  return { seconds, rows: byValues(JSON.parse(value.stdout).rows, ['probability']) };
}

/** Without rows if time ran out, and undefined if there is no such command. */
async function byProblog({ program, query }) {
  const [{ seconds }, value] = await command(PROBLOG, file('bench.pl', asProblog(program, query)));
  if (value.error?.code === 'ENOENT') return undefined;
  if (value.error?.code === 'ETIMEDOUT') return { seconds };
  if (value.status !== 0) throw new Error(`ProbLog failed: ${value.stdout}${value.stderr}`);
  const rows = [...value.stdout.matchAll(/q(?:\((.*)\))?:\s+(\S+)/g)]
    .map(([, key = '', number]) => [key, [Number(number)]])
    .filter(([, [number]]) => number > 0);
  return { seconds, rows: new Map(rows) };
}

/** A start that is measured too long would flatter what follows it. */
async function fastest(run) {
  const runs = [await run(), await run(), await run()];
  return runs[0] && runs.sort((a, b) => a.seconds - b.seconds)[0];
}

/** Each side is a whole command. A program of one fact shows how much of that is its start. */
async function probabilities() {
  const least = { program: '0.5 :: coin().', query: 'q() :- coin().' };
  const starts = [await fastest(() => byErgoql(least)), await fastest(() => byProblog(least))];
  console.log('probabilities: seconds for the whole command, and in brackets beyond its start');
  if (!starts[1]) console.log('  ProbLog is missing, so the comparison is skipped');
  for (const [name, each] of Object.entries(PROGRAMS)) {
    const runs = [await byErgoql(each), starts[1] && (await byProblog(each))];
    const [ours, theirs] = runs;
    const net = runs.map((run, side) => run && Math.max(0, run.seconds - starts[side].seconds));
    const times = (side) => `${runs[side].seconds.toFixed(2)} (${net[side].toFixed(2)})`;
    const parts = [name.padEnd(22), `ergoql ${times(0)}`];
    if (theirs?.rows) requireSame(name, ours.rows, theirs.rows);
    if (theirs) {
      const met = (isMet) => (isMet ? 'met' : 'missed');
      parts.push(
        `ProbLog ${times(1)}`,
        theirs.rows ? 'same answers' : 'ProbLog stopped',
        `no slower: ${met(ours.seconds <= theirs.seconds)} (${met(net[0] <= net[1])})`,
      );
    }
    console.log(`  ${parts.join('  ')}`);
  }
}

function asProblog(program, query) {
  const [, head] = query.match(/^(q\(.*?\)) :-/);
  return `${program}\n${query}\nquery(${head}).\n`
    .replace(/\?(\w)/g, (_, letter) => letter.toUpperCase())
    .replaceAll('not ', '\\+')
    .replaceAll('()', '');
}
