import type { DataRange } from '../../logic/axioms.js';
import type { Predicate } from '../../logic/facts.js';
import type { Comparison } from '../../logic/rules.js';
import type { Iri, Term } from '../../logic/terms.js';

/** A predicate holds for its stored facts, if it has any, and for what rules derive. */
export interface DatalogAtom {
  readonly kind: 'atom';
  readonly predicate: Predicate;
  readonly args: readonly Term[];
}

/** Follows a binary predicate, either way, or stays on an object that has a unary one. */
export interface Transition {
  readonly from: number;
  readonly to: number;
  readonly predicate: Predicate;
  readonly move: 'forward' | 'backward' | 'stay';
}

/** Holds for the ends of a walk from an initial to a final state. The walk may be empty. */
export interface Walk {
  readonly kind: 'walk';
  readonly transitions: readonly Transition[];
  readonly initial: readonly number[];
  readonly final: readonly number[];
  readonly from: Term;
  readonly to: Term;
  /**
   * Where the empty walk holds, if a state is both initial and final. By default that is at an
   * end which is a constant or which other goals bind, and failing that at every individual.
   */
  readonly empty?: 'anywhere' | 'individuals' | 'nowhere';
}

/**
 * In a comparison, `=` and `!=` compare codes, and `=` binds one side to the other; the rest hold
 * between literals only, by `holds` of logic/values.
 */
export type Goal =
  | DatalogAtom
  | Walk
  | Comparison
  | { readonly kind: 'inRange'; readonly range: DataRange; readonly term: Term }
  /** `named` leaves blank nodes out. Both list the individuals if nothing else binds the term. */
  | { readonly kind: 'individual' | 'named'; readonly term: Term }
  /** By `applyBuiltin` of logic/builtins. It binds its first argument, given the others. */
  | { readonly kind: 'builtin'; readonly iri: Iri; readonly args: readonly Term[] }
  /** Stratified. Other goals bind all its variables. */
  | { readonly kind: 'not'; readonly goal: Goal };

export interface DatalogRule {
  readonly head: DatalogAtom;
  readonly body: readonly Goal[];
}
