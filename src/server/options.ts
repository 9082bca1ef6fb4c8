import { z } from 'zod';
import { badInput, type Position } from '../logic/errors.js';
import { didYouMean } from '../logic/suggest.js';

export interface Neo4jOptions {
  /** A `neo4j://` or `bolt://` URL, or one of their `+s` and `+ssc` forms. */
  readonly url: string;
  readonly user?: string;
  readonly password?: string;
  /** Default: the user's home database. */
  readonly database?: string;
  /** How to read a graph that ergoql did not write. */
  readonly layout?: unknown;
}

/** `false` turns a limit off. */
export interface Limits {
  /** For a request's reasoning, and for the check at start. Default: 30,000. */
  readonly timeoutMs: number | false;
  /** Rows in one page. Default: 1,000. */
  readonly maxPageSize: number | false;
  /** Levels of nesting in a GraphQL request. Default: 30. */
  readonly maxDepth: number | false;
  /** Values in a response: estimated before it is run, and counted as it is. Default: 1,000,000. */
  readonly maxCost: number | false;
  /** Fields in a GraphQL request, with its fragments written out. Default: 10,000. */
  readonly maxFields: number | false;
  /** Aliases in a GraphQL request. Default: 1,000. */
  readonly maxAliases: number | false;
  /** Default: 1 MiB. */
  readonly maxBodyBytes: number | false;
  /** Characters of rules, SPARQL or axioms in one question. Default: 250,000. */
  readonly maxRuleLength: number | false;
  /** Subscriptions open at once, of all clients. Default: 1,000. */
  readonly maxSubscriptions: number | false;
  /** Requests a minute from one client. Default: 60,000. */
  readonly rate: number | false;
}

/** The text itself, or the environment variable that holds it. */
export type Secret = string | { readonly env: string };

export interface RoleOptions {
  /** Classes and properties. Default: none. */
  readonly read?: 'all' | readonly string[];
  /** Exceptions to `read`, each with its subclasses or subproperties, equivalents and inverses. */
  readonly hide?: readonly string[];
  /** `all` is all that the role reads. Default: none. */
  readonly write?: 'all' | readonly string[];
  /** May read `/metrics`. Default: false. */
  readonly metrics?: boolean;
}

export interface AuthOptions {
  readonly roles: Readonly<Record<string, RoleOptions>>;
  /** The roles of every caller, with credentials or without. Default: none. */
  readonly anonymous?: readonly string[];
  /** API keys, each under the name that the log shows. */
  readonly keys?: Readonly<
    Record<string, { readonly key: Secret; readonly roles: readonly string[] }>
  >;
  readonly jwt?: {
    /** For HS256, HS384 and HS512. */
    readonly secret?: Secret;
    /** The URL of the issuer's public keys, in place of `secret`. */
    readonly jwks?: string;
    readonly issuer?: string;
    /** Required with `jwks`. */
    readonly audience?: string;
    /** A claim's name, or a dotted path. Default: `roles`. */
    readonly rolesClaim?: string;
    /** Given to every valid token. Default: none. */
    readonly roles?: readonly string[];
  };
}

export interface HttpOptions {
  /** Origins whose pages may call the gateway, such as `https://app.example`. Default: its own. */
  readonly origins?: readonly string[];
  /** Domain names that it answers to. Default: only those that no outsider can control. */
  readonly hosts?: readonly string[];
  /** How many proxies in front of it append to `X-Forwarded-For`. Default: 0. */
  readonly proxies?: number;
}

