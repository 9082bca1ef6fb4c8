import { stronglyConnected } from '../../datalog/graph.js';
import type { Work } from '../../datalog/task.js';
import { pushTo } from '../../normal/graph.js';
import type { Node, Premise } from '../../repairs/derivations.js';
import type { FactId } from '../../repairs/facts.js';
import { Undecided } from '../../repairs/turns.js';
import type { Circuit } from './circuit.js';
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

class Compiler {
  private readonly diagrams: Diagrams;
  private readonly values = new Map<Premise, Diagram>();
  private readonly variables = new Map<Premise, number>();

  constructor(
    private readonly circuit: Circuit,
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
    for (const [index, part] of this.parts.entries()) {
      if (index % 1024 === 0) yield;
      if (part.length > 1) yield* this.settleCycle(part);
      else this.values.set(part[0], yield* this.valueOf(part[0]));
      for (const node of part) {
        const value = this.values.get(node) ?? FALSE;
        if (this.open.delete(node) && value !== FALSE)
          report(node, this.diagrams.probability(value));
      }
    }
  }

  private *valueOf(premise: Premise): Work<Diagram> {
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
  private *anyOf(
    bodies: readonly (readonly Premise[])[],
    from = 0,
    to = bodies.length,
  ): Work<Diagram> {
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

  /** Starts from false, and goes on until no diagram changes (Vlasselaer and others 2015). */
  private *settleCycle(part: readonly Node[]): Work {
    const { circuit, values } = this;
    if (part.some((node) => circuit.negations.has(node))) throw new Undecided(CIRCULAR);
    const readers = new Map<Premise, Node[]>();
    for (const node of part)
      for (const input of circuit.inputsOf(node)) pushTo(readers, input, node);
    const stale = new Set([...part].reverse());
    for (const node of stale) {
      stale.delete(node);
      const value = yield* this.anyOf(circuit.bodies[node]);
      if (value === (values.get(node) ?? FALSE)) continue;
      values.set(node, value);
      for (const reader of readers.get(node) ?? []) stale.add(reader);
    }
  }
}
