import type { Predicate } from '../../logic/facts.js';
import type { Operator } from '../../logic/rules.js';
import type { Iri } from '../../logic/terms.js';
import type { Rows } from '../search/search.js';
import type { Relation } from './relations.js';

/** An atom of a rule. Its arguments are places in the rule's binding. */
export interface Pattern {
  readonly relation: Relation;
  readonly args: readonly number[];
}

/** A condition on the values that the body's atoms have bound. */
export type Test = { readonly args: readonly number[] } & (
  | { readonly kind: 'compare'; readonly operator: Operator }
  | { readonly kind: 'builtin'; readonly iri: Iri }
  | { readonly kind: 'inRange'; readonly outside: Relation }
  | { readonly kind: 'not'; readonly rows: ReadonlySet<string> }
);

export interface Rule {
  /** The term of each constant, and -1 for each variable. */
  readonly binding: readonly number[];
  readonly body: readonly Pattern[];
  /** A built-in comes after those that bind its operands. */
  readonly tests: readonly Test[];
  readonly head: readonly Pattern[];
  /** Each match lies on one node or one edge of a tree, and on roots. */
  readonly local: boolean;
  /** Whether a match can hold an edge of a tree together with some third node. */
  readonly wide: boolean;
}

/** A bound on how many neighbours each member of `when` has. */
export interface Count {
  readonly id: number;
  readonly when: Relation;
  readonly count: number;
  readonly edge: Relation;
  /** Which argument of the edge the member is. */
  readonly from: 0 | 1;
  /** Undefined if every neighbour counts. */
  readonly filler: Relation | undefined;
  readonly data: boolean;
}

/** A base's clauses and facts, or a question's, ready to be installed in a chase. */
export interface Program {
  readonly rules: readonly Rule[];
  readonly atLeast: readonly Count[];
  readonly atMost: readonly Count[];
  readonly facts: ReadonlyMap<Predicate, Rows>;
  /** All the stored facts of each closed predicate whose list is new. */
  readonly closed: ReadonlyMap<Relation, readonly Rows[]>;
  /** The terms of the constants that the clauses mention. */
  readonly constants: readonly number[];
}
