import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import type { Group, Selection } from '../../logic/selection.js';
import type { Iri } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import type { Retrieval } from '../../store/retrieval.js';
import type { Snapshot } from '../../store/store.js';
import type { DatalogRule } from '../datalog/program.js';
import type { Outcome, Semantics, Tier } from '../reasoner.js';
import { unfold } from '../retrieval/unfold.js';
import type { Rows } from '../search/search.js';
import { Evaluator, OUT_OF_TIME, rulesFor } from './evaluator.js';
import { pages } from './page.js';
import { type Plan, planFor } from './plan.js';
import { type Program, programFor } from './program.js';
import { Searcher } from './searcher.js';
import type { Statements } from './usable.js';

/** Of the rows proved when time ran out. Sorting millions would overrun the deadline by far. */
const MOST_LATE_ROWS = 100_000;

export interface Contents {
  readonly theory: Theory;
  readonly semantics: Semantics;
  readonly snapshot: Snapshot;
  readonly shorten: (iri: Iri) => string;
}

/** One predicate of a plan. */
export interface Goal {
  readonly plan: Plan;
  readonly predicate: Predicate;
}

const TIERS: readonly Tier[] = ['retrieval', 'datalog', 'search'];

/** A value that rests on several outcomes. */
export function combined<Value>(value: Value, parts: readonly Outcome<unknown>[]): Outcome<Value> {
  const statements = parts.flatMap((part) => part.statements ?? []);
  return {
    value,
    gaps: [...new Set(parts.flatMap(({ gaps }) => gaps))],
    tier: TIERS[Math.max(0, ...parts.map(({ tier }) => TIERS.indexOf(tier)))],
    ...(statements.length > 0 && { statements }),
  };
}

const retrievals = new WeakMap<Plan, Map<Predicate, Retrieval | undefined>>();

/** A theory with the facts of one revision. It takes them to have a model. */
export class KnowledgeBase {
  readonly program: Program;
  readonly evaluator: Evaluator;
  readonly searcher: Searcher;

  constructor(
    readonly contents: Contents,
    earlier?: KnowledgeBase,
  ) {
    const { theory, semantics, snapshot } = contents;
    this.program = programFor(theory, semantics, snapshot);
    this.evaluator = new Evaluator(this.program, snapshot, earlier?.evaluator);
    this.searcher = new Searcher(snapshot, this.evaluator);
  }

  get snapshot(): Snapshot {
    return this.contents.snapshot;
  }

  plan({ axioms = [], rules = [], assumed, foldsAll }: Partial<Statements> = {}): Plan {
    return planFor(this.program, { axioms, rules, assumed, foldsAll });
  }

  /** Pages of certain rows: from the store if it can do all of the work, and else from here. */
  async select(selection: Selection<Goal>, deadline: Deadline): Promise<Outcome<readonly Group[]>> {
    const retrieved = await this.retrieve(selection, deadline);
    return (
      retrieved ??
      this.page(selection, (goal, given) => this.certain(goal, deadline, given), deadline)
    );
  }

  /** Pages of the rows that `find` gives. Sort keys are always certain values. */
  async page(
    selection: Selection<Goal>,
    find: (goal: Goal, given?: Int32Array) => Promise<Outcome<Rows>>,
    deadline: Deadline,
  ): Promise<Outcome<readonly Group[]>> {
    const { dictionary } = this.snapshot;
    const given = selection.given && Int32Array.from(selection.given, (c) => dictionary.encode(c));
    const rows = await find(selection.rows, given);
    const sortKeys = selection.limit === 0 ? [] : (selection.order ?? []);
    const keys = await Promise.all(sortKeys.map(({ values }) => this.certain(values, deadline)));
    const order = sortKeys.map((key, index) => ({ ...key, values: keys[index].value }));
    const isLate = rows.gaps.length > 0 && deadline.remaining === 0;
    const { arity, size, data } = rows.value;
    const kept = isLate ? { arity, size: Math.min(size, MOST_LATE_ROWS), data } : rows.value;
    return combined(pages({ ...selection, rows: kept, order }, dictionary), [rows, ...keys]);
  }

  async certain(goal: Goal, deadline: Deadline, given?: Int32Array): Promise<Outcome<Rows>> {
    const rows = await this.searcher.certain(goal.plan, goal.predicate, deadline, given);
    return { ...rows, gaps: [...rows.gaps, ...this.unusedFor(goal)] };
  }

  unusedFor({ plan, predicate }: Goal): string[] {
    return plan.unusedFor(predicate).map((unused) => unused.describe(this.contents.shorten));
  }

  private async retrieve(
    selection: Selection<Goal>,
    deadline: Deadline,
  ): Promise<Outcome<readonly Group[]> | undefined> {
    if (!this.snapshot.retrieve || this.program.equality) return undefined;
    const sortKeys = selection.order ?? [];
    const goals = [selection.rows, ...sortKeys.map(({ values }) => values)];
    const [rows, ...keys] = goals.map((goal) => this.retrievalOf(goal));
    if (!rows || keys.includes(undefined)) return undefined;
    const order = sortKeys.map((key, index) => ({ ...key, values: keys[index] as Retrieval }));
    const gaps = goals.flatMap((goal) => this.unusedFor(goal));
    try {
      const found = await this.snapshot.retrieve({ ...selection, rows, order }, deadline);
      return (
        found && { value: found.groups, gaps, tier: 'retrieval', statements: found.statements }
      );
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      const empty = Array.from({ length: selection.given?.length ?? 1 }, () => ({
        rows: [],
        count: 0,
      }));
      return { value: empty, gaps: [OUT_OF_TIME], tier: 'retrieval' };
    }
  }

  private retrievalOf({ plan, predicate }: Goal): Retrieval | undefined {
    const known = retrievals.get(plan) ?? new Map<Predicate, Retrieval | undefined>();
    if (
      !known.has(predicate) &&
      !plan.horn.isDoubtful(predicate) &&
      !plan.horn.needsActivators(predicate)
    ) {
      const rulesOf = (key: Predicate): DatalogRule[] => [
        ...rulesFor(this.program.datalog, key),
        ...rulesFor(plan.horn.rules, key),
      ];
      const individuals = [...this.program.individuals, ...plan.individuals];
      retrievals.set(
        plan,
        known.set(predicate, unfold(rulesOf, predicate, this.snapshot.predicates, individuals)),
      );
    }
    return known.get(predicate);
  }
}
