// How database hits and the gateway's memory at start grow from a small LUBM to a large one.
// Usage: node bench/neo4j/growth.mjs univ-bench.owl lubm-1.ttl.gz lubm-10.ttl.gz
import { execFileSync } from 'node:child_process';
import { Connection } from '../../dist/store/neo4j/connection.js';
import { driver, emptyDatabase, gatewayOn, post, run } from './support.mjs';

const STUDENT = 'http://www.Department0.University0.edu/GraduateStudent7';
const QUERIES = {
  lookup: `student(id: "${STUDENT}") { name types advisor { nodes { id } } }`,
  'page of an asserted class': 'graduateStudents(first: 20) { nodes { id name } }',
  'page of an inferred class': 'students(first: 20) { nodes { id name } }',
  'ordered page': 'graduateStudents(first: 20, orderBy: [{ emailAddress: DESC }]) { nodes { id } }',
};

function hitsIn(plan) {
  return plan.children.reduce((total, child) => total + hitsIn(child), plan.dbHits);
}

/** Starts a gateway on a database that is loaded already. */
async function measure(files) {
  const gateway = await gatewayOn(files);
  const figures = { 'memory at start, MiB': Math.round(process.resourceUsage().maxRSS / 1024) };
  const [sent, { read }] = [[], Connection.prototype];
  Connection.prototype.read = function (...args) {
    sent.push(args);
    return read.apply(this, args);
  };
  for (const [name, field] of Object.entries(QUERIES)) {
    await post(gateway, `{ ${field} }`);
    let hits = 0;
    for (const [text, values] of sent.splice(0)) {
      hits += hitsIn((await run(`PROFILE ${text}`, values)).summary.profile);
    }
    figures[`hits: ${name}`] = hits;
  }
  await gateway.close();
  return figures;
}

if (process.env.BENCH_JOB) {
  console.log(JSON.stringify(await measure(JSON.parse(process.env.BENCH_JOB))));
} else {
  const [ontology, ...sizes] = process.argv.slice(2);
  const results = [];
  for (const data of sizes) {
    await emptyDatabase();
    await (await gatewayOn([ontology, data])).close();
    const env = { ...process.env, BENCH_JOB: JSON.stringify([ontology, data]) };
    results.push(JSON.parse(execFileSync(process.execPath, [process.argv[1]], { env })));
  }
  const [small, large] = results;
  const rowOf = (key) => ({
    small: small[key],
    large: large[key],
    ratio: +(large[key] / small[key]).toFixed(2),
  });
  console.table(Object.fromEntries(Object.keys(small).map((key) => [key, rowOf(key)])));
}
await driver.close();
