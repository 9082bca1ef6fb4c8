import type { Deadline } from '../../logic/deadline.js';
import type { Group, Selection } from '../../logic/selection.js';
import type { Iri } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import type { Snapshot } from '../../store/store.js';
import type { Outcome, Semantics, Tier } from '../reasoner.js';
import type { Rows } from '../search/search.js';
import { Evaluator } from './evaluator.js';
import { pages } from './page.js';
import { type Goal, type Plan, planFor } from './plan.js';
import { type Program, programFor } from './program.js';
import { Retriever } from './retriever.js';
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

/** A theory with the facts of one revision. It takes them to have a model. */
export class KnowledgeBase {
  readonly program: Program;
  readonly retriever: Retriever;
  readonly evaluator: Evaluator;
  readonly searcher: Searcher;

  constructor(
    readonly contents: Contents,
    earlier?: KnowledgeBase,
  ) {
    const { theory, semantics, snapshot } = contents;
    this.program = programFor(theory, semantics, snapshot);
    this.retriever = new Retriever(this.program, snapshot, (goal) => this.unusedFor(goal));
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
    const retrieved = await this.retriever.select(selection, deadline);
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
}
