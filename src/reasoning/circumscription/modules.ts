import { type Predicate, predicate } from '../../logic/facts.js';
import { Roster } from '../components/roster.js';
import { OBJECT } from '../normal/clauses.js';
import { groupBy, memoise, reachable } from '../normal/graph.js';
import type { Semantics } from '../reasoner.js';
import {
  ALIAS,
  type Dependency,
  dependenciesOf,
  filterForm,
  individualsIn,
  predicatesOf,
  termsIn,
} from '../search/coded.js';
import type { CodedClause, CodedForm, Problem } from '../search/problem.js';
import { relevantItems } from '../search/relevance.js';
import { Hierarchy } from './hierarchy.js';

/**
 * Some minimised classes, with all that can keep them from shrinking. A model is preferred if and
 * only if it is preferred in each module.
 */
export interface Module {
  /** Nothing is minimised in it. It leaves out the blank nodes that it says nothing about. */
  readonly problem: Problem;
  readonly minimised: readonly Predicate[];
  readonly fixed: readonly Predicate[];
  /** Whether the first class is minimised before the second. */
  precedes(first: Predicate, second: Predicate): boolean;
}

export function classOf(iri: string): Predicate {
  return predicate(iri, 1);
}

/** The problem in which all models count. */
export function classical(problem: Problem): Problem {
  return { ...problem, semantics: { ...problem.semantics, minimize: [], fixed: [], prefer: [] } };
}

/**
 * Two parts of the axioms that share only constant and Horn-defined predicates are independent. A
 * better model of one part may as well have the least extensions of the Horn-defined ones, and the
 * other part, which only reads them, then holds as it did.
 */
export function modulesOf(problem: Problem): readonly Module[] {
  const modules = known.get(problem) ?? findModules(problem);
  known.set(problem, modules);
  return modules;
}

const known = new WeakMap<Problem, readonly Module[]>();

function findModules(problem: Problem): Module[] {
  const { semantics, facts } = problem;
  if (semantics.minimize.length === 0) return [];
  const fixed = semantics.fixed.map(classOf);
  const hierarchy = new Hierarchy(problem, fixed);
  const constant = new Set([OBJECT, ...semantics.closed, ...fixed]);
  const minimised = [...new Set(semantics.minimize.map(classOf))].filter((c) => !constant.has(c));
  const watched = [...minimised, ...fixed];
  const free = [...fixed, ...hierarchy.settled];
  const relevant = relevantItems(hierarchy.form, { ...semantics, facts, watched, free });
  const all = dependenciesOf(filterForm(problem.form, (item) => relevant.has(item)));
  const chosen = chosenPredicates(all, constant);
  const users = groupBy(all, ({ reads, writes }) => [...reads, ...writes]);
  const writers = groupBy(all, ({ writes }) => writes.filter((key) => !constant.has(key)));
  const precedes = priorityOf(semantics);
  const neighbours = (key: Predicate): Predicate[] =>
    [
      ...(users.get(key) ?? []).flatMap(({ reads, writes }) => [...reads, ...writes]),
      ...(minimised.includes(key)
        ? minimised.filter((other) => precedes(key, other) || precedes(other, key))
        : []),
    ].filter((other) => chosen.has(other));

  const moduleOf = (classes: Predicate[], own: readonly Dependency[]): Module => {
    const definitions = ({ reads }: Dependency): Dependency[] =>
      reads.flatMap((key) => (chosen.has(key) ? [] : (writers.get(key) ?? [])));
    const items = new Set([...reachable(own, definitions)].map(({ item }) => item));
    const form = filterForm(problem.form, (item) => items.has(item));
    const mentioned = new Set([...classes, ...predicatesOf(form)]);
    const settled = [...hierarchy.settled].filter((key) => mentioned.has(key));
    const stated = new Map([...facts, ...settled.map((p) => [p, hierarchy.membersOf(p)] as const)]);
    return {
      problem: restrict({ ...problem, facts: stated }, form, mentioned),
      minimised: classes,
      fixed: fixed.filter((key) => mentioned.has(key)),
      precedes,
    };
  };

  const modules: Module[] = [];
  const placed = new Set<Predicate>();
  for (const start of minimised) {
    if (placed.has(start)) continue;
    const group = chosen.has(start) ? reachable([start], neighbours) : new Set([start]);
    const own = [...group].flatMap((key) => (chosen.has(key) ? users : writers).get(key) ?? []);
    const classes = minimised.filter((key) => group.has(key));
    for (const key of classes) placed.add(key);
    modules.push(moduleOf(classes, own));
  }
  return modules;
}

/** The predicates that have no least extension, because a choice leads to them. */
function chosenPredicates(
  all: readonly Dependency[],
  constant: ReadonlySet<Predicate>,
): Set<Predicate> {
  const written = ({ writes }: Dependency): Predicate[] => writes.filter((p) => !constant.has(p));
  const readers = groupBy(all, ({ reads }) => reads);
  const choices = all.filter(({ item }) => !('head' in item) || item.head.length > 1);
  return reachable(choices.flatMap(written), (key) => readers.get(key)?.flatMap(written));
}

function priorityOf({ prefer }: Semantics): Module['precedes'] {
  const next = (key: Predicate): Predicate[] =>
    prefer.filter(([first]) => classOf(first) === key).map(([, second]) => classOf(second));
  const later = memoise((key: Predicate) => reachable(next(key), next));
  return (first, second) => later(first).has(second);
}

function restrict(problem: Problem, form: CodedForm, mentioned: ReadonlySet<Predicate>): Problem {
  const facts = new Map([...problem.facts].filter(([key]) => key === ALIAS || mentioned.has(key)));
  const isBlank = (code: number): boolean => problem.constants.sortOf(code) === 'skolem';
  const closed = problem.semantics.closed.filter((key) => mentioned.has(key));
  const base = classical({ ...problem, form, facts, semantics: { ...problem.semantics, closed } });
  const seesAll = form.clauses.some(({ body }) =>
    body.some(({ kind }) => kind === 'individual' || kind === 'not'),
  );
  if (seesAll || !Roster.of(problem).hasBlanks) return base;
  const used = individualsIn(form, problem);
  for (const { data } of facts.values()) for (const code of data) used.add(code);
  return { ...base, individuals: base.individuals.filter((c) => !isBlank(c) || used.has(c)) };
}

/** Whether it is the same in all models which individuals are one object. */
export function hasStandardNames({ problem }: Module): boolean {
  return problem.semantics.uniqueNames && !Roster.of(problem).hasBlanks;
}

/** The lower bounds whose witnesses may be unnamed objects. */
export function openBounds({ form, semantics }: Problem): CodedForm['atLeast'] {
  const isOpen = (key: Predicate): boolean => !semantics.closed.includes(key);
  return form.atLeast.filter(
    ({ data, edge, filler }) => !data && isOpen(edge.predicate) && isOpen(filler),
  );
}

/** Whether no clause applies to an object that has no class and no edge. */
export function ignoresNewObjects({ clauses, atLeast }: CodedForm): boolean {
  const isTested = ({ body }: CodedClause, term: number): boolean =>
    body.some(
      (part) => part.kind === 'atom' && part.predicate !== OBJECT && part.args.includes(term),
    );
  return (
    atLeast.every(({ when }) => when !== OBJECT) &&
    clauses.every((each) => termsIn(each).every((term) => term >= 0 || isTested(each, term)))
  );
}
