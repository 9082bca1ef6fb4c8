import type { Chase, Duty } from './chase.js';
import { isStranger } from './counting.js';

/**
 * Keeps trees small. Before a bound gets a witness, it is guessed that the node itself, or a
 * neighbour that it already has, will do. A guess is dropped when it is part of a proof that there is no such model.
 */
export class Thrift {
  /** The guesses that still stand. */
  readonly guesses = new Set<number>();
  private readonly dropped = new Set<number>();

  constructor(private readonly chase: Chase) {}

  /** Asks a neighbour to meet the bound, and returns whether that guess stands. */
  makeDo({ node, bound }: Duty): boolean {
    const { graph, atoms } = this.chase;
    const { filler } = bound;
    if (bound.data || bound.count > 1 || !filler) return false;
    const neighbours = graph
      .atomsWith(bound.edge, bound.from, node)
      .map((edge) => atoms.table.item(edge, 1 - bound.from))
      .filter((other) => !isStranger(graph, node, other))
      .sort((a, b) => a - b);
    const when = graph.lookUp(bound.when, [node]);
    const guess = atoms.ground(atoms.relations.guess, [node, bound.id, ...neighbours]);
    if (this.dropped.has(guess)) return false;
    this.guesses.add(guess);
    graph.keep(guess);
    const loop = [atoms.ground(bound.edge, [node, node]), atoms.ground(filler, [node])];
    const head = neighbours.map((other) => atoms.ground(filler, [other]));
    this.chase.conclude([guess, when], [...head, atoms.ground(atoms.relations.allOf, loop)]);
    return true;
  }

  drop(guess: number): void {
    this.guesses.delete(guess);
    this.dropped.add(guess);
  }
}
