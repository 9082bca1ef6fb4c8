import { createHash } from 'node:crypto';
import type { JWTPayload, JWTVerifyGetKey, JWTVerifyOptions } from 'jose';
import { badInput, ErgoqlError } from '../../logic/errors.js';
import type { Options, Secret } from '../options.js';

type Auth = Exclude<Options['auth'], false | undefined>;
type Jwt = NonNullable<Auth['jwt']>;

/** Who sent a request. */
export interface Caller {
  /** `key:` and a key's name, or `user:` and a token's subject. Nobody has none. */
  readonly id?: string;
  readonly roles: readonly string[];
  /** When the credentials lapse, in milliseconds since the epoch. */
  readonly expires?: number;
}

export type Authenticate = (headers: Headers) => Promise<Caller>;

const SHORTEST_KEY = 16;
/** RFC 7518, section 3.2: a key for HS256 has at least 256 bits. */
const SHORTEST_SECRET = 32;
const CLOCK_TOLERANCE_S = 5;
const SYMMETRIC = ['HS256', 'HS384', 'HS512'];
const ASYMMETRIC = [
  ...['RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((bits) => family + bits)),
  ...['EdDSA', 'Ed25519'],
];

export function unauthenticated(message: string): ErgoqlError {
  const http = { status: 401, headers: { 'www-authenticate': 'Bearer' } };
  return new ErgoqlError('UNAUTHENTICATED', message, { http });
}

/** Wrong credentials are refused, even where none are needed. Every caller has `anonymous`. */
export async function authenticator({ keys, jwt, anonymous }: Auth): Promise<Authenticate> {
  // Looking up a digest takes no time that tells how near a guess was.
  const byDigest = new Map<string, Caller>();
  for (const [name, { key, roles }] of Object.entries(keys)) {
    const digest = digestOf(secretOf(key, `auth.keys.${name}.key`, SHORTEST_KEY));
    if (byDigest.has(digest)) throw badInput(`The option "auth.keys.${name}" repeats another key.`);
    byDigest.set(digest, { id: `key:${name}`, roles });
  }
  const verify = jwt && (await verifier(jwt));
  const identify = async (headers: Headers): Promise<Caller> => {
    const [key, authorization] = [headers.get('x-api-key'), headers.get('authorization')];
    if (key === null && authorization === null) return { roles: [] };
    const token = key ?? /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (token === undefined) throw unauthenticated('Send "Authorization: Bearer <token or key>".');
    const holder = byDigest.get(digestOf(token));
    if (holder) return holder;
    if (verify && key === null) return verify(token);
    throw unauthenticated('The API key is not known.');
  };
  return async (headers) => {
    const caller = await identify(headers);
    return { ...caller, roles: [...caller.roles, ...anonymous] };
  };
}

async function verifier(jwt: Jwt): Promise<(token: string) => Promise<Caller>> {
  const { createRemoteJWKSet, jwtVerify } = await import('jose');
  const secret =
    jwt.secret && Buffer.from(secretOf(jwt.secret, 'auth.jwt.secret', SHORTEST_SECRET));
  const keyFor: JWTVerifyGetKey = secret
    ? () => secret
    : reportingOutages(createRemoteJWKSet(new URL(jwt.jwks as string)));
  const checks: JWTVerifyOptions = {
    algorithms: secret ? SYMMETRIC : ASYMMETRIC,
    issuer: jwt.issuer,
    audience: jwt.audience,
    requiredClaims: ['exp'],
    clockTolerance: CLOCK_TOLERANCE_S,
  };
  return async (token) => {
    const { payload } = await jwtVerify(token, keyFor, checks).catch((error: Error) => {
      if (error instanceof ErgoqlError) throw error;
      throw unauthenticated(`The token or key is not valid: ${error.message}.`);
    });
    return {
      id: `user:${payload.sub ?? digestOf(token).slice(0, 12)}`,
      roles: [...jwt.roles, ...rolesIn(payload, jwt.rolesClaim)],
      expires: ((payload.exp as number) + CLOCK_TOLERANCE_S) * 1000,
    };
  };
}

/** A client that is told 401 throws its token away, so an issuer that is down gives 503. */
function reportingOutages(keyFor: JWTVerifyGetKey): JWTVerifyGetKey {
  return async (header, token) => {
    try {
      return await keyFor(header, token);
    } catch (error) {
      if (/MATCHING_KEY|NOT_SUPPORTED/.test(`${(error as { code?: string }).code}`)) throw error;
      const message = 'The token cannot be checked, since auth.jwt.jwks gave no keys.';
      throw new ErgoqlError('UNAUTHENTICATED', message, { http: { status: 503 } });
    }
  };
}

/** The claim is a key of the token, or a dotted path into it. A text is split at spaces. */
function rolesIn(payload: JWTPayload, claim: string): string[] {
  const step = (value: unknown, key: string): unknown => (value as JWTPayload | undefined)?.[key];
  const value = payload[claim] ?? claim.split('.').reduce(step, payload);
  if (typeof value === 'string') return value.split(' ');
  return Array.isArray(value) ? value.filter((role) => typeof role === 'string') : [];
}

function secretOf(secret: Secret, option: string, shortest: number): string {
  const text = typeof secret === 'string' ? secret : process.env[secret.env];
  if (!text && typeof secret === 'object') {
    throw badInput(`The option "${option}" names the variable ${secret.env}, which is not set.`);
  }
  if (text !== undefined && text.length >= shortest) return text;
  throw badInput(`The option "${option}" must have at least ${shortest} characters.`);
}

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
