import { stronglyConnected } from '../../datalog/graph.js';
import type { Work } from '../../datalog/task.js';
import type { Node, Premise } from '../../repairs/derivations.js';
import type { FactId } from '../../repairs/facts.js';
import { Undecided } from '../../repairs/turns.js';
import type { Circuit } from './circuit.js';
import { type Compiling, settleCycle } from './cycles.js';
import { AND, type Diagram, Diagrams, FALSE, OR, TooManyNodes, TRUE, XOR } from './diagrams.js';
import { type Components, type Order, ordersFor } from './orders.js';

const FEWEST_NODES = 1 << 18;
/** These take about 350 MB. */
const MOST_NODES = 1 << 23;

const TOO_LARGE = 'The rows that are left depend on too many entangled choices to be weighed.';
const CIRCULAR = 'What a rule puts under "not" depends on what it concludes.';

/** Hears of each goal that can hold at all. */
type Report = (goal: Node, probability: number) => void;

/**
 * Compiles each goal to a decision diagram, and reads off its probability. When the diagrams outgrow
 * their room, the goals that are left start afresh under the next order of the variables.
 */
export function* weigh(
  circuit: Circuit,
  goals: readonly Node[],
  chanceOf: (fact: FactId) => number,
  report: Report,
): Work {
  const open = new Set(goals);
  let room = Math.min(MOST_NODES, Math.max(FEWEST_NODES, 8 * circuit.bodies.length));
  for (let attempt = 0, idle = 0; open.size > 0; attempt++) {
    const parts = stronglyConnected(open, (premise) => circuit.inputsOf(premise));
    const orders = ordersFor(parts);
    const before = open.size;
    yield;
    try {
      const order = orders[attempt % orders.length];
      yield* new Compiler(circuit, chanceOf, order, open, parts, room).run(report);
    } catch (error) {
      if (!(error instanceof TooManyNodes)) throw error;
    }
    idle = room === MOST_NODES && open.size === before ? idle + 1 : 0;
    if (idle >= orders.length) throw new Undecided(TOO_LARGE);
    if ((attempt + 1) % orders.length === 0) room = Math.min(MOST_NODES, 4 * room);
  }
}

class Compiler implements Compiling {
  readonly diagrams: Diagrams;
  readonly values = new Map<Premise, Diagram>();
  private readonly variables = new Map<Premise, number>();

  constructor(
    readonly circuit: Circuit,
    private readonly chanceOf: (fact: FactId) => number,
    order: Order,
    private readonly open: Set<Node>,
    private readonly parts: Components,
    room: number,
  ) {
    const facts = order(circuit, [...open], parts).filter(
      (premise) => premise < 0 && !circuit.negations.has(premise),
    );
    for (const [index, fact] of facts.entries()) this.variables.set(fact, index);
    this.diagrams = new Diagrams(
      facts.map((fact) => chanceOf(~fact)),
      room,
    );
  }

  *run(report: Report): Work {
    let exits: Set<Premise> | undefined;
    for (const [index, part] of this.parts.entries()) {
      if (index % 1024 === 0) yield;
      if (part.length === 1) this.values.set(part[0], yield* this.diagramOf(part[0]));
      else if (part.some((node) => this.circuit.negations.has(node))) throw new Undecided(CIRCULAR);
      else {
        exits ??= this.exits();
        yield* settleCycle(this, part, exits);
      }
      for (const node of part) {
        const value = this.values.get(node) ?? FALSE;
        if (this.open.delete(node) && value !== FALSE)
          report(node, this.diagrams.probability(value));
      }
    }
  }

  private *diagramOf(premise: Premise): Work<Diagram> {
    const { circuit, diagrams, values } = this;
    const negated = circuit.negations.get(premise);
    if (negated !== undefined)
      return yield* diagrams.apply(XOR, TRUE, values.get(negated) ?? FALSE);
    if (premise < 0) {
      const chance = this.chanceOf(~premise);
      if (chance === 0 || chance === 1) return chance === 0 ? FALSE : TRUE;
      return diagrams.variable(this.variables.get(premise) as number);
    }
    return yield* this.anyOf(circuit.bodies[premise]);
  }

  /** Joins halves, so that a long disjunction is cheap whichever way its variables run. */
  *anyOf(bodies: readonly (readonly Premise[])[], from = 0, to = bodies.length): Work<Diagram> {
    const { diagrams, values } = this;
    if (to - from > 1) {
      const middle = (from + to) >> 1;
      const left = yield* this.anyOf(bodies, from, middle);
      return yield* diagrams.apply(OR, left, yield* this.anyOf(bodies, middle, to));
    }
    let all = to > from ? TRUE : FALSE;
    for (const premise of bodies[from] ?? []) {
      const value = values.get(premise) ?? FALSE;
      all = all === TRUE ? value : yield* diagrams.apply(AND, all, value);
    }
    return all;
  }

  /** The goals, and the nodes that another component reads. */
  private exits(): Set<Premise> {
    const exits = new Set<Premise>(this.open);
    for (const part of this.parts) {
      const inside = new Set(part);
      for (const node of part) {
        for (const input of this.circuit.inputsOf(node)) if (!inside.has(input)) exits.add(input);
      }
    }
    return exits;
  }
}
