import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { type Predicate, predicate } from '../../logic/facts.js';
import { byIdentity } from '../../logic/recent.js';
import { ANSWER, type Query } from '../../logic/rules.js';
import type { Selection } from '../../logic/selection.js';
import { type Along, type Fetch, type Group, mapAlong } from '../../logic/selection.js';
import { type Constant, isLiteral } from '../../logic/terms.js';
import type { Retrieval } from '../../store/retrieval.js';
import type { Errand, Snapshot } from '../../store/store.js';
import type { DatalogRule } from '../datalog/program.js';
import { memoise } from '../normal/graph.js';
import type { Outcome } from '../reasoner.js';
import { isGeneric, templateOf } from '../retrieval/template.js';
import { unfold } from '../retrieval/unfold.js';
import { OUT_OF_TIME, rulesFor } from './evaluator.js';
import { type Goal, type Plan, planFor } from './plan.js';
import type { Program } from './program.js';

type Pages = Promise<Outcome<readonly Group[]> | undefined>;

/** Has the store do all the work of a selection. Each method gives undefined if it cannot. */
export class Retriever {
  constructor(
    private readonly program: Program,
    private readonly snapshot: Snapshot,
    private readonly gapsOf: (goal: Goal) => string[],
  ) {}

  get isOfUse(): boolean {
    return this.snapshot.retrieve !== undefined && !this.program.equality;
  }

  /** Compiles the query once for all its constants. Its rules must be views. */
  async fetch({ along, ...selection }: Fetch<Query>, deadline: Deadline): Pages {
    const { templates, goals, branches } = memoryOf(this.program);
    const template = templates(selection.rows);
    if (!template) return undefined;
    const { rows, args } = template;
    const order = selection.order?.map((key) => ({ ...key, values: goals(key.values) }));
    const more = { args, along: along && branches(along) };
    return this.select({ ...selection, rows, order }, deadline, more);
  }

  async select(
    selection: Selection<Goal>,
    deadline: Deadline,
    more?: Pick<Errand, 'args' | 'along'>,
  ): Pages {
    if (!this.isOfUse) return undefined;
    const sortKeys = selection.order ?? [];
    const goals = [selection.rows, ...sortKeys.map(({ values }) => values)];
    const [rows, ...keys] = goals.map(retrievalOf);
    if (!rows || keys.includes(undefined)) return undefined;
    const order = sortKeys.map((key, index) => ({ ...key, values: keys[index] as Retrieval }));
    const gaps = goals.flatMap(this.gapsOf);
    try {
      const found = await this.snapshot.retrieve?.(
        { ...selection, ...more, rows, order },
        deadline,
      );
      return (
        found && { value: found.groups, gaps, tier: 'retrieval', statements: found.statements }
      );
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      const length = selection.given?.length ?? 1;
      const empty = Array.from({ length }, () => ({ rows: [], count: 0 }));
      return { value: empty, gaps: [OUT_OF_TIME], tier: 'retrieval' };
    }
  }
}

export function goalFor(program: Program, { variables, rules }: Query): Goal {
  return {
    plan: planFor(program, { axioms: [], rules }),
    predicate: predicate(ANSWER, variables.length),
  };
}

/** A query that comes again as the same object needs no look at its rules. */
const memoryOf = byIdentity((program: Program) => {
  const goals = byIdentity((query: Query) => goalFor(program, query));
  return {
    goals,
    templates: byIdentity((query: Query) => genericGoal(program, query)),
    branches: byIdentity((along: Along<Query>) => mapAlong(along, (rows) => branchOf(goals(rows)))),
  };
});

function genericGoal(
  program: Program,
  query: Query,
): { rows: Goal; args: readonly Constant[] } | undefined {
  const template = templateOf(query, program);
  if (!template) return undefined;
  const [rows, { args }] = [goalFor(program, template.query), template];
  return args.some(isLiteral) && !isGeneric(rows.plan) ? undefined : { rows, args };
}

/** A branch has no way to tell of a gap, so one with any stays behind. */
function branchOf(goal: Goal): Retrieval | undefined {
  return goal.plan.unusedFor(goal.predicate).length === 0 ? retrievalOf(goal) : undefined;
}

function retrievalOf({ plan, predicate: key }: Goal): Retrieval | undefined {
  return retrievalsOf(plan)(key);
}

const retrievalsOf = byIdentity(({ program, horn, individuals }: Plan) =>
  memoise((goal: Predicate): Retrieval | undefined => {
    if (horn.isDoubtful(goal) || horn.needsActivators(goal)) return undefined;
    const rulesOf = (key: Predicate): DatalogRule[] => [
      ...rulesFor(program.datalog, key),
      ...rulesFor(horn.rules, key),
    ];
    return unfold(rulesOf, goal, program.stored, [...program.individuals, ...individuals]);
  }),
);
