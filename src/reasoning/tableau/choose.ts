import { type Instance, TRUE } from './atoms.js';
import type { Chase } from './chase.js';
import { breach } from './counting.js';

/** How many heads that do not clash are compared before the best is taken. */
const MOST_COMPARED = 3;
const LONG_HEAD = 8;
const WEIGHT_OF_REGRET = 1000;

/** Makes a chase's choices: as the solver's solution says, and else by trying the heads. */
export class Chooser {
  /** Long heads tend to list the same individuals, so trials resume where they last succeeded. */
  private resumeAt = 0;

  /** `hints` marks the atoms of an earlier model, which are tried first. */
  constructor(
    private readonly chase: Chase,
    private readonly hints: Uint8Array,
  ) {}

  /** Propagates and chooses until only witnesses are missing. */
  settle(): void {
    const { chase } = this;
    chase.propagate();
    while (chase.progress.chosen < chase.choices.length && !chase.progress.refuted) {
      const choice = chase.choices[chase.progress.chosen++];
      if ('head' in choice) this.choose(choice);
      else {
        const instance = breach(chase, choice, true) as Instance | undefined;
        if (!instance) continue;
        if (instance.head.length > 1) this.choose(instance);
        else chase.conclude(instance.body, instance.head);
        chase.propagate();
        if (instance.head.length > 0) chase.watch(choice.node, choice.bound);
      }
      chase.propagate();
    }
  }

  /** Keeps the atom unless that clashes at once, in which case the solver learns why. */
  attempt(atom: number, reason?: Instance): boolean {
    const { chase } = this;
    const mark = chase.mark();
    const before = chase.clashes.length;
    chase.graph.keep(atom, reason);
    chase.propagate();
    if (chase.clashes.length === before) return true;
    chase.oracle.explain(chase.clashes[before]);
    chase.undo(mark);
    return false;
  }

  private choose(instance: Instance): void {
    const { graph, oracle } = this.chase;
    const { body, head } = instance;
    if (!body.every((atom) => graph.isLive(atom)) || head.some((atom) => this.holds(atom))) return;
    const wanted = head.find((atom) => oracle.value(atom));
    // If that clashes, the solver has learned something, and the replay need not follow it further.
    if (wanted !== undefined && this.attempt(wanted, instance)) return;
    graph.keep(this.best(instance), instance);
  }

  /** The head that does the least harm. It may already have been kept. */
  private best(instance: Instance): number {
    const { chase } = this;
    const mark = chase.mark();
    const order = this.order(instance.head);
    let [best, least, compared] = [order[0], Number.POSITIVE_INFINITY, 0];
    for (const atom of order) {
      if (!this.attempt(atom, instance)) continue;
      const harm =
        (chase.progress.regret - mark.progress.regret) * WEIGHT_OF_REGRET +
        (this.isHint(atom) ? 0 : chase.progress.strain - mark.progress.strain);
      if (harm < least) [best, least] = [atom, harm];
      const isLast = ++compared === MOST_COMPARED || atom === order.at(-1);
      if (best !== atom || (harm > 0 && !isLast)) chase.undo(mark);
      if (harm === 0 || isLast) break;
    }
    if (order.length > LONG_HEAD) this.resumeAt = instance.head.indexOf(best);
    return best;
  }

  private order(head: readonly number[]): number[] {
    const { oracle, atoms } = this.chase;
    const start = head.length > LONG_HEAD ? this.resumeAt % head.length : 0;
    const rank = (atom: number): number => {
      if (oracle.value(atom) === false) return 3;
      return this.isHint(atom) ? 0 : 1 + Math.sign(atoms.relation(atom).atLeast.length);
    };
    return [...head.slice(start), ...head.slice(0, start)].sort((a, b) => rank(a) - rank(b));
  }

  private isHint(atom: number): boolean {
    return atom < this.hints.length && this.hints[atom] === 1;
  }

  /** Whether the graph has the atom, perhaps under the nodes that its constants have become. */
  private holds(atom: number): boolean {
    const { graph, atoms } = this.chase;
    if (graph.isKept(atom)) return true;
    const relation = atoms.relation(atom);
    if (relation === atoms.relations.allOf) return atoms.args(atom).every((a) => this.holds(a));
    if (graph.isLive(atom)) return false;
    const nodes = atoms.args(atom).map((term) => graph.find(term));
    const restated = atoms.ground(relation, nodes);
    return restated === TRUE || graph.isKept(restated);
  }
}
