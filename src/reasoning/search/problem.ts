import type { DataRange } from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import type { Operator } from '../../logic/rules.js';
import type { Iri } from '../../logic/terms.js';
import type { Bound } from '../normal/clauses.js';
import type { Semantics } from '../reasoner.js';
import type { Constants } from './constants.js';
import type { Found, Rows } from './search.js';

/** A constant's code, or `~n` for a clause's variable number `n`. */
export type CodedTerm = number;

export interface CodedAtom {
  readonly kind: 'atom';
  readonly predicate: Predicate;
  readonly args: readonly CodedTerm[];
}

export interface CodedRange {
  readonly kind: 'inRange';
  readonly range: DataRange;
  readonly args: readonly CodedTerm[];
}

/** The parts of normal/clauses.ts, each with its terms in `args`. */
export type CodedPremise =
  | CodedAtom
  | CodedRange
  | { readonly kind: 'compare'; readonly operator: Operator; readonly args: readonly CodedTerm[] }
  | { readonly kind: 'named' | 'individual' | 'root'; readonly args: readonly CodedTerm[] }
  | { readonly kind: 'builtin'; readonly iri: Iri; readonly args: readonly CodedTerm[] }
  | { readonly kind: 'not'; readonly predicate: Predicate; readonly args: readonly CodedTerm[] };

export type CodedConclusion =
  CodedAtom | CodedRange | { readonly kind: 'same'; readonly args: readonly CodedTerm[] };

export interface CodedClause {
  readonly body: readonly CodedPremise[];
  readonly head: readonly CodedConclusion[];
}

export interface CodedForm {
  readonly clauses: readonly CodedClause[];
  readonly atLeast: readonly Bound[];
  readonly atMost: readonly Bound[];
}

export const EMPTY_FORM: CodedForm = { clauses: [], atLeast: [], atMost: [] };

/** A knowledge base as a worker sees it. */
export interface Problem {
  readonly form: CodedForm;
  /**
   * The stored facts of `owl:sameAs`, of the minimised and fixed classes, and of every predicate
   * that the form mentions. Those of `owl:Thing` are in `individuals`.
   */
  readonly facts: ReadonlyMap<Predicate, Rows>;
  /** Every individual of the store and of the form, blank nodes too. */
  readonly individuals: Int32Array;
  /** One for a base and all its questions. Problems derived from this one share it. */
  readonly constants: Constants;
  readonly semantics: Semantics;
}

/** A `Question` in codes. A skolem that is not among the problem's individuals is any object. */
export interface Task {
  readonly rules: CodedForm;
  readonly query: CodedForm;
  readonly tables: ReadonlyMap<Predicate, Rows>;
  /** More facts: the stored ones of predicates that only this task mentions. */
  readonly facts: ReadonlyMap<Predicate, Rows>;
}

export const EMPTY_TASK: Task = {
  rules: EMPTY_FORM,
  query: EMPTY_FORM,
  tables: new Map(),
  facts: new Map(),
};

export interface RowTask extends Task {
  readonly goal: Predicate;
  readonly known?: Rows;
  readonly given?: Int32Array;
}

export interface PossibleTask extends RowTask {
  readonly columns: readonly Int32Array[];
}

/** Each object goes by one code: that of an individual, or else a fresh skolem's. */
export interface Model {
  readonly objects: Int32Array;
  /** For a constant that is the same object as another: the code that it goes by. */
  readonly aliases: ReadonlyMap<number, number>;
  readonly facts: ReadonlyMap<Predicate, Rows>;
  /** False when this is only the start of a model, whose trees of witnesses go on. */
  readonly whole: boolean;
}

export interface Decision {
  /** Null when undecided. */
  readonly holds: boolean | null;
  readonly gaps: readonly string[];
  readonly model?: Model;
}

/**
 * `Search` inside a worker: synchronous, and over one problem. A passed deadline gives gaps, and
 * never throws. It holds only garbage-collected memory between calls.
 */
export interface Procedure {
  satisfiable(task: Task, deadline: Deadline, wantModel?: boolean): Decision;
  certain(task: RowTask, deadline: Deadline): Found;
  possible(task: PossibleTask, deadline: Deadline): Found;
}

/** Opening is cheap: the work starts with the first task. */
export type OpenProcedure = (problem: Problem) => Procedure;

export const OUT_OF_TIME = 'The search ran out of time.';

export function rowsOf(arity: number, rows: readonly ArrayLike<number>[]): Rows {
  const data = new Int32Array(arity * rows.length);
  for (let index = 0; index < rows.length; index++) data.set(rows[index], index * arity);
  return { arity, size: rows.length, data };
}

export function* eachRow({ arity, size, data }: Rows): Generator<number[]> {
  for (let start = 0, index = 0; index < size; index++, start += arity) {
    const row: number[] = [];
    for (let column = 0; column < arity; column++) row.push(data[start + column]);
    yield row;
  }
}
