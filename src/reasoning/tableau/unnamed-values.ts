import type { DataRange } from '../../logic/axioms.js';
import { RangeTooHard, sampleValues } from '../../logic/ranges.js';
import type { Literal } from '../../logic/terms.js';
import { valueKey } from '../../logic/values.js';
import { GaveUp } from './budget.js';
import type { Chase } from './chase.js';

/** A live witness of a data property, with the atoms that put it in ranges. */
interface Unnamed {
  readonly node: number;
  readonly atoms: readonly number[];
  /** The same for witnesses with the same ranges. */
  readonly key: string;
}

interface Sample {
  readonly values: readonly Literal[];
  /** Whether the ranges share no other value. */
  readonly all: boolean;
}

/**
 * An unnamed value may stay one if its ranges leave room for it to differ from every other value
 * in the graph, with one to spare. Otherwise it is one of the few that they allow.
 */
export class UnnamedValues {
  private readonly samples = new Map<string, Sample>();

  constructor(private readonly chase: Chase) {}

  /**
   * Asks each value that cannot stay unnamed to be a literal, and returns whether there was one.
   * One that a test waits on must be among the first `tries` of its range, given the `guess`.
   */
  name(guess: () => number, tries: number): boolean {
    const { chase } = this;
    const unnamed = this.unnamed();
    const waiting = new Set(chase.unknown);
    const roomy = new Map<string, boolean>();
    const size = (): number => chase.graph.trail.length + chase.choices.length;
    const before = size();
    for (const one of unnamed) {
      if (!roomy.has(one.key)) {
        roomy.set(one.key, this.unused(one, unnamed.length + 1).length > unnamed.length);
      }
      if (roomy.get(one.key) && !waiting.has(one.node)) continue;
      const { values, all } = this.sample(one, tries + 1);
      const isGuess = roomy.get(one.key) && !all;
      const head = (isGuess ? values.slice(0, tries) : values).map((value) => {
        chase.budget.step();
        return chase.atoms.same(one.node, chase.atoms.terms.value(value));
      });
      chase.conclude(isGuess ? [guess(), ...one.atoms] : one.atoms, head);
    }
    return size() > before;
  }

  /** A different value for each that has stayed unnamed. */
  assign(): Map<number, Literal> {
    const unnamed = this.unnamed();
    const supplies = new Map<string, Literal[]>();
    const taken = new Set<string>();
    const assigned = new Map<number, Literal>();
    for (const one of unnamed) {
      const supply = supplies.get(one.key) ?? this.unused(one, unnamed.length).reverse();
      supplies.set(one.key, supply);
      let value = supply.pop() as Literal;
      while (taken.has(valueKey(value))) value = supply.pop() as Literal;
      taken.add(valueKey(value));
      assigned.set(one.node, value);
    }
    return assigned;
  }

  private unnamed(): Unnamed[] {
    const { graph, atoms } = this.chase;
    const { terms } = graph;
    return graph.nodes
      .filter((node) => terms.isData(node) && !terms.isRigid(node) && graph.isAlive(node))
      .map((node) => {
        const ranges = graph.atomsAbout(node).filter((atom) => atoms.relation(atom).range);
        const ids = ranges.map((atom) => atoms.relation(atom).id);
        return { node, atoms: ranges, key: ids.sort().join() };
      });
  }

  /** At least `count` values that are not in the graph, or all that there are. */
  private unused(one: Unnamed, count: number): Literal[] {
    const { graph } = this.chase;
    for (let wanted = count; ; wanted *= 2) {
      const { values, all } = this.sample(one, wanted);
      const unused = values.filter((value) => {
        const term = graph.terms.findValue(value);
        return term < 0 || !graph.isPresent(term);
      });
      if (all || unused.length >= count) return unused;
    }
  }

  private sample({ key, atoms }: Unnamed, count: number): Sample {
    const known = this.samples.get(key);
    if (known && (known.all || known.values.length >= count)) return known;
    this.chase.budget.check();
    const ranges = atoms.map((atom) => this.chase.atoms.relation(atom).range as DataRange);
    try {
      const values = sampleValues(ranges, count);
      const sample = { values, all: values.length < count };
      this.samples.set(key, sample);
      return sample;
    } catch (error) {
      if (!(error instanceof RangeTooHard)) throw error;
      throw new GaveUp('The patterns on one data value are too hard to satisfy together.');
    }
  }
}
