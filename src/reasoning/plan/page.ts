import type { Group, Place, Selection } from '../../logic/selection.js';
import { type Constant, isLiteral, type Literal } from '../../logic/terms.js';
import { compareConstants } from '../../logic/values.js';
import type { Dictionary } from '../../store/store.js';
import type { Rows } from '../search/search.js';
import { rowAt } from './rows.js';

/** A sort key's value for each individual that has one, as codes. */
type KeyValues = ReadonlyMap<number, number>;

/** The orders of large results, which later pages use again. */
const orders = new WeakMap<Int32Array, { keys: Int32Array[]; signs: string; order: Int32Array }>();

/** Sorts rows and cuts pages from them, as a store does for a retrieval. */
export function pages(selection: Selection<Rows>, dictionary: Dictionary): Group[] {
  const pager = new Pager(selection, dictionary);
  const { rows, given } = selection;
  if (!given) return [pager.page(() => pager.wholeOrder(), rows.size)];
  const groups = new Map(
    given.map((constant): [number, number[]] => [dictionary.encode(constant), []]),
  );
  for (let index = 0; index < rows.size; index++)
    groups.get(rows.data[index * rows.arity])?.push(index);
  return given.map((constant) => {
    const members = groups.get(dictionary.encode(constant)) ?? [];
    return pager.page(() => pager.sorted(Int32Array.from(members)), members.length);
  });
}

class Pager {
  /** How many leading columns the groups stand for. */
  private readonly skip: number;
  private readonly signs: readonly number[];
  private values: KeyValues[] | undefined;

  constructor(
    private readonly selection: Selection<Rows>,
    private readonly dictionary: Dictionary,
  ) {
    this.skip = selection.given ? 1 : 0;
    this.signs = (selection.order ?? []).map(({ descending }) => (descending ? -1 : 1));
  }

  page(inOrder: () => Int32Array, size: number): Group {
    const { after, limit = size, count } = this.selection;
    const order = limit > 0 ? inOrder() : new Int32Array(0);
    const start = after ? this.firstAfter(order, after) : 0;
    const rows = Array.from(order.subarray(start, start + limit), (index) => this.placeOf(index));
    return count ? { rows, count: size } : { rows };
  }

  wholeOrder(): Int32Array {
    const { rows, order: sortKeys = [] } = this.selection;
    const [keys, signs] = [sortKeys.map(({ values }) => values.data), `${rows.size} ${this.signs}`];
    const known = orders.get(rows.data);
    if (known?.signs === signs && known.keys.every((data, index) => data === keys[index]))
      return known.order;
    const order = this.sorted(new Int32Array(rows.size).map((_, index) => index));
    orders.set(rows.data, { keys, signs, order });
    return order;
  }

  /** Ranks each column's distinct constants once, so that rows compare as numbers. */
  sorted(indices: Int32Array): Int32Array {
    if (indices.length < 2) return indices;
    const { arity, data } = this.selection.rows;
    const column = (at: number): Int32Array => indices.map((index) => data[index * arity + at]);
    const ranks = [
      ...this.keyValues().map((values, key) =>
        this.ranks(
          column(this.skip).map((code) => values.get(code) ?? -1),
          this.signs[key],
        ),
      ),
      ...Array.from({ length: arity - this.skip }, (_, at) =>
        this.ranks(column(at + this.skip), 1),
      ),
    ];
    const compare = (a: number, b: number): number => {
      for (const rank of ranks) if (rank[a] !== rank[b]) return rank[a] - rank[b];
      return 0;
    };
    const positions = Array.from(indices, (_, position) => position).sort(compare);
    return Int32Array.from(positions, (position) => indices[position]);
  }

  /** The code -1 stands for a missing value, which comes last. */
  private ranks(codes: Int32Array, sign: number): Int32Array {
    const distinct = [...new Set(codes)].filter((code) => code >= 0);
    const constants = distinct.map((code) => ({ code, constant: this.dictionary.decode(code) }));
    constants.sort((a, b) => sign * compareConstants(a.constant, b.constant));
    const rankOf = new Map<number, number>();
    let rank = 0;
    constants.forEach(({ code, constant }, index) => {
      if (index > 0 && compareConstants(constants[index - 1].constant, constant) !== 0) rank++;
      rankOf.set(code, rank);
    });
    return codes.map((code) => rankOf.get(code) ?? distinct.length);
  }

  private keyValues(): KeyValues[] {
    const { dictionary } = this;
    this.values ??= (this.selection.order ?? []).map(({ values: { size, data } }, key) => {
      const best = new Map<number, number>();
      for (let index = 0; index < size; index++) {
        const [subject, value] = [data[2 * index], data[2 * index + 1]];
        if (dictionary.sortOf(value) !== 'literal') continue;
        const other = best.get(subject);
        const gain =
          other === undefined
            ? -1
            : this.signs[key] *
              compareConstants(dictionary.decode(value), dictionary.decode(other));
        if (gain < 0) best.set(subject, value);
      }
      return best;
    });
    return this.values;
  }

  private placeOf(index: number): Place {
    const codes = rowAt(this.selection.rows, index);
    const keys = this.keyValues().map((values): Literal | null => {
      const code = values.get(codes[this.skip]);
      const value = code === undefined ? undefined : this.dictionary.decode(code);
      return value !== undefined && isLiteral(value) ? value : null;
    });
    const row = this.dictionary.decodeRow(codes);
    return { row: this.skip > 0 ? row.slice(this.skip) : row, keys };
  }

  private firstAfter(order: Int32Array, after: Place): number {
    let [low, high] = [0, order.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.compare(this.placeOf(order[middle]), after) <= 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private compare(a: Place, b: Place): number {
    const byKey = a.keys.map((key, index) => {
      const other = b.keys[index];
      if (key && other) return this.signs[index] * compareConstants(key, other);
      return Number(!key) - Number(!other);
    });
    const byColumn = a.row.map((constant: Constant, index) =>
      compareConstants(constant, b.row[index]),
    );
    return [...byKey, ...byColumn].find((difference) => difference !== 0) ?? 0;
  }
}
