import { Cadical, loadCadical } from 'cadical-wasm';
import { type Deadline, OutOfTime } from '../../logic/deadline.js';

export type Clock = Pick<Deadline, 'remaining'>;

const cadical = await loadCadical();

/**
 * Clauses keep arriving on old variables, so eliminating variables would only be undone. The
 * "lucky" assignments are off because they ignore phases.
 */
const OPTIONS = { quiet: true, phase: false, lucky: false, elim: false, profile: 0 } as const;

/**
 * An incremental SAT solver: CaDiCaL (Biere and others 2024). A literal is a variable's number,
 * negative for its complement. Solving blocks the thread. Call `dispose` when done.
 */
export class SatSolver {
  private readonly solver = new Cadical(cadical, OPTIONS);
  private deadline: Clock | undefined;
  private variables = 0;

  get size(): number {
    return this.variables;
  }

  /** A variable starts out false, and the newest is decided first. */
  newVariable(): number {
    return ++this.variables;
  }

  add(clause: readonly number[]): void {
    this.solver.addClause(clause);
  }

  /** Whether the clauses and assumptions have a solution. Throws `OutOfTime` and stays usable. */
  solve(assumptions: readonly number[], deadline: Clock): boolean {
    if (deadline.remaining === 0) throw new OutOfTime();
    if (!this.deadline) this.solver.setTerminate(() => this.deadline?.remaining === 0);
    this.deadline = deadline;
    this.solver.ensureVars(this.variables);
    const status = this.solver.solve({ assumptions });
    if (status === 'unknown') throw new OutOfTime();
    return status === 'satisfiable';
  }

  /** After a solution, and before the next change. */
  value(literal: number): boolean {
    return this.solver.value(literal);
  }

  /** After a failure, and before the next change: whether the proof used the assumption. */
  failed(assumption: number): boolean {
    return this.solver.failed(assumption);
  }

  /** Whether the solver has so far found that the clauses alone imply the literal. */
  implied(literal: number): boolean {
    return this.solver.fixed(literal) === true;
  }

  /** Makes the literal true whenever its variable is decided, until `release`. */
  prefer(literal: number): void {
    this.solver.ensureVars(this.variables);
    this.solver.phase(literal);
  }

  release(literal: number): void {
    this.solver.unphase(literal);
  }

  dispose(): void {
    this.solver.dispose();
  }
}
