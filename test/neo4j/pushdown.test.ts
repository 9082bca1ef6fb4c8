import neo4j from 'neo4j-driver';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createGateway } from '../../src/index.js';
import type { Connection } from '../../src/store/neo4j/connection.js';
import { clientOf, idsOf, optionsFor, serve, walk } from '../support/gateway.js';
import { emptiedNeo4j, NEO4J_URL } from '../support/stores.js';
import { watchStatements } from './open.js';

const AXIOMS = `
  SubClassOf(:Graduate :Student)
  EquivalentClasses(:Student ObjectIntersectionOf(:Person ObjectSomeValuesFrom(:takes :Course)))
  InverseObjectProperties(:takes :takenBy) ObjectPropertyRange(:takes :Course)
  TransitiveObjectProperty(:partOf) ObjectPropertyDomain(:partOf :Course)
  DataPropertyDomain(:score :Person) DataPropertyRange(:score xsd:integer)`;

const QUERIES = [
  'student(id: "p7") { score types takes { nodes { id partOf { totalCount } } } }',
  'students(first: 20) { nodes { id score } }',
  'graduates(first: 20) { nodes { id } }',
  'graduates(first: 20, orderBy: [{ score: DESC }]) { nodes { id } }',
  'students(first: 20, orderBy: [{ score: ASC }]) { nodes { id } }',
  'graduates(first: 20, orderBy: [{ nick: DESC }]) { nodes { id takes { nodes { id } } } }',
  'students(last: 20) { nodes { id } }',
  'graduates(first: 20, orderBy: [{ id: DESC }]) { nodes { id } }',
  'students(where: { score: { eq: 70 } }) { totalCount nodes { id } }',
  'people(where: { takes: { some: { id: ["c3"] } } }) { totalCount nodes { id } }',
];

/** Every second person is a graduate. The courses' names come before any person's. */
function university(persons: number): string {
  const lines = Array.from({ length: persons }, (_, n) => {
    const course = n >> 3;
    const part = n % 8 === 0 ? `:c${course} :partOf :d${course} . :d${course} :partOf :top .` : '';
    return `:p${n} a :${n % 2 ? 'Graduate' : 'Person'} ; :takes :c${course} ; :score ${n} ; :nick "n${n}" . ${part}`;
  });
  return lines.join('\n');
}

async function hitsOf(statements: Parameters<Connection['read']>[]): Promise<number> {
  type Plan = { dbHits: number; children: Plan[] };
  const hitsIn = (plan: Plan): number => plan.children.reduce((n, c) => n + hitsIn(c), plan.dbHits);
  const driver = neo4j.driver(NEO4J_URL as string);
  onTestFinished(() => driver.close());
  let hits = 0;
  for (const [text, values] of statements.filter(([each]) => !each.startsWith('SHOW'))) {
    const { summary } = await driver.executeQuery(`PROFILE ${text}`, values);
    hits += hitsIn(summary.profile as Plan);
  }
  return hits;
}

