// Five typed queries on LUBM, against hand-written Cypher behind bare Yoga and against
// @neo4j/graphql, on the same database. The classes are those whose members are all asserted, since
// the peers do not reason. The three take turns in every order, over HTTP and then by a direct call
// of `fetch`. ergoql has no rows or results cached, except in the last column.
// Usage: node bench/neo4j/queries.mjs univ-bench.owl lubm-1.ttl.gz
import { deepStrictEqual } from 'node:assert';
import { Agent, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { Neo4jGraphQL } from '@neo4j/graphql';
import { createSchema, createYoga } from 'graphql-yoga';
import { listen } from '../../dist/index.js';
import { GroupCache } from '../../dist/store/neo4j/group-cache.js';
import { driver, emptyDatabase, gatewayOn, median, post, run, timed } from './support.mjs';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 600);
const WARM_UP = ROUNDS;
const ORDERS = ['012', '021', '102', '120', '201', '210'];

const department = (n) => `http://www.Department${n % 15}.University0.edu`;
const student = (n) => `${department(n)}/GraduateStudent${n % 89}`;

const QUERIES = {
  lookup: {
    argument: student,
    ergoql: 'graduateStudent(id: $a) { id name emailAddress }',
    library: 'graduateStudents(where: { id: { eq: $a } }) { id name emailAddress }',
    bare: '{ id name emailAddress }',
    cypher: 'MATCH (x:GraduateStudent {iri: $a}) RETURN [x {id: x.iri, .name, .emailAddress}]',
  },
  filteredPage: {
    argument: department,
    ergoql: `graduateStudents(first: 20, where: { memberOf: { some: { id: [$a] } } }) {
      nodes { id name } }`,
    library: `graduateStudents(limit: 20, sort: [{ id: ASC }],
      where: { memberOf: { some: { id: { eq: $a } } } }) { id name }`,
    bare: '{ id name }',
    cypher: `MATCH (x:GraduateStudent)-[:memberOf]->(:Individual {iri: $a})
      WITH x ORDER BY x.iri LIMIT 20 RETURN collect(x {id: x.iri, .name})`,
  },
  orderedPage: {
    type: 'String',
    ergoqlType: 'LiteralValue',
    argument: (n) => `GraduateStudent${n % 80}`,
    ergoql: `graduateStudents(first: 20, where: { name: { gte: $a } }, orderBy: [{ name: ASC }]) {
      nodes { id name } }`,
    library: `graduateStudents(limit: 20, where: { name: { gte: $a } },
      sort: [{ name: ASC }, { id: ASC }]) { id name }`,
    bare: '{ id name }',
    cypher: `MATCH (x:GraduateStudent) WHERE x.name >= $a
      WITH x ORDER BY x.name, x.iri LIMIT 20 RETURN collect(x {id: x.iri, .name})`,
  },
  threeLevels: {
    argument: department,
    ergoql: `graduateStudents(first: 20, where: { memberOf: { some: { id: [$a] } } }) {
      nodes { id advisor { nodes { id teacherOf { nodes { id name } } } } } }`,
    library: `graduateStudents(limit: 20, sort: [{ id: ASC }],
      where: { memberOf: { some: { id: { eq: $a } } } }) {
      id advisor(sort: [{ id: ASC }]) { id teacherOf(sort: [{ id: ASC }]) { id name } } }`,
    bare: '{ id advisor { id teacherOf { id name } } }',
    cypher: `MATCH (x:GraduateStudent)-[:memberOf]->(:Individual {iri: $a})
      WITH x ORDER BY x.iri LIMIT 20
      RETURN collect({id: x.iri, advisor: COLLECT {
        MATCH (x)-[:advisor]->(p) WITH p ORDER BY p.iri RETURN {id: p.iri, teacherOf: COLLECT {
          MATCH (p)-[:teacherOf]->(c) WITH c ORDER BY c.iri RETURN c {id: c.iri, .name} }} }})`,
  },
  count: {
    argument: department,
    ergoql: 'graduateStudents(where: { memberOf: { some: { id: [$a] } } }) { totalCount }',
    library: `graduateStudentsConnection(where: { memberOf: { some: { id: { eq: $a } } } }) {
      totalCount }`,
    bare: '{ totalCount }',
    cypher: `MATCH (x:GraduateStudent)-[:memberOf]->(:Individual {iri: $a})
      RETURN [{totalCount: count(x)}]`,
  },
};

