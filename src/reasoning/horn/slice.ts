import type { Predicate } from '../../logic/facts.js';
import type { NormalForm, PremiseOrWalk } from '../normal/clauses.js';
import { groupBy, reachable } from '../normal/graph.js';
import { predicatesRead, predicatesWritten } from '../normal/unnamed.js';

/** The Horn clauses that can help to derive the goals, in a knowledge base that has a model. */
export function slice(
  form: NormalForm<PremiseOrWalk>,
  goals: Iterable<Predicate>,
): NormalForm<PremiseOrWalk> {
  const clausesFor = groupBy(form.clauses, predicatesWritten);
  const boundsFor = groupBy(form.atLeast, ({ edge, filler }) => [edge.predicate, filler]);
  const narrowing = form.clauses.filter(({ head }) => head[0]?.kind === 'inRange');
  const starts = [
    ...goals,
    ...narrowing.flatMap(({ body }) => predicatesRead(body)),
    ...form.atMost.flatMap(({ when, edge, filler }) => [when, edge.predicate, filler]),
  ];
  const needed = [
    ...reachable(starts, (key) => [
      ...(clausesFor.get(key) ?? []).flatMap(({ body }) => predicatesRead(body)),
      ...(boundsFor.get(key) ?? []).map(({ when }) => when),
    ]),
  ];
  return {
    clauses: [...narrowing, ...needed.flatMap((key) => clausesFor.get(key) ?? [])],
    atLeast: [...new Set(needed.flatMap((key) => boundsFor.get(key) ?? []))],
    atMost: form.atMost,
  };
}
