import type { Equalities } from '../datalog/database.js';
import { product } from '../rules/marks.js';
import type { Rows } from '../search/search.js';

export function noRows(arity: number): Rows {
  return { arity, size: 0, data: new Int32Array(0) };
}

export function rowAt({ arity, data }: Rows, index: number): Int32Array {
  return data.subarray(index * arity, (index + 1) * arity);
}

export function listRows(rows: Rows): Int32Array[] {
  return Array.from({ length: rows.size }, (_, index) => rowAt(rows, index));
}

export function rowsOf(arity: number, rows: readonly ArrayLike<number>[]): Rows {
  const data = new Int32Array(arity * rows.length);
  rows.forEach((row, index) => {
    data.set(row, index * arity);
  });
  return { arity, size: rows.length, data };
}

export function union(a: Rows, b: Rows): Rows {
  const distinct = new Map([...listRows(a), ...listRows(b)].map((row) => [row.join(), row]));
  return rowsOf(a.arity, [...distinct.values()]);
}

/** Each name of an object is an answer. */
export function withAliases(rows: Rows, equalities: Equalities): Rows {
  const codes = rows.data.subarray(0, rows.size * rows.arity);
  if (codes.every((code) => equalities.aliases(code).length <= 1)) return rows;
  const spellings = (row: Int32Array): number[][] =>
    product([...row].map((code) => equalities.aliases(code)));
  return rowsOf(rows.arity, listRows(rows).flatMap(spellings));
}
