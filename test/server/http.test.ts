import { createServer, request as httpRequest } from 'node:http';
import type { AddressInfo } from 'node:net';
import { auditServer } from 'graphql-http';
import { expect, onTestFinished, test } from 'vitest';
import { type Setup, serve } from '../support/gateway.js';
import { fetchFrom, posting, serveHttp } from '../support/http.js';

const CATS: Setup = { turtle: ':tom a :Cat .' };
const READ = '{ cats { totalCount } }';
const WRITE = 'mutation { createCat { stored } }';
const PAGE = 'https://page.example';

/** `fetch` does not let its caller choose the `Host` header. */
function statusWithHost(url: string, host: string): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    httpRequest(url, { headers: { host } }, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end();
  });
}

test('passes every audit of GraphQL over HTTP', async () => {
  const results = await auditServer({ url: (await serveHttp(CATS)).url });
  expect(results.length).toBeGreaterThan(50);
  expect(results.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([]);
});

test('broken variables are the fault of the client, and have a code', async () => {
  const { gateway, error } = await serve(CATS);
  for (const name of ['variables', 'extensions']) {
    const response = await fetchFrom(gateway, `/graphql?query=${READ}&${name}={`);
    expect(response.status).toBe(400);
    expect(await response.text()).toContain(`${name}\\" is not valid JSON`);
  }
  const query = 'query($n: Int!) { cats(first: $n) { totalCount } }';
  expect(await error(query, { n: 1.5 })).toMatch(/^BAD_INPUT: .*non-integer/);
  expect(await error(query)).toMatch(/^BAD_INPUT: .*was not provided/);
});

test('a page of another origin can neither read nor write', async () => {
  const { gateway, data } = await serve(CATS);
  const form = new URLSearchParams({ query: WRITE });
  const attempts: [string, RequestInit, number][] = [
    ['/graphql', posting(WRITE, { origin: PAGE }), 403],
    ['/graphql', posting(WRITE, { origin: 'null' }), 403],
    ['/graphql', posting(WRITE, { origin: 'http://localhost:8080' }), 403],
    ['/graphql', { method: 'OPTIONS', headers: { origin: PAGE } }, 403],
    ['/graphql', { method: 'POST', body: form }, 415],
    ['/graphql', posting(WRITE, { 'content-type': 'text/plain' }), 415],
    [`/graphql?${form}`, {}, 405],
    [`/graphql?query=${READ}`, { headers: { 'sec-fetch-site': 'cross-site' } }, 403],
    ['/sparql?query=ASK{}', { headers: { origin: PAGE } }, 403],
    ['/metrics', { headers: { origin: PAGE } }, 403],
  ];
  for (const [path, init, status] of attempts) {
    const response = await fetchFrom(gateway, path, init);
    expect([path, init, response.status]).toEqual([path, init, status]);
    expect(response.headers.has('access-control-allow-origin')).toBe(false);
  }
  expect(await data(READ)).toEqual({ cats: { totalCount: 1 } });
  const own = posting(WRITE, { origin: 'http://localhost' });
  expect((await fetchFrom(gateway, '/graphql', own)).status).toBe(200);
});

test('a listed origin passes the preflight, and can read refusals too', async () => {
  const auth = { roles: {} };
  const { gateway } = await serve({ ...CATS, auth, http: { origins: [PAGE] } });
  const headers = { origin: PAGE, 'access-control-request-headers': 'authorization' };
  const preflight = await fetchFrom(gateway, '/graphql', { method: 'OPTIONS', headers });
  expect(preflight.status).toBe(204);
  expect(preflight.headers.get('access-control-allow-headers')).toBe('authorization');
  const refused = await fetchFrom(gateway, '/graphql', posting(READ, { origin: PAGE }));
  expect(refused.status).toBe(401);
  expect(refused.headers.get('access-control-allow-origin')).toBe(PAGE);
});

test('answers to a domain name only if it is listed', async () => {
  const plain = `${(await serveHttp(CATS)).url}?query=${READ}`;
  for (const host of ['localhost:4000', '127.0.0.1', '[::1]:80', 'gateway', 'api.localhost']) {
    expect(await statusWithHost(plain, host)).toBe(200);
  }
  for (const host of ['page.example', 'localhost.page.example', '127.0.0.1.page.example']) {
    expect(await statusWithHost(plain, host)).toBe(403);
  }
  expect(await statusWithHost(plain, 'not a host')).toBe(400);
  const { url } = await serveHttp({ ...CATS, http: { hosts: ['api.example'] } });
  expect(await statusWithHost(`${url}?query=${READ}`, 'API.example:443')).toBe(200);
});

test.each([
  [undefined, 'FORBIDDEN'],
  [false as const, undefined],
])('beyond loopback, with auth %s, a write gives %s', async (auth, code) => {
  const { gateway } = await serve({ ...CATS, auth });
  const server = createServer(gateway.requestListener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const address = server.address() as AddressInfo;
  // A test must not open a port to the network, so the server only says that it has.
  server.address = () => ({ ...address, address: '0.0.0.0' });
  const post = async (query: string): Promise<string | undefined> => {
    const response = await fetch(`http://127.0.0.1:${address.port}/graphql`, posting(query));
    return (await response.json()).errors?.[0].extensions.code;
  };
  expect(await post(READ)).toBeUndefined();
  expect(await post(WRITE)).toBe(code);
});
