import type { DataRange } from '../logic/axioms.js';
import type { Predicate } from '../logic/facts.js';
import type { Comparison } from '../logic/rules.js';
import { type Iri, isVariable, type Term } from '../logic/terms.js';

/** A query over asserted facts alone, with no recursion but transitive closure. */
export interface Retrieval {
  /** Distinct variables of the formula. */
  readonly columns: readonly string[];
  readonly formula: Formula;
  /** Objects that count as individuals even if no fact mentions them. */
  readonly individuals: readonly Iri[];
}

/** Follows the facts of a binary predicate between individuals. */
export interface Step {
  readonly predicate: Predicate;
  readonly backward: boolean;
}

/**
 * A variable that is no column is existential in the smallest part that holds all its occurrences.
 * Comparisons, ranges, `individual` and `named` mean what they do in a Datalog program.
 */
export type Formula =
  | { readonly kind: 'fact'; readonly predicate: Predicate; readonly args: readonly Term[] }
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Formula[] }
  | { readonly kind: 'not'; readonly part: Formula }
  /** Any number of steps, none included, lead from one term to the other. */
  | {
      readonly kind: 'reach';
      readonly steps: readonly Step[];
      readonly args: readonly [Term, Term];
    }
  | Comparison
  | { readonly kind: 'inRange'; readonly range: DataRange; readonly term: Term }
  | { readonly kind: 'individual' | 'named'; readonly term: Term };

export const TRUE: Formula = { kind: 'and', parts: [] };
export const FALSE: Formula = { kind: 'or', parts: [] };

export function allOf(parts: readonly Formula[]): Formula {
  return join('and', parts, TRUE, FALSE);
}

export function anyOf(parts: readonly Formula[]): Formula {
  return join('or', parts, FALSE, TRUE);
}

export function negation(part: Formula): Formula {
  if (part === TRUE) return FALSE;
  return part === FALSE ? TRUE : { kind: 'not', part };
}

export function equality(left: Term, right: Term): Formula {
  return { kind: 'compare', operator: '=', left, right };
}

function join(
  kind: 'and' | 'or',
  operands: readonly Formula[],
  neutral: Formula,
  decisive: Formula,
): Formula {
  if (operands.includes(decisive)) return decisive;
  const parts = operands.flatMap((part) => (part.kind === kind ? part.parts : part));
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}

/** The parts that are neither a conjunction, a disjunction nor a negation. */
export function leavesOf(formula: Formula): Formula[] {
  if ('parts' in formula) return formula.parts.flatMap(leavesOf);
  return formula.kind === 'not' ? leavesOf(formula.part) : [formula];
}

/** Every occurrence of a term. */
export function termsOf(formula: Formula): Term[] {
  return leavesOf(formula).flatMap((leaf) => {
    if (leaf.kind === 'compare') return [leaf.left, leaf.right];
    return 'args' in leaf ? leaf.args : 'term' in leaf ? leaf.term : [];
  });
}

export function variablesOf(formula: Formula): string[] {
  return termsOf(formula).flatMap((term) => (isVariable(term) ? term.name : []));
}

export function predicatesOf(formula: Formula): Predicate[] {
  return leavesOf(formula).flatMap((leaf) => {
    if (leaf.kind === 'reach') return leaf.steps.map((step) => step.predicate);
    return leaf.kind === 'fact' ? leaf.predicate : [];
  });
}
