import { expect } from 'vitest';
import type { Client } from '../support/gateway.js';

export const COLUMNS = {
  degrees: ['degree'],
  probabilities: ['probability'],
  bounds: ['lower', 'upper'],
  answer: [],
} as const;

export type Field = keyof typeof COLUMNS;

/** Each row's values, joined by spaces, with its numbers. */
export type Table = Record<string, number[]>;

export const rounded = (value: number): number => Math.round(value * 1e6 + 1e-3) / 1e6 + 0;

/** All rows of a result that must be complete. */
export async function tableOf(
  client: Client,
  field: Field,
  query: string,
): Promise<Table | 'infeasible'> {
  const columns = COLUMNS[field];
  const selection = `complete ${field === 'bounds' ? 'feasible' : ''} rows { values ${columns.join(' ')} }`;
  const { reasoner } = await client.data(
    `query($query: String!) { reasoner { result: ${field}(query: $query) { ${selection} } } }`,
    { query },
  );
  const { complete, feasible, rows } = reasoner.result;
  expect(complete).toBe(true);
  if (feasible === false) return 'infeasible';
  return Object.fromEntries(
    rows.map((row: { values: string[] } & Record<string, number>) => [
      row.values.join(' '),
      columns.map((column) => rounded(row[column])),
    ]),
  );
}

/** The seeds of a property test. `ERGOQL_SEEDS` multiplies their number. */
export function seeds(count: number): number[] {
  return Array.from({ length: count * Number(process.env.ERGOQL_SEEDS ?? 1) }, (_, i) => i + 1);
}

/** Every list that takes one item from each of the lists. */
export function product<Item>(lists: readonly (readonly Item[])[]): Item[][] {
  return lists.reduce<Item[][]>(
    (heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])),
    [[]],
  );
}
