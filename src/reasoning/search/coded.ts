import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { type Predicate, predicate } from '../../logic/facts.js';
import { SAME_AS } from '../../logic/vocabulary.js';
import type { Bound } from '../normal/clauses.js';
import { FIRST_NEW_LITERAL } from './constants.js';
import {
  type CodedAtom,
  type CodedClause,
  type CodedConclusion,
  type CodedForm,
  type CodedPremise,
  type CodedTerm,
  EMPTY_FORM,
  eachRow,
  type Problem,
  rowsOf,
  type Task,
} from './problem.js';
import type { Rows } from './search.js';

export type Facts = ReadonlyMap<Predicate, Rows>;

export const X: CodedTerm = ~0;
export const Y: CodedTerm = ~1;
export const ALIAS: Predicate = predicate(SAME_AS, 2);

let predicatesMade = 0;

export function freshPredicate(arity: number): Predicate {
  return predicate(`urn:ergoql:aux:search:${predicatesMade++}`, arity);
}

export function atom(key: Predicate, ...args: CodedTerm[]): CodedAtom {
  return { kind: 'atom', predicate: key, args };
}

export function same(left: CodedTerm, right: CodedTerm): CodedConclusion {
  return { kind: 'same', args: [left, right] };
}

export function clause(body: readonly CodedPremise[], ...head: CodedConclusion[]): CodedClause {
  return { body, head };
}

export function formOf(clauses: readonly CodedClause[]): CodedForm {
  return { ...EMPTY_FORM, clauses };
}

export function joinForms(...forms: readonly CodedForm[]): CodedForm {
  return {
    clauses: forms.flatMap((form) => form.clauses),
    atLeast: forms.flatMap((form) => form.atLeast),
    atMost: forms.flatMap((form) => form.atMost),
  };
}

export function isEmpty({ clauses, atLeast, atMost }: CodedForm): boolean {
  return clauses.length + atLeast.length + atMost.length === 0;
}

export function filterForm(
  { clauses, atLeast, atMost }: CodedForm,
  keep: (item: CodedClause | Bound) => boolean,
): CodedForm {
  return {
    clauses: clauses.filter(keep),
    atLeast: atLeast.filter(keep),
    atMost: atMost.filter(keep),
  };
}

export function predicatesIn(parts: readonly (CodedPremise | CodedConclusion)[]): Predicate[] {
  return parts.flatMap((part) => (part.kind === 'atom' ? [part.predicate] : []));
}

/** What a clause or bound needs in order to apply, and what it can then make true. */
export interface Dependency {
  readonly item: CodedClause | Bound;
  readonly reads: readonly Predicate[];
  readonly writes: readonly Predicate[];
}

export function dependenciesOf({ clauses, atLeast, atMost }: CodedForm): Dependency[] {
  const counted = ({ edge, filler }: Bound): Predicate[] => [edge.predicate, filler];
  return [
    ...clauses.map((item) => ({
      item,
      reads: predicatesIn(item.body),
      writes: predicatesIn(item.head),
    })),
    ...atLeast.map((item) => ({ item, reads: [item.when], writes: counted(item) })),
    ...atMost.map((item) => ({ item, reads: [item.when, ...counted(item)], writes: [] })),
  ];
}

export function predicatesOf(form: CodedForm): Set<Predicate> {
  return new Set(dependenciesOf(form).flatMap(({ reads, writes }) => [...reads, ...writes]));
}

export function termsIn({ body, head }: CodedClause): CodedTerm[] {
  return [...body, ...head].flatMap(({ args }) => args);
}

/** The codes of the individuals that the clauses mention. */
export function individualsIn(form: CodedForm, { constants }: Problem): Set<number> {
  const terms = form.clauses.flatMap(termsIn);
  return new Set(terms.filter((term) => term >= 0 && constants.sortOf(term) !== 'literal'));
}

/** Codes that are names', and that no store gives out. */
export function newNames({ individuals }: Problem, count: number): number[] {
  const isMade = (code: number): boolean => code > FIRST_NEW_LITERAL / 2;
  const lowest = individuals.filter(isMade).reduce((a, b) => Math.min(a, b), FIRST_NEW_LITERAL);
  return Array.from({ length: count }, (_, index) => lowest - 1 - index);
}

export function unaryRows(members: ArrayLike<number>): Rows {
  return { arity: 1, size: members.length, data: new Int32Array(members) };
}

export function distinctRows(arity: number, rows: Iterable<readonly number[]>): Rows {
  const distinct = new Map<number | string, readonly number[]>();
  for (const row of rows) distinct.set(arity === 1 ? row[0] : row.join(), row);
  return rowsOf(arity, [...distinct.values()]);
}

export function joinFacts(...all: readonly Facts[]): Map<Predicate, Rows> {
  const joined = new Map<Predicate, Rows>();
  for (const [key, rows] of all.flatMap((facts) => [...facts])) {
    const earlier = joined.get(key);
    joined.set(key, earlier ? union(earlier, rows) : rows);
  }
  return joined;
}

function union(a: Rows, b: Rows): Rows {
  if (a.arity !== 1) return distinctRows(a.arity, [...eachRow(a), ...eachRow(b)]);
  const codes = new Int32Array(a.size + b.size);
  codes.set(a.data);
  codes.set(b.data, a.size);
  return unaryRows(codes.sort().filter((code, at) => at === 0 || code !== codes[at - 1]));
}

/** The problem with these predicates closed at these rows. */
export function closing(problem: Problem, rows: Facts): Problem {
  const { facts, semantics } = problem;
  return {
    ...problem,
    facts: new Map([...facts, ...rows]),
    semantics: { ...semantics, closed: [...semantics.closed, ...rows.keys()] },
  };
}

export function asking<Asked extends Task>(task: Asked, ...more: readonly CodedForm[]): Asked {
  return { ...task, query: joinForms(task.query, ...more) };
}

/** Moves a task's rules and facts into the problem, which leaves the task its query. */
export function absorb<Asked extends Task>(problem: Problem, task: Asked): [Problem, Asked] {
  if (isEmpty(task.rules) && task.facts.size === 0) return [problem, task];
  const named = [...individualsIn(task.rules, problem)].filter(
    (code) => problem.constants.sortOf(code) === 'name',
  );
  return [
    {
      ...problem,
      form: joinForms(problem.form, task.rules),
      facts: new Map([...task.facts, ...problem.facts]),
      individuals: named.every((code) => problem.individuals.includes(code))
        ? problem.individuals
        : Int32Array.from(new Set([...problem.individuals, ...named])),
    },
    { ...task, rules: EMPTY_FORM, facts: new Map() },
  ];
}

/** A deadline that leaves time for something else. */
export function sooner(deadline: Deadline, milliseconds: number): Deadline {
  const at = Math.min(deadline.at, Date.now() + milliseconds);
  return Object.create(deadline, { at: { value: at } });
}

/** Runs work that may throw `OutOfTime`. */
export function inTime<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  }
}
