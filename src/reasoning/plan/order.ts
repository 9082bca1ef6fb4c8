import type { Place, Selection, SortKey } from '../../logic/selection.js';
import type { Constant } from '../../logic/terms.js';
import { sortKey, valueKey } from '../../logic/values.js';
import type { Dictionary } from '../../store/store.js';
import type { Rows } from '../search/search.js';

/** A constant, in a form that compares quickly and as `compareConstants` does. */
type Comparable = string | { readonly line: string; readonly value: string };

/** Where a row stands: its sort keys, null where it has no value, and then its columns. */
export type Rank = readonly (Comparable | null)[];

/** A sort key's value for each individual that has one, as codes. */
type KeyValues = ReadonlyMap<number, number>;

const [leastValues, greatestValues] = [0, 1].map(() => new WeakMap<Int32Array, KeyValues>());

/** The order of rows, by sort keys and then by the columns from `skip` on. */
export class Order {
  private readonly rows: Rows;
  private readonly keys: readonly SortKey<Rows>[];
  private readonly literals = new Map<number, Comparable>();
  private values: KeyValues[] | undefined;

  constructor(
    private readonly selection: Selection<Rows>,
    private readonly skip: number,
    private readonly dictionary: Dictionary,
  ) {
    this.rows = selection.rows;
    this.keys = selection.order ?? [];
  }

  /** The code of the row's value for each sort key. */
  keysAt(index: number): (number | undefined)[] {
    this.values ??= this.keys.map((key) => this.valuesOf(key));
    const subject = this.rows.data[index * this.rows.arity + this.skip];
    return this.values.map((values) => values.get(subject));
  }

  rankAt(index: number): Rank {
    const { arity, data } = this.rows;
    const rank = this.keysAt(index).map((code) => (code === undefined ? null : this.of(code)));
    for (let at = this.skip; at < arity; at++) rank.push(this.of(data[index * arity + at]));
    return rank;
  }

  rankOf({ keys, row }: Place): Rank {
    return [...keys.map((key) => key && comparable(key)), ...row.map(comparable)];
  }

  compare(a: Rank, b: Rank): number {
    return this.selection.backward ? this.forward(b, a) : this.forward(a, b);
  }

  private forward(a: Rank, b: Rank): number {
    for (let at = 0; at < a.length; at++) {
      const left = a[at];
      const right = b[at];
      if (left === right) continue;
      if (left === null || right === null) return left === null ? 1 : -1;
      const difference = compare(left, right);
      if (difference !== 0)
        return (this.keys[at] ?? this.selection).descending ? -difference : difference;
    }
    return 0;
  }

  sorted(indices: readonly number[]): readonly number[] {
    if (indices.length < 2) return indices;
    const ranked = indices.map((index) => ({ index, rank: this.rankAt(index) }));
    ranked.sort((a, b) => this.compare(a.rank, b.rank));
    return ranked.map(({ index }) => index);
  }

  /** The first few of all rows after a place, in one pass that keeps twice as many at most. */
  first(count: number, after: Rank | undefined): number[] {
    let kept: number[] = [];
    let bound: Rank | undefined;
    for (let index = 0; index < this.rows.size; index++) {
      const rank = this.rankAt(index);
      if (bound && this.compare(rank, bound) >= 0) continue;
      if (after && this.compare(rank, after) <= 0) continue;
      if (kept.push(index) < 2 * count) continue;
      kept = this.sorted(kept).slice(0, count);
      bound = this.rankAt(kept[count - 1]);
    }
    return this.sorted(kept).slice(0, count);
  }

  private of(code: number): Comparable {
    if (this.dictionary.sortOf(code) !== 'literal') return this.dictionary.decode(code) as string;
    let known = this.literals.get(code);
    if (known === undefined) {
      known = comparable(this.dictionary.decode(code));
      this.literals.set(code, known);
    }
    return known;
  }

  private valuesOf({ values: { size, data }, descending }: SortKey<Rows>): KeyValues {
    const [memory, sign] = descending ? [greatestValues, -1] : [leastValues, 1];
    const known = memory.get(data);
    if (known) return known;
    const best = new Map<number, number>();
    for (let index = 0; index < size; index++) {
      const subject = data[2 * index];
      const value = data[2 * index + 1];
      if (this.dictionary.sortOf(value) !== 'literal') continue;
      const other = best.get(subject);
      if (other === undefined || sign * compare(this.of(value), this.of(other)) < 0) {
        best.set(subject, value);
      }
    }
    memory.set(data, best);
    return best;
  }
}

function comparable(constant: Constant): Comparable {
  if (typeof constant === 'string') return constant;
  return { line: sortKey(constant), value: valueKey(constant) };
}

function compare(a: Comparable, b: Comparable): number {
  if (typeof a === 'string') return typeof b === 'string' ? compareTexts(a, b) : -1;
  if (typeof b === 'string') return 1;
  return compareTexts(a.line, b.line) || compareTexts(a.value, b.value);
}

function compareTexts(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}