/** Names of classes and properties are bare, prefixed or full. */
export interface GatewayOptions {
  /** Files or folders. Assertions count as facts in whichever of the three lists they stand. */
  readonly ontology?: readonly string[];
  readonly data?: readonly string[];
  readonly rules?: readonly string[];
  /** For files that are not Unicode and do not declare their encoding, such as `shift_jis`. */
  readonly encoding?: string;
  /** Settles what a CSV or TSV file leaves open. Default: told from the file. */
  readonly csv?: {
    readonly separator?: string;
    readonly decimal?: '.' | ',';
    readonly dates?: 'DMY' | 'MDY';
    /** The earliest year that two digits may mean, such as 1950. */
    readonly firstYear?: number;
    /** Names of columns to leave out. */
    readonly ignore?: readonly string[];
  };
  /** Added to the files' own. `""` is the default namespace. */
  readonly prefixes?: Readonly<Record<string, string>>;
  /** Classes and properties that hold for their asserted facts and for nothing else. */
  readonly closed?: readonly string[];
  /** Classes that have as few members as they can. */
  readonly minimize?: readonly string[];
  /** Classes that stay as they are while others are minimised. */
  readonly fixed?: readonly string[];
  /** `[A, B]` minimises A before B. */
  readonly prefer?: readonly (readonly [string, string])[];
  /** Whether different names denote different objects. Default: true. */
  readonly uniqueNames?: boolean;
  /** Accepts contradictory facts, and answers under this semantics. */
  readonly repairs?: 'AR' | 'IAR' | 'BRAVE';
  /** Reads the rules as a resilient program: `output` is the plan, and `open` the unknown facts. */
  readonly resilient?: { readonly output: readonly string[]; readonly open?: readonly string[] };
  /** A folder, or a Neo4j database. Default: a temporary store in memory. */
  readonly store?: string | Neo4jOptions;
  /** The classes and properties that the schema shows. Default: all. */
  readonly expose?: readonly string[];
  /** GraphQL names of your choice, by class or property. */
  readonly names?: Readonly<Record<string, string>>;
  /** Names an entity after its label where its local name is a number. Default: false. */
  readonly namesFromLabels?: boolean;
  readonly limits?: Partial<Limits>;
  /** Serves a Federation 2 subgraph. Default: false. */
  readonly federation?: boolean;
  /**
   * Who may read and write. Default: anyone reads, and anyone writes unless the server listens
   * beyond loopback. With `false`, anyone writes there too.
   */
  readonly auth?: AuthOptions | false;
  readonly http?: HttpOptions;
}

/** An object that takes no other keys, and suggests the nearest of its own. */
function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `is unknown.${didYouMean(issue.keys[0], Object.keys(shape))}`
        : 'must be a map of keys to values.',
  });
}

const text = z.string('must be a text.').min(1, 'must not be empty.');
const flag = z.boolean('must be true or false.');
const texts = z.preprocess(
  (value) => (typeof value === 'string' ? [value] : value),
  z.array(text, 'must be a list.'),
);
const textMap = z.record(z.string(), text, 'must be a map of keys to texts.');
const LIMIT_RULE = 'must be a positive number, or false for no limit.';
const limit = z.union([z.number().positive(LIMIT_RULE), z.literal(false)], LIMIT_RULE);

const neo4j = section({
  url: text,
  user: text.optional(),
  password: z.string('must be a text; put it in quotation marks.').optional(),
  database: text.optional(),
  layout: z.unknown().optional(),
});

const secret = z.union([text, section({ env: text })], 'must be a text, or { env: VARIABLE }.');
const allOrNames = z.union([z.literal('all'), texts], 'must be "all", or a list of names.');

const jwt = section({
  secret: secret.optional(),
  jwks: text
    .refine(isPrivateChannel, 'must be an https URL, or an http one on loopback.')
    .optional(),
  issuer: text.optional(),
  audience: text.optional(),
  rolesClaim: text.default('roles'),
  roles: texts.default([]),
})
  .refine((given) => !given.secret !== !given.jwks, 'needs either "secret" or "jwks".')
  .refine(
    ({ jwks, audience }) => !jwks || audience,
    'needs "audience" beside "jwks", or tokens meant for other services would pass.',
  );

const role = section({
  read: allOrNames.default([]),
  hide: texts.default([]),
  write: allOrNames.default([]),
  metrics: flag.default(false),
});

