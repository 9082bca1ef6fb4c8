import type { Query } from '../../logic/rules.js';
import type { Along, Fetch, Group, Place } from '../../logic/selection.js';
import { type Constant, type Iri, type Literal, literal } from '../../logic/terms.js';
import { compareConstants, sortKey, valueKey } from '../../logic/values.js';
import { XSD } from '../../logic/vocabulary.js';
import { limitFor } from '../paging.js';
import { isOwnId, type OrderKey, pathQuery } from './order.js';

export interface Window {
  readonly after?: Place;
  readonly before?: Place;
  /** Infinite for no bound. */
  readonly first: number;
  readonly last?: number;
}

export interface PageRequest {
  readonly rows: Query;
  /** One page for each; without them, one page of whole rows. */
  readonly owners?: readonly Iri[];
  readonly order: readonly OrderKey[];
  readonly window: Window;
  readonly count: boolean;
  /** Whether `pageInfo` is wanted, which costs a row more. */
  readonly peeks: boolean;
  readonly along: Along<Query>;
}

export interface Page {
  readonly rows: readonly Place[];
  readonly count: number;
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
}

export type Select = (fetch: Fetch<Query>) => Promise<readonly Group[]>;

/** The reasoner pages from either end by values and ids, in the store where it can. */
export function selectPages(request: PageRequest, select: Select): Promise<Page[]> {
  const { after, before, first, last } = request.window;
  const isOneWay = last === undefined ? !before : !after && !Number.isFinite(first);
  const byValues = request.order.every(
    (key) => isOwnId(key) || (key.by === 'value' && !key.path.at(-1)?.mixed),
  );
  return isOneWay && byValues ? pagedByReasoner(request, select) : pagedHere(request, select);
}

async function pagedByReasoner(request: PageRequest, select: Select): Promise<Page[]> {
  const { rows, owners, window, count, peeks, along } = request;
  const keys = request.order
    .filter((key) => !isOwnId(key))
    .map(({ path, descending }) => ({ values: pathQuery(path), descending }));
  const [descending, backward] = [keys.length < request.order.length, window.last !== undefined];
  const [cursor, size] = [window.after ?? window.before, window.last ?? window.first];
  const list = {
    rows,
    given: owners,
    order: keys.length > 0 ? keys : undefined,
    descending,
    backward,
  };
  const after = cursor && { row: cursor.row, keys: cursor.keys.slice(0, keys.length) };
  const limit = peeks || !Number.isFinite(size) ? limitFor(size) : size;
  // Going plainly forward, a cursor is taken to have a row behind it, as Relay allows.
  const looksBehind = peeks && after && (backward || descending);
  const [groups, starts] = await Promise.all([
    select({ ...list, after, limit, count, along }),
    looksBehind ? select({ ...list, limit: 1 }) : undefined,
  ]);
  return groups.map((group, at) => {
    const places = group.rows.slice(0, size);
    const isAhead = group.rows.length > size;
    const isBehind = starts ? starts[at].rows[0]?.row[0] !== group.rows[0]?.row[0] : !!after;
    if (backward) places.reverse();
    return {
      rows: descending ? places.map(withIdAsKey) : places,
      count: group.count ?? 0,
      hasNextPage: backward ? isBehind : isAhead,
      hasPreviousPage: backward ? isAhead : isBehind,
    };
  });
}

function withIdAsKey(place: Place): Place {
  return { ...place, keys: [...place.keys, literal(place.row[0] as Iri)] };
}

async function pagedHere(request: PageRequest, select: Select): Promise<Page[]> {
  const { order, window } = request;
  const groups = await select({ rows: request.rows, given: request.owners });
  const ids = [...new Set(groups.flatMap((group) => group.rows.map(({ row }) => row[0])))];
  const columns = await Promise.all(order.map((key) => keyColumn(key, ids, select)));
  const ranks = new Map(
    ids.map((id, index) => [id, rankOf({ row: [id], keys: columns.map((keys) => keys[index]) })]),
  );
  return groups.map((group) => {
    const ranked = group.rows.map(({ row }) => ranks.get(row[0]) as Rank);
    return cut(ranked, window, (a, b) => compareRanks(a, b, order));
  });
}

/** Relay's algorithm for cursors and sizes. */
function cut(all: Rank[], window: Window, compare: (a: Rank, b: Rank) => number): Page {
  const [after, before] = [window.after, window.before].map((place) => place && rankOf(place));
  all.sort(compare);
  const count = (test: (rank: Rank) => boolean): number => all.filter(test).length;
  const from = after ? count((rank) => compare(rank, after) <= 0) : 0;
  const to = before ? count((rank) => compare(rank, before) < 0) : all.length;
  const end = Math.min(to, from + window.first);
  const start = Math.max(from, end - (window.last ?? end));
  return {
    rows: all.slice(start, end).map(({ place }) => place),
    count: all.length,
    hasNextPage: end < all.length,
    hasPreviousPage: start > 0,
  };
}

async function keyColumn(
  { by, path, descending }: OrderKey,
  ids: readonly Constant[],
  select: Select,
): Promise<(Literal | null)[]> {
  if (path.length === 0 || ids.length === 0) return ids.map((id) => literal(id as Iri));
  const counting = by === 'count' ? { limit: 0, count: true } : {};
  const groups = await select({ rows: pathQuery(path), given: ids, ...counting });
  return groups.map(({ rows, count }) => {
    if (by === 'count') return literal(`${count}`, `${XSD}integer`);
    const ends = rows.map(({ row }) => row[0]);
    const values = ends.flatMap((end) => {
      if (typeof end === 'string') return by === 'id' ? [literal(end)] : [];
      return by === 'value' ? [end] : [];
    });
    return values.sort(compareConstants).at(descending ? -1 : 0) ?? null;
  });
}

/** A place, with its keys in a form that compares quickly. */
interface Rank {
  readonly place: Place;
  readonly keys: readonly (readonly [line: string, value: string] | null)[];
}

function rankOf(place: Place): Rank {
  return { place, keys: place.keys.map((key) => key && [sortKey(key), valueKey(key)]) };
}

/** The same order as the reasoner's, so that a cursor serves in both directions. */
function compareRanks(a: Rank, b: Rank, order: readonly OrderKey[]): number {
  for (let index = 0; index < order.length; index++) {
    const [left, right] = [a.keys[index], b.keys[index]];
    if (left === right) continue;
    if (left === null || right === null) return left === null ? 1 : -1;
    const at = left[0] === right[0] ? 1 : 0;
    if (left[at] === right[at]) continue;
    return left[at] < right[at] === order[index].descending ? 1 : -1;
  }
  return compareConstants(a.place.row[0], b.place.row[0]);
}
