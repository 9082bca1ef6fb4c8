import type { Constant, Iri } from './terms.js';

/** A fuzzy degree, or a probability: a point when the two ends are equal. */
export type Grade =
  | { readonly kind: 'degree'; readonly degree: number }
  | { readonly kind: 'probability'; readonly lower: number; readonly upper: number };

/**
 * A ground atom, which is what stores keep. A declared individual is a fact of `owl:Thing`;
 * `owl:sameAs`, `owl:differentFrom` and the annotations of individuals are binary facts.
 */
export interface Fact {
  readonly predicate: Iri;
  readonly args: readonly Constant[];
  /** Classical negation: the atom is false. */
  readonly negated?: boolean;
  readonly grade?: Grade;
}

/** Names a relation by sign, IRI and arity, which keeps a punned class and property apart. */
export type Predicate = string;

export interface PredicateParts {
  readonly iri: Iri;
  readonly arity: number;
  readonly negated: boolean;
}

export function predicate(iri: Iri, arity: number, negated = false): Predicate {
  return `${negated ? '-' : ''}${iri}/${arity}`;
}

export function predicateOf(atom: {
  readonly predicate: Iri;
  readonly args: readonly unknown[];
  readonly negated?: boolean;
}): Predicate {
  return predicate(atom.predicate, atom.args.length, atom.negated);
}

export function partsOf(key: Predicate): PredicateParts {
  const negated = key.startsWith('-');
  const slash = key.lastIndexOf('/');
  return { iri: key.slice(negated ? 1 : 0, slash), arity: Number(key.slice(slash + 1)), negated };
}
