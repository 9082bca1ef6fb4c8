import type { ClassExpression, Role } from './axioms.js';
import type { Grade } from './facts.js';
import type { Iri, Term } from './terms.js';

export interface Atom {
  readonly kind: 'atom';
  readonly predicate: Iri;
  readonly args: readonly Term[];
  /** Classical negation, `-p(…)`. */
  readonly negated?: boolean;
  /** A fuzzy threshold, `p(…) @ 0.5`. */
  readonly threshold?: number;
}

export type Operator = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'contains' | 'startsWith';

export interface Comparison {
  readonly kind: 'compare';
  readonly operator: Operator;
  readonly left: Term;
  readonly right: Term;
}

export type Path =
  | { readonly kind: 'step'; readonly role: Role }
  | { readonly kind: 'test'; readonly class: Iri }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Path[] }
  | { readonly kind: 'star' | 'plus' | 'optional' | 'inverse'; readonly path: Path };

/** A class expression, or a data range, said of a term. */
export interface Membership {
  readonly kind: 'member';
  readonly class: ClassExpression;
  readonly term: Term;
}

/** One conjunct of a rule's body. */
export type Condition =
  | Atom
  | Comparison
  | Membership
  | { readonly kind: 'path'; readonly path: Path; readonly from: Term; readonly to: Term }
  /** `named`: an individual with a name. `identified`: that, or a blank node of the facts. */
  | { readonly kind: 'named' | 'identified'; readonly term: Term }
  /** A SWRL built-in other than a comparison. */
  | { readonly kind: 'builtin'; readonly iri: Iri; readonly args: readonly Term[] }
  | { readonly kind: 'not'; readonly condition: Condition };

/** The head is a disjunction; an empty one makes the rule a constraint. */
export interface Rule {
  readonly head: readonly Atom[];
  readonly body: readonly Condition[];
  readonly grade?: Grade;
}

/** The predicate whose tuples are a query's rows. */
export const ANSWER: Iri = 'urn:ergoql:query:q';

/** Rules for `ANSWER`, with any others that hold for this query alone. */
export interface Query {
  /** A name for each column, without the question mark. */
  readonly variables: readonly string[];
  readonly rules: readonly Rule[];
}

export function atom(predicate: Iri, ...args: Term[]): Atom {
  return { kind: 'atom', predicate, args };
}
