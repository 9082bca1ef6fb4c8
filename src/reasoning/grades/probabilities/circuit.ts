import type { Derivations, Node, Premise } from '../../repairs/derivations.js';
import type { FactId } from '../../repairs/facts.js';

/**
 * The lineage of rows: a formula over facts, in which a node holds if all of one of its bodies does.
 * Where it has cycles, the least fixpoint counts.
 */
export class Circuit {
  readonly bodies: (readonly Premise[])[][] = [];
  /** Each of these holds exactly when its value does not. */
  readonly negations = new Map<Premise, Premise>();

  add(...bodies: (readonly Premise[])[]): Node {
    return this.bodies.push(bodies) - 1;
  }

  not(premise: Premise): Node {
    const node = this.add();
    this.negations.set(node, premise);
    return node;
  }

  /** Takes in the derivations, and gives the number that their node 0 now has. */
  include({ bodies }: Derivations): Node {
    const offset = this.bodies.length;
    const moved = (premise: Premise): Premise => (premise < 0 ? premise : premise + offset);
    for (const ways of bodies)
      this.bodies.push(offset === 0 ? ways : ways.map((body) => body.map(moved)));
    return offset;
  }

  inputsOf(premise: Premise): Premise[] {
    const negated = this.negations.get(premise);
    if (negated !== undefined) return [negated];
    const inputs: Premise[] = [];
    if (premise >= 0) for (const body of this.bodies[premise]) inputs.push(...body);
    return inputs;
  }

  factsBehind(goals: Iterable<Premise>): FactId[] {
    const seen = new Set(goals);
    for (const premise of seen) for (const input of this.inputsOf(premise)) seen.add(input);
    return [...seen].filter((premise) => premise < 0).map((premise) => ~premise);
  }
}
