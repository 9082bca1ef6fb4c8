import { OutOfTime } from '../../logic/deadline.js';
import { GaveUp } from './budget.js';
import type { Chase } from './chase.js';
import type { Chooser } from './choose.js';
import type { Replayer, Stage } from './replay.js';

/** What a search is for. */
export interface Objective {
  readonly done: boolean;
  /** Literals of which the next model must satisfy one; undefined if any model will do. */
  wishes(): number[] | undefined;
  /** No model satisfies any of the latest wishes. */
  impossible(): void;
  /** Before a replay's first choice. */
  prepare?(chooser: Chooser): void;
  /** After each replay, clash or not. */
  review?(): void;
  /** While the graph holds a model. Returns whether that settled anything. */
  accept(whole: boolean): boolean;
  /** Before the search changes its stage. */
  takeStock?(): void;
}

const DELAYS = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32];
const POOLS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32];
const FIRST_TURN = 2_000_000;
const STEPS_FOR_AN_ATOM = 100;
const FIRST_FLOOD = 8;

const UNDECIDED =
  'The search found neither a proof nor a counterexample: rules, inequalities or comparisons ' +
  'range over unnamed objects or values, where no procedure is complete.';

/** Alternates the solver and the replay until an objective is reached. */
export class Rounds {
  private rounds = 0;
  private nextFlood = FIRST_FLOOD;

  /** `rewind` takes the chase back to the question's sure consequences. */
  constructor(
    private readonly chase: Chase,
    private readonly replayer: Replayer,
    private readonly objective: Objective,
    private readonly rewind: () => void,
  ) {}

  /**
   * Trees, blocked ever later, take turns with pools of ever more objects. A turn that did not
   * finish a stage is twice as long the next time. Throws `OutOfTime` or `GaveUp`.
   */
  run(): void {
    const trees = DELAYS.map((delay, index): Stage => ({ id: 2 * index, delay, pool: 0 }));
    const pools = POOLS.map((pool, index): Stage => ({ id: 2 * index + 1, delay: 0, pool }));
    let steps = FIRST_TURN + STEPS_FOR_AN_ATOM * this.chase.graph.trail.length;
    while (!this.objective.done) {
      if (trees.length + pools.length === 0) throw new GaveUp(UNDECIDED);
      const ended = this.turn(trees, steps, true);
      if (this.objective.done) return;
      const poolEnded = this.turn(pools, ended ? steps : steps / 4, ended);
      if (!ended && (trees.length > 0 || !poolEnded)) steps *= 2;
    }
  }

  /** Works through stages for a while. Returns whether it stopped at the end of one. */
  private turn(stages: Stage[], steps: number, justOne: boolean): boolean {
    const { budget } = this.chase;
    const outer = budget.limit;
    budget.limit = Math.min(outer, budget.spent + steps);
    try {
      while (stages.length > 0) {
        this.pursue(stages[0]);
        if (this.objective.done) return true;
        stages.splice(0, stages[0].delay > 0 && this.replayer.overgrown ? stages.length : 1);
        this.objective.takeStock?.();
        if (justOne) return true;
      }
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      if (budget.deadline.remaining === 0 || budget.spent >= outer) throw error;
    } finally {
      budget.limit = outer;
    }
    return false;
  }

  /** Returns when the objective is reached, or the stage has no more to give. */
  private pursue(stage: Stage): void {
    const { chase, replayer, objective } = this;
    const { oracle } = chase;
    while (!objective.done) {
      chase.budget.check();
      if (this.rounds++ > 0) {
        if (!this.solve(stage)) return;
        if (objective.done) return;
        this.rewind();
      }
      replayer.replay(stage, (chooser) => objective.prepare?.(chooser));
      for (const clash of chase.clashes) oracle.explain(clash);
      objective.review?.();
      let advanced = false;
      replayer.showModel(stage, (whole) => {
        advanced = objective.accept(whole);
      });
      if (advanced) {
        this.nextFlood++;
        objective.review?.();
      } else if (!oracle.hasNews && this.rounds > 1) return;
      if (this.rounds >= this.nextFlood && !objective.done && !chase.progress.refuted) {
        this.nextFlood *= 2;
        replayer.flood(this.rounds * (1000 + chase.graph.trail.length));
      }
    }
  }

  /** Finds a solution to replay, unless the objective is reached. False if the guess is wrong. */
  private solve(stage: Stage): boolean {
    const { objective } = this;
    const { oracle, budget } = this.chase;
    const guess = this.replayer.guess(stage);
    while (!objective.done) {
      const wishes = objective.wishes();
      if (objective.done) break;
      const solve = (...more: number[]): boolean =>
        oracle.solve(wishes ? [oracle.some(wishes), ...more] : more, budget);
      if (oracle.knows(guess) && solve(oracle.variable(guess))) break;
      if (solve()) return !oracle.knows(guess);
      objective.impossible();
    }
    return true;
  }
}
