import { OutOfTime } from '../../logic/deadline.js';
import { GaveUp } from './budget.js';
import type { Chase } from './chase.js';
import type { Chooser } from './choose.js';
import { Oracle } from './oracle.js';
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
  /** When a stage has no more to give. */
  takeStock?(): void;
}

const DELAYS = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32];
const POOLS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32];

/** Each way of searching goes through its stages in order. `share` scales its turns. */
const STRATEGIES = {
  trees: { share: 1, stages: DELAYS.map((delay): Stage => ({ delay, pool: 0, thrifty: false })) },
  thrift: { share: 1, stages: [{ delay: 0, pool: 0, thrifty: true }] },
  pools: { share: 0.25, stages: POOLS.map((pool): Stage => ({ delay: 0, pool, thrifty: false })) },
};

export type Strategy = keyof typeof STRATEGIES;
export const ALL_STRATEGIES = Object.keys(STRATEGIES) as readonly Strategy[];

const FIRST_TURN = 500_000;
const STEPS_FOR_AN_ATOM = 200;
const FIRST_FLOOD = 8;

const UNDECIDED =
  'The search found neither a proof nor a counterexample: rules, inequalities or comparisons ' +
  'range over unnamed objects or values, where no procedure is complete.';

/** One strategy's progress. It has a solver of its own, which the others' graphs do not slow. */
interface Lane {
  readonly strategy: Strategy;
  readonly stages: Stage[];
  readonly oracle: Oracle;
  steps: number;
  rounds: number;
  nextFlood: number;
}

/** Alternates the solver and the replay until an objective is reached. */
export class Rounds {
  private readonly lanes: Lane[];
  /** Whether the graph has been replayed since the question was installed. */
  private isSpent = false;

  /** `rewind` takes the chase back to the question's sure consequences. */
  constructor(
    private readonly chase: Chase,
    private readonly replayer: Replayer,
    private readonly objective: Objective,
    private readonly rewind: () => void,
    strategies: readonly Strategy[],
  ) {
    const steps = FIRST_TURN + STEPS_FOR_AN_ATOM * chase.graph.trail.length;
    this.lanes = strategies.map((strategy) => ({
      strategy,
      stages: [...STRATEGIES[strategy].stages],
      oracle: new Oracle(chase.graph),
      steps: steps * STRATEGIES[strategy].share,
      rounds: 0,
      nextFlood: FIRST_FLOOD,
    }));
  }

  /** Gives the strategies turns, and returns the one that ends it. Throws `OutOfTime`, `GaveUp`. */
  run(): Strategy {
    for (let lanes = this.lanes; lanes.length > 0; ) {
      for (const lane of lanes) {
        this.turn(lane);
        if (this.objective.done) return lane.strategy;
      }
      lanes = lanes.filter(({ stages }) => stages.length > 0);
    }
    throw new GaveUp(UNDECIDED);
  }

  dispose(): void {
    for (const { oracle } of this.lanes) oracle.dispose();
  }

  /** Works on one stage. If that is not enough to finish it, the next turn is twice as long. */
  private turn(lane: Lane): void {
    const { budget } = this.chase;
    const { stages } = lane;
    const outer = budget.limit;
    budget.limit = Math.min(outer, budget.spent + lane.steps);
    this.chase.oracle = lane.oracle;
    try {
      this.pursue(lane, stages[0]);
      if (this.objective.done) return;
      stages.splice(0, stages[0].delay > 0 && this.replayer.overgrown ? stages.length : 1);
      this.objective.takeStock?.();
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      if (budget.deadline.remaining === 0 || budget.spent >= outer) throw error;
      lane.steps *= 2;
    } finally {
      budget.limit = outer;
    }
  }

  /** Returns when the objective is reached, or the stage has no more to give. */
  private pursue(lane: Lane, stage: Stage): void {
    const { chase, replayer, objective } = this;
    const { oracle } = lane;
    while (!objective.done) {
      chase.budget.check();
      const isGuided = this.isSpent;
      if (isGuided) {
        if (!this.solve(stage) || objective.done) return;
        this.rewind();
      }
      this.isSpent = true;
      replayer.replay(stage, (chooser) => objective.prepare?.(chooser));
      for (const clash of chase.clashes) oracle.explain(clash);
      objective.review?.();
      let advanced = false;
      replayer.showModel(stage, (whole) => {
        advanced = objective.accept(whole);
      });
      if (advanced) objective.review?.();
      else if (oracle.hasNews) this.flood(lane, stage);
      else if (isGuided) return;
    }
  }

  /** Thrift's graphs are small, and it drops a guess only on what the solver knows. */
  private flood(lane: Lane, stage: Stage): void {
    const { graph, progress } = this.chase;
    const isDue = ++lane.rounds === lane.nextFlood;
    if (isDue) lane.nextFlood *= 2;
    if (progress.refuted || !(isDue || stage.thrifty)) return;
    this.replayer.flood(stage, Math.max(lane.rounds, FIRST_FLOOD) * (1000 + graph.trail.length));
  }

  /** Finds a solution to replay, unless the objective is reached. False if the stage has none. */
  private solve(stage: Stage): boolean {
    const { objective, replayer } = this;
    const { oracle, budget } = this.chase;
    const guess = replayer.guess(stage);
    let isWrong = false;
    for (let wishes = objective.wishes(); !objective.done; ) {
      const guesses: number[] = stage.thrifty ? [...replayer.thrift.guesses] : [];
      if (!isWrong) guesses.push(guess);
      const assumed = guesses.filter((atom) => oracle.knows(atom));
      const literals = assumed.map((atom) => oracle.variable(atom));
      if (oracle.solve(wishes ? [oracle.some(wishes), ...literals] : literals, budget)) break;
      const core = assumed.filter((atom) => oracle.core.has(oracle.variable(atom)));
      if (core.length === 0) {
        objective.impossible();
        wishes = objective.wishes();
      } else if (core[0] === guess) isWrong = true;
      else for (const atom of core) replayer.thrift.drop(atom);
    }
    return !isWrong;
  }
}
