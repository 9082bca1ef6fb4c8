import { byIdentity, SizedCache } from '../../logic/recent.js';
import type { Group, Place } from '../../logic/selection.js';
import type { Constant } from '../../logic/terms.js';
import type { Errand, Retrieved } from '../store.js';

/** Each row and each group counts as one, and so does each hundred characters of text. */
const CAPACITY = 100_000;

let nextNumber = 0;
const numberOf = byIdentity((_: object) => nextNumber++);

/** The pages that Neo4j has given at one revision. */
export class GroupCache {
  readonly #groups = new SizedCache<Group>(CAPACITY);

  /** Calls `fetch` for the groups that are not known, if any. */
  async retrieve(
    errand: Errand,
    fetch: (errand: Errand) => Promise<Retrieved | undefined>,
  ): Promise<Retrieved | undefined> {
    const { given } = errand;
    const stem = shapeOf(errand) + JSON.stringify([errand.after, errand.args]);
    const keys = given?.map((constant) => stem + JSON.stringify(constant)) ?? [stem];
    const known = keys.map((key) => this.#groups.get(key));
    if (!known.includes(undefined)) return { groups: known as Group[], statements: [] };

    const found = await fetch({ ...errand, given: given?.filter((_, at) => !known[at]) });
    if (!found) return undefined;
    let next = 0;
    const groups = known.map((group, at) => group ?? this.#keep(keys[at], found.groups[next++]));
    return { groups, statements: found.statements };
  }

  clear(): void {
    this.#groups.clear();
  }

  #keep(key: string, group: Group): Group {
    const size = key.length / 100 + sizeOf(group.rows);
    if (size <= CAPACITY / 4) this.#groups.set(key, group, size);
    return group;
  }
}

/** Equal for errands that differ at most in what they are given, their cursor and arguments. */
export function shapeOf(errand: Errand): string {
  const { rows, order = [], along, limit, count = false } = errand;
  const direction = `${!errand.descending} ${!errand.backward}`;
  const sorting = order.map(({ values, descending }) => `${numberOf(values)}${+descending}`);
  return `${numberOf(rows)} ${sorting} ${direction} ${along && numberOf(along)} ${limit} ${count}`;
}

function sizeOf(places: readonly Place[]): number {
  let size = 1 + places.length;
  for (const { row, keys, along } of places) {
    size += (charactersIn(row) + charactersIn(keys)) / 100;
    if (along) for (const rows of along) size += rows ? sizeOf(rows) : 0;
  }
  return size;
}

function charactersIn(terms: readonly (Constant | null)[]): number {
  let count = 0;
  for (const term of terms)
    count += (typeof term === 'string' ? term : (term?.lexical ?? '')).length;
  return count;
}
