import { pushTo, reachable } from '../normal/graph.js';
import type { FactId } from './facts.js';

/** A derived atom, numbered from 0. */
export type Node = number;

/** A node, or the complement `~id` of an asserted fact's number. */
export type Premise = number;

/** Ground Horn rules: for each atom, every way to derive it in one step. */
export class Derivations {
  readonly bodies: (readonly Premise[])[][] = [];

  add(...bodies: (readonly Premise[])[]): Node {
    return this.bodies.push(bodies) - 1;
  }

  /** The goals, and all atoms and facts that may have a part in deriving them. */
  behind(goals: Iterable<Node>): { nodes: Node[]; facts: FactId[] } {
    const all = [...reachable(goals, (premise) => this.bodies[premise]?.flat())];
    return {
      nodes: all.filter((premise) => premise >= 0),
      facts: all.filter((premise) => premise < 0).map((premise) => ~premise),
    };
  }

  /** Those of the nodes that follow from the kept facts (Dowling and Gallier 1984). */
  following(nodes: readonly Node[], keeps: (fact: FactId) => boolean): Set<Node> {
    const waiting = new Map<Node, { head: Node; missing: number }[]>();
    const derived = new Set<Node>();
    for (const head of nodes) {
      for (const body of this.bodies[head]) {
        if (body.some((premise) => premise < 0 && !keeps(~premise))) continue;
        const atoms = body.filter((premise) => premise >= 0);
        const step = { head, missing: atoms.length };
        for (const atom of atoms) pushTo(waiting, atom, step);
        if (atoms.length === 0) derived.add(head);
      }
    }
    for (const node of derived) {
      for (const step of waiting.get(node) ?? []) if (--step.missing === 0) derived.add(step.head);
    }
    return derived;
  }

  /** A node for each n from 1 up, which holds when n of these do: a totaliser (Bailleux and Boufkhad 2003). */
  counter(nodes: readonly Node[]): Node[] {
    if (nodes.length <= 1) return [...nodes];
    const half = nodes.length >> 1;
    const [left, right] = [this.counter(nodes.slice(0, half)), this.counter(nodes.slice(half))];
    const sums = nodes.map(() => this.add());
    for (const side of [left, right]) {
      for (const [index, node] of side.entries()) this.bodies[sums[index]].push([node]);
    }
    for (const [i, one] of left.entries()) {
      for (const [j, other] of right.entries()) this.bodies[sums[i + j + 1]].push([one, other]);
    }
    return sums;
  }
}
