import type { Catalog } from '../catalog.js';
import type { Run } from '../connection.js';
import { quote } from '../cypher.js';
import { hasCode } from '../failures.js';
import { INDIVIDUAL, IRI, indexedKey } from './layout.js';

/** Each index slows every write, so only the largest classes and properties get one. */
const MAX_INDEXES = 64;
const AWAIT_SECONDS = 600;
const RESAMPLE_SECONDS = 5;

const UNIQUE = {
  ergoql_iri: [INDIVIDUAL, IRI],
  ergoql_store: ['_Ergoql', 'key'],
  ergoql_predicate: ['_Predicate', 'key'],
  ergoql_fact: ['_Fact', 'key'],
  ergoql_edit: ['_Edit', 'key'],
  ergoql_note: ['_Note', 'key'],
  ergoql_revision: ['_Change', 'revision'],
  ergoql_stamp: ['_Change', 'stamp'],
};

export async function ensureSchema(run: Run): Promise<void> {
  const constraints = Object.entries(UNIQUE).map(([name, [label, key]]): [string, string] => [
    name,
    `CREATE CONSTRAINT ${name} IF NOT EXISTS FOR (n:${label}) REQUIRE n.${key} IS UNIQUE`,
  ]);
  await create(
    run,
    new Map([...constraints, index('ergoql_local_name', INDIVIDUAL, '_localName')]),
  );
}

/** Makes the indexes that a write has made due. */
export async function ensureIndexes(
  run: Run,
  [before, after]: readonly [Catalog | undefined, Catalog],
  indexFrom: number,
): Promise<void> {
  const had = before ? indexesFor(before, indexFrom) : new Map();
  const wanted = indexesFor(after, indexFrom);
  if ([...wanted.keys()].some((name) => !had.has(name))) await create(run, wanted);
  const { individuals } = after.profile;
  if (before && individuals >= Math.max(indexFrom, 2 * before.profile.individuals))
    await resample(run);
}

/**
 * Until Neo4j next samples its indexes, it plans as if they were as small as before a load, and
 * keeps those plans. Only an administrator may hurry it.
 */
async function resample(run: Run): Promise<void> {
  await run(`CALL db.prepareForReplanning(${RESAMPLE_SECONDS})`);
}

/** Drops the indexes of a property that have refused a long value, if the error says so. */
export async function dropIndexesInTheWay(run: Run, error: unknown): Promise<boolean> {
  const message = error instanceof Error ? error.message : '';
  const stem = /too large to index.*name='(ergoql_value_[^'.]+)/s.exec(message)?.[1];
  if (!stem) return false;
  const names = (await namesOfIndexes(run)).filter((name) => name.split('.')[0] === stem);
  for (const name of names) await run(`DROP INDEX ${quote(name)} IF EXISTS`);
  return names.length > 0;
}

async function namesOfIndexes(run: Run): Promise<string[]> {
  return (await run<[string]>('SHOW INDEXES YIELD name')).flat();
}

/** Each class by IRI, each property by value, and then each class by each property. */
function indexesFor(catalog: Catalog, indexFrom: number): Map<string, string> {
  const large = catalog.homes
    .filter(({ count }) => count >= indexFrom)
    .sort((a, b) => b.count - a.count);
  const labels = large.filter(({ kind }) => kind === 'label').slice(0, MAX_INDEXES / 4);
  const keys = large.flatMap((home) => indexedKey(home, indexFrom) ?? []).slice(0, MAX_INDEXES / 4);
  const indexes = [
    ...labels.map(({ name }) => index(`ergoql_class_${name}`, name, IRI)),
    ...keys.map((key) => index(`ergoql_value_${key}`, INDIVIDUAL, key)),
    ...keys.flatMap((key) =>
      labels.map(({ name }) => index(`ergoql_value_${key}.${name}`, name, key)),
    ),
  ];
  return new Map(indexes.slice(0, MAX_INDEXES));
}

function index(name: string, label: string, key: string): [string, string] {
  const target = `FOR (n:${quote(label)}) ON (n.${quote(key)})`;
  return [name, `CREATE INDEX ${quote(name)} IF NOT EXISTS ${target}`];
}

async function create(run: Run, statements: ReadonlyMap<string, string>): Promise<void> {
  const existing = new Set(await namesOfIndexes(run));
  const missing = [...statements].filter(([name]) => !existing.has(name));
  for (const [, statement] of missing) {
    await run(statement).catch((error) => {
      // Another replica was faster.
      if (!hasCode(error, /AlreadyExists/)) throw error;
    });
  }
  if (missing.length > 0) await run(`CALL db.awaitIndexes(${AWAIT_SECONDS})`);
}
