import type { Predicate } from '../../logic/facts.js';
import type { Transition } from '../datalog/program.js';
import { type Automaton, atomOf, backwards, edgeOf } from '../normal/automaton.js';
import { type Builder, bound, X, Y } from '../normal/builder.js';
import { holdsOf, nameOf, type PremiseOrWalk, reversed, substitute } from '../normal/clauses.js';
import { type Link, linksIn, testsOnX } from './fold.js';
import type { Forest } from './forest.js';
import { loopsOf } from './loops.js';

const MOST_MARKS = 3000;
/** Each pair of marks is compared on each half. */
const MOST_COMPARISONS = 100_000_000;

export class TooManyWays extends Error {}

/** For link i, the state of the half from its start at 2i, and of that from its end at 2i + 1. */
type Halves = readonly (number | undefined)[];

/**
 * A class of objects: these variables have a match at or below the object, and each link that is
 * not finished has been walked from there up to it.
 */
export interface Mark {
  readonly variables: readonly string[];
  readonly halves: Halves;
  /** What holds of an object X that has the mark. */
  readonly tests: readonly PremiseOrWalk[];
}

/**
 * Matches variables that form cycles inside a tree of witnesses, from the leaves upwards. It is
 * the clipping of Eiter et al. (2012) and the marking of Ortiz (2010, chapter 6), written as Horn
 * clauses that are true in every model, so that all tiers can run them.
 */
export class Marks {
  /** The marks that an object gets from one of its witnesses. */
  readonly arrived: Mark[] = [];
  /** The marks of a whole match. */
  readonly finished: Mark[] = [];
  readonly links: readonly Link[];
  private readonly all = new Map<string, Mark>();
  private readonly sides: readonly Automaton[];
  private readonly loops: readonly (readonly Transition[])[];
  private readonly id: Predicate;

  constructor(
    variables: readonly string[],
    body: readonly PremiseOrWalk[],
    private readonly forest: Forest,
    private readonly out: Builder,
  ) {
    this.id = out.fresh(0);
    this.links = linksIn(body);
    this.sides = this.links.flatMap(({ automaton }) => [automaton, backwards(automaton)]);
    this.loops = this.links.flatMap(({ automaton }) => {
      const transitions = loopsOf(automaton, forest, out);
      return [transitions, backwards({ ...automaton, transitions }).transitions];
    });
    for (const name of variables) this.start(name, testsOnX(body, name, out));
    const done: Mark[] = [];
    for (const mark of this.all.values()) {
      const comparisons = (done.length ** 2 / 2) * this.sides.length;
      if (this.all.size > MOST_MARKS || comparisons > MOST_COMPARISONS) throw new TooManyWays();
      if (mark.halves.every((state) => state === undefined)) this.finished.push(mark);
      else this.extend(mark, done);
      done.push(mark);
    }
  }

  private start(name: string, tests: readonly PremiseOrWalk[]): void {
    const ends = this.links.flatMap(({ from, to }) => [from, to]);
    const options = ends.map((term, side) =>
      nameOf(term) === name ? this.sides[side].initial : [undefined],
    );
    for (const halves of product<number | undefined>(options)) {
      this.all.set(`start ${name} ${halves}`, { variables: [name], halves: closed(halves), tests });
    }
  }

  private extend(mark: Mark, earlier: readonly Mark[]): void {
    mark.halves.forEach((state, side) => {
      for (const loop of this.loops[side].filter(({ from }) => from === state)) {
        this.derive(mark.variables, mark.halves.with(side, loop.to), [
          ...mark.tests,
          atomOf(loop, X, X),
        ]);
      }
    });
    for (const steps of this.stepsUp(mark)) this.moveUp(mark, steps);
    for (const other of earlier) this.join(mark, other);
  }

  /** Each way for all halves to take the one edge to the parent. */
  private stepsUp(mark: Mark): (Transition | undefined)[][] {
    let ways: (Transition | undefined)[][] = [[]];
    mark.halves.forEach((state, side) => {
      const options =
        state === undefined
          ? [undefined]
          : this.sides[side].transitions.filter((t) => t.from === state && t.move !== 'stay');
      ways = ways
        .flatMap((way) => options.map((step) => [...way, step]))
        .filter((way) => this.forest.allows(way.flatMap((t) => (t ? [reversed(edgeOf(t))] : []))));
      if (ways.length > MOST_MARKS) throw new TooManyWays();
    });
    return ways;
  }

  private moveUp({ variables, tests }: Mark, steps: readonly (Transition | undefined)[]): void {
    const halves = closed(steps.map((step) => step?.to));
    const name = this.out.define([this.id, 'arrived', variables, halves], 1, (key) => {
      this.arrived.push({ variables, halves, tests: [holdsOf(key, X)] });
      this.derive(variables, halves, [holdsOf(key, X)]);
    });
    const edges = steps.flatMap((step) => (step ? [atomOf(step, Y, X)] : []));
    const body = [...tests.map((test) => substitute(test, X.name, Y)), ...edges];
    this.out.clauses.push({ body, head: [holdsOf(name, X)], belowOnly: true });
  }

  /** Two matches need to be joined only where a link between them is finished. */
  private join(a: Mark, b: Mark): void {
    const meet = a.halves.some(
      (state, side) => state !== undefined && state === b.halves[side ^ 1],
    );
    if (!meet || a.variables.some((name) => b.variables.includes(name))) return;
    const halves = a.halves.map((state, side) => state ?? b.halves[side]);
    this.derive([...a.variables, ...b.variables].sort(), halves, [...a.tests, ...b.tests]);
  }

  private derive(variables: readonly string[], open: Halves, body: readonly PremiseOrWalk[]): void {
    const halves = closed(open);
    const name = this.out.define([this.id, variables, halves], 1, (key) =>
      this.all.set(key, { variables, halves, tests: [holdsOf(key, X)] }),
    );
    this.out.add(bound(body), holdsOf(name, X));
  }
}

/** A link is finished when its halves meet in one state. */
function closed(halves: Halves): Halves {
  return halves.map((state, side) => (state === halves[side ^ 1] ? undefined : state));
}

export function product<Item>(options: readonly (readonly Item[])[]): Item[][] {
  return options.reduce<Item[][]>(
    (ways, items) => ways.flatMap((way) => items.map((item) => [...way, item])),
    [[]],
  );
}
