import { eachRow, type RowTask } from '../search/problem.js';
import type { Found } from '../search/search.js';
import type { Chase } from './chase.js';
import { GoalRows } from './goal-rows.js';
import type { Objective } from './rounds.js';

/** How many candidates are put to the solver one by one when a stage ends. */
const MOST_SINGLED_OUT = 200;

/**
 * The rows of every model. The first model's rows are the candidates. Each later model is asked to
 * lack as many as it can, and when no model lacks any, all that are left are certain.
 */
export class CertainRows implements Objective {
  private readonly rows: GoalRows;
  private readonly known = new Set<number>();
  private readonly proved = new Set<number>();
  private open = new Set<number>();
  /** Whether a model has shown that there are no other candidates. */
  private bounded = false;
  private hasNoModel = false;

  constructor(
    private readonly chase: Chase,
    task: RowTask,
  ) {
    this.rows = new GoalRows(chase, task);
    for (const row of task.known ? eachRow(task.known) : []) this.known.add(this.rows.atomFor(row));
    chase.shunned = this.rows.goal;
  }

  get done(): boolean {
    return this.hasNoModel || (this.bounded && this.open.size === 0);
  }

  wishes(): number[] | undefined {
    const { oracle } = this.chase;
    this.prove((atom) => oracle.isSettled(atom, true));
    return this.open.size === 0 ? undefined : [...this.open].map((atom) => -oracle.variable(atom));
  }

  impossible(): void {
    this.hasNoModel = this.open.size === 0;
    this.prove(() => true);
  }

  /** Until there is a model, any graph without a clash suggests rows that may have a proof. */
  review(): void {
    const { chase, rows } = this;
    if (!this.bounded && chase.clashes.length === 0) {
      for (const atom of this.candidates()) this.open.add(atom);
    }
    for (const atom of this.open) {
      const body = rows.support(atom);
      if (body?.every((premise) => chase.atoms.isSure(premise))) this.settle(atom);
      else if (body?.[0] === atom) chase.oracle.explainAtoms(body);
      else if (body) chase.oracle.explain({ body, head: [atom] });
    }
  }

  accept(): boolean {
    const before = this.bounded ? this.open.size : Number.POSITIVE_INFINITY;
    const candidates = this.bounded ? [...this.open] : this.candidates();
    this.open = new Set(candidates.filter((atom) => this.rows.support(atom)));
    this.bounded = true;
    return this.open.size < before;
  }

  takeStock(): void {
    const { oracle, budget } = this.chase;
    if (this.open.size > MOST_SINGLED_OUT) return;
    this.prove((atom) => !oracle.solve([-oracle.variable(atom)], budget));
  }

  /** `gap` is why the search stopped early, if it did. */
  result(gap: string | undefined): Found {
    const { chase, rows } = this;
    if (!this.bounded) {
      for (const atom of chase.graph.atomsOf(rows.goal)) {
        if (chase.atoms.isSure(atom) && rows.isWanted(atom)) this.proved.add(atom);
      }
    }
    this.prove((atom) => chase.oracle.isSettled(atom, true));
    const found = rows.spell([...this.known, ...this.proved]);
    if (this.hasNoModel) return { rows: found, gaps: ['The clauses have no model.'] };
    if (gap === undefined || this.done) return { rows: found, gaps: [] };
    return { rows: found, gaps: [gap], ...(this.bounded && { undecided: rows.spell(this.open) }) };
  }

  private candidates(): number[] {
    return this.rows.inGraph().filter((atom) => !this.known.has(atom) && !this.proved.has(atom));
  }

  private prove(isProved: (atom: number) => boolean): void {
    for (const atom of this.open) if (isProved(atom)) this.settle(atom);
  }

  private settle(atom: number): void {
    this.open.delete(atom);
    this.proved.add(atom);
  }
}
