import type { Group, Selection } from '../../logic/selection.js';
import { type Constant, type Iri, isVariable } from '../../logic/terms.js';
import type { Retrieval } from '../retrieval.js';
import type { Catalog, Home } from './catalog.js';
import type { Layout } from './layout.js';
import { sortedRows } from './query/statement.js';
import { valuesIn } from './reader.js';

const MAX_FOLLOWERS = 8;
const MAX_STATEMENTS = 1000;
const MAX_ORIGINS = 10_000;

/** What to fetch along with a statement's individuals. */
export interface Prefetch {
  readonly keys: readonly string[];
  /** The answers that an individual's values under those keys give. */
  groupsOf(stored: readonly unknown[]): [Retrieval, Group][];
}

/**
 * Learns which properties are asked of a statement's individuals just after it, as the fields of a
 * GraphQL selection are, so that the statement can bring them along the next time.
 */
export class Prefetcher {
  /** By the statement's text, the latest last. */
  readonly #followers = new Map<string, Set<Retrieval>>();
  /** The statement that last gave each individual. */
  readonly #origins = new Map<Constant | undefined, string>();

  noteIndividuals(statement: string, individuals: readonly Iri[]): void {
    if (this.#origins.size > MAX_ORIGINS) this.#origins.clear();
    for (const iri of individuals) this.#origins.set(iri, statement);
  }

  noteQuestion(
    { rows, given, order, after, limit, count }: Selection<Retrieval>,
    catalog: Catalog,
  ): void {
    const statement = this.#origins.get(given?.[0]);
    const isWhole = !order?.length && !after && limit === undefined && !count;
    if (statement === undefined || !isWhole || !propertyOf(rows, catalog)) return;
    if (this.#followers.size > MAX_STATEMENTS) this.#followers.clear();
    const others = [...(this.#followers.get(statement) ?? [])].filter((each) => each !== rows);
    this.#followers.set(statement, new Set([...others, rows].slice(-MAX_FOLLOWERS)));
  }

  prefetchFor(statement: string, catalog: Catalog, layout: Layout): Prefetch {
    const followers = [...(this.#followers.get(statement) ?? [])].flatMap((retrieval) => {
      const home = propertyOf(retrieval, catalog);
      return home ? [{ retrieval, home }] : [];
    });
    const keys = followers.flatMap(({ home }) => layout.keysOf(home));
    return {
      keys,
      groupsOf(stored) {
        const entries = keys.map((key, at) => [key, stored[at]]);
        const properties = Object.fromEntries(entries.filter(([, value]) => value !== null));
        return followers.map(({ retrieval, home }) => {
          const places = valuesIn(properties, home, layout).map((v) => ({ row: [v], keys: [] }));
          return [retrieval, { rows: sortedRows(places) }];
        });
      },
    };
  }
}

/** The property whose subjects and values are the retrieval's rows, if there is one. */
function propertyOf({ columns, formula }: Retrieval, catalog: Catalog): Home | undefined {
  if (formula.kind !== 'fact' || columns.length !== 2) return undefined;
  const [home, other] = catalog.homesOf(formula.predicate);
  const isPlain = formula.args.every((arg, at) => isVariable(arg) && arg.name === columns[at]);
  return isPlain && !other && home?.kind === 'property' ? home : undefined;
}
