import { TRUE } from './atoms.js';
import { Blocking } from './blocking.js';
import type { Chase, Duty } from './chase.js';
import { Chooser } from './choose.js';
import { addWitnesses, isMet } from './counting.js';
import { foldIntoRoots, isWhole, unravels } from './folding.js';
import type { Visit } from './match.js';
import { UnnamedValues } from './unnamed-values.js';

/** How a stretch of the search builds its graphs. */
export interface Stage {
  /** Differs between stages that guess differently. */
  readonly id: number;
  /** How late blocking comes. */
  readonly delay: number;
  /** If not 0, each witness is guessed to be a constant or one of this many other objects. */
  readonly pool: number;
}

/** With a clash in hand, witnesses only serve to find more of them. */
const NODES_AFTER_A_CLASH = 2000;
const NODES_WHEN_DELAYED = 20_000;
const CONSTANTS_IN_A_POOL = 24;

class Flooded extends Error {}

/** Builds graphs for one question, and judges whether they show a model. */
export class Replayer {
  readonly values: UnnamedValues;
  chooser: Chooser;
  /** Whether the latest graph was cut short for its size. */
  overgrown = false;
  private readonly blocking: Blocking;
  private blockers: ReadonlyMap<number, number> = new Map();

  constructor(
    private readonly chase: Chase,
    private readonly hints: Uint8Array,
  ) {
    this.values = new UnnamedValues(chase);
    this.blocking = new Blocking(chase);
    this.chooser = new Chooser(chase, hints);
  }

  /** The premise of the stage's guesses. */
  guess(stage: Stage): number {
    return this.chase.atoms.ground(this.chase.atoms.relations.guess, [stage.id]);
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
      grew = this.addWitnesses(unmet) || this.nameValues(stage);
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

  /**
   * Teaches the solver up to `most` instances that some choice could fire on the graph's nodes.
   * Where each round only moves a clash along, this saves the rounds.
   */
  flood(most: number): void {
    const { chase } = this;
    const { graph, atoms, matcher } = chase;
    const mark = chase.mark();
    let left = most;
    const teach: Visit = (rule, binding, matched) => {
      const head = chase.headOf(rule, binding);
      if (!head || head.some((atom) => atom === TRUE || (atom >= 0 && atoms.isSure(atom)))) return;
      if (--left < 0) throw new Flooded();
      const open = head.filter((atom) => atom >= 0);
      chase.oracle.learn({ body: matched.slice(0, rule.body.length), head: open });
      for (const atom of open) if (atoms.relation(atom) !== atoms.relations.same) graph.keep(atom);
    };
    try {
      for (const rule of chase.rules) matcher.all(rule, teach);
      while (graph.indexed < graph.trail.length) {
        const atom = graph.trail[graph.indexed];
        graph.indexNext(graph.isLive(atom));
        if (!graph.isLive(atom)) continue;
        for (const { rule, index } of atoms.relation(atom).readers) {
          matcher.through(rule, index, atom, teach);
        }
      }
    } catch (error) {
      if (!(error instanceof Flooded)) throw error;
    }
    chase.undo(mark);
  }

  private addWitnesses(unmet: readonly Duty[]): boolean {
    const { chase } = this;
    let grew = false;
    for (const duty of unmet) {
      if (chase.progress.refuted) break;
      if (!chase.graph.isAlive(duty.node) || isMet(chase.graph, duty.node, duty.bound)) continue;
      grew = addWitnesses(chase, duty) || grew;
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
