import type { Deadline } from '../../logic/deadline.js';
import type { Inequality, IntegerSolver } from '../solvers/linear.js';
import {
  type Catalogue,
  catalogueOf,
  counts,
  type End,
  type Kind,
  type Link,
  type View,
} from './kinds.js';
import type { Count, CountingTheory } from './theory.js';

/** Larger coefficients would strain the solver's floating point. */
const LARGEST_FACTOR = 100_000;
/** The ceiling of a kind that is finite with no known limit. It is too large to enter any row. */
const SOME_NUMBER = 1e150;
const MOST_BRANCHES = 400;

/** How many objects there are of each kind, and how many pairs of each link. */
export type Census = ReadonlyMap<Kind | Link, number>;

type Terms = Inequality['terms'];

/**
 * The integer inequalities that the numbers of objects and edges in a model obey: a mosaic
 * (Lukumbuzya 2024, section 3.2) with whole kinds in the place of tiles.
 */
export class CensusProgram {
  readonly catalogue: Catalogue;
  /** The most objects that a kind needs. One that is not here may have infinitely many. */
  readonly ceilings = new Map<Kind, number>();
  private readonly variables: Map<Kind | Link, number>;
  /** The links between the same two kinds, which compete for the same pairs of objects. */
  private readonly bundles: Link[][];

  constructor(
    private readonly theory: CountingTheory,
    private readonly solver: IntegerSolver,
    private readonly deadline: Deadline,
  ) {
    this.catalogue = catalogueOf(theory, deadline);
    const { kinds, links } = this.catalogue;
    this.variables = new Map([...kinds, ...links].map((item, index) => [item, index]));
    const bundles = new Map<string, Link[]>();
    for (const link of links) {
      const key = `${this.variable(link.from)} ${this.variable(link.to)} ${link.loop}`;
      bundles.set(key, [...(bundles.get(key) ?? []), link]);
    }
    this.bundles = [...bundles.values()];
    this.findCeilings();
  }

  /** The number of objects in a class that the theory measures, for use in further rows. */
  sizeOf(name: number): Terms {
    return this.sum(this.catalogue.kinds.filter(({ classes }) => classes.has(name)));
  }

  /**
   * Numbers that a finite model may have, or `infeasible` if there is no model, finite or not.
   * Further rows may put upper limits on the sizes of classes.
   */
  solve(further: readonly Inequality[] = []): Census | 'infeasible' | 'unknown' {
    const rows = [...further, ...this.populationRows(), ...this.pairRows()];
    const endless: Inequality[] = [];
    for (const kind of this.catalogue.kinds) {
      for (const bound of kind.atLeast) rows.push({ terms: this.excess(kind, bound), least: 0 });
      for (const bound of kind.atMost) {
        const isEndless =
          !this.ceilings.has(kind) &&
          this.counted(kind, bound).some(({ other }) => !this.ceilings.has(other));
        (isEndless ? endless : rows).push({ terms: this.excess(kind, bound), most: 0 });
      }
    }
    const finite = this.search([...rows, ...endless]);
    if (finite !== 'infeasible' || endless.length === 0) return finite;
    // Between two infinite kinds the totals need not match. With those rows gone, an infinite
    // model gives a solution too: read "infinitely many" as a large enough number.
    return this.search(rows) === 'infeasible' ? 'infeasible' : 'unknown';
  }

  /** Branches on the one condition that is not linear: m and n objects make m * n pairs. */
  private search(rows: readonly Inequality[]): Census | 'infeasible' | 'unknown' {
    const costs = [...this.variables.keys()].map((item) => ('roles' in item ? 1 : 2));
    const pending: Inequality[][] = [[]];
    for (let visits = 0; visits < MOST_BRANCHES; visits++) {
      const cuts = pending.pop();
      if (!cuts) return 'infeasible';
      const values = this.solver({ costs, rows: [...rows, ...cuts] }, this.deadline);
      if (values === 'unknown') return values;
      if (values === 'infeasible') continue;
      const branches = this.branchesOn(values);
      if (!branches) return new Map([...this.variables].map(([item, at]) => [item, values[at]]));
      for (const branch of branches) pending.push([...cuts, ...branch]);
    }
    return 'unknown';
  }

  private branchesOn(values: readonly number[]): Inequality[][] | undefined {
    const value = (item: Kind | Link): number => values[this.variable(item)];
    for (const bundle of this.bundles) {
      const { from, to, loop } = bundle[0];
      const [few, many] = value(from) <= value(to) ? [from, to] : [to, from];
      const row = this.pairRow(bundle, many, value(few));
      if (loop || row.terms.reduce((sum, [at, by]) => sum + values[at] * by, 0) <= 0) continue;
      const terms = this.sum([few]);
      return [[{ terms, most: value(few) }, row], [{ terms, least: value(few) + 1 }]];
    }
    return undefined;
  }

