// Every benchmark here EMPTIES the database at ERGOQL_TEST_NEO4J, such as that of `npm run neo4j`.
import neo4j from 'neo4j-driver';
import { createGateway } from '../../dist/index.js';

export const url = process.env.ERGOQL_TEST_NEO4J;
if (!url?.includes('://')) {
  console.error('Set ERGOQL_TEST_NEO4J to the URL of a Neo4j that may be emptied.');
  process.exit(1);
}

export const driver = neo4j.driver(url, undefined, { disableLosslessIntegers: true });

/** One statement in one round trip. */
export async function run(text, parameters) {
  const session = driver.session({ database: 'neo4j' });
  try {
    return await session.run(text, parameters);
  } finally {
    await session.close();
  }
}

export async function emptyDatabase() {
  await run('MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 5000 ROWS');
  for (const [shown, dropped] of [
    ['CONSTRAINTS YIELD name', 'CONSTRAINT'],
    ['RANGE INDEXES YIELD name', 'INDEX'],
  ]) {
    for (const record of (await run(`SHOW ${shown}`)).records) {
      await run(`DROP ${dropped} \`${record.get(0).replaceAll('`', '``')}\``);
    }
  }
}

export function gatewayOn(files, limits = { timeoutMs: false, rate: false, maxCost: false }) {
  return createGateway({ ontology: files, store: url, limits });
}

export async function post(server, query, variables, extensions) {
  const request = new Request('http://localhost/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables, extensions }),
  });
  const reply = await (await server.fetch(request)).json();
  if (reply.errors) throw new Error(JSON.stringify(reply.errors));
  return reply;
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}
