// Five typed queries on LUBM, against hand-written Cypher behind bare Yoga and against
// @neo4j/graphql, on the same database. The classes are those whose members are all asserted, since
// the peers do not reason. Requests take turns, and their arguments vary. ergoql is timed twice: with
// its caches of no use, as a write leaves them, and then with a request that it has seen.
// Usage: node bench/neo4j/queries.mjs univ-bench.owl lubm-1.ttl.gz
import { deepStrictEqual } from 'node:assert';
import { Neo4jGraphQL } from '@neo4j/graphql';
import { createSchema, createYoga } from 'graphql-yoga';
import { GroupCache } from '../../dist/store/neo4j/group-cache.js';
import { driver, emptyDatabase, gatewayOn, median, post, run, timed } from './support.mjs';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 500);
const WARM_UP = ROUNDS;

const department = (n) => `http://www.Department${n % 15}.University0.edu`;
const student = (n) => `${department(n)}/GraduateStudent${n % 89}`;

const QUERIES = {
  lookup: {
    argument: student,
    ergoql: 'graduateStudent(id: $a) { id name emailAddress }',
    library: 'graduateStudents(where: { id: { eq: $a } }) { id name emailAddress }',
    bare: '{ id name emailAddress }',
    cypher: 'MATCH (x:GraduateStudent {iri: $a}) RETURN x {id: x.iri, .name, .emailAddress}',
  },
  filteredPage: {
    argument: department,
    ergoql: `graduateStudents(first: 20, where: { memberOf: { some: { id: [$a] } } }) {
      nodes { id name } }`,
    library: `graduateStudents(limit: 20, sort: [{ id: ASC }],
      where: { memberOf: { some: { id: { eq: $a } } } }) { id name }`,
    bare: '{ id name }',
    cypher: `MATCH (x:GraduateStudent)-[:memberOf]->(:Individual {iri: $a})
      WITH x ORDER BY x.iri LIMIT 20 RETURN x {id: x.iri, .name}`,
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
      WITH x ORDER BY x.name, x.iri LIMIT 20 RETURN x {id: x.iri, .name}`,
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
      RETURN {id: x.iri, advisor: COLLECT {
        MATCH (x)-[:advisor]->(p) WITH p ORDER BY p.iri RETURN {id: p.iri, teacherOf: COLLECT {
          MATCH (p)-[:teacherOf]->(c) WITH c ORDER BY c.iri RETURN c {id: c.iri, .name} }} }}`,
  },
  count: {
    argument: department,
    ergoql: 'graduateStudents(where: { memberOf: { some: { id: [$a] } } }) { totalCount }',
    library: `graduateStudentsConnection(where: { memberOf: { some: { id: { eq: $a } } } }) {
      totalCount }`,
    bare: '{ totalCount }',
    cypher: `MATCH (x:GraduateStudent)-[:memberOf]->(:Individual {iri: $a})
      RETURN {totalCount: count(x)}`,
  },
};

function bareYoga() {
  const fields = Object.entries(QUERIES);
  const typeDefs = `
    type Row { id: ID name: String emailAddress: String totalCount: Int advisor: [Row] teacherOf: [Row] }
    type Query { ${fields.map(([name, { type = 'ID' }]) => `${name}(a: ${type}!): [Row]`).join(' ')} }`;
  const resolver = (cypher) => async (_, args) =>
    (await run(cypher, args)).records.map((record) => record.get(0));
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

if (!process.env.BENCH_KEEP) await emptyDatabase();
const gateway = await gatewayOn(process.argv.slice(2));
const servers = {
  uncached: gateway,
  ergoql: gateway,
  bare: bareYoga(),
  library: await neo4jGraphql(),
};
const table = {};
const { retrieve } = GroupCache.prototype;
let cache;
GroupCache.prototype.retrieve = function (...args) {
  cache = this;
  return retrieve.apply(this, args);
};
for (const [name, query] of Object.entries(QUERIES)) {
  const fields = { ...query, uncached: query.ergoql, bare: `${name}(a: $a) ${query.bare}` };
  const times = { uncached: [], ergoql: [], bare: [], library: [] };
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    const replies = [];
    for (const [peer, server] of Object.entries(servers)) {
      if (peer === 'uncached') cache?.clear();
      const type = (server === gateway && query.ergoqlType) || query.type || 'ID';
      const text = `query($a: ${type}!) { ${fields[peer]} }`;
      // A variable that is never used keeps the request out of the cache of results.
      const variables = { a: query.argument(round), ...(peer === 'uncached' && { round }) };
      const ask = async () => replies.push(await post(server, text, variables));
      times[peer].push(await timed(ask));
    }
    for (const { data } of replies) deepStrictEqual(leavesOf(data), leavesOf(replies[0].data));
  }
  const [uncached, cached, bare, library] = Object.values(times).map((all) =>
    median(all.slice(WARM_UP)),
  );
  table[name] = {
    'bare, ms': +bare.toFixed(2),
    'uncached / bare': +(uncached / bare).toFixed(2),
    'uncached / library': +(uncached / library).toFixed(2),
    'cached / bare': +(cached / bare).toFixed(2),
    'cached / library': +(cached / library).toFixed(2),
  };
}
console.table(table);
await gateway.close();
await driver.close();
