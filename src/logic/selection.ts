import type { Constant, Literal } from './terms.js';

/** A row's place in an order. A cursor holds it, so that paging survives writes. */
export interface Place {
  readonly row: readonly Constant[];
  /** The row's value for each sort key; null where it has none. */
  readonly keys: readonly (Literal | null)[];
  /** All rows of each branch of a `Fetch`, in order. Undefined for one that did not come along. */
  readonly along?: readonly (readonly Place[] | undefined)[];
}

/**
 * Sorts rows by their first column's least value going up, or its greatest going down. Rows with
 * no value come last either way.
 */
export interface SortKey<Relation> {
  /** Two columns: an individual and a value of it. */
  readonly values: Relation;
  readonly descending: boolean;
}

/** A page of a relation's rows, for one group or for many at once. */
export interface Selection<Relation> {
  readonly rows: Relation;
  /**
   * Values of the first column. Each makes a group, paged on its own, whose rows lack that column.
   * Without it there is one group of whole rows.
   */
  readonly given?: readonly Constant[];
  /** Ties, and all rows if there is no key, go by `compareConstants` on their columns. */
  readonly order?: readonly SortKey<Relation>[];
  /** Sends those ties down, and not up. */
  readonly descending?: boolean;
  /** Reverses the whole order, so that a page starts from the end, or goes back from `after`. */
  readonly backward?: boolean;
  readonly after?: Place;
  /** 0 asks for no rows; leaving it out asks for all. */
  readonly limit?: number;
  /** Also count each group's rows, whatever `after` and `limit` are. */
  readonly count?: boolean;
  /** A group of more rows than this is of no use, so it may come as just its count. */
  readonly most?: number;
}

export interface Group {
  readonly rows: readonly Place[];
  /** Present when the selection asked for it. */
  readonly count?: number;
}

/** A selection, with what is likely to be asked next, which a store may bring in the same trip. */
export interface Fetch<Relation> extends Selection<Relation> {
  readonly along?: Along<Relation>;
}

/**
 * Relations that are given the individual of each row above: its one column, or if it has none,
 * the individual that it was given. Undefined keeps the place of one that cannot come along.
 */
export type Along<Relation> = readonly (Branch<Relation> | undefined)[];

export interface Branch<Relation> {
  /** One or two columns. */
  readonly rows: Relation;
  readonly along: Along<Relation>;
}

/** Leaves out each branch for which `map` gives nothing, with all below it. */
export function mapAlong<From, To>(
  along: Along<From>,
  map: (rows: From) => To | undefined,
): Along<To> {
  return along.map((branch) => {
    const rows = branch && map(branch.rows);
    return rows && { rows, along: mapAlong(branch.along, map) };
  });
}
