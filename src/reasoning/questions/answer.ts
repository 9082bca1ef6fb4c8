import { type Predicate, predicate, predicateOf } from '../../logic/facts.js';
import { ANSWER, type Condition, type Path, type Query, type Rule } from '../../logic/rules.js';
import type { Group, Selection } from '../../logic/selection.js';
import { groupBy, reachable } from '../normal/graph.js';
import type { Goal, KnowledgeBase } from '../plan/knowledge-base.js';
import type { Program } from '../plan/program.js';
import type { Asking, Outcome } from '../reasoner.js';

export function answer(
  base: KnowledgeBase,
  selection: Selection<Query>,
  asking: Asking,
): Promise<Outcome<readonly Group[]>> {
  const order = selection.order?.map((key) => ({ ...key, values: goalOf(base, key.values) }));
  return base.select({ ...selection, rows: goalOf(base, selection.rows), order }, asking.deadline);
}

export function goalOf(base: KnowledgeBase, query: Query): Goal {
  return { plan: base.plan(query), predicate: predicate(ANSWER, query.variables.length) };
}

/** Parts a query's rules into views, and statements that narrow down the models. */
export function separate(
  { rules }: Query,
  { signature }: Program,
): { views: Rule[]; statements: Rule[] } {
  const isView = ({ head }: Rule): boolean =>
    head.length === 1 && !head[0].negated && !signature.predicates.has(predicateOf(head[0]));
  const byHead = groupBy(rules, ({ head }) => head.map(predicateOf));
  const statements = reachable(
    rules.filter((rule) => !isView(rule)),
    ({ head, body }) =>
      [...head, ...body].flatMap(predicatesIn).flatMap((key) => byHead.get(key) ?? []),
  );
  return { views: rules.filter((rule) => !statements.has(rule)), statements: [...statements] };
}

export function predicatesIn(condition: Condition): Predicate[] {
  if (condition.kind === 'not') return predicatesIn(condition.condition);
  if (condition.kind === 'path') return predicatesAlong(condition.path);
  return condition.kind === 'atom' ? [predicate(condition.predicate, condition.args.length)] : [];
}

function predicatesAlong(path: Path): Predicate[] {
  if (path.kind === 'step') return [predicate(path.role.iri, 2)];
  if (path.kind === 'test') return [predicate(path.class, 1)];
  return 'parts' in path ? path.parts.flatMap(predicatesAlong) : predicatesAlong(path.path);
}
