import type { Facet } from '../axioms.js';
import type { Iri, Literal } from '../terms.js';
import type { Value } from './value.js';

/** All that some data ranges mention. */
export interface Mentions {
  readonly datatypes: Iri[];
  readonly facets: Facet[];
  readonly listed: Literal[];
}

/** Values that no mentioned datatype or facet tells apart. There may be none, or no end of them. */
export interface Cell {
  values(): Iterable<Value>;
  /** A value to test in place of the first, as if it had this length. */
  readonly probe?: { readonly value: Value; readonly length: number };
}

export function* naturals(): Generator<bigint> {
  for (let n = 0n; ; n++) yield n;
}

export function cellOf<Item>(items: () => Iterable<Item>, toValue: (item: Item) => Value): Cell {
  return {
    *values() {
      for (const item of items()) yield toValue(item);
    },
  };
}

export function singleton(value: Value): Cell {
  return { values: () => [value] };
}
