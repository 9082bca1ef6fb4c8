import { eachRow, type PossibleTask } from '../search/problem.js';
import type { Found } from '../search/search.js';
import type { Chase } from './chase.js';
import type { Chooser } from './choose.js';
import { GoalRows, product } from './goal-rows.js';
import type { Objective } from './rounds.js';

const SMALLEST_BATCH = 16;
const FIRST_BATCH = 1024;
const LARGEST_BATCH = 65_536;

/**
 * The rows that some model has. Each model is asked to take as many of a batch of candidates as
 * it can, and when no model takes any, the batch is dropped.
 */
export class PossibleRows implements Objective {
  private readonly rows: GoalRows;
  private readonly found = new Set<number>();
  private readonly waiting: Iterator<number[]>;
  private exhausted = false;
  private readonly batch = new Set<number>();
  private size = FIRST_BATCH;
  /** How many candidates were settled since the latest model. */
  private settled = 0;

  constructor(
    private readonly chase: Chase,
    task: PossibleTask,
  ) {
    this.rows = new GoalRows(chase, task);
    for (const row of task.known ? eachRow(task.known) : []) this.found.add(this.rows.atomFor(row));
    const given = task.given && new Set(task.given);
    this.waiting = product(
      task.columns.map((codes, index) =>
        given && index === 0 ? codes.filter((code) => given.has(code)) : codes,
      ),
    );
    this.refill();
  }

  get done(): boolean {
    return this.exhausted && this.batch.size === 0;
  }

  wishes(): number[] {
    const { oracle } = this.chase;
    this.drop((atom) => oracle.isSettled(atom, false));
    return [...this.batch].map((atom) => oracle.variable(atom));
  }

  impossible(): void {
    this.size = Math.max(this.size, 2 * this.batch.size);
    this.drop(() => true);
  }

  /** One that the solver wants is kept come what may, so that a round always teaches something. */
  prepare(chooser: Chooser): void {
    const { chase } = this;
    const allowed = [...this.batch].filter((atom) => chase.oracle.value(atom) !== false);
    const first = allowed.find((atom) => chase.oracle.value(atom));
    if (first !== undefined) chase.graph.keep(first);
    chase.propagate();
    for (const atom of allowed) chooser.attempt(atom);
  }

  accept(): boolean {
    const before = this.found.size;
    for (const atom of this.batch) if (this.rows.support(atom)) this.found.add(atom);
    const gained = this.found.size - before;
    this.size = Math.max(SMALLEST_BATCH, 4 * (this.settled + gained));
    this.drop((atom) => this.found.has(atom));
    this.settled = 0;
    return gained > 0;
  }

  result(gap: string | undefined): Found {
    const rows = this.rows.spell(this.found);
    if (gap === undefined || this.done) return { rows, gaps: [] };
    return { rows, gaps: [gap], ...(this.exhausted && { undecided: this.rows.spell(this.batch) }) };
  }

  private drop(isSettled: (atom: number) => boolean): void {
    for (const atom of this.batch) if (isSettled(atom) && this.batch.delete(atom)) this.settled++;
    this.refill();
  }

  private refill(): void {
    while (!this.exhausted && this.batch.size < Math.min(this.size, LARGEST_BATCH)) {
      const { done, value } = this.waiting.next();
      this.exhausted = done === true;
      const atom = done ? -1 : this.rows.atomFor(value);
      if (atom >= 0 && !this.found.has(atom)) this.batch.add(atom);
    }
  }
}
