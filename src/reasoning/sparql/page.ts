import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import type { Solution, SparqlQuery } from '../../logic/sparql.js';
import type { Constant } from '../../logic/terms.js';
import { compareConstants, sortKey } from '../../logic/values.js';
import { Algebra, type Select } from './algebra.js';
import { isPositive, piecesOf } from './queries.js';
import { distinctOn } from './solutions.js';

/** Null where a variable is unbound. */
export type Cells = readonly (Constant | null)[];

/** A row with its values of the `ORDER BY` keys, which together are its place in the order. */
export interface SparqlRow {
  readonly row: Cells;
  readonly keys: Cells;
}

export interface PageRequest {
  readonly after?: SparqlRow;
  readonly limit?: number;
  readonly count?: boolean;
}

export interface SparqlPage {
  readonly rows: readonly SparqlRow[];
  /** Of the rows on all pages, if it was asked for. */
  readonly count?: number;
  readonly complete: boolean;
  /** Why it is incomplete, besides any gaps of the reasoner's. */
  readonly gap?: string;
}

/** Rows are distinct. Ties in the query's order go by their columns, so that pages are stable. */
export async function sparqlPage(
  query: SparqlQuery,
  page: PageRequest,
  select: Select,
  deadline: Deadline,
): Promise<SparqlPage> {
  try {
    return (
      (await directPage(query, page, select)) ??
      (await sortedPage(query, page, new Algebra(select, deadline)))
    );
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    return { rows: [], complete: false, gap: 'Time ran out (limits.timeoutMs).' };
  }
}

async function sortedPage(
  query: SparqlQuery,
  page: PageRequest,
  algebra: Algebra,
): Promise<SparqlPage> {
  const { variables, pattern, order, offset, limit } = query;
  const keys = order.map(({ variable }) => variable);
  const end = limit === undefined ? undefined : offset + limit;
  const hint = order.length === 0 && end !== undefined && end < 2 ** 31 ? { limit: end } : {};
  const wanted = [...new Set([...variables, ...keys])];
  const { rows: solutions, complete } = await algebra.solve(pattern, wanted, hint);
  // A missing row could shift the others into or out of the slice.
  if (!complete && (offset > 0 || (end !== undefined && order.length > 0)))
    return { rows: [], count: 0, complete };

  const cells = (solution: Solution, names: readonly string[]): Cells =>
    names.map((name) => solution.get(name) ?? null);
  const placeOf = (solution: Solution): SparqlRow => ({
    row: cells(solution, variables),
    keys: cells(solution, keys),
  });
  const compare = comparer(query);
  const placed = solutions.map((solution) => ({ solution, place: placeOf(solution) }));
  const ranked = await algebra.sorted(placed, (a, b) => compare(a.place, b.place));
  const sorted = ranked.map(({ solution }) => solution);
  const all = distinctOn(sorted, variables).slice(offset, end).map(placeOf);
  const { after } = page;
  const rows = after ? all.filter((row) => compare(row, after) > 0) : all;
  return { rows: rows.slice(0, page.limit), count: all.length, complete };
}

/** A query that is just one `Query` is paged by the reasoner, and so by the store. */
async function directPage(
  { variables, pattern, order, offset, limit }: SparqlQuery,
  page: PageRequest,
  select: Select,
): Promise<SparqlPage | undefined> {
  if (order.length > 0 || offset > 0 || limit !== undefined || !isPositive(pattern))
    return undefined;
  const pieces = piecesOf(pattern, variables);
  if (pieces.length !== 1) return undefined;
  const [{ query }] = pieces;
  if (
    query.variables.length < variables.length ||
    query.rules.some(({ body }) => body.length === 0)
  )
    return undefined;
  const row = page.after?.row;
  if (row && !row.every((cell) => cell !== null)) return undefined;
  const { value, complete } = await select({
    ...page,
    rows: query,
    after: row && { row, keys: [] },
  });
  return { ...value[0], complete };
}

/** Unbound sorts first, as SPARQL says. Literals' keys are remembered, being slow to make. */
function comparer({ order }: SparqlQuery): (a: SparqlRow, b: SparqlRow) => number {
  const remembered = new Map<Constant, string>();
  const rankOf = (cell: Constant | null): string => {
    if (cell === null) return '';
    if (typeof cell === 'string') return `0${cell}`;
    const rank = remembered.get(cell) ?? sortKey(cell);
    remembered.set(cell, rank);
    return rank;
  };
  const byRank = (a: Constant | null, b: Constant | null): number => {
    const [left, right] = [rankOf(a), rankOf(b)];
    return left < right ? -1 : left > right ? 1 : 0;
  };
  return (a, b) => {
    for (const [i, { descending }] of order.entries()) {
      const sign = byRank(a.keys[i], b.keys[i]);
      if (sign !== 0) return descending ? -sign : sign;
    }
    for (const [i, cell] of a.row.entries()) {
      const other = b.row[i];
      const sign =
        byRank(cell, other) ||
        (cell && other && cell !== other ? compareConstants(cell, other) : 0);
      if (sign !== 0) return sign;
    }
    return 0;
  };
}