const auth = section({
  roles: z.record(z.string(), role, 'must be a map of names to roles.'),
  anonymous: texts.default([]),
  keys: z
    .record(z.string(), section({ key: secret, roles: texts }), 'must be a map of names to keys.')
    .default({}),
  jwt: jwt.optional(),
}).superRefine(({ roles, anonymous, keys, jwt }, context) => {
  const check = (names: readonly string[], ...path: string[]): void => {
    const unknown = names.find((name) => !Object.hasOwn(roles, name));
    if (unknown === undefined) return;
    const message = `names the unknown role "${unknown}".${didYouMean(unknown, Object.keys(roles))}`;
    context.addIssue({ code: 'custom', path, message });
  };
  check(anonymous, 'anonymous');
  check(jwt?.roles ?? [], 'jwt', 'roles');
  for (const [name, key] of Object.entries(keys)) check(key.roles, 'keys', name, 'roles');
});

const origin = text.refine(
  (value) => value === '*' || (URL.canParse(value) && new URL(value).origin === value),
  'must be an origin such as https://app.example, with no path, or "*".',
);

function isPrivateChannel(url: string): boolean {
  if (!URL.canParse(url)) return false;
  const { protocol, hostname } = new URL(url);
  const isLocal = ['localhost', '127.0.0.1', '[::1]'].includes(hostname);
  return protocol === 'https:' || (protocol === 'http:' && isLocal);
}

const schema = section({
  ontology: texts.default([]),
  data: texts.default([]),
  rules: texts.default([]),
  encoding: text.optional(),
  csv: section({
    separator: text.optional(),
    decimal: z.enum(['.', ','], 'must be "." or ",".').optional(),
    dates: z.enum(['DMY', 'MDY'], 'must be DMY or MDY.').optional(),
    firstYear: z.int('must be a year.').min(1000, 'must have four digits.').optional(),
    ignore: texts.optional(),
  }).optional(),
  prefixes: textMap.default({}),
  closed: texts.default([]),
  minimize: texts.default([]),
  fixed: texts.default([]),
  prefer: z
    .array(z.tuple([text, text], 'must be a pair of classes, such as [A, B].'), 'must be a list.')
    .default([]),
  uniqueNames: flag.default(true),
  repairs: z.enum(['AR', 'IAR', 'BRAVE'], 'must be AR, IAR or BRAVE.').optional(),
  resilient: section({ output: texts, open: texts.default([]) }).optional(),
  store: z.union([text, neo4j], 'must be a folder, a Neo4j URL, or a map with a url.').optional(),
  expose: texts.optional(),
  names: textMap.default({}),
  namesFromLabels: flag.default(false),
  limits: section({
    timeoutMs: limit.default(30_000),
    maxPageSize: limit.default(1000),
    maxDepth: limit.default(30),
    maxCost: limit.default(1_000_000),
    maxFields: limit.default(10_000),
    maxAliases: limit.default(1000),
    maxBodyBytes: limit.default(2 ** 20),
    maxRuleLength: limit.default(250_000),
    maxSubscriptions: limit.default(1000),
    rate: limit.default(60_000),
  }).prefault({}),
  federation: flag.default(false),
  auth: z.union([z.literal(false), auth], 'must be a map with roles, or false.').optional(),
  http: section({
    origins: texts.pipe(z.array(origin)).default([]),
    hosts: texts.default([]),
    proxies: z.int('must be a whole number.').min(0, 'must not be negative.').default(0),
  }).prefault({}),
});

/** Checked options, with their defaults filled in. */
export type Options = z.output<typeof schema>;

export type OptionPath = readonly PropertyKey[];

/** `locate` says where in a configuration file a key stands. */
export function parseOptions(input: unknown, locate?: (path: OptionPath) => Position): Options {
  const result = schema.safeParse(input ?? {});
  if (result.success) return result.data;
  const { path, message } = faultIn(result.error.issues);
  const subject = path.length > 0 ? `The option "${path.join('.')}"` : 'The options';
  throw badInput(`${subject} ${message}`, locate?.(path));
}

function faultIn(issues: readonly z.core.$ZodIssue[]): { path: OptionPath; message: string } {
  // A misspelled key explains a missing one, so it goes first.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys') {
    return { path: [...issue.path, issue.keys[0]], message: issue.message };
  }
  const branches = issue.code === 'invalid_union' ? issue.errors : [];
  const inner = branches.map(faultIn).find(({ path }) => path.length > 0);
  return inner ? { path: [...issue.path, ...inner.path], message: inner.message } : issue;
}
