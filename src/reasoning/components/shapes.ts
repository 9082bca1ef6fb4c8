import type { Predicate } from '../../logic/facts.js';
import type { Rows } from '../search/search.js';
import { Buckets } from './buckets.js';
import { mix } from './mix.js';
import type { Types } from './types.js';

/** Larger components are seldom alike, and are not compared. */
const LARGEST_COMPARED = 2000;
const REFINEMENTS = 3;

export interface Table {
  readonly predicate: Predicate;
  readonly rows: Rows;
  /** Its rows that have a literal in common go in one component. */
  readonly glued?: boolean;
}

/** A row of a table, by where it starts in the table's data. */
export type Entry = readonly [table: number, start: number];

/** Components that differ only in the names of their members. */
export interface Shape {
  /** The members of each, in matching order. The first stands for all. */
  readonly copies: number[][];
  /** The rows about the first. */
  readonly entries: readonly Entry[];
}

/** The connected components of the individuals that are not hubs. */
export class Graph {
  private readonly parents: Int32Array;
  private readonly isHub: Uint8Array;
  /** Scratch space, by position. */
  private readonly colours: Int32Array;

  constructor(
    private readonly individuals: Int32Array,
    private readonly types: Types,
    private readonly tables: readonly Table[],
    hubs: ReadonlySet<number>,
    isLiteral: (code: number) => boolean,
  ) {
    this.parents = individuals.map((_, position) => position);
    this.isHub = types.roster.mark(hubs);
    this.colours = new Int32Array(individuals.length);
    const owners = new Map<number, number>();
    for (const { rows, glued } of tables) {
      const { arity, data } = rows;
      for (let start = 0; start < data.length; start += arity) {
        const first = this.firstOwn(data, start, arity);
        for (let at = start; at < start + arity && first !== undefined; at++) {
          const code = data[at];
          if (glued && isLiteral(code) && !owners.has(code)) owners.set(code, first);
          const other = this.positionOf(code) ?? (glued ? owners.get(code) : undefined);
          if (other !== undefined) this.parents[this.root(other)] = this.root(first);
        }
      }
    }
  }

  /** The members of the components that have a row in common with one of these hubs. */
  beside(hubs: ReadonlySet<number>): number[] {
    const roots = new Set<number>();
    for (const { rows } of this.tables) {
      for (const [at, code] of rows.data.entries()) {
        if (!hubs.has(code)) continue;
        const first = this.firstOwn(rows.data, at - (at % rows.arity), rows.arity);
        if (first !== undefined) roots.add(this.root(first));
      }
    }
    return [...this.individuals.filter((_, position) => roots.has(this.root(position)))];
  }

  /** The rows about no component, and the components by shape. */
  shapes(): { shared: Entry[]; shapes: Shape[] } {
    const count = this.individuals.length;
    const members = new Buckets(count);
    for (let position = count - 1; position >= 0; position--) {
      if (!this.isHub[position]) members.add(this.root(position), position);
    }
    const shared: Entry[] = [];
    const entries = new Buckets(count);
    const starts: number[] = [];
    for (const [table, { rows }] of this.tables.entries()) {
      for (let index = 0; index < rows.size; index++) {
        const first = this.firstOwn(rows.data, index * rows.arity, rows.arity);
        if (first === undefined) shared.push([table, index * rows.arity]);
        else entries.add(this.root(first), starts.push(table, index * rows.arity) - 2);
      }
    }
    const shapes = new Map<string | number, Shape>();
    for (let root = 0; root < count; root++) {
      const positions = members.list(root);
      if (positions.length === 0) continue;
      const own = entries.list(root).map((at): Entry => [starts[at], starts[at + 1]]);
      const key = positions.length > LARGEST_COMPARED ? ~root : this.arrange(positions, own);
      const codes = positions.map((position) => this.individuals[position]);
      const shape = shapes.get(key);
      if (shape) shape.copies.push(codes);
      else shapes.set(key, { copies: [codes], entries: own });
    }
    return { shared, shapes: [...shapes.values()] };
  }

  /**
   * Sorts the members by colour refinement (Weisfeiler and Leman 1968), and spells the component
   * out in that order. Equal texts prove that two are alike; a poor order only misses a likeness.
   */
  private arrange(positions: number[], entries: readonly Entry[]): string | number {
    const { colours, types } = this;
    if (entries.length === 0) return types.ofPosition[positions[0]].id;
    for (const position of positions) colours[position] = types.ofPosition[position].id;
    for (let round = 0; round < REFINEMENTS && positions.length > 1; round++) this.refine(entries);
    positions.sort((a, b) => colours[a] - colours[b]);
    positions.forEach((position, index) => {
      colours[position] = ~index;
    });
    const rows = entries.map(([table, start]) => {
      const { arity, data } = this.tables[table].rows;
      let text = `${table}`;
      for (let at = start; at < start + arity; at++) text += ` ${this.colourOf(data[at])}`;
      return text;
    });
    return `${positions.map((position) => types.ofPosition[position].id)};${rows.sort()}`;
  }

  private refine(entries: readonly Entry[]): void {
    const hashes = entries.map(([table, start]) => {
      const { arity, data } = this.tables[table].rows;
      let hash = table;
      for (let at = start; at < start + arity; at++) hash = mix(hash, this.colourOf(data[at]));
      return hash;
    });
    entries.forEach(([table, start], index) => {
      const { arity, data } = this.tables[table].rows;
      for (let column = 0; column < arity; column++) {
        const position = this.positionOf(data[start + column]);
        if (position !== undefined) this.colours[position] += mix(hashes[index], column);
      }
    });
  }

  /** A hub or a literal is its own colour. */
  private colourOf(code: number): number {
    const position = this.positionOf(code);
    return position === undefined ? code : this.colours[position];
  }

  private positionOf(code: number): number | undefined {
    const position = this.types.roster.position(code);
    return position < 0 || this.isHub[position] ? undefined : position;
  }

  private firstOwn(data: Int32Array, start: number, arity: number): number | undefined {
    for (let at = start; at < start + arity; at++) {
      const position = this.positionOf(data[at]);
      if (position !== undefined) return position;
    }
    return undefined;
  }

  private root(position: number): number {
    const { parents } = this;
    let at = position;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }
}