  private populationRows(): Inequality[] {
    const { kinds, links } = this.catalogue;
    const exactly = (terms: Terms, size: number): Inequality => ({
      terms,
      least: size,
      most: size,
    });
    const rows: Inequality[] = [
      { terms: this.sum(kinds), least: 1 },
      ...this.theory.singletons.map((name) => exactly(this.sizeOf(name), 1)),
    ];
    for (const [index, { size, edges }] of this.theory.groups.entries()) {
      rows.push(exactly(this.sum(kinds.filter(({ group }) => group === index)), size));
      if (edges.size === 0) continue;
      const own = links.filter(({ from, to }) => from.group === index || to.group === index);
      for (const other of edges.keys()) {
        if (other < index) continue;
        const joins = ({ from, to }: Link): boolean =>
          (from.group === index ? to.group : from.group) === other;
        rows.push(exactly(this.sum(own.filter(joins)), 1));
      }
    }
    return rows;
  }

  private pairRows(): Inequality[] {
    return this.bundles.flatMap((bundle) => {
      const { from, to, loop } = bundle[0];
      if (loop) return [{ terms: [...this.sum(bundle), ...this.sum([from], -1)], most: 0 }];
      return [from, to].flatMap((kind) => {
        const partners = this.ceilings.get(kind === from ? to : from) ?? Number.POSITIVE_INFINITY;
        return partners > LARGEST_FACTOR ? [] : [this.pairRow(bundle, kind, partners)];
      });
    });
  }

  /** Each object of a kind pairs up with no more objects than the other kind has. */
  private pairRow(bundle: readonly Link[], kind: Kind, partners: number): Inequality {
    const within = bundle[0].from === bundle[0].to;
    const [ends, each] = within ? [2, Math.max(0, partners - 1)] : [1, partners];
    return { terms: [...this.sum(bundle, ends), ...this.sum([kind], -each)], most: 0 };
  }

  /** The neighbours that a bound counts, over a whole kind, less the bound for each object. */
  private excess(kind: Kind, bound: Count): Terms {
    const links = this.counted(kind, bound).map(({ link }) => link);
    return [...this.sum(links), ...this.sum([kind], -bound.count)];
  }

  private findCeilings(): void {
    const { groups, singletons, finite = [] } = this.theory;
    for (const kind of this.catalogue.kinds) {
      if (singletons.some((name) => kind.classes.has(name))) this.ceilings.set(kind, 1);
      else if (kind.group !== undefined) this.ceilings.set(kind, groups[kind.group].size);
      else if (finite.some((name) => kind.classes.has(name))) this.ceilings.set(kind, SOME_NUMBER);
    }
    for (let size = -1; size < this.ceilings.size; ) {
      size = this.ceilings.size;
      for (const kind of this.catalogue.kinds) {
        if (this.ceilings.has(kind)) continue;
        const ceiling = Math.min(this.roomFor(kind), this.demandFor(kind));
        if (Number.isFinite(ceiling)) this.ceilings.set(kind, ceiling);
      }
    }
  }

  /** A kind is finite if it needs a neighbour, and all that could be one have limited places. */
  private roomFor(kind: Kind): number {
    const places = (bound: Count): number =>
      this.total(this.counted(kind, bound), (other, back) =>
        Math.min(...other.atMost.filter((limit) => counts(limit, back)).map(({ count }) => count)),
      );
    return Math.min(...kind.atLeast.map((bound) => Math.floor(places(bound) / bound.count)));
  }

  /** A model stays one without the unnamed objects that no chain of witnesses reaches. */
  private demandFor(kind: Kind): number {
    const ends = (this.catalogue.ends.get(kind) ?? []).filter(({ link }) => !link.loop);
    const firstObject = this.theory.groups.length === 0 ? 1 : 0;
    const wanted = this.total(ends, (other, back) =>
      other.atLeast.reduce((sum, bound) => sum + (counts(bound, back) ? bound.count : 0), 0),
    );
    return firstObject + wanted;
  }

  /** Adds up a number for each object at the far end of each link. */
  private total(ends: readonly End[], each: (other: Kind, back: View) => number): number {
    let sum = 0;
    for (const end of ends) {
      const amount = each(end.other, end.back);
      if (amount > 0) sum += amount * (this.ceilings.get(end.other) ?? Number.POSITIVE_INFINITY);
    }
    return Number.isNaN(sum) ? Number.POSITIVE_INFINITY : sum;
  }

  private counted(kind: Kind, bound: Count): End[] {
    return (this.catalogue.ends.get(kind) ?? []).filter((end) => counts(bound, end));
  }

  private sum(items: readonly (Kind | Link)[], factor = 1): Terms {
    return items.map((item) => [this.variable(item), factor]);
  }

  private variable(item: Kind | Link): number {
    return this.variables.get(item) as number;
  }
}
