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
  const { form, semantics, individuals, constants } = problem;
  const { numbering } = types;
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

  const aliased = new Set(problem.facts.get(ALIAS)?.data);
  const isName = (code: number): boolean => constants.sortOf(code) === 'name';
  const isAlone = (code: number): boolean =>
    semantics.uniqueNames && isName(code) && !aliased.has(code);
  // A class that nothing derives may still come from a blank node that turns out to be the name.
  const allNames = individuals.every(isName) && [...individualsIn(form, problem)].every(isName);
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
    const isIdle = memoise((here: Type) =>
      memoise((there: Type) =>
        [false, true].map((alone) =>
          clauses.every(
            ({ body, head }) =>
              hasSome(here.classes, head.here) ||
              hasSome(there.classes, head.there) ||
              (alone && (lacks(here, body.here) || lacks(there, body.there))),
          ),
        ),
      ),
    );
    const busy: number[] = [];
    for (let at = 0; at < rows.data.length; at += 2) {
      const [from, to] = [rows.data[at], rows.data[at + 1]];
      const alone = Number(isAlone(from) && isAlone(to));
      if (!isIdle(types.of(from))(types.of(to))[alone]) busy.push(from, to);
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
