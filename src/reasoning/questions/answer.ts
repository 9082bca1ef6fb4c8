import { predicateOf } from '../../logic/facts.js';
import type { Condition, Query, Rule } from '../../logic/rules.js';
import type { Group, Selection } from '../../logic/selection.js';
import { groupBy, reachable } from '../normal/graph.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import type { Goal } from '../plan/plan.js';
import type { Program } from '../plan/program.js';
import { goalFor } from '../plan/retriever.js';
import { hasNot } from '../plan/strata.js';
import type { Asking, Outcome } from '../reasoner.js';
import { variablesIn } from '../rules/translate.js';
import { predicatesIn } from '../rules/views.js';
import { certainPerModel, possibleRows } from './possible.js';

export function answer(
  base: KnowledgeBase,
  selection: Selection<Query>,
  { deadline, mode, negation }: Asking,
): Promise<Outcome<readonly Group[]>> {
  const query = selection.rows;
  const order = selection.order?.map((key) => ({ ...key, values: goalOf(base, key.values) }));
  const goals = { ...selection, rows: goalOf(base, query), order };
  const perModel = negation === 'PER_MODEL' && query.rules.some(hasNot);
  if ((mode !== 'POSSIBLE' && !perModel) || isSameInEveryModel(query, base.program)) {
    return base.select(goals, deadline);
  }
  const find = mode === 'POSSIBLE' ? possibleRows : certainPerModel;
  return base.page(goals, (_, given) => find(base, query, { deadline, given, perModel }), deadline);
}

/** A query over closed predicates alone is an ordinary database query. */
function isSameInEveryModel({ rules }: Query, { closed, mayMerge }: Program): boolean {
  const views = new Set(rules.flatMap(({ head }) => head.map(predicateOf)));
  const isSettled = (condition: Condition): boolean => {
    if (condition.kind === 'member' || (condition.kind === 'atom' && condition.negated))
      return false;
    return predicatesIn(condition).every((key) => views.has(key) || closed.has(key));
  };
  const isGuarded = ({ body }: Rule): boolean =>
    variablesIn(body.filter(({ kind }) => kind === 'atom')).length === variablesIn(body).length;
  return !mayMerge && rules.every((rule) => rule.body.every(isSettled) && isGuarded(rule));
}

export function goalOf(base: KnowledgeBase, query: Query): Goal {
  return goalFor(base.program, query);
}

type Vocabulary = Pick<Program, 'signature'>;

export function isView({ head }: Rule, { signature }: Vocabulary): boolean {
  return head.length === 1 && !head[0].negated && !signature.predicates.has(predicateOf(head[0]));
}

/** Parts a query's rules into views, and statements that narrow down the models. */
export function separate(
  { rules }: Query,
  program: Vocabulary,
): { views: Rule[]; statements: Rule[] } {
  const byHead = groupBy(rules, ({ head }) => head.map(predicateOf));
  const statements = reachable(
    rules.filter((rule) => !isView(rule, program)),
    ({ head, body }) =>
      [...head, ...body].flatMap(predicatesIn).flatMap((key) => byHead.get(key) ?? []),
  );
  return { views: rules.filter((rule) => !statements.has(rule)), statements: [...statements] };
}
