/** The one `_Ergoql` node, which holds the revision, and the catalog's `_Predicate` nodes. */
import { randomUUID } from 'node:crypto';
import { badInput } from '../../../logic/errors.js';
import { Catalog, type Home, homeKey, type Profile } from '../catalog.js';
import type { Connection, Run } from '../connection.js';
import { unavailable } from '../failures.js';
import { ensureSchema } from './indexes.js';

export const FORMAT_VERSION = 1;

export interface Head extends Profile {
  readonly format: number;
  /** Names the write that made this revision. A restored backup may repeat a number, but not this. */
  readonly stamp: string;
}

export const READ_HEAD = 'MATCH (s:_Ergoql) RETURN properties(s)';
/** Writing a property takes the node's lock, which is held until the transaction ends. */
export const LOCK_HEAD = 'MATCH (s:_Ergoql) SET s.lock = true REMOVE s.lock RETURN properties(s)';

export function headOf(rows: readonly [Head][]): Head {
  if (rows.length === 0) {
    throw unavailable("The database was emptied behind ergoql's back. Start the gateway again.");
  }
  const [[head]] = rows;
  if (Number(head.format) !== FORMAT_VERSION) {
    const versions = `format ${head.format}, but this ergoql reads format ${FORMAT_VERSION}`;
    throw badInput(`The database has ${versions}. Use the version of ergoql that wrote it.`);
  }
  return {
    ...head,
    revision: Number(head.revision),
    individuals: Number(head.individuals),
    skolems: Number(head.skolems),
  };
}

/** Makes an empty database a store. One that holds another graph is left untouched. */
export async function initialise(connection: Connection): Promise<void> {
  const [[isUsed, heads]] = await connection.run<[boolean, Head[]]>(
    'RETURN EXISTS { () }, COLLECT { MATCH (s:_Ergoql) RETURN properties(s) }',
  );
  if (heads.length > 0) headOf([[heads[0]]]);
  else if (isUsed) {
    throw badInput(
      `The database at ${connection.address} holds a graph that ergoql did not write. ` +
        'Attach to it with store.layout, which "ergoql init" drafts, or name an empty database.',
    );
  }
  await ensureSchema(connection.run);
  if (heads.length > 0) return;
  const empty = { revision: 0n, individuals: 0n, skolems: 0n, hasMisorderedIris: false };
  const head = { ...empty, format: BigInt(FORMAT_VERSION), stamp: randomUUID() };
  await connection.run('MERGE (s:_Ergoql {key: "store"}) ON CREATE SET s += $head', { head });
}

/**
 * Reads the homes that changed since a known revision, or all of them if that is no ancestor of the
 * head. A commit is not applied at one stroke, so the head is read before and after.
 */
export async function readCatalog(
  run: Run,
  known?: { readonly catalog: Catalog; readonly stamp: string },
): Promise<{ catalog: Catalog; stamp: string; isContinued: boolean }> {
  const text = `WITH EXISTS { (:_Change {stamp: $stamp}) } AS continued
    RETURN continued, COLLECT {
      MATCH (p:_Predicate) WHERE NOT continued OR p.revision > $revision RETURN properties(p)
    }`;
  const since = { stamp: known?.stamp ?? '', revision: known?.catalog.profile.revision ?? 0 };
  for (let head = headOf(await run(READ_HEAD)); ; ) {
    const [[isContinued, changed]] = await run<[boolean, Home[]]>(text, since);
    const { stamp } = head;
    head = headOf(await run(READ_HEAD));
    if (head.stamp !== stamp) continue;
    const homes = [...((isContinued && known?.catalog.homes) || []), ...changed.map(withNumbers)];
    const newest = new Map(homes.map((home) => [homeKey(home), home]));
    return { catalog: new Catalog(head, [...newest.values()]), stamp, isContinued };
  }
}

function withNumbers(home: Home): Home {
  const { count, revision, literals } = home;
  return { ...home, count: Number(count), revision: Number(revision), literals: Number(literals) };
}

export async function writeCatalog(run: Run, catalog: Catalog, stamp: string): Promise<void> {
  const { revision, individuals, skolems } = catalog.profile;
  const homes = catalog.homes
    .filter((home) => home.revision === revision)
    .map((home) => {
      const counts = { count: BigInt(home.count), literals: BigInt(home.literals) };
      return { ...home, ...counts, revision: BigInt(revision), key: homeKey(home) };
    });
  const counts = {
    revision: BigInt(revision),
    individuals: BigInt(individuals),
    skolems: BigInt(skolems),
  };
  await run(
    `MATCH (s:_Ergoql) SET s += $head
    WITH s UNWIND $homes AS home MERGE (p:_Predicate {key: home.key}) SET p = home`,
    { head: { ...catalog.profile, ...counts, stamp }, homes },
  );
}
