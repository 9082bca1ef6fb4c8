// Loads a Turtle file through ergoql's store and through a bare UNWIND loader, which keeps no
// sources, datatypes or second values, and commits each batch on its own.
// Usage: node bench/neo4j/load.mjs univ-bench.owl lubm-10.ttl.gz
import { createReadStream } from 'node:fs';
import { createGunzip } from 'node:zlib';
import { StreamParser } from 'n3';
import { driver, emptyDatabase, gatewayOn, median, run, timed } from './support.mjs';

const [BATCH_SIZE, ROUNDS] = [20_000, Number(process.env.BENCH_ROUNDS ?? 3)];
const TYPE = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#type';
const files = process.argv.slice(2);

function statementFor({ predicate, object }) {
  const nameOf = ({ value }) => `\`${value.replace(/^.*[#/]/, '').replaceAll('`', '``')}\``;
  const subject = 'UNWIND $rows AS row MERGE (x:Resource {uri: row[0]})';
  if (predicate.value === TYPE) return `${subject} SET x:${nameOf(object)}`;
  if (object.termType === 'Literal') return `${subject} SET x.${nameOf(predicate)} = row[1]`;
  return `${subject} MERGE (y:Resource {uri: row[1]}) MERGE (x)-[:${nameOf(predicate)}]->(y)`;
}

async function bareLoad() {
  await run('CREATE CONSTRAINT FOR (x:Resource) REQUIRE x.uri IS UNIQUE');
  const file = files.at(-1);
  const bytes = createReadStream(file);
  const batches = new Map();
  for await (const triple of (file.endsWith('.gz') ? bytes.pipe(createGunzip()) : bytes).pipe(
    new StreamParser(),
  )) {
    const text = statementFor(triple);
    const rows = batches.get(text) ?? batches.set(text, []).get(text);
    if (rows.push([triple.subject.value, triple.object.value]) < BATCH_SIZE) continue;
    await run(text, { rows: rows.splice(0) });
  }
  for (const [text, rows] of batches) await run(text, { rows });
}

const loaders = { bare: bareLoad, ergoql: async () => (await gatewayOn(files)).close() };
const times = { bare: [], ergoql: [] };
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, load] of Object.entries(loaders)) {
    await emptyDatabase();
    times[name].push(await timed(load));
  }
}
const [bare, ours] = Object.values(times).map((all) => median(all) / 1000);
console.log(
  `bare ${bare.toFixed(1)} s, ergoql ${ours.toFixed(1)} s, ratio ${(ours / bare).toFixed(2)}`,
);
await driver.close();
