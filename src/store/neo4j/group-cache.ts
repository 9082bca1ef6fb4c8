import type { Group, Selection } from '../../logic/selection.js';
import type { Iri } from '../../logic/terms.js';
import type { Retrieval } from '../retrieval.js';
import type { Retrieved } from '../store.js';

/** Each row and each group counts as one, and so does each hundred characters of text. */
const CAPACITY = 100_000;

const numbers = new WeakMap<Retrieval, number>();
let nextNumber = 0;

/** The pages that Neo4j has given at one revision. The oldest make way for new ones. */
export class GroupCache {
  readonly #groups = new Map<string, { group: Group; size: number }>();
  #size = 0;

  /** Calls `fetch` for the groups that are not known, if any. */
  async retrieve(
    selection: Selection<Retrieval>,
    fetch: (selection: Selection<Retrieval>) => Promise<Retrieved | undefined>,
  ): Promise<Retrieved | undefined> {
    const { given } = selection;
    const stem = stemOf(selection);
    const keys = given?.map((constant) => stem + JSON.stringify(constant)) ?? [stem];
    const known = keys.map((key) => this.#groups.get(key)?.group);
    if (!known.includes(undefined)) return { groups: known as Group[], statements: [] };

    const found = await fetch({ ...selection, given: given?.filter((_, at) => !known[at]) });
    if (!found) return undefined;
    let next = 0;
    const groups = known.map((group, at) => group ?? this.#keep(keys[at], found.groups[next++]));
    return { groups, statements: found.statements };
  }

  /** Takes all of an individual's rows, found by other means. */
  add(rows: Retrieval, given: Iri, group: Group): void {
    this.#keep(stemOf({ rows }) + JSON.stringify(given), group);
  }

  clear(): void {
    this.#groups.clear();
    this.#size = 0;
  }

  #keep(key: string, group: Group): Group {
    if (group.rows.length > CAPACITY / 10 || this.#groups.has(key)) return group;
    let characters = key.length;
    for (const { row, keys } of group.rows) {
      for (const term of [...row, ...keys]) {
        characters += (typeof term === 'string' ? term : (term?.lexical ?? '')).length;
      }
    }
    const size = 1 + group.rows.length + characters / 100;
    this.#groups.set(key, { group, size });
    this.#size += size;
    if (this.#size > CAPACITY) this.#shrink();
    return group;
  }

  /** In large steps, since finding the first entry of a map that has lost many is slow. */
  #shrink(): void {
    for (const [key, { size }] of this.#groups) {
      if (this.#size <= CAPACITY * 0.75) return;
      this.#groups.delete(key);
      this.#size -= size;
    }
  }
}

function stemOf({ rows, order = [], after, limit, count = false }: Selection<Retrieval>): string {
  const sorting = order.map(({ values, descending }) => [numberOf(values), descending]);
  return JSON.stringify([numberOf(rows), sorting, after, limit, count]);
}

function numberOf(retrieval: Retrieval): number {
  if (!numbers.has(retrieval)) numbers.set(retrieval, nextNumber++);
  return numbers.get(retrieval) as number;
}
