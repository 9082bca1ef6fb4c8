import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { exportJWK, generateKeyPair, type JWTPayload, SignJWT, UnsecuredJWT } from 'jose';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { AuthOptions, Gateway } from '../../src/index.js';
import { serve } from '../support/gateway.js';
import { fetchFrom, posting, withHeaders } from '../support/http.js';

const SECRET = 'a test secret of thirty-two chars';
const KEY = 'a-test-key-0123456789';
const roles = { reader: { read: 'all' }, writer: { read: 'all', write: 'all' } } as const;
const READ = '{ cats { totalCount } }';
const WRITE = 'mutation { createCat { stored } }';

async function gatewayWith(auth: Omit<AuthOptions, 'roles'>): Promise<Gateway> {
  return (await serve({ turtle: ':tom a :Cat .', auth: { roles, ...auth } })).gateway;
}

const inSeconds = (seconds: number): number => Math.floor(Date.now() / 1000) + seconds;

function signed(
  claims: JWTPayload,
  key = Buffer.from(SECRET) as object,
  alg = 'HS256',
): Promise<string> {
  return new SignJWT({ sub: 'ann', exp: inSeconds(600), ...claims })
    .setProtectedHeader({ alg })
    .sign(key as Uint8Array);
}

/** The status, and the code of the first error. */
async function outcome(gateway: Gateway, query: string, token?: string): Promise<string> {
  const headers = token === undefined ? undefined : { authorization: `Bearer ${token}` };
  const response = await fetchFrom(gateway, '/graphql', posting(query, headers));
  const { errors } = await response.json();
  return `${response.status} ${errors?.[0].extensions.code ?? 'ok'}`;
}

test('takes API keys from the options and from the environment', async () => {
  vi.stubEnv('TEST_WRITER_KEY', `${KEY}w`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const gateway = await gatewayWith({
    keys: {
      a: { key: KEY, roles: ['reader'] },
      b: { key: { env: 'TEST_WRITER_KEY' }, roles: ['writer'] },
    },
  });
  expect(await outcome(gateway, READ)).toBe('401 UNAUTHENTICATED');
  expect(await outcome(gateway, READ, `${KEY}x`)).toBe('401 UNAUTHENTICATED');
  expect(await outcome(gateway, READ, KEY)).toBe('200 ok');
  expect(await outcome(gateway, WRITE, KEY)).toBe('200 FORBIDDEN');
  expect(await outcome(gateway, WRITE, `${KEY}w`)).toBe('200 ok');
  const asPage = { headers: { accept: 'text/html, application/json' } };
  const page = await fetchFrom(gateway, `/graphql?query=${READ}`, asPage);
  expect(page.headers.get('content-type')).toMatch('text/html');
});

test('gives everyone the anonymous role, but refuses wrong credentials', async () => {
  const gateway = await gatewayWith({ anonymous: ['reader'], jwt: { secret: SECRET } });
  expect(await outcome(gateway, READ)).toBe('200 ok');
  expect(await outcome(gateway, WRITE)).toBe('200 FORBIDDEN');
  expect(await outcome(gateway, READ, await signed({}))).toBe('200 ok');
  expect(await outcome(gateway, READ, 'nonsense')).toBe('401 UNAUTHENTICATED');
});

test('checks the signature and the claims of a token', async () => {
  const jwt = { secret: SECRET, issuer: 'us', audience: 'api', rolesClaim: 'realm.roles' };
  const gateway = await gatewayWith({ jwt });
  const good = { iss: 'us', aud: 'api', realm: { roles: ['other', 'writer'] } };
  expect(await outcome(gateway, WRITE, await signed(good))).toBe('200 ok');
  const unknown = { ...good, realm: { roles: ['constructor'] } };
  expect(await outcome(gateway, READ, await signed(unknown))).toBe('403 FORBIDDEN');
  for (const token of [
    await signed(good, Buffer.from(`${SECRET}!`)),
    await signed({ ...good, iss: 'them' }),
    await signed({ ...good, aud: 'another' }),
    await signed({ ...good, exp: inSeconds(-60) }),
    await signed({ ...good, exp: undefined }),
    await signed({ ...good, nbf: inSeconds(60) }),
    new UnsecuredJWT({ ...good, exp: inSeconds(600) }).encode(),
  ]) {
    expect(await outcome(gateway, READ, token)).toBe('401 UNAUTHENTICATED');
  }
});

test('fetches public keys once, and says 503 while it cannot', async () => {
  const [ours, theirs] = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];
  const keys = JSON.stringify({ keys: [await exportJWK(ours.publicKey)] });
  let fetches = 0;
  const issuer = createServer((_request, response) => {
    response.writeHead(++fetches === 1 ? 500 : 200, { connection: 'close' }).end(keys);
  });
  await new Promise<void>((resolve) => issuer.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void issuer.close());
  const jwks = `http://127.0.0.1:${(issuer.address() as AddressInfo).port}/keys`;
  const gateway = await gatewayWith({ jwt: { jwks, audience: 'api', rolesClaim: 'scope' } });
  const claims = { aud: 'api', scope: 'openid reader' };
  const token = await signed(claims, ours.privateKey, 'ES256');

  expect(await outcome(gateway, READ, token)).toBe('503 UNAUTHENTICATED');
  expect(await outcome(gateway, READ, token)).toBe('200 ok');
  for (const wrong of [await signed(claims, theirs.privateKey, 'ES256'), await signed(claims)]) {
    expect(await outcome(gateway, READ, wrong)).toBe('401 UNAUTHENTICATED');
  }
  expect(fetches).toBe(2);
});

test('ends a subscription when its token expires', async () => {
  const gateway = await gatewayWith({ jwt: { secret: SECRET, roles: ['reader'] } });
  const authorization = `Bearer ${await signed({ exp: inSeconds(600) })}`;
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const client = withHeaders(gateway, { authorization });
  const next = await client.subscribe('subscription { cats(initial: true) { totalCount } }');
  expect((await next())?.data).toEqual({ cats: { totalCount: 1 } });
  vi.advanceTimersByTime(610_000);
  expect(await next()).toBeUndefined();
});

test.each<[Omit<AuthOptions, 'roles'>, string]>([
  [{ jwt: { secret: 'short' } }, '"auth.jwt.secret" must have at least 32 characters.'],
  [{ jwt: { secret: { env: 'TEST_UNSET' } } }, 'names the variable TEST_UNSET, which is not set.'],
  [{ keys: { a: { key: KEY, roles: [] }, b: { key: KEY, roles: [] } } }, 'repeats another key.'],
])('does not start with %j', async (auth, message) => {
  await expect(gatewayWith(auth)).rejects.toThrow(message);
});
