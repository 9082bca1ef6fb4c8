import type { Predicate } from '../../logic/facts.js';
import { groupBy, memoise } from '../normal/graph.js';
import { ALIAS, dependenciesOf, type Facts, individualsIn } from '../search/coded.js';
import { GUARDS, hasSome, type LocalClause } from '../search/local.js';
import type { Problem } from '../search/problem.js';
import type { Rows } from '../search/search.js';
import type { Type, Types } from './types.js';

/**
 * The facts other than classes, without the idle edges: those that take part only in clauses that
 * the known classes of their ends already satisfy. Such an edge can be added to any model.
 * `watched` predicates keep their facts, and may hold anywhere.
 */
export function busyFacts(problem: Problem, types: Types, watched: readonly Predicate[]): Facts {
  const { form, semantics, constants } = problem;
  const { numbering, roster } = types;
  const closed = new Set(semantics.closed);
  const written = new Set(watched);
  const keep = new Set([ALIAS, ...watched]);
  const local: LocalClause[] = [];
  for (const { item, reads, writes } of dependenciesOf(form)) {
    const views = 'body' in item ? numbering.local(item) : undefined;
    for (const key of writes) written.add(key);
    for (const key of writes) if (closed.has(key)) keep.add(key);
    for (const key of views ? [] : reads) keep.add(key);
    local.push(...(views ?? []));
  }
  const readers = groupBy(local, ({ body }) => body.roles);

  const aliased = roster.mark(problem.facts.get(ALIAS)?.data);
  const isName = (code: number): boolean => constants.sortOf(code) === 'name';
  const isAlone = (position: number): boolean =>
    semantics.uniqueNames && position >= 0 && !roster.blank[position] && !aliased[position];
  // A class that nothing derives may still come from a blank node that turns out to be the name.
  const allNames = !roster.hasBlanks && [...individualsIn(form, problem)].every(isName);
  const guards: readonly Predicate[] = Object.values(GUARDS);
  const isSettled = memoise((name: number): boolean => {
    const key = numbering.predicates[name];
    return closed.has(key) || (allNames && !written.has(key) && !guards.includes(key));
  });
  const lacks = (type: Type, names: readonly number[]): boolean =>
    names.some((name) => !type.classes.has(name) && isSettled(name));

  const busyRows = (key: Predicate, rows: Rows): Rows => {
    const roles = types.implied(numbering.role({ predicate: key, inverse: false }));
    if ([...roles].some((role) => keep.has(numbering.predicates[role >> 1]))) return rows;
    const clauses = [...roles]
      .flatMap((role) => readers.get(role) ?? [])
      .filter(({ head }) => !hasSome(roles, head.roles));
    const isIdle = (here: Type, there: Type, alone: boolean): boolean =>
      clauses.every(
        ({ body, head }) =>
          hasSome(here.classes, head.here) ||
          hasSome(there.classes, head.there) ||
          (alone && (lacks(here, body.here) || lacks(there, body.there))),
      );
    const verdicts: (boolean | undefined)[][] = [];
    const busy: number[] = [];
    const { data } = rows;
    for (let at = 0; at < data.length; at += 2) {
      const here = types.of(data[at]);
      const there = types.of(data[at + 1]);
      const alone = isAlone(roster.position(data[at])) && isAlone(roster.position(data[at + 1]));
      const index = 2 * there.id + Number(alone);
      verdicts[here.id] ??= [];
      verdicts[here.id][index] ??= isIdle(here, there, alone);
      if (!verdicts[here.id][index]) busy.push(data[at], data[at + 1]);
    }
    return { arity: 2, size: busy.length / 2, data: Int32Array.from(busy) };
  };
  return new Map(
    [...types.otherFacts].map(([key, rows]) => [
      key,
      rows.arity === 2 ? busyRows(key, rows) : rows,
    ]),
  );
}
