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
  /** The estimated size of a response. Default: 1,000,000. */
  readonly maxCost: number | false;
  /** Default: 1 MiB. */
  readonly maxBodyBytes: number | false;
  /** Requests a minute from one client. Default: 6,000. */
  readonly rate: number | false;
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
  /** Reads the rules as a resilient program. */
  readonly resilient?: { readonly output: readonly string[]; readonly open: readonly string[] };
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
  /** Who may read and write. It is not supported yet, and is refused. */
  readonly auth?: Readonly<Record<string, unknown>>;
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
  resilient: section({ output: texts, open: texts }).optional(),
  store: z.union([text, neo4j], 'must be a folder, a Neo4j URL, or a map with a url.').optional(),
  expose: texts.optional(),
  names: textMap.default({}),
  namesFromLabels: flag.default(false),
  limits: section({
    timeoutMs: limit.default(30_000),
    maxPageSize: limit.default(1000),
    maxDepth: limit.default(30),
    maxCost: limit.default(1_000_000),
    maxBodyBytes: limit.default(2 ** 20),
    rate: limit.default(6000),
  }).prefault({}),
  federation: flag.default(false),
  // Accepting it would leave open a server that its owner takes to be guarded.
  auth: z.never('is not supported yet, so put a proxy that checks access in front.').optional(),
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
