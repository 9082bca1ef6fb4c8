import type { AddressInfo } from 'node:net';
import { connect, createServer, type Socket } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { listen } from '../../src/index.js';
import { serve } from '../support/gateway.js';
import { emptiedNeo4j, NEO4J_URL, STORES } from '../support/stores.js';

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

const ZOO = {
  axioms: 'SubClassOf(:Cat :Animal) DisjointClasses(:Cat :Dog)',
  turtle: ':tom a :Cat ; :age 7 ; :nick "Big Tom"@en . :rex a :Dog .',
};

describe.each(STORES)('the reasoner on $name', ({ fresh }) => {
  test('gives verdicts and explanations', async () => {
    const { data } = await serve({ ...ZOO, store: await fresh() });
    const { reasoner } = await data(`{ reasoner {
      consistent { holds }
      satisfiable(class: "ObjectIntersectionOf(:Cat :Dog)") { holds }
      entails(axioms: "ClassAssertion(:Animal :tom)") { holds }
      yes: explain(query: "q(?x) :- Animal(?x).", row: ["tom"]) { certain because }
      no: explain(query: "q(?x) :- Animal(?x).", row: ["rex"]) { certain }
      literals: explain(query: "q(?a, ?n) :- age(?x, ?a), nick(?x, ?n).", row: ["7", "Big Tom"]) {
        certain
      }
    } }`);
    expect(reasoner).toEqual({
      consistent: { holds: true },
      satisfiable: { holds: false },
      entails: { holds: true },
      yes: { certain: true, because: [expect.any(String), expect.any(String)] },
      no: { certain: false },
      literals: { certain: true },
    });
  });

  test('pages an answer, and gives the same rows on its short cut', async () => {
    const turtle = range(300).map((i) => `:n${i} :rank ${i} .`);
    const { data } = await serve({ turtle: turtle.join('\n'), store: await fresh() });
    const query = `query($after: String) { reasoner {
      answer(query: "q(?n, ?x) :- rank(?x, ?n).", first: 250, after: $after) {
        variables totalCount pageInfo { hasNextPage endCursor }
        rows { values } slow: rows { values __typename }
      } } }`;
    const first = (await data(query)).reasoner.answer;
    const second = (await data(query, { after: first.pageInfo.endCursor })).reasoner.answer;
    const expected = range(300).map((i) => ({ values: [`${i}`, `n${i}`] }));
    expect([...first.rows, ...second.rows]).toEqual(expected);
    expect(first.slow).toMatchObject(first.rows);
    expect(first).toMatchObject({ variables: ['n', 'x'], totalCount: 300 });
    expect([first.pageInfo.hasNextPage, second.pageInfo.hasNextPage]).toEqual([true, false]);
  });

  test('an axiom that cannot be used gives the proved rows, flagged incomplete', async () => {
    const { post } = await serve({
      axioms: `DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:n))
        BuiltInAtom(<http://example.org/unheard-of> Variable(:n))) Head(ClassAtom(:Adult Variable(:x))))`,
      turtle: ':ann a :Adult . :bob :age 30 .',
      store: await fresh(),
    });
    const { data, errors } = await post('{ adults { complete nodes { id } } }');
    expect(data.adults).toEqual({ complete: false, nodes: [{ id: 'ann' }] });
    expect(errors).toMatchObject([
      { path: ['adults'], extensions: { code: 'REASONING_INCOMPLETE' } },
    ]);
  });

  test('a hard question is answered or stops at its deadline, and others are served', async () => {
    const holes = range(29).map((i) => `:h${i}`);
    const pigeons = range(30).map((i) => `ObjectHasValue(:keeps :p${i})`);
    const { post, ids } = await serve({
      axioms: `SubClassOf(:Loft ObjectIntersectionOf(${pigeons.join(' ')}))
        ObjectPropertyRange(:keeps ObjectSomeValuesFrom(:in ObjectOneOf(${holes.join(' ')})))
        InverseFunctionalObjectProperty(:in)`,
      turtle: ':rex a :Dog .',
      limits: { timeoutMs: 3000 },
      store: await fresh(),
    });
    const hard = post('{ reasoner { satisfiable(class: "Loft") { holds } } }');
    expect(await ids('dogs')).toEqual(['rex']);
    const { data, errors } = await hard;
    expect([
      [false, undefined],
      [null, 'REASONING_INCOMPLETE'],
    ]).toContainEqual([data.reasoner.satisfiable.holds, errors?.[0].extensions.code]);
  });

  test('a contradiction among many facts is reported with just what clashes', async () => {
    const harmless = range(10_000).map((i) => `:n${i} a :Cat .`);
    const turtle = `${harmless.join('\n')} :rex a :Cat, :Dog .`;
    const error = await serve({ ...ZOO, turtle, store: await fresh() }).catch((cause) => cause);
    expect(error.code).toBe('INCONSISTENT');
    expect(error.message).toMatch(/Cat\(rex\)/);
    expect(error.message).toMatch(/Dog\(rex\)/);
    expect(error.message).toMatch(/DisjointClasses/);
    expect(error.message).not.toMatch(/n\d|Animal/);
  });
});

test('errors keep their message and code over HTTP', async () => {
  const { gateway } = await serve(ZOO);
  const server = await listen(gateway, { host: '127.0.0.1', port: 0 });
  onTestFinished(() => server.close());
  const response = await fetch(server.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({
      query: '{ reasoner { answer(query: "q(?x) :- Cat(?x.") { complete } } }',
    }),
  });
  expect(await response.json()).toMatchObject({
    errors: [{ message: expect.stringMatching(/1:16: .*\)/), extensions: { code: 'BAD_INPUT' } }],
  });
  const port = Number(new URL(server.url).port);
  await expect(listen(gateway, { host: '127.0.0.1', port })).rejects.toThrow(/the port is in use/);
});

test.runIf(NEO4J_URL)('a stopped store is reported with no password and no stack', async () => {
  const target = new URL(await emptiedNeo4j());
  const sockets: Socket[] = [];
  const relay = createServer((client) => {
    const server = connect(Number(target.port), target.hostname);
    sockets.push(client, server);
    for (const socket of [client, server]) socket.on('error', () => {});
    client.pipe(server).pipe(client);
  });
  await new Promise<void>((resolve) => relay.listen(0, '127.0.0.1', resolve));
  const url = `bolt://127.0.0.1:${(relay.address() as AddressInfo).port}`;
  const { post } = await serve({ ...ZOO, store: { url, user: 'neo4j', password: 'open-sesame' } });
  relay.close();
  for (const socket of sockets) socket.destroy();
  const { errors } = await post('{ cats { totalCount } }');
  expect(errors).toMatchObject([{ extensions: { code: 'STORE_UNAVAILABLE' } }]);
  expect(JSON.stringify(errors)).not.toMatch(/open-sesame|\.[jt]s:\d/);
});