/** Each statement gives its list as one record, which is faster than a record for each row. */
function bareYoga() {
  const fields = Object.entries(QUERIES);
  const typeDefs = `
    type Row { id: ID name: String emailAddress: String totalCount: Int advisor: [Row] teacherOf: [Row] }
    type Query { ${fields.map(([name, { type = 'ID' }]) => `${name}(a: ${type}!): [Row]`).join(' ')} }`;
  const resolver = (cypher) => async (_, args) => (await run(cypher, args)).records[0].get(0);
  const Query = Object.fromEntries(fields.map(([name, { cypher }]) => [name, resolver(cypher)]));
  return createYoga({ schema: createSchema({ typeDefs, resolvers: { Query } }) });
}

async function neo4jGraphql() {
  const id = 'id: ID! @alias(property: "iri") name: String';
  const out = (type) => `${type}: [Individual!]! @relationship(type: "${type}", direction: OUT)`;
  const typeDefs = `
    type GraduateStudent @node { ${id} emailAddress: String ${out('memberOf')} ${out('advisor')} }
    type Individual @node { ${id} ${out('teacherOf')} }`;
  const features = { filters: { String: { GTE: true } } };
  const schema = await new Neo4jGraphQL({ typeDefs, driver, features }).getSchema();
  return createYoga({ schema, context: () => ({ sessionConfig: { database: 'neo4j' } }) });
}

/** The values of a reply in order, whatever its shape. */
function leavesOf(data) {
  return typeof data === 'object' && data !== null ? Object.values(data).flatMap(leavesOf) : [data];
}

/** Node's own client adds least to each time. */
async function overHttp(server) {
  const requestListener = server.requestListener ?? server;
  const { url, close } = await listen({ requestListener }, { host: '127.0.0.1', port: 0 });
  const agent = new Agent({ keepAlive: true });
  const options = { method: 'POST', headers: { 'content-type': 'application/json' }, agent };
  const ask = (query, variables) =>
    new Promise((resolve, reject) => {
      request(url, options, (response) => resolve(json(response)))
        .on('error', reject)
        .end(JSON.stringify({ query, variables }));
    });
  return { ask, close };
}

function direct(server) {
  return { ask: (query, variables) => post(server, query, variables), close() {} };
}

/** Gives a function that makes the gateway forget the rows that it has fetched. */
function forgetter() {
  const { retrieve } = GroupCache.prototype;
  let cache;
  GroupCache.prototype.retrieve = function (...args) {
    cache = this;
    return retrieve.apply(this, args);
  };
  return () => cache?.clear();
}

let requests = 0;

/** The median times of ergoql, bare Yoga, the library, and ergoql with a repeated request. */
async function timesOf(name, query, clients) {
  const { type = 'ID', ergoqlType = type } = query;
  const texts = [
    `query($a: ${ergoqlType}!) { ${query.ergoql} }`,
    `query($a: ${type}!) { ${name}(a: $a) ${query.bare} }`,
    `query($a: ${type}!) { ${query.library} }`,
  ];
  const times = [[], [], [], []];
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    forget();
    // A variable that is never used keeps the request out of the cache of results.
    const variables = { a: query.argument(round), unused: requests++ };
    const replies = [];
    for (const turn of [...ORDERS[round % ORDERS.length], 3]) {
      const ask = async () => replies.push(await clients[turn % 3].ask(texts[turn % 3], variables));
      times[turn].push(await timed(ask));
    }
    for (const { data, errors } of replies)
      deepStrictEqual([errors, leavesOf(data)], [undefined, leavesOf(replies[0].data)]);
  }
  return times.map((all) => median(all.slice(WARM_UP)));
}

if (!process.env.BENCH_KEEP) await emptyDatabase();
const gateway = await gatewayOn(process.argv.slice(2), { rate: false });
const servers = [gateway, bareYoga(), await neo4jGraphql()];
const forget = forgetter();
for (const [way, connect] of Object.entries({ HTTP: overHttp, direct })) {
  const clients = await Promise.all(servers.map(connect));
  const table = {};
  for (const [name, query] of Object.entries(QUERIES)) {
    const [ergoql, bare, library, repeated] = await timesOf(name, query, clients);
    table[`${name}, ${way}`] = {
      'bare, ms': +bare.toFixed(2),
      'to bare': +(ergoql / bare).toFixed(2),
      'to library': +(ergoql / library).toFixed(2),
      'repeated, to bare': +(repeated / bare).toFixed(2),
    };
  }
  console.table(table);
  for (const client of clients) await client.close();
}
await gateway.close();
await driver.close();
