import { Blocking } from './blocking.js';
import type { Chase, Duty } from './chase.js';
import { Chooser } from './choose.js';
import { addWitnesses, isMet, isQuick } from './counting.js';
import { flood } from './flood.js';
import { foldIntoRoots, isWhole, unravels } from './folding.js';
import { Thrift } from './thrift.js';
import { UnnamedValues } from './unnamed-values.js';

/** How a stretch of the search builds its graphs. */
export interface Stage {
  /** How late blocking comes. */
  readonly delay: number;
  /** If not 0, each witness is guessed to be a constant or one of this many other objects. */
  readonly pool: number;
  /** Whether witnesses come only where the neighbours that a node has cannot do. */
  readonly thrifty: boolean;
}

/** With a clash in hand, witnesses only serve to find more of them. */
const NODES_AFTER_A_CLASH = 2000;
const NODES_WHEN_DELAYED = 20_000;
const CONSTANTS_IN_A_POOL = 24;

/** Builds graphs for one question, and judges whether they show a model. */
export class Replayer {
  readonly values: UnnamedValues;
  chooser: Chooser;
  /** Whether the latest graph was cut short for its size. */
  overgrown = false;
  private readonly blocking: Blocking;
  readonly thrift: Thrift;
  private blockers: ReadonlyMap<number, number> = new Map();

  constructor(
    private readonly chase: Chase,
    private readonly hints: Uint8Array,
  ) {
    this.values = new UnnamedValues(chase);
    this.blocking = new Blocking(chase);
    this.thrift = new Thrift(chase);
    this.chooser = new Chooser(chase, hints);
  }

  /** The premise of the stage's guesses, which differs within a strategy. */
  guess(stage: Stage): number {
    return this.chase.atoms.ground(this.chase.atoms.relations.guess, [stage.delay + stage.pool]);
  }

  /** Extends the graph until nothing is left to do. `prepare` may assume atoms first. */
  replay(stage: Stage, prepare: (chooser: Chooser) => void): void {
    const { chase } = this;
    const { graph, atoms } = chase;
    chase.oracle.startReplay();
    this.chooser = new Chooser(chase, this.hints);
    this.overgrown = false;
    prepare(this.chooser);
    if (graph.byRelation.size(atoms.relations.object.id) === 0) {
      const someone = atoms.terms.spare();
      chase.introduce(someone);
      chase.assert(atoms.ground(atoms.relations.object, [someone]));
    }
    let most = stage.delay > 0 ? 10 * graph.nodes.length + NODES_WHEN_DELAYED : Infinity;
    for (let grew = true; grew; ) {
      this.confine(stage);
      this.chooser.settle();
      if (chase.progress.refuted) return;
      if (chase.clashes.length > 0)
        most = Math.min(most, 2 * graph.nodes.length + NODES_AFTER_A_CLASH);
      this.overgrown = graph.nodes.length > most;
      if (this.overgrown) return;
      const { unmet, blockers } = this.blocking.sweep(stage.delay);
      this.blockers = blockers;
      grew = this.addWitnesses(unmet, stage) || this.nameValues(stage);
      // A witness that exists and does not count leaves the graph unfinished.
      this.overgrown = !grew && unmet.length > 0;
    }
  }

  /** If the graph has no clash and shows a model, calls `use` while it holds that model. */
  showModel(stage: Stage, use: (whole: boolean) => void): boolean {
    const { chase, blockers } = this;
    if (chase.clashes.length > 0 || this.overgrown) return false;
    const whole = blockers.size === 0 || isWhole(chase);
    const rules = whole ? [] : chase.rules.filter((rule) => !rule.local);
    if (rules.length === 0) {
      use(whole);
      return true;
    }
    const mark = chase.mark();
    let shown = unravels(chase, blockers, rules);
    if (shown) use(false);
    else {
      chase.undo(mark);
      foldIntoRoots(chase, blockers);
      do this.chooser.settle();
      while (chase.clashes.length === 0 && this.nameValues(stage));
      shown = chase.clashes.length === 0 && isWhole(chase);
      if (shown) use(true);
    }
    chase.undo(mark);
    return shown;
  }

  flood(stage: Stage, most: number): void {
    flood(this.chase, most, (duty) => {
      if (isQuick(duty.bound)) addWitnesses(this.chase, duty);
      else if (stage.thrifty) this.thrift.makeDo(duty);
    });
  }

  private addWitnesses(unmet: readonly Duty[], stage: Stage): boolean {
    const { chase } = this;
    let grew = false;
    for (const duty of unmet) {
      if (chase.progress.refuted) break;
      if (!chase.graph.isAlive(duty.node) || isMet(chase.graph, duty.node, duty.bound)) continue;
      if ((stage.thrifty && this.thrift.makeDo(duty)) || addWitnesses(chase, duty)) grew = true;
      // The witness of one bound often meets the next.
      chase.propagate();
    }
    return grew;
  }

  /** Guesses that each object of a tree is in the stage's pool, if it has one. */
  private confine(stage: Stage): void {
    if (stage.pool === 0) return;
    const { chase } = this;
    const { graph, atoms } = chase;
    const pool = this.pool(stage);
    for (const node of graph.nodes) {
      if (graph.isRoot(node) || !graph.isAlive(node) || graph.terms.isData(node)) continue;
      chase.budget.step(pool.length);
      const head = pool.map((object) => atoms.same(node, object));
      chase.conclude([this.assumeGuess(stage), atoms.ground(atoms.relations.object, [node])], head);
    }
  }

  private pool(stage: Stage): number[] {
    const { terms, nodes } = this.chase.graph;
    const constants = nodes.filter((node) => terms.isConstant(node) && !terms.isData(node));
    const spares = Array.from({ length: stage.pool }, (_, index) => terms.spare(index));
    return [...spares, ...constants.slice(-CONSTANTS_IN_A_POOL)];
  }

  private nameValues(stage: Stage): boolean {
    return this.values.name(() => this.assumeGuess(stage), 4 * (1 + stage.delay + stage.pool));
  }

  private assumeGuess(stage: Stage): number {
    const guess = this.guess(stage);
    this.chase.graph.keep(guess);
    return guess;
  }
}
