import { pushTo, reachable } from '../normal/graph.js';
import type { SatSolver } from '../solvers/sat.js';
import type { FactId } from './facts.js';

/** Minimal sets of facts that have no model. A repair is a maximal set that contains none. */
export class Conflicts {
  readonly all: (readonly FactId[])[] = [];
  private readonly byFact = new Map<FactId, (readonly FactId[])[]>();

  add(conflict: readonly FactId[]): void {
    this.all.push(conflict);
    for (const fact of conflict) pushTo(this.byFact, fact, conflict);
  }

  /** The facts that some repair drops. */
  get facts(): FactId[] {
    return [...this.byFact.keys()];
  }

  has(fact: FactId): boolean {
    return this.byFact.has(fact);
  }

  /** Adds each of the facts in turn, unless that would complete a conflict. */
  grow(kept: Set<FactId>, facts: Iterable<FactId>): Set<FactId> {
    for (const fact of facts) {
      const completes = (conflict: readonly FactId[]): boolean =>
        conflict.every((other) => other === fact || kept.has(other));
      if (!this.byFact.get(fact)?.some(completes)) kept.add(fact);
    }
    return kept;
  }

  /** How many groups of the facts are repaired independently of each other. */
  groupsAmong(facts: readonly FactId[]): number {
    const left = new Set(facts);
    let groups = 0;
    for (const fact of left) {
      const group = reachable([fact], (each) => this.byFact.get(each)?.flat());
      for (const member of group) left.delete(member);
      if (group.size > 1) groups++;
    }
    return groups;
  }

  /**
   * Gives each of the facts a variable that says "kept", so that the solutions are exactly what
   * repairs keep of them. A dropped fact needs a conflict whose other facts are kept, and any
   * consistent set grows to a repair, so nothing further away matters (Bienvenu, Bourgaux and
   * Goasdoué 2014).
   */
  encode(solver: SatSolver, facts: readonly FactId[]): (fact: FactId) => number {
    const near = facts.flatMap((fact) => [fact, ...(this.byFact.get(fact) ?? []).flat()]);
    const variables = new Map([...new Set(near)].map((fact) => [fact, solver.newVariable()]));
    const kept = (fact: FactId): number => variables.get(fact) as number;
    for (const fact of variables.keys()) {
      for (const conflict of this.byFact.get(fact) ?? []) {
        if (conflict[0] === fact && conflict.every((each) => variables.has(each)))
          solver.add(conflict.map((each) => -kept(each)));
      }
    }
    for (const fact of facts) {
      const excuses = (this.byFact.get(fact) ?? []).map((conflict) =>
        implying(solver, conflict.filter((other) => other !== fact).map(kept)),
      );
      solver.add([kept(fact), ...excuses]);
    }
    return kept;
  }
}

/** A literal that can be true only if all of these are. */
export function implying(solver: SatSolver, literals: readonly number[]): number {
  if (literals.length === 1) return literals[0];
  const all = solver.newVariable();
  for (const literal of literals) solver.add([-all, literal]);
  return all;
}
