import type { Deadline } from '../../logic/deadline.js';
import type { Fact, Predicate } from '../../logic/facts.js';
import type { Constant } from '../../logic/terms.js';
import type { Facts } from '../datalog/database.js';
import type { NormalForm } from '../normal/clauses.js';
import type { Semantics } from '../reasoner.js';
import type { Game, Plans } from '../resilient/game.js';

export interface SearchBase {
  readonly form: NormalForm;
  readonly semantics: Semantics;
  readonly snapshot: Facts;
}

/** Rows of the snapshot's dictionary codes, end to end. */
export interface Rows {
  readonly arity: number;
  readonly size: number;
  readonly data: Int32Array;
}

/** What holds for one question only. A skolem IRI in it may be any object, named or not. */
export interface Question {
  /** Counts as part of the knowledge base, so it bears on which models are preferred. */
  readonly rules: NormalForm;
  /** Picks among the preferred models, and has no say in which those are. */
  readonly query: NormalForm;
  /** The tables that `not` tests. */
  readonly tables: ReadonlyMap<Predicate, Rows>;
}

export interface RowQuestion extends Question {
  readonly goal: Predicate;
  /** Rows that need no search. They are part of the result. */
  readonly known?: Rows;
  /** Only rows whose first column is one of these. */
  readonly given?: Int32Array;
}

export interface Found {
  /** Proved rows of the base's individuals and of literals, with every alias. */
  readonly rows: Rows;
  /** Why there may be more. */
  readonly gaps: readonly string[];
  /** With gaps: the only other rows that there may be, if that much is known. */
  readonly undecided?: Rows;
}

export interface Satisfiability {
  /** Null when undecided. */
  readonly holds: boolean | null;
  readonly gaps: readonly string[];
  /** If asked for: what is true in the model found, with skolem IRIs for unnamed objects. */
  readonly model?: readonly Fact[];
}

/** The search tier over one knowledge base. A passed deadline gives gaps, and never throws. */
export interface Search {
  /** Whether some preferred model satisfies the question's clauses. */
  satisfiable(
    question: Question,
    deadline: Deadline,
    /** Asks for the part of the model around these. */
    describe?: readonly Constant[],
  ): Promise<Satisfiability>;
  /** Whether the class is finite in some model. Nothing may be minimised. */
  withFiniteClass(finite: Predicate, deadline: Deadline): Promise<Satisfiability>;
  /** The answer sets of a ground resilient program, whose environments are the models. */
  plans(game: Game, deadline: Deadline): Promise<Plans>;
  /** The rows that `goal` has in every model. It takes the base to have one. */
  certain(question: RowQuestion, deadline: Deadline): Promise<Found>;
  /**
   * The rows that can be asserted of `goal`, one at a time, and leave a model. `columns` gives the
   * candidates for each column. The query's clauses say what such an assertion implies.
   */
  possible(
    question: RowQuestion & { readonly columns: readonly Int32Array[] },
    deadline: Deadline,
  ): Promise<Found>;
}
