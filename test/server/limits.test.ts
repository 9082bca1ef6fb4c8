import type { RequestListener } from 'node:http';
import { json } from 'node:stream/consumers';
import { getIntrospectionQuery } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import type { Limits } from '../../src/index.js';
import { listen } from '../../src/index.js';
import { RateLimit } from '../../src/server/limits/rate.js';
import { type Setup, serve } from '../support/gateway.js';
import { fetchFrom, posting, serveHttp } from '../support/http.js';

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
const CLUB: Setup = {
  axioms: 'ObjectPropertyDomain(:knows :Member) ObjectPropertyRange(:knows :Member)',
  turtle: range(30)
    .map((a) => `:m${a} :knows ${range(30).map((b) => `:m${b}`)} .`)
    .join('\n'),
};
const COUNT = '{ members { totalCount } }';

const nest = (open: string, core: string, close: string, depth: number): string =>
  open.repeat(depth) + core + close.repeat(depth);
const friends = (depth: number, args = ''): string =>
  `{ members${args} { nodes { ${nest(`knows${args} { nodes { `, 'id', ' } }', depth)} } } }`;
const rule = (text: string): string =>
  `{ reasoner { answer(query: ${JSON.stringify(text)}) { totalCount } } }`;

test.each<[keyof Limits, number, string, string]>([
  ['maxDepth', 5, friends(1, '(first: 1)'), friends(2, '(first: 1)')],
  ['maxCost', 50, friends(1, '(first: 5)'), friends(1, '(first: 7)')],
  ['maxCost', 500, friends(0), friends(1)],
  [
    'maxAliases',
    1,
    '{ a: __typename }',
    '{ ...F b: __typename } fragment F on Query { a: __typename }',
  ],
  ['maxFields', 2, COUNT, '{ members { totalCount complete } }'],
  ['maxRuleLength', 20, rule('q() :- Member(m1).'), rule('q() :- Member(m1), Member(m2).')],
  ['maxBodyBytes', 50, COUNT, COUNT + ' '.repeat(50)],
  ['maxPageSize', 5, friends(0, '(first: 5)'), friends(0, '(first: 6)')],
])('%s: %d', async (name, limit, within, past) => {
  const client = await serve({ ...CLUB, limits: { [name]: limit } });
  await client.data(within);
  expect(await client.error(past)).toMatch(new RegExp(`^LIMIT_EXCEEDED: .*limits.${name}`));
  await (await serve({ ...CLUB, limits: { [name]: false } })).data(past);
});

test('the defaults admit real requests, and refuse absurd ones', async () => {
  const client = await serve(CLUB);
  await client.data(getIntrospectionQuery());
  await client.data(friends(2));
  await client.data(`{ ${range(500).map((n) => `a${n}: member(id: "m1") { id }`)} }`);
  const doubling = range(40).map(
    (n) =>
      `fragment F${n} on Member { a: as { member { ...F${n + 1} } } b: as { member { ...F${n + 1} } } }`,
  );
  for (const query of [
    friends(12),
    friends(2, '(first: 1000)'),
    nest('{ a ', '', '}', 50_000),
    `{ members(where: ${nest('{ not: ', '{}', '}', 20_000)}) { totalCount } }`,
    `{ ${'__typename '.repeat(50_000)} }`,
    `{ members { ${'totalCount '.repeat(5000)} } }`,
    `{ __typename } fragment F on Query { ${'__typename '.repeat(5000)} }`,
    `{ member(id: "m1") { ...F0 } } ${doubling.join(' ')}`,
    '{ member(id: "m1") { ...F } } fragment F on Member { as { member { ...F } } }',
    rule(`q() :- (${nest('(', 'knows', ')', 5000)})(m1, m2).`),
    rule(`q() :- Member(m1)${', Member(m1)'.repeat(30_000)}.`),
    rule(`q() :- Member(m1)${', Member(m1)'.repeat(1000)}.`),
    rule(`q() :- (knows${'/knows'.repeat(1000)})(m1, m2).`),
  ]) {
    expect.soft(await client.error(query), query.slice(0, 70)).toMatch(/^LIMIT_EXCEEDED/);
  }
  const where = JSON.parse(nest('{"not":', '{}', '}', 1000));
  const filtered = 'query ($where: IndividualWhere) { members(where: $where) { totalCount } }';
  expect(await client.error(filtered, { where })).toMatch(/^LIMIT_EXCEEDED/);
});

test('a short query that would take minutes to prepare is refused', async () => {
  const client = await serve({
    axioms: `SubClassOf(:A ObjectSomeValuesFrom(:r :A)) SubClassOf(:A ObjectSomeValuesFrom(:s :A))
      SymmetricObjectProperty(:r) SymmetricObjectProperty(:s) ClassAssertion(:A :a)`,
  });
  const path = range(300).map(() => '(r|s)*/s');
  const query = rule(`q(?x) :- (${path.join('/')})(?x, ?y), r(?y, ?z), s(?z, ?x).`);
  expect(await client.error(query)).toMatch(/^LIMIT_EXCEEDED: The question is too intricate/);
  await client.data(rule('q(?x) :- r(?x, ?y).'));
});

test('sizes and texts in variables count, and introspection has no depth', async () => {
  const client = await serve({
    ...CLUB,
    limits: { maxCost: 20_000, maxDepth: 5, maxRuleLength: 5 },
  });
  await client.data(getIntrospectionQuery());
  const paged = `query ($n: Int = 200) ${friends(1, '(first: $n)')}`;
  await client.data(paged, { n: 10 });
  expect(await client.error(paged)).toMatch('limits.maxCost');
  const asked = 'query ($q: String!) { reasoner { answer(query: $q) { totalCount } } }';
  expect(await client.error(asked, { q: 'q() :- Member(m1).' })).toMatch('limits.maxRuleLength');
});

test('a body of unknown length is cut off', async () => {
  const { url } = await serveHttp({ ...CLUB, limits: { maxBodyBytes: 1000 } });
  const body = new Blob([JSON.stringify({ query: COUNT + ' '.repeat(2000) })]).stream();
  const response = await fetch(url, { ...posting(''), body, duplex: 'half' } as RequestInit);
  expect(response.status).toBe(413);
  expect((await response.json()).errors[0].extensions.code).toBe('LIMIT_EXCEEDED');
});

test('a body that a framework has parsed is held to its stated length', async () => {
  const { gateway } = await serve({ ...CLUB, limits: { maxBodyBytes: 1000 } });
  const requestListener: RequestListener = async (request, response) =>
    gateway.requestListener(Object.assign(request, { body: await json(request) }), response);
  const { url, close } = await listen({ requestListener }, { host: '127.0.0.1', port: 0 });
  onTestFinished(() => close());
  expect((await fetch(url, posting(COUNT))).status).toBe(200);
  expect((await fetch(url, posting(COUNT + ' '.repeat(2000)))).status).toBe(413);
});

test('a SPARQL request of unknown length is cut off, and still gets its refusal', async () => {
  const { url } = await serveHttp({ ...CLUB, limits: { maxBodyBytes: 1000 } });
  const body = new Blob([`ASK {}${' '.repeat(2000)}`]).stream();
  const headers = { 'content-type': 'application/sparql-query' };
  const init = { method: 'POST', headers, body, duplex: 'half' } as RequestInit;
  const response = await fetch(new URL('/sparql', url), init);
  expect(response.status).toBe(413);
  expect(await response.text()).toContain('limits.maxBodyBytes');
});

test('each client has its own rate, and /sparql counts once', async () => {
  const { gateway } = await serve({ ...CLUB, limits: { rate: 2 }, http: { proxies: 1 } });
  const from = (forwarded: string): Promise<Response> =>
    fetchFrom(gateway, '/sparql?query=ASK{}', { headers: { 'x-forwarded-for': forwarded } });
  expect((await from('a')).status).toBe(200);
  expect((await from('a')).status).toBe(200);
  const refused = await from('b, a');
  expect(refused.status).toBe(429);
  expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0);
  expect((await from('b')).status).toBe(200);
});

test('a bucket holds a minute of requests, and refills evenly', () => {
  let now = 0.1;
  const rate = new RateLimit(7, () => now);
  const admitted = (): number =>
    range(20).filter(() => {
      try {
        rate.take('client');
        return true;
      } catch {
        return false;
      }
    }).length;
  expect(admitted()).toBe(7);
  now += 30_000;
  expect(admitted()).toBe(3);
  now += 600_000;
  expect(admitted()).toBe(7);
});

test('a subscription gives its place back when its client leaves', async () => {
  const { url, subscribe } = await serveHttp({ ...CLUB, limits: { maxSubscriptions: 1 } });
  const query = 'subscription { members(initial: true) { totalCount } }';
  const client = new AbortController();
  await fetch(url, { ...posting(query, { accept: 'text/event-stream' }), signal: client.signal });
  const firstError = async (): Promise<unknown> =>
    (await (await subscribe(query))())?.errors?.[0].extensions.code;
  expect(await firstError()).toBe('LIMIT_EXCEEDED');
  client.abort();
  await expect.poll(firstError, { timeout: 60_000 }).toBeUndefined();
});
