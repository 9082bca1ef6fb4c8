import type { DataRange } from '../../logic/axioms.js';
import { type Predicate, predicate } from '../../logic/facts.js';
import type { Comparison } from '../../logic/rules.js';
import { type Iri, isVariable, type Term } from '../../logic/terms.js';
import { THING } from '../../logic/vocabulary.js';
import type { DatalogAtom, Walk } from '../datalog/program.js';

/** Holds for every object of a model, and for no data value. */
export const OBJECT: Predicate = predicate(THING, 1);

/** In the Horn tier's least model, holds for the unnamed objects and values. */
export const WITNESS_CLASS: Iri = 'urn:ergoql:witness';
export const WITNESS: Predicate = predicate(WITNESS_CLASS, 1);

/** Stands for the empty head where a predicate is needed. */
export const CLASH: Predicate = predicate('urn:ergoql:clash', 0);

export interface InRange {
  readonly kind: 'inRange';
  readonly range: DataRange;
  readonly term: Term;
}

/**
 * `named`: equal to an individual with a name. `individual`: that, or to a blank node of the facts.
 * `root`: that, or a literal, or any other object that is not in a tree of witnesses.
 */
export interface Guard {
  readonly kind: 'named' | 'individual' | 'root';
  readonly term: Term;
}

/** In a comparison, `=` and `!=` are about objects and values in the model, not about spelling. */
export type Premise =
  | DatalogAtom
  | Comparison
  | InRange
  | Guard
  | { readonly kind: 'builtin'; readonly iri: Iri; readonly args: readonly Term[] }
  /** The row is not in a table that comes with the question. */
  | { readonly kind: 'not'; readonly goal: DatalogAtom };

export type Conclusion =
  DatalogAtom | InRange | { readonly kind: 'same'; readonly left: Term; readonly right: Term };

/** A first-order sentence: where all the body holds, some part of the head does. */
export interface Clause<Part = Premise> {
  /** Each variable is bound by an atom, or by `=` or a built-in from variables that are. */
  readonly body: readonly Part[];
  readonly head: readonly Conclusion[];
  /** True of every edge, but needed only on those that lead to a witness. */
  readonly belowOnly?: boolean;
}

/** What a body holds until its walks are spelled out for the search tier. */
export type PremiseOrWalk =
  | Premise
  /** `amongRoots`: tests stand for its detours through witnesses, so it need not enter a tree. */
  | (Walk & { readonly amongRoots?: boolean });

/** A binary predicate, read from subject to object or the other way. */
export interface Edge {
  readonly predicate: Predicate;
  readonly inverse: boolean;
}

/** Each member of `when` has at least, or at most, `count` neighbours in `filler`. */
export interface Bound {
  readonly when: Predicate;
  /** One or more. */
  readonly count: number;
  readonly edge: Edge;
  readonly filler: Predicate;
  /** The neighbours are data values. */
  readonly data: boolean;
}

/**
 * Axioms, rules and queries in the one form that every tier reads (after Motik, Shearer and
 * Horrocks 2009). A predicate holds at least for its stored facts. `owl:sameAs` facts join names,
 * and `owl:differentFrom` and negative facts are ordinary predicates that clauses constrain.
 */
export interface NormalForm<Part = Premise> {
  readonly clauses: readonly Clause<Part>[];
  readonly atLeast: readonly Bound[];
  readonly atMost: readonly Bound[];
}

export const NO_CLAUSES: NormalForm<never> = { clauses: [], atLeast: [], atMost: [] };

export function conjoin<Part>(...forms: readonly NormalForm<Part>[]): NormalForm<Part> {
  return {
    clauses: forms.flatMap((form) => form.clauses),
    atLeast: forms.flatMap((form) => form.atLeast),
    atMost: forms.flatMap((form) => form.atMost),
  };
}

export function holdsOf(key: Predicate, ...args: Term[]): DatalogAtom {
  return { kind: 'atom', predicate: key, args };
}

export function along(edge: Edge, from: Term, to: Term): DatalogAtom {
  return edge.inverse ? holdsOf(edge.predicate, to, from) : holdsOf(edge.predicate, from, to);
}

export function reversed(edge: Edge): Edge {
  return { predicate: edge.predicate, inverse: !edge.inverse };
}

export type WithTerms =
  | { readonly args: readonly Term[] }
  | { readonly term: Term }
  | { readonly left: Term; readonly right: Term }
  | { readonly from: Term; readonly to: Term }
  | { readonly goal: DatalogAtom };

export function termsOf(part: WithTerms): readonly Term[] {
  if ('args' in part) return part.args;
  if ('term' in part) return [part.term];
  if ('left' in part) return [part.left, part.right];
  return 'from' in part ? [part.from, part.to] : part.goal.args;
}

export function mapTerms<Part extends WithTerms>(part: Part, map: (term: Term) => Term): Part {
  const known: WithTerms = part;
  if ('args' in known) return { ...part, args: known.args.map(map) };
  if ('term' in known) return { ...part, term: map(known.term) };
  if ('left' in known) return { ...part, left: map(known.left), right: map(known.right) };
  if ('from' in known) return { ...part, from: map(known.from), to: map(known.to) };
  return { ...part, goal: mapTerms(known.goal, map) };
}

export function variablesOf(parts: readonly WithTerms[]): Set<string> {
  return new Set(parts.flatMap((part) => termsOf(part).filter(isVariable)).map(({ name }) => name));
}

export function nameOf(term: Term): string | undefined {
  return isVariable(term) ? term.name : undefined;
}

export function substitute<Part extends WithTerms>(part: Part, name: string, value: Term): Part {
  return mapTerms(part, (term) => (nameOf(term) === name ? value : term));
}
