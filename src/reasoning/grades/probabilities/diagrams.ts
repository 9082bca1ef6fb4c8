import type { Work } from '../../datalog/task.js';

/** A node of a `Diagrams`. Equal functions are the same node. */
export type Diagram = number;

export const FALSE: Diagram = 0;
export const TRUE: Diagram = 1;

export const AND = 0;
export const OR = 1;
export const XOR = 2;
type Operation = typeof AND | typeof OR | typeof XOR;

export class TooManyNodes extends Error {}

const STEPS_A_TURN = 1 << 14;
const MOST_CACHED = 1 << 22;
/** Marks a frame of the stack whose branches have yet to be visited. */
const UNVISITED = -1;

/**
 * Reduced ordered binary decision diagrams (Bryant 1986) over independent variables. A variable is
 * a number, and greater ones are tested first.
 */
export class Diagrams {
  private size = 2;
  private steps = 0;
  /** A variable, its two branches and the next node in the same bucket. */
  private nodes = new Int32Array(4 << 10).fill(-1, 0, 8);
  private masses = new Float64Array(1 << 10).fill(1, TRUE, TRUE + 1);
  private buckets = new Int32Array(1 << 10);
  /** Operation, operands and result. An entry may be overwritten. */
  private cache = new Int32Array(4 << 10);
  private written = 0;

  constructor(
    /** The probability of each variable. */
    private readonly chances: readonly number[],
    private readonly mostNodes: number,
  ) {}

  variable(index: number): Diagram {
    return this.node(index, FALSE, TRUE);
  }

  probability(diagram: Diagram): number {
    return this.masses[diagram];
  }

  /** It keeps its own stack, since a diagram can be as deep as there are facts. */
  *apply(operation: Operation, first: Diagram, second: Diagram): Work<Diagram> {
    const frames = [first, second, UNVISITED];
    const results: Diagram[] = [];
    while (!this.advance(operation, frames, results)) yield;
    return results[0];
  }

  /** Whether the work was finished within this turn. */
  private advance(operation: Operation, frames: number[], results: Diagram[]): boolean {
    while (frames.length > 0) {
      if (++this.steps % STEPS_A_TURN === 0) return false;
      const tested = frames.pop() as number;
      const one = frames.pop() as number;
      const other = frames.pop() as number;
      const a = Math.min(one, other);
      const b = Math.max(one, other);
      if (tested !== UNVISITED) {
        const low = results.pop() as Diagram;
        const result = this.node(tested, low, results.pop() as Diagram);
        this.remember(operation, a, b, result);
        results.push(result);
        continue;
      }
      const known = this.known(operation, a, b);
      if (known >= 0) {
        results.push(known);
        continue;
      }
      const { nodes } = this;
      const top = Math.max(nodes[4 * a], nodes[4 * b]);
      const splitsA = nodes[4 * a] === top;
      const splitsB = nodes[4 * b] === top;
      frames.push(a, b, top);
      frames.push(splitsA ? nodes[4 * a + 1] : a, splitsB ? nodes[4 * b + 1] : b, UNVISITED);
      frames.push(splitsA ? nodes[4 * a + 2] : a, splitsB ? nodes[4 * b + 2] : b, UNVISITED);
    }
    return true;
  }

  /** The result if it needs no work, and else -1. `a` is at most `b`. */
  private known(operation: Operation, a: Diagram, b: Diagram): Diagram {
    if (a === b) return operation === XOR ? FALSE : a;
    if (a === FALSE) return operation === AND ? FALSE : b;
    if (a === TRUE && operation !== XOR) return operation === AND ? b : TRUE;
    const { cache } = this;
    const at = 4 * slotOf(operation, a, b, cache.length >> 2);
    return cache[at] === operation && cache[at + 1] === a && cache[at + 2] === b
      ? cache[at + 3]
      : -1;
  }

  private remember(operation: Operation, a: Diagram, b: Diagram, result: Diagram): void {
    // A cache that forgets much makes an operation exponential, even one whose result is small.
    if (++this.written > this.cache.length >> 3 && this.cache.length < 4 * MOST_CACHED) {
      this.cache = new Int32Array(2 * this.cache.length);
      this.written = 0;
    }
    const { cache } = this;
    const at = 4 * slotOf(operation, a, b, cache.length >> 2);
    cache[at] = operation;
    cache[at + 1] = a;
    cache[at + 2] = b;
    cache[at + 3] = result;
  }

  private node(variable: number, low: Diagram, high: Diagram): Diagram {
    if (low === high) return low;
    if (this.size === this.buckets.length) this.grow();
    const { nodes, buckets, masses } = this;
    const slot = slotOf(variable, low, high, buckets.length);
    for (let node = buckets[slot]; node !== 0; node = nodes[4 * node + 3]) {
      const at = 4 * node;
      if (nodes[at] === variable && nodes[at + 1] === low && nodes[at + 2] === high) return node;
    }
    const node = this.size++;
    nodes[4 * node] = variable;
    nodes[4 * node + 1] = low;
    nodes[4 * node + 2] = high;
    nodes[4 * node + 3] = buckets[slot];
    buckets[slot] = node;
    const chance = this.chances[variable];
    masses[node] = chance * masses[high] + (1 - chance) * masses[low];
    return node;
  }

  private grow(): void {
    if (this.size >= this.mostNodes) throw new TooManyNodes();
    const [nodes, masses] = [new Int32Array(8 * this.size), new Float64Array(2 * this.size)];
    nodes.set(this.nodes);
    masses.set(this.masses);
    this.nodes = nodes;
    this.masses = masses;
    this.buckets = new Int32Array(2 * this.size);
    for (let node = 2; node < this.size; node++) {
      const slot = slotOf(nodes[4 * node], nodes[4 * node + 1], nodes[4 * node + 2], 2 * this.size);
      nodes[4 * node + 3] = this.buckets[slot];
      this.buckets[slot] = node;
    }
  }
}

/** `size` is a power of two. */
function slotOf(x: number, y: number, z: number, size: number): number {
  const sum = Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca6b) + Math.imul(z, 0xc2b2ae35);
  const mixed = Math.imul(sum ^ (sum >>> 16), 0x7feb352d);
  return (mixed ^ (mixed >>> 15)) & (size - 1);
}
