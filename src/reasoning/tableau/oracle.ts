import { SatSolver } from '../solvers/sat.js';
import type { Instance } from './atoms.js';
import { type Budget, GaveUp } from './budget.js';
import type { Graph } from './graph.js';

const MOST_LITERALS = 20_000_000;

/** A sequential counter (Sinz 2005) that takes more members at any time. */
interface Counter {
  readonly members: Set<number>;
  /** The variable at index k is implied when more than k of the members hold. */
  registers: number[];
}

/**
 * The SAT solver's view of one question. It knows only the instances that have led to a clash or
 * to a row, each true in every model, and its latest solution guides the next replay.
 */
export class Oracle {
  /** Whether a clause has come since the latest solution. */
  hasNews = false;
  /** The assumptions that the latest failure rests on. */
  core: ReadonlySet<number> = new Set();
  /** Started when first needed, as most questions take no search. */
  private solver: SatSolver | undefined;
  private size = 0;
  private literals = 0;
  private refuted = false;
  private readonly variables = new Map<number, number>();
  /** The atoms that got a variable since the latest solution. */
  private newAtoms: number[] = [];
  private unsent: (readonly number[])[] = [];
  private readonly known = new Set<string>();
  private explained = new WeakSet<Instance>();
  private readonly counters = new Map<string, Counter>();
  private solution = new Uint8Array(0);
  /** Selectors made for the next call, and for that call only. */
  private selectors: number[] = [];

  constructor(private readonly graph: Graph) {}

  knows(atom: number): boolean {
    return this.variables.has(atom);
  }

  variable(atom: number): number {
    let variable = this.variables.get(atom);
    if (variable === undefined) {
      variable = ++this.size;
      this.variables.set(atom, variable);
      this.newAtoms.push(atom);
    }
    return variable;
  }

  /** The atom's value in the latest solution, if it has one. */
  value(atom: number): boolean | undefined {
    if (this.graph.atoms.isSure(atom)) return true;
    const variable = this.variables.get(atom);
    if (variable === undefined || variable >= this.solution.length) return undefined;
    return this.solution[variable] === 1;
  }

  /** Whether the atom is already known to have this value in every model. */
  isSettled(atom: number, value: boolean): boolean {
    if (this.graph.atoms.isSure(atom)) return value;
    const variable = this.variables.get(atom);
    if (!this.solver || variable === undefined || variable >= this.solution.length) return false;
    return this.solver.implied(value ? variable : -variable);
  }

  /** Learns an instance whose body is kept, and every instance that led to its body. */
  explain(instance: Instance): void {
    this.learn(instance);
    this.explainAtoms(instance.body);
  }

  explainAtoms(kept: readonly number[]): void {
    const pending = [...kept];
    for (const atom of pending) {
      const reason = this.graph.atoms.isSure(atom) ? undefined : this.graph.reason(atom);
      if (!reason || this.explained.has(reason)) continue;
      this.explained.add(reason);
      this.learn(reason);
      for (const premise of reason.body) pending.push(premise);
    }
  }

  /** An instance outlives a replay, and the next one may keep its body for other reasons. */
  startReplay(): void {
    this.explained = new WeakSet();
  }

  learn({ body, head }: Instance): void {
    if (head.some((atom) => this.graph.atoms.isSure(atom))) return;
    const clause = [...this.negated(body), ...head.map((atom) => this.variable(atom))];
    const key = clause.sort((a, b) => a - b).join();
    if (this.known.size < this.known.add(key).size) this.add(clause);
  }

  /** Learns that, where `when` holds, at most `most` of the members do. Each is a conjunction. */
  count(key: string, when: number, most: number, members: readonly (readonly number[])[]): void {
    const counter = this.counters.get(key) ?? { members: new Set(), registers: [] };
    this.counters.set(key, counter);
    for (const member of members) {
      if (counter.members.size === counter.members.add(member[0]).size) continue;
      this.explainAtoms(member);
      const absent = this.negated(member);
      const before = counter.registers;
      if (before.length === most) this.add([...this.negated([when]), ...absent, -before[most - 1]]);
      counter.registers = Array.from({ length: Math.min(most, before.length + 1) }, (_, k) => {
        const register = ++this.size;
        if (k < before.length) this.add([-before[k], register]);
        this.add([...absent, ...(k > 0 ? [-before[k - 1]] : []), register]);
        return register;
      });
    }
  }

  /**
   * An assumption for the next call, that one of the literals holds. The solver also tries to make
   * as many of them hold as it can: each has a new selector, and new variables are decided first.
   */
  some(literals: readonly number[]): number {
    const assumption = ++this.size;
    const selectors = literals.map((literal) => {
      this.unsent.push([-(this.size + 1), literal]);
      return ++this.size;
    });
    this.unsent.push([-assumption, ...selectors]);
    this.selectors = [...this.selectors, assumption, ...selectors];
    return assumption;
  }

  /** Whether there is a solution under the assumptions. A failure leaves the latest one in force. */
  solve(assumptions: readonly number[], budget: Budget): boolean {
    this.core = new Set();
    if (this.refuted) return false;
    this.solver ??= new SatSolver();
    const { solver } = this;
    while (solver.size < this.size) solver.newVariable();
    for (const clause of this.unsent.splice(0)) solver.add(clause);
    // A new variable starts as the graph has it, so that a solution changes little.
    const kept = this.newAtoms.splice(0).filter((atom) => this.graph.isKept(atom));
    const preferred = [...kept.map((atom) => this.variable(atom)), ...this.selectors];
    for (const literal of preferred) solver.prefer(literal);
    try {
      if (!solver.solve(assumptions, budget)) {
        this.core = new Set(assumptions.filter((literal) => solver.failed(literal)));
        return false;
      }
      this.solution = new Uint8Array(this.size + 1);
      for (const variable of this.variables.values())
        this.solution[variable] = +solver.value(variable);
      this.hasNews = false;
      budget.step(this.size);
      return true;
    } finally {
      for (const literal of preferred) solver.release(literal);
      for (const selector of this.selectors.splice(0)) this.unsent.push([-selector]);
    }
  }

  dispose(): void {
    this.solver?.dispose();
  }

  private negated(atoms: readonly number[]): number[] {
    const unsure = atoms.filter((atom) => !this.graph.atoms.isSure(atom));
    return unsure.map((atom) => -this.variable(atom));
  }

  private add(clause: readonly number[]): void {
    this.literals += clause.length;
    if (this.literals > MOST_LITERALS) {
      throw new GaveUp('The search needs more clauses than it may keep in memory.');
    }
    this.hasNews = true;
    this.refuted ||= clause.length === 0;
    this.unsent.push(clause);
  }
}
