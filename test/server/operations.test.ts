import { expect, onTestFinished, test, vi } from 'vitest';
import { createGateway, type Gateway, listen } from '../../src/index.js';
import { ErgoqlError } from '../../src/logic/errors.js';
import { gatewayOver } from '../../src/server/gateway.js';
import { openKnowledge, type StoredKnowledge } from '../../src/server/knowledge.js';
import { parseOptions } from '../../src/server/options.js';
import { optionsFor, type Setup, serve } from '../support/gateway.js';
import { fetchFrom, posting, serveHttp } from '../support/http.js';

const CATS: Setup = { turtle: ':tom a :Cat .' };
const READ = '{ cats { totalCount } }';
const KEY = 'a-test-key-0123456789';
const PATIENTLY = { timeout: 60_000 };

/** Whether two of 14 pigeons must share one of 13 holes, in a form that leaves nothing to count. */
function hardQuestion(): string {
  const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
  const [pigeons, holes] = [range(14), range(13)];
  const rules = pigeons.flatMap((p) => [
    `${holes.map((h) => `in${p}x${h}()`).join(' | ')} :- Cat(tom).`,
    ...range(p).flatMap((o) => holes.map((h) => `q() :- in${p}x${h}(), in${o}x${h}().`)),
  ]);
  return `{ reasoner { answer(query: "${rules.join(' ')}") { complete } } }`;
}

async function metric(gateway: Gateway, name: string): Promise<number> {
  const lines = (await (await fetchFrom(gateway, '/metrics')).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`${name} `))?.slice(name.length));
}

const running = (gateway: Gateway): Promise<number> => metric(gateway, 'ergoql_requests_running');

async function withKnowledge(): Promise<[Gateway, StoredKnowledge]> {
  const options = parseOptions(optionsFor(CATS));
  const knowledge = await openKnowledge(options, console);
  const gateway = await gatewayOver(knowledge, options, console);
  onTestFinished(() => gateway.close());
  return [gateway, knowledge];
}

test('is alive but not ready while the store is unavailable, or once it stops', async () => {
  const [gateway, { store }] = await withKnowledge();
  const statuses = (): Promise<number[]> =>
    Promise.all(['/health', '/ready'].map(async (path) => (await fetchFrom(gateway, path)).status));
  expect(await statuses()).toEqual([200, 200]);
  const outage = vi.spyOn(store, 'snapshot');
  outage.mockRejectedValue(new ErgoqlError('STORE_UNAVAILABLE', 'The disk is gone.'));
  expect(await statuses()).toEqual([200, 503]);
  expect(await metric(gateway, 'ergoql_store_up')).toBe(0);
  outage.mockRestore();
  expect(await statuses()).toEqual([200, 200]);
  await gateway.close();
  expect(await statuses()).toEqual([200, 503]);
});

test('logs who asked what, and neither keys nor values', async () => {
  const entries: object[] = [];
  const auth = {
    roles: { reader: { read: 'all' as const } },
    keys: { shop: { key: KEY, roles: ['reader'] } },
  };
  const log = { warn: console.warn, request: (entry: object) => entries.push(entry) };
  const gateway = await createGateway(optionsFor({ ...CATS, auth }), log);
  onTestFinished(() => gateway.close());
  const headers = { 'x-api-key': KEY, 'x-request-id': 'r-1' };
  await fetchFrom(
    gateway,
    '/graphql',
    posting('mutation Add { createCat(id: "kit") { id } }', headers),
  );
  await fetchFrom(gateway, '/ready');
  expect(entries).toEqual([
    {
      requestId: 'r-1',
      method: 'POST',
      route: '/graphql',
      address: 'unknown',
      caller: 'key:shop',
      roles: ['reader'],
      operation: 'mutation',
      operationName: 'Add',
      errors: ['FORBIDDEN'],
      status: 200,
      milliseconds: expect.any(Number),
    },
  ]);
  expect((await fetchFrom(gateway, '/metrics')).status).toBe(401);
  expect((await fetchFrom(gateway, '/metrics', { headers })).status).toBe(403);
});

test('counts requests, errors and subscriptions', async () => {
  const { gateway, post, subscribe } = await serve(CATS);
  await post(READ);
  await post('{ cats(first: 1001) { totalCount } }');
  await subscribe('subscription { cats { totalCount } }');
  const queries =
    'ergoql_request_duration_seconds_count{route="/graphql",operation="query",status="200"}';
  expect(await metric(gateway, queries)).toBe(2);
  expect(await metric(gateway, 'ergoql_errors_total{code="LIMIT_EXCEEDED"}')).toBe(1);
  expect(await metric(gateway, 'ergoql_subscriptions_open')).toBe(1);
  expect(await metric(gateway, 'ergoql_revision')).toBe(1);
});

test('a client that leaves cancels its work', async () => {
  const { gateway, url } = await serveHttp({ ...CATS, limits: { timeoutMs: false } });
  const client = new AbortController();
  const request = fetch(url, { ...posting(hardQuestion()), signal: client.signal });
  await expect.poll(() => running(gateway), PATIENTLY).toBe(1);
  client.abort();
  await expect(request).rejects.toThrow('aborted');
  await expect.poll(() => running(gateway), PATIENTLY).toBe(0);
});

test('closing cancels a request, which replies that it is incomplete', async () => {
  const { gateway, post } = await serve({ ...CATS, limits: { timeoutMs: false } });
  const reply = post(hardQuestion());
  await expect.poll(() => running(gateway), PATIENTLY).toBe(1);
  await gateway.close();
  expect((await reply).errors?.[0].extensions.code).toBe('REASONING_INCOMPLETE');
});

test('a stop lets a running request finish, and does not wait for subscriptions', async () => {
  const [gateway, { store }] = await withKnowledge();
  const { url, close } = await listen(gateway, { host: '127.0.0.1', port: 0 });
  const accept = 'text/event-stream';
  const events = await fetch(url, posting('subscription { cats { totalCount } }', { accept }));
  const change = store.change.bind(store);
  const cut = events.text().catch(() => 'cut');
  vi.spyOn(store, 'change').mockImplementation(async (write) => {
    await cut;
    return change(write);
  });
  const write = fetch(url, posting('mutation { createCat { stored } }'));
  await expect.poll(() => running(gateway), PATIENTLY).toBe(1);
  await close({ graceMs: 3_600_000 });
  expect(await (await write).json()).toEqual({ data: { createCat: { stored: true } } });
  expect(await cut).toBe('cut');
});
