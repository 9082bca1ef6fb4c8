import type { Predicate } from '../../logic/facts.js';
import type { Rows } from '../search/search.js';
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

/** A row of a table. */
export type Entry = readonly [table: number, row: Int32Array];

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

  constructor(
    private readonly individuals: Int32Array,
    private readonly types: Types,
    private readonly tables: readonly Table[],
    private readonly hubs: ReadonlySet<number>,
    isLiteral: (code: number) => boolean,
  ) {
    this.parents = Int32Array.from(individuals.keys());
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
      if (!this.hubs.has(this.individuals[position])) members.add(this.root(position), position);
    }
    const shared: Entry[] = [];
    const entries = new Buckets(count);
    const starts: number[] = [];
    const entryAt = (table: number, start: number): Entry => {
      const { arity, data } = this.tables[table].rows;
      return [table, data.subarray(start, start + arity)];
    };
    for (const [table, { rows }] of this.tables.entries()) {
      for (let index = 0; index < rows.size; index++) {
        const first = this.firstOwn(rows.data, index * rows.arity, rows.arity);
        if (first === undefined) shared.push(entryAt(table, index * rows.arity));
        else entries.add(this.root(first), starts.push(table, index * rows.arity) - 2);
      }
    }
    const shapes = new Map<string | number, Shape>();
    for (let root = 0; root < count; root++) {
      const codes = members.list(root).map((position) => this.individuals[position]);
      if (codes.length === 0) continue;
      const own = entries.list(root).map((at) => entryAt(starts[at], starts[at + 1]));
      const key = codes.length > LARGEST_COMPARED ? root : this.arrange(codes, own);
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
  private arrange(codes: number[], entries: readonly Entry[]): string {
    let colours = new Map(codes.map((code) => [code, this.types.of(code).id]));
    for (let round = 0; round < REFINEMENTS && codes.length > 1; round++) {
      const next = new Map(colours);
      for (const [table, row] of entries) {
        let hash = table;
        for (const code of row) hash = mix(hash, colours.get(code) ?? ~code);
        for (let at = 0; at < row.length; at++) {
          const colour = next.get(row[at]);
          if (colour !== undefined) next.set(row[at], (colour + mix(hash, at)) & 0x3fffffff);
        }
      }
      colours = next;
    }
    codes.sort((a, b) => (colours.get(a) as number) - (colours.get(b) as number));
    for (const [index, code] of codes.entries()) colours.set(code, ~index);
    const rows = entries.map(([table, row]) => {
      let text = `${table}`;
      for (const code of row) text += ` ${colours.get(code) ?? code}`;
      return text;
    });
    return `${codes.map((code) => this.types.of(code).id)};${rows.sort()}`;
  }

  private positionOf(code: number): number | undefined {
    return this.hubs.has(code) ? undefined : this.types.positions.get(code);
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

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ 0x5bd1e995, 0x01000193) + Math.imul(value + 1, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) >>> 2;
}

/** Many short lists of numbers, linked through flat arrays. The last added comes first. */
class Buckets {
  private readonly first: Int32Array;
  private readonly next: number[] = [];
  private readonly values: number[] = [];

  constructor(count: number) {
    this.first = new Int32Array(count).fill(-1);
  }

  add(bucket: number, value: number): void {
    this.next.push(this.first[bucket]);
    this.first[bucket] = this.values.push(value) - 1;
  }

  list(bucket: number): number[] {
    const values: number[] = [];
    for (let at = this.first[bucket]; at >= 0; at = this.next[at]) values.push(this.values[at]);
    return values;
  }
}
