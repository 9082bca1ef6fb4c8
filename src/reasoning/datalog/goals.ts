import type { Predicate } from '../../logic/facts.js';
import { isVariable, type Term, type Variable, variable } from '../../logic/terms.js';
import type { DatalogAtom, DatalogRule, Goal } from './program.js';

/** Lists the individuals. The engine's own predicates start with `#`, as no IRI does. */
export const INDIVIDUAL: Predicate = '#individual/1';

const PART = /^#(stored|base) /;

/** Holds for the stored facts of a predicate that has rules too. */
export function storedPart(predicate: Predicate): Predicate {
  return `#stored ${predicate}`;
}

/** Holds for what a recursive predicate has without its recursion. */
export function basePart(predicate: Predicate): Predicate {
  return `#base ${predicate}`;
}

/** The predicate that this is a part of, or else itself. */
export function wholeOf(predicate: Predicate): Predicate {
  return predicate.startsWith('#') ? predicate.replace(PART, '') : predicate;
}

/** Gives a predicate that no other rule of the program mentions. */
export type Fresh = () => Predicate;

export function atomOf(predicate: Predicate, args: readonly Term[]): DatalogAtom {
  return { kind: 'atom', predicate, args };
}

export function isAtom(goal: Goal): goal is DatalogAtom {
  return goal.kind === 'atom';
}

/** The atom of a goal that is one, or that negates one. */
export function atomIn(goal: Goal): DatalogAtom | undefined {
  const inner = goal.kind === 'not' ? goal.goal : goal;
  return isAtom(inner) ? inner : undefined;
}

export function columnVariables(arity: number): Variable[] {
  return Array.from({ length: arity }, (_, column) => variable(`${column}`));
}

export function termsOf(goal: Goal): readonly Term[] {
  switch (goal.kind) {
    case 'atom':
    case 'builtin':
      return goal.args;
    case 'walk':
      return [goal.from, goal.to];
    case 'compare':
      return [goal.left, goal.right];
    case 'not':
      return termsOf(goal.goal);
    default:
      return [goal.term];
  }
}

export function mapTerms(goal: Goal, map: (term: Term) => Term): Goal {
  switch (goal.kind) {
    case 'atom':
    case 'builtin':
      return { ...goal, args: goal.args.map(map) };
    case 'walk':
      return { ...goal, from: map(goal.from), to: map(goal.to) };
    case 'compare':
      return { ...goal, left: map(goal.left), right: map(goal.right) };
    case 'not':
      return { ...goal, goal: mapTerms(goal.goal, map) };
    default:
      return { ...goal, term: map(goal.term) };
  }
}

/** Their names, in the order in which they first occur. */
export function variablesOf(goals: readonly Goal[], into = new Set<string>()): Set<string> {
  for (const goal of goals) {
    for (const term of termsOf(goal)) if (isVariable(term)) into.add(term.name);
  }
  return into;
}

export function mentions(goal: Goal, names: ReadonlySet<string>): boolean {
  return termsOf(goal).some((term) => isVariable(term) && names.has(term.name));
}

export function isBound(term: Term, bound: ReadonlySet<string>): boolean {
  return !isVariable(term) || bound.has(term.name);
}

/** Whether the goal can be evaluated once those variables have values. */
export function isReady(goal: Goal, bound: ReadonlySet<string>): boolean {
  if (goal.kind === 'atom') return true;
  if (goal.kind === 'walk') {
    const bindsItself = goal.empty === 'individuals' || goal.empty === 'nowhere';
    return bindsItself || isBound(goal.from, bound) || isBound(goal.to, bound);
  }
  const inputs = goal.kind === 'builtin' ? goal.args.slice(1) : termsOf(goal);
  return inputs.every((term) => isBound(term, bound));
}

/** The goals that can be evaluated, in some order, with no help from others. */
export function evaluable(goals: readonly Goal[]): Goal[] {
  const bound = new Set<string>();
  return gather(goals, bound, (goal) => isReady(goal, bound));
}

/** The goals that shared variables link to the named ones. */
export function connected(goals: readonly Goal[], names: Iterable<string>): Goal[] {
  const reached = new Set(names);
  return gather(goals, reached, (goal) => mentions(goal, reached));
}

/** Takes goals while any is accepted, and adds their variables to `names`. */
function gather(
  goals: readonly Goal[],
  names: Set<string>,
  accept: (goal: Goal) => boolean,
): Goal[] {
  const taken = new Set<Goal>();
  for (let count = -1; count < taken.size; ) {
    count = taken.size;
    for (const goal of goals) {
      if (taken.has(goal) || !accept(goal)) continue;
      taken.add(goal);
      variablesOf([goal], names);
    }
  }
  return [...taken];
}

/** The predicates that a goal of a normalised rule reads. */
export function predicatesOf(goal: Goal): Predicate[] {
  if (goal.kind === 'atom') return [goal.predicate];
  if (goal.kind === 'not') return predicatesOf(goal.goal);
  if (goal.kind !== 'walk') return [];
  const steps = goal.transitions.map((transition) => transition.predicate);
  return goal.empty === 'individuals' ? [...steps, INDIVIDUAL] : steps;
}

export function readsOf(rule: DatalogRule): Predicate[] {
  const reads: Predicate[] = [];
  for (const goal of rule.body) for (const predicate of predicatesOf(goal)) reads.push(predicate);
  return reads;
}
