// Times LUBM(1) with 1,000 planted conflicts under each repair semantics, beside the clean facts.
// Usage: node bench/repairs.mjs FOLDER, which holds univ-bench.owl, lubm-1.ttl.gz and lubm-1.yaml
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'yaml';
import { createGateway } from '../dist/index.js';

const UB = 'http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#';
const CONFLICTS = 1000;
/** LUBM has no axiom that facts could break. Every run gets these, the clean one too. */
const CONSTRAINTS = `@prefix ub: <${UB}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
ub:UndergraduateStudent owl:disjointWith ub:GraduateStudent .
ub:Publication owl:disjointWith ub:Person .
ub:FullProfessor owl:disjointWith ub:AssociateProfessor .
ub:advisor a owl:FunctionalProperty .`;

const [folder, scratch, way] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: node bench/repairs.mjs FOLDER');
  process.exit(1);
}
if (way) console.log(JSON.stringify(await measure()));
else await compare();

function open(directory, repairs) {
  const planted = repairs ? [join(directory, 'planted.ttl')] : [];
  return createGateway({
    ontology: [join(folder, 'univ-bench.owl'), join(directory, 'constraints.ttl')],
    data: [join(folder, 'lubm-1.ttl.gz'), ...planted],
    repairs,
    limits: { timeoutMs: 300_000, maxPageSize: false, maxCost: false },
  });
}

async function ask(gateway, field) {
  const response = await gateway.fetch(
    new Request('http://localhost/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query: `{ reasoner { result: ${field} } }` }),
    }),
  );
  const { data, errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
  return data.reasoner.result;
}

async function rowsOf(gateway, query) {
  const { rows } = await ask(
    gateway,
    `answer(query: ${JSON.stringify(query)}) { rows { values } }`,
  );
  return rows.map(({ values }) => values);
}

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

async function measure() {
  const { queries } = parse(readFileSync(join(folder, 'lubm-1.yaml'), 'utf8'));
  const before = cpuSeconds();
  const gateway = await open(scratch, way === 'clean' ? undefined : way);
  const started = cpuSeconds();
  let rows = 0;
  for (const { query } of queries) rows += (await rowsOf(gateway, query)).length;
  const answered = cpuSeconds();
  const { totalCount } = await ask(gateway, 'conflicts(first: 0) { totalCount }');
  await gateway.close();
  return { start: started - before, queries: answered - started, rows, conflicts: totalCount };
}

/** Each run has a process of its own, so that none is warmed up by another. */
async function compare() {
  const directory = mkdtempSync(join(tmpdir(), 'ergoql-repairs-'));
  try {
    writeFileSync(join(directory, 'constraints.ttl'), CONSTRAINTS);
    const gateway = await open(directory);
    writeFileSync(join(directory, 'planted.ttl'), await plant(gateway));
    await gateway.close();
    let clean;
    for (const each of ['clean', 'IAR', 'AR', 'BRAVE']) {
      const run = JSON.parse(
        execFileSync(process.execPath, [process.argv[1], folder, directory, each]),
      );
      clean ??= run;
      if (each !== 'clean' && run.conflicts < CONFLICTS) throw new Error('Conflicts were missed.');
      const total = (run.start + run.queries) / (clean.start + clean.queries);
      console.log(
        `${each.padEnd(5)} ${String(run.conflicts).padStart(4)} conflicts, ${run.rows} rows: ` +
          `start ${run.start.toFixed(2)} s, queries ${run.queries.toFixed(2)} s of CPU; ` +
          `ratio ${total.toFixed(1)} in all, ${(run.queries / clean.queries).toFixed(1)} for queries`,
      );
    }
  } finally {
    rmSync(directory, { recursive: true });
  }
}
