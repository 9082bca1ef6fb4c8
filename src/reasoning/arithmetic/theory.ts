import { hasAll, hasSome, keyOf, type LocalClause, type Role } from '../search/local.js';

/** An object in every class of the body is in some class of the head. */
export interface ClassClause {
  readonly body: readonly number[];
  readonly head: readonly number[];
}

export interface Count {
  readonly when: number;
  readonly count: number;
  readonly role: Role;
  readonly filler: number;
}

/** Distinct individuals that nothing tells apart. One that has an edge is a group of its own. */
export interface Group {
  readonly size: number;
  readonly classes: readonly number[];
  /** The stated roles towards other groups, and to itself. Each edge is listed at both ends. */
  readonly edges: ReadonlyMap<number, readonly Role[]>;
}

/** The part of a knowledge base that speaks of one object, or of two neighbours, at a time. */
export interface CountingTheory {
  readonly groups: readonly Group[];
  /** Classes with just one member, which may be any object. */
  readonly singletons: readonly number[];
  /** Classes whose sizes the caller will limit. */
  readonly measured?: readonly number[];
  /** Measured classes that have finitely many members. */
  readonly finite?: readonly number[];
  readonly closedClasses: ReadonlySet<number>;
  /** Has both directions. */
  readonly closedRoles: ReadonlySet<Role>;
  readonly classClauses: readonly ClassClause[];
  /** Has each clause as seen from either end. */
  readonly pairClauses: readonly LocalClause[];
  readonly atLeast: readonly Count[];
  readonly atMost: readonly Count[];
}

/** Thrown when a theory has more kinds of object or edge than arithmetic is good for. */
export class TooManyKinds extends Error {}

/** The ways to satisfy clauses by adding to a set one head of each broken clause in turn. */
export function completions(
  start: Iterable<number>,
  clauses: readonly ClassClause[],
  mayAdd: (item: number) => boolean,
  spend: (work: number) => void,
): Set<number>[] {
  const complete = new Map<string, Set<number>>();
  const pending = [new Set(start)];
  for (let set = pending.pop(); set; set = pending.pop()) {
    spend(clauses.length);
    const choices = propagate(set, clauses, mayAdd);
    if (!choices) complete.set(keyOf(set), set);
    else for (const choice of choices) pending.push(new Set(set).add(choice));
  }
  return [...complete.values()];
}

/** Adds what is forced. Gives the heads of the shortest clause still broken, if there is one. */
function propagate(
  set: Set<number>,
  clauses: readonly ClassClause[],
  mayAdd: (item: number) => boolean,
): number[] | undefined {
  for (;;) {
    const size = set.size;
    let shortest: number[] | undefined;
    for (const { body, head } of clauses) {
      if (!hasAll(set, body) || hasSome(set, head)) continue;
      const choices = head.filter(mayAdd);
      if (choices.length === 0) return choices;
      if (choices.length === 1) set.add(choices[0]);
      else if (!shortest || choices.length < shortest.length) shortest = choices;
    }
    if (set.size === size) return shortest;
  }
}
