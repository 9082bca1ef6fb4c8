/** The `_Change` nodes: one for each of the latest writes, with what it did unless that was large. */
import type { Fact } from '../../../logic/facts.js';
import type { Iri } from '../../../logic/terms.js';
import { spellingKey } from '../../delta.js';
import type { Run } from '../connection.js';
import type { Entry } from '../journal.js';
import type { Drift } from '../snapshot.js';

export const MAX_LOGGED_FACTS = 10_000;
const MAX_LOGGED_WRITES = 1000;

export async function logWrite(
  run: Run,
  revision: number,
  stamp: string,
  entry: Entry | undefined,
): Promise<void> {
  const isSmall = entry && entry.added.length + entry.removed.length <= MAX_LOGGED_FACTS;
  await run(
    `CREATE (:_Change {revision: $revision, stamp: $stamp, entry: $entry})
    WITH 1 AS done MATCH (old:_Change {revision: $revision - $kept}) DELETE old`,
    {
      revision: BigInt(revision),
      stamp,
      entry: isSmall ? JSON.stringify(entry) : null,
      kept: BigInt(MAX_LOGGED_WRITES),
    },
  );
}

export async function isLogged(run: Run, stamp: string): Promise<boolean> {
  return (await run('MATCH (c:_Change {stamp: $stamp}) RETURN 1', { stamp })).length > 0;
}

/** The writes that led from one revision to a later one, if the log has them all. */
export async function entriesBetween(
  run: Run,
  from: number,
  to: number,
): Promise<Entry[] | undefined> {
  if (from === to) return [];
  const rows = await run<[string | null]>(
    `MATCH (c:_Change) WHERE $from < c.revision <= $to RETURN c.entry ORDER BY c.revision`,
    { from: BigInt(from), to: BigInt(to) },
  );
  const texts = rows.flatMap(([text]) => text ?? []);
  return texts.length === to - from ? texts.map((text) => JSON.parse(text)) : undefined;
}

/** The first write that touches a fact or an individual tells whether it was there before. */
export function driftOf(entries: readonly Entry[]): Drift {
  const facts = new Map<string, { fact: Fact; had: boolean }>();
  const individuals = new Map<Iri, boolean>();
  for (const { added, removed, born, died } of entries.toReversed()) {
    for (const fact of added) facts.set(spellingKey(fact), { fact, had: false });
    for (const fact of removed) facts.set(spellingKey(fact), { fact, had: true });
    for (const iri of born) individuals.set(iri, false);
    for (const iri of died) individuals.set(iri, true);
  }
  return { facts, individuals };
}
