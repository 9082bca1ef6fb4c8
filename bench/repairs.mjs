// Times LUBM(1) with 1,000 planted conflicts under each repair semantics, beside the clean facts.
// Usage: node bench/repairs.mjs univ-bench.owl lubm-1.ttl.gz lubm-1.yaml
import { ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { createGateway } from '../dist/index.js';
import { ask, LIMITS, rowsOf, scratchFolder } from './harness/ask.mjs';
import { digestOf, requireRows } from './harness/measure.mjs';

const UB = 'http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#';
const CONFLICTS = 1000;
/** LUBM has no axiom that facts could break. Every run gets these, the clean one too. */
const CONSTRAINTS = `@prefix ub: <${UB}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
ub:UndergraduateStudent owl:disjointWith ub:GraduateStudent .
ub:Publication owl:disjointWith ub:Person .
ub:FullProfessor owl:disjointWith ub:AssociateProfessor .
ub:advisor a owl:FunctionalProperty .`;

const [ontology, data, answers, job] = process.argv.slice(2);
if (!answers) {
  console.error('Usage: node bench/repairs.mjs univ-bench.owl lubm-1.ttl.gz lubm-1.yaml');
  process.exit(1);
}
const { queries } = parse(readFileSync(answers, 'utf8'));
if (job) console.log(JSON.stringify(await measure(JSON.parse(job))));
else await compare();

/** Each planted fact is about an individual of its own, and is in one conflict or more. */
async function plant(gateway) {
  const spread = async (query, count) => {
    const rows = await rowsOf(gateway, query);
    return Array.from({ length: count }, (_, i) => rows[Math.floor((i * rows.length) / count)]);
  };
  const [[advisor]] = await spread('q(?x) :- Lecturer(?x).', 1);
  const kinds = [
    ['UndergraduateStudent', 400, 'a ub:GraduateStudent'],
    ['GraduateStudent', 300, `ub:advisor <${advisor}>`],
    ['FullProfessor', 100, 'a ub:AssociateProfessor'],
    // This makes a publication a person, by the property's domain.
    ['Publication', 200, 'ub:telephone "none"'],
  ];
  const lines = [`@prefix ub: <${UB}> .`];
  for (const [type, count, fact] of kinds) {
    for (const [id] of await spread(`q(?x) :- ${type}(?x).`, count))
      lines.push(`<${id}> ${fact} .`);
  }
  return lines.join('\n');
}

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function measure(options) {
  const before = cpuSeconds();
  const gateway = await createGateway(options);
  const started = cpuSeconds();
  const rows = [];
  for (const { query } of queries)
    rows.push((await rowsOf(gateway, query)).map((values) => values.join('\t')));
  const answered = cpuSeconds();
  const { totalCount } = await ask(gateway, 'conflicts(first: 0) { totalCount }');
  await gateway.close();
  return { start: started - before, queries: answered - started, rows, conflicts: totalCount };
}

/** Each run has a process of its own, so that none is warmed up by another. */
function runAlone(options) {
  const args = [process.argv[1], ontology, data, answers, JSON.stringify(options)];
  return JSON.parse(execFileSync(process.execPath, args, { maxBuffer: 2 ** 28 }));
}

/** The clean facts lie within some repair, so they bound BRAVE from below. */
function check({ clean, IAR, AR, BRAVE }) {
  for (const [index, expected] of queries.entries()) {
    requireRows(expected.name, digestOf(clean.rows[index]), expected);
    for (const [fewer, more] of [
      [IAR, AR],
      [AR, BRAVE],
      [clean, BRAVE],
    ]) {
      const all = new Set(more.rows[index]);
      ok(
        fewer.rows[index].every((row) => all.has(row)),
        `${expected.name} lacks rows.`,
      );
    }
  }
  ok(
    [IAR, AR, BRAVE].every((run) => run.conflicts >= CONFLICTS),
    'Conflicts were missed.',
  );
}

async function compare() {
  const { file } = scratchFolder();
  const options = {
    ontology: [ontology, file('constraints.ttl', CONSTRAINTS)],
    data: [data],
    limits: LIMITS,
  };
  const gateway = await createGateway(options);
  const planted = file('planted.ttl', await plant(gateway));
  await gateway.close();
  const clean = runAlone(options);
  const runs = { clean };
  for (const repairs of ['IAR', 'AR', 'BRAVE'])
    runs[repairs] = runAlone({ ...options, data: [data, planted], repairs });
  check(runs);
  for (const [name, run] of Object.entries(runs)) {
    const total = (run.start + run.queries) / (clean.start + clean.queries);
    console.log(
      `${name.padEnd(5)} ${String(run.conflicts).padStart(4)} conflicts, ${run.rows.flat().length} rows: ` +
        `start ${run.start.toFixed(2)} s, queries ${run.queries.toFixed(2)} s of CPU; ` +
        `ratio ${total.toFixed(1)} in all, ${(run.queries / clean.queries).toFixed(1)} for queries`,
    );
  }
}