describe.skipIf(!NEO4J_URL)('pushdown', () => {
  test('a start, a lookup and a page cost the same on ten times the data', async () => {
    const sent = watchStatements();
    const costs: Record<string, number>[] = [];
    for (const persons of [2000, 20_000]) {
      const store = await emptiedNeo4j();
      const options = optionsFor({ axioms: AXIOMS, turtle: university(persons), store });
      await (await createGateway(options)).close();
      sent();
      const gateway = await createGateway(options);
      const cost: Record<string, number> = { start: await hitsOf(sent()) };
      for (const query of QUERIES) {
        const { errors, extensions } = await clientOf(gateway).post(
          `{ ${query} }`,
          {},
          { plan: true },
        );
        expect(errors, query).toBeUndefined();
        const tiers = new Set(extensions.plan.map((step: { tier: string }) => step.tier));
        expect([...tiers], query).toEqual(['retrieval']);
        cost[query] = await hitsOf(sent());
      }
      await gateway.close();
      costs.push(cost);
    }
    for (const [query, hits] of Object.entries(costs[0])) {
      expect(costs[1][query], query).toBeLessThanOrEqual(1.5 * hits);
    }
  }, 300_000);

  test('a statement brings its fields along, and a page is kept until a write', async () => {
    const turtle =
      ':a a :Graduate ; :score 02, 2, 1 . :b a :Graduate . :c a :Graduate ; :score 3, 03, -1 .';
    const client = await serve({ axioms: AXIOMS, turtle, store: await emptiedNeo4j() });
    const ask = async (id: string): Promise<unknown> => {
      const query = `{ graduate(id: "${id}") { score } }`;
      const { data, extensions } = await client.post(query, {}, { plan: true });
      const statements = extensions.plan.flatMap(
        (step: { statements: string[] }) => step.statements,
      );
      return { scores: data.graduate.score.map(Number), statements: statements.length };
    };
    expect(await ask('a')).toEqual({ scores: [1, 2], statements: 1 });
    expect(await ask('b')).toEqual({ scores: [], statements: 1 });
    expect(await ask('c')).toEqual({ scores: [-1, 3], statements: 1 });
    expect(await ask('b')).toEqual({ scores: [], statements: 0 });
    const args = '[{ id: "b" }, { value: "7", datatype: "xsd:integer" }]';
    await client.data(
      `mutation { changeFacts(add: [{ predicate: "score", args: ${args} }]) { revision } }`,
    );
    expect(await ask('b')).toEqual({ scores: [7], statements: 1 });
  });

  test.each([
    ['score', (n: number) => `${n}`],
    ['nick', (n: number) => `"n${n}"`],
  ])(
    'pages along an index on %s reach every row once, and those with none last',
    async (key, spell) => {
      const scores = Array.from({ length: 1200 }, (_, n) => (n % 100 === 0 ? undefined : n % 7));
      const turtle = scores.map(
        (score, n) =>
          `:p${n} a :Graduate ${score === undefined ? '' : `; :${key} ${spell(score)}`} .`,
      );
      const client = await serve({
        axioms: AXIOMS,
        turtle: turtle.join('\n'),
        store: await emptiedNeo4j(),
      });
      const names = scores.map((_, n) => `p${n}`).sort();
      const sorted = (ids: string[], sign: number): string[] => {
        const rank = (id: string): number => sign * (scores[Number(id.slice(1))] ?? sign * 99);
        return ids.toSorted((a, b) => rank(a) - rank(b));
      };
      for (const [orderBy, expected] of Object.entries({
        '[]': names,
        '{ id: DESC }': names.toReversed(),
        [`{ ${key}: ASC }`]: sorted(names, 1),
        [`{ ${key}: DESC }`]: sorted(names, -1),
        [`[{ ${key}: ASC }, { id: DESC }]`]: sorted(names.toReversed(), 1),
      })) {
        for (const direction of ['forward', 'backward'] as const) {
          const ids = await walk(client, `graduates(orderBy: ${orderBy}, %)`, 100, direction);
          expect(ids, `${orderBy} ${direction}`).toEqual(expected);
        }
      }
    },
  );

  test('a filter that no stored value can meet gives an empty page', async () => {
    const turtle = university(1200);
    const client = await serve({ axioms: AXIOMS, turtle, store: await emptiedNeo4j() });
    expect(await client.ids('individuals(first: 5, where: { nick: { gt: 5 } })')).toEqual([]);
    expect(await client.ids('students(first: 5, where: { nick: { gt: 5 } })')).toEqual([]);
  });

  test('facts with grades leave to Cypher whatever they do not bear on', async () => {
    const client = await serve({
      axioms: AXIOMS,
      turtle: ':a a :Graduate ; :takes :c . :b a :Person ; :score 1 .',
      program: 'Graduate(b) @ 0.5. Tall(new) @ 0.5. 1 :: score(a, 7).',
      store: await emptiedNeo4j(),
    });
    const ask = async (field: string): Promise<unknown> => {
      const query = `{ list: ${field} { nodes { id } } }`;
      const { data, extensions } = await client.post(query, {}, { plan: true });
      return [idsOf(data.list), extensions.plan[0].tier];
    };
    expect(await ask('graduates')).toEqual([['a'], 'retrieval']);
    expect(await ask('courses')).toEqual([['c'], 'retrieval']);
    expect(await ask('people(where: { score: { gt: 0 } })')).toEqual([['a', 'b'], 'datalog']);
    expect(await ask('individuals')).toEqual([['a', 'b', 'c', 'new'], 'datalog']);
  });
});
