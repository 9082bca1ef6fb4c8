import { localName } from '../../logic/terms.js';
import type { Draft } from '../draft.js';
import { quoted } from '../input.js';
import type { Table } from './table.js';

const MOST_WARNINGS = 5;

function folded(name: string): string {
  return name.normalize('NFKC').toLowerCase().replace(/\.$/, '');
}

/**
 * Warns of a cell that names an individual which nothing else describes, when another name is all
 * but the same. The two stay apart, since many systems tell their ids apart by case alone.
 */
export async function warnOfNearNames(
  tables: readonly Table[],
  spelled: ReadonlySet<string>,
  known: ReadonlyMap<string, unknown>,
  drafts: readonly Draft[],
): Promise<void> {
  const isDescribed = (name: string): boolean =>
    known.has(name) || tables.some(({ ids }) => ids.has(name));
  const doubtful = tables.flatMap((table) =>
    [...table.references]
      .filter(([name]) => !name.includes(':') && !isDescribed(name))
      .map(([name, line]) => ({ table, name, line })),
  );
  if (doubtful.length === 0) return;

  const alike = new Map(doubtful.map(({ name }) => [folded(name), new Set<string>()]));
  const meet = (name: string): unknown => alike.get(folded(name))?.add(name);
  for (const name of spelled) meet(name);
  for (const draft of drafts) {
    for await (const facts of draft.facts()) {
      for (const { args } of facts) if (typeof args[0] === 'string') meet(localName(args[0]));
    }
  }

  let warnings = 0;
  for (const { table, name, line } of doubtful) {
    const other = [...(alike.get(folded(name)) ?? [])].find((each) => each !== name);
    if (other === undefined) continue;
    alike.delete(folded(name));
    table.input.warn(
      `${quoted(name)} on line ${line} and ${quoted(other)} are read as two individuals. If they are one, spell them alike.`,
    );
    if (++warnings === MOST_WARNINGS) return;
  }
}
