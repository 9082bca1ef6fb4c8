import { Cadical, loadCadical } from 'cadical-wasm';

/** A propositional formula, as a solver's literal: its negation is its minus. */
export type Formula = number;

export const TRUE: Formula = 1;
export const FALSE: Formula = -1;

const MOST_CONFLICTS = 200_000;
const MOST_GATES = 300_000;
const solverModule = await loadCadical();

/** The oracle has no opinion: the input is too large, or uses what it does not model. */
export class BeyondOracle extends Error {}

export function truth(value: boolean): Formula {
  return value ? TRUE : FALSE;
}

/** Boolean gates by Tseitin's (1968) encoding, with a solver to find inputs for them. */
export class Circuit {
  private readonly solver = new Cadical(solverModule);
  private readonly gates = new Map<string, Formula>();

  constructor() {
    this.solver.addClause([this.input()]);
  }

  input(): Formula {
    this.solver.ensureVars(this.solver.vars() + 1);
    return this.solver.vars();
  }

  and(formulas: readonly Formula[]): Formula {
    if (formulas.includes(FALSE)) return FALSE;
    const parts = [...new Set(formulas)].filter((formula) => formula !== TRUE).sort();
    if (parts.length <= 1) return parts[0] ?? TRUE;
    let gate = this.gates.get(parts.join());
    if (gate) return gate;
    if (this.gates.size > MOST_GATES) throw new BeyondOracle('too many gates');
    gate = this.input();
    this.gates.set(parts.join(), gate);
    for (const part of parts) this.solver.addClause([-gate, part]);
    this.solver.addClause([gate, ...parts.map((part) => -part)]);
    return gate;
  }

  or(formulas: readonly Formula[]): Formula {
    return -this.and(formulas.map((formula) => -formula));
  }

  implies(a: Formula, b: Formula): Formula {
    return this.or([-a, b]);
  }

  iff(a: Formula, b: Formula): Formula {
    return this.and([this.implies(a, b), this.implies(b, a)]);
  }

  atLeast(count: number, formulas: readonly Formula[]): Formula {
    if (count > formulas.length) return FALSE;
    let reached = Array.from({ length: count + 1 }, (_, n) => truth(n === 0));
    for (const formula of formulas) {
      reached = reached.map((old, n, all) =>
        n ? this.or([old, this.and([all[n - 1], formula])]) : old,
      );
    }
    return reached[count];
  }

  assert(formula: Formula): void {
    this.solver.addClause([formula]);
  }

  satisfiable(assumptions: readonly Formula[]): boolean {
    const status = this.solver.solve({ assumptions, conflicts: MOST_CONFLICTS });
    if (status === 'unknown') throw new BeyondOracle('too many conflicts');
    return status === 'satisfiable';
  }

  /** In the solution just found. */
  value(formula: Formula): boolean {
    return this.solver.value(Math.abs(formula)) === formula > 0;
  }

  dispose(): void {
    this.solver.dispose();
  }
}
