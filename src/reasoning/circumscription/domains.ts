import type { Predicate } from '../../logic/facts.js';
import type { Bound } from '../normal/clauses.js';
import { groupBy, memoise, reachable } from '../normal/graph.js';
import { filterForm, joinFacts, predicatesIn, unaryRows } from '../search/coded.js';
import { inverseOf, type LocalClause, Numbering, type Role } from '../search/local.js';
import type { Problem } from '../search/problem.js';

/**
 * Replaces a domain or range axiom by what it says of the stored edges, if it says nothing new of
 * the edges to witnesses. A model needs no other edges, so the classes can have the same extensions
 * as before, and "every bird has a beak" no longer seems to bear on who is a bird.
 */
export function withDomainsAsFacts(problem: Problem): Problem {
  const { form, facts, semantics } = problem;
  if (form.atLeast.length === 0) return problem;
  const numbering = new Numbering();
  const simple = new Map(form.clauses.map((each) => [each, simpleViews(numbering.local(each))]));
  const views = [...simple.values()].flat();
  const inclusions = groupBy(views, ({ body, head }) => (head.roles.length > 0 ? body.roles : []));
  const subclasses = groupBy(views, ({ body }) => (body.roles.length > 0 ? [] : body.here));
  const rolesAbove = memoise((role: Role) =>
    reachable([role], (from) => inclusions.get(from)?.flatMap(({ head }) => head.roles)),
  );
  const classesAbove = memoise((key: Predicate) =>
    reachable([numbering.of(key)], (from) => subclasses.get(from)?.flatMap((v) => v.head.here)),
  );
  const bothWays = (key: Predicate): Role[] =>
    [false, true].map((inverse) => numbering.role({ predicate: key, inverse }));
  const madeOtherwise = [
    ...form.clauses.flatMap((each) => (simple.get(each)?.length ? [] : predicatesIn(each.head))),
    ...form.atLeast.flatMap(({ data, edge }) => (data ? [edge.predicate] : [])),
  ];
  const unpredictable = new Set(madeOtherwise.flatMap(bothWays).flatMap((r) => [...rolesAbove(r)]));
  const makers = groupBy(form.atLeast, ({ edge }) => rolesAbove(numbering.role(edge)));
  const stored = groupBy(
    [...facts].flatMap(([key, { arity }]) => (arity === 2 ? bothWays(key) : [])),
    rolesAbove,
  );

  const dropped = new Set<object>();
  const members = new Map<Predicate, Set<number>>();
  for (const [each, own] of simple) {
    const view = own.find(({ body, head }) => body.roles.length > 0 && head.here.length > 0);
    if (!view) continue;
    const [[role], [name]] = [view.body.roles, view.head.here];
    const key = numbering.predicates[name];
    const [outgoing, incoming] = [role, inverseOf(role)].map((r): Bound[] => makers.get(r) ?? []);
    const saysNothingNew =
      outgoing.every(({ when }) => classesAbove(when).has(name)) &&
      incoming.every(({ filler }) => classesAbove(filler).has(name));
    if (!saysNothingNew || outgoing.length + incoming.length === 0) continue;
    if (unpredictable.has(role) || semantics.closed.includes(key)) continue;
    dropped.add(each);
    const subjects = members.get(key) ?? new Set();
    for (const source of stored.get(role) ?? []) {
      const data = facts.get(numbering.predicates[source >> 1])?.data ?? [];
      for (let at = source & 1; at < data.length; at += 2) subjects.add(data[at]);
    }
    members.set(key, subjects);
  }
  const stated = new Map([...members].map(([key, codes]) => [key, unaryRows([...codes])]));
  return {
    ...problem,
    form: filterForm(form, (item) => !dropped.has(item)),
    facts: joinFacts(facts, stated),
  };
}

/** The views of a clause that has one atom on each side. */
function simpleViews(views: LocalClause[] = []): LocalClause[] {
  const size = ({ here, there, roles }: LocalClause['body']): number =>
    here.length + there.length + roles.length;
  return views.filter(({ body, head }) => size(body) === 1 && size(head) === 1);
}
