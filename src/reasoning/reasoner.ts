import type { Axiom, ClassExpression } from '../logic/axioms.js';
import type { Deadline } from '../logic/deadline.js';
import type { Fact, Predicate } from '../logic/facts.js';
import type { Query } from '../logic/rules.js';
import type { Fetch, Group, Place, Selection } from '../logic/selection.js';
import type { Constant, Iri } from '../logic/terms.js';

/** What holds of contradictory facts: in every repair, in their intersection, or in some repair. */
export type Repairs = 'AR' | 'IAR' | 'BRAVE';

/** The roles of predicates in a resilient program. Any other predicate is a response. */
export interface Resilience {
  readonly output: readonly Predicate[];
  readonly open: readonly Predicate[];
}

/** Which models count. */
export interface Semantics {
  readonly uniqueNames: boolean;
  readonly closed: readonly Predicate[];
  readonly minimize: readonly Iri[];
  readonly fixed: readonly Iri[];
  /** `[a, b]` minimises `a` before `b`. */
  readonly prefer: readonly (readonly [Iri, Iri])[];
  /** Set if the rules are a resilient program, which only `answerSets` reads. */
  readonly resilient?: Resilience;
  /** Accepts contradictory facts. */
  readonly repairs?: Repairs;
}

export const OPEN_WORLD: Semantics = {
  uniqueNames: true,
  closed: [],
  minimize: [],
  fixed: [],
  prefer: [],
};

export type Tier = 'retrieval' | 'datalog' | 'search';

/** A result that is never wrong, with the reasons why it may not be all. */
export interface Outcome<Value> {
  readonly value: Value;
  /** Sentences for the user. The result is complete exactly when there are none. */
  readonly gaps: readonly string[];
  readonly tier: Tier;
  /** What was sent to the store. */
  readonly statements?: readonly string[];
}

export interface Asking {
  readonly deadline: Deadline;
  readonly mode?: 'CERTAIN' | 'POSSIBLE';
  readonly negation?: 'NOT_CERTAIN' | 'PER_MODEL';
  /** Overrides that of the semantics. */
  readonly repairs?: Repairs;
  /** For `consistent`: gives a verdict on what can be used, though the rest might clash. */
  readonly usableOnly?: boolean;
}

/** Null when undecided. */
export type Verdict = Outcome<boolean | null>;

export interface Counted extends Group {
  /** One number for each row. */
  readonly atLeast: readonly number[];
}

/** Rows with a degree, a probability or an interval each. */
export interface Scored<Score> extends Group {
  readonly rows: readonly (Place & { readonly score: Score })[];
}

export interface Interval {
  readonly lower: number;
  readonly upper: number;
}

export interface Bounds extends Scored<Interval> {
  /** Whether some distribution fits the weights. Null when undecided. */
  readonly feasible: boolean | null;
}

export interface AnswerSets {
  readonly sets: readonly (readonly Fact[])[];
  /** Whether the limit may have left some out. */
  readonly more: boolean;
}

export interface Explanation {
  readonly certain: boolean | null;
  /** A minimal list of the user's axioms, rules, facts and closures that make the row certain. */
  readonly because?: readonly string[];
  /** Sentences that describe a model in which the row fails. */
  readonly counterexample?: readonly string[];
}

/** Answers questions about one knowledge base: a theory, and a store's facts at one revision. */
export interface Reasoner extends CrispReasoner {
  /** The rows that hold to a degree above 0 in every model, with the greatest such degree. */
  degrees(selection: Selection<Query>, asking: Asking): Promise<Outcome<Scored<number>>>;
  /** The rows that some independent choices make certain, with the probability of those. */
  probabilities(selection: Selection<Query>, asking: Asking): Promise<Outcome<Scored<number>>>;
  /** The rows that may hold, with their least and greatest probability if nothing is independent. */
  bounds(selection: Selection<Query>, asking: Asking): Promise<Outcome<Bounds>>;
}

/** The questions that need no grades. */
export interface CrispReasoner {
  select(selection: Selection<Query>, asking: Asking): Promise<Outcome<readonly Group[]>>;
  /**
   * As `select` for certain rows, if the store can do all of the work; otherwise undefined, with no
   * reasoning begun. Constants that differ from an earlier query's cost no compiling.
   */
  fetch(fetch: Fetch<Query>, asking: Asking): Promise<Outcome<readonly Group[]> | undefined>;
  /** The certain classes of each individual; undefined for one that nothing mentions. */
  typesOf(individuals: readonly Iri[], asking: Asking): Promise<Outcome<(Iri[] | undefined)[]>>;
  /** For a query of two columns: the least number of values, unnamed ones too, of each subject. */
  atLeast(query: Query, subjects: readonly Iri[], asking: Asking): Promise<Outcome<number[]>>;
  /** Certain rows, each with the least number of tuples that the variables take in any model. */
  count(
    selection: Selection<Query>,
    counting: readonly string[],
    asking: Asking,
  ): Promise<Outcome<Counted>>;
  /** Whether each answer of `inner` is one of `outer`, whatever the facts. */
  containedIn(inner: Query, outer: Query, asking: Asking): Promise<Verdict>;
  /** Whether the axioms limit the predicate's size, for any facts that list the given ones. */
  bounded(predicate: Iri, given: readonly Iri[], asking: Asking): Promise<Verdict>;
  /** Up to `limit` plans of the resilient program, cut down to the outputs in `show`. */
  answerSets(
    show: readonly Iri[] | undefined,
    limit: number,
    asking: Asking,
  ): Promise<Outcome<AnswerSets>>;
  consistent(asking: Asking): Promise<Verdict>;
  /** What clashes, in a knowledge base that has no model. */
  conflict(asking: Asking): Promise<readonly string[]>;
  /** The minimal sets of asserted facts that have no model. */
  conflicts(asking: Asking): Promise<Outcome<readonly (readonly Fact[])[]>>;
  satisfiable(expression: ClassExpression, asking: Asking): Promise<Verdict>;
  entails(axioms: readonly Axiom[], facts: readonly Fact[], asking: Asking): Promise<Verdict>;
  explain(query: Query, row: readonly Constant[], asking: Asking): Promise<Outcome<Explanation>>;
  /** A sentence for each axiom or rule that cannot be used. */
  readonly unused: readonly string[];
}
