import { badInput, ErgoqlError } from '../logic/errors.js';
import type { Place } from '../logic/selection.js';
import type { Literal } from '../logic/terms.js';
import type { ResolverLimits } from './session.js';

export interface PageInfo {
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
  readonly startCursor: string | null;
  readonly endCursor: string | null;
}

/** What a cursor must match: its rows' width, and a short text for the order that they are in. */
export interface Listing {
  readonly columns: number;
  readonly keys: number;
  readonly order: string;
}

/** The size of a page: as asked, or the largest allowed. Infinite if there is no limit. */
export function pageSize(
  name: 'first' | 'last',
  asked: number | null | undefined,
  { maxPageSize }: ResolverLimits,
): number {
  const largest = maxPageSize === false ? Number.POSITIVE_INFINITY : maxPageSize;
  if (asked == null) return largest;
  if (asked < 0) throw badInput(`"${name}" must not be negative, but is ${asked}.`);
  if (asked <= largest) return asked;
  const message = `"${name}" is ${asked}, but a page has at most ${largest} rows (limits.maxPageSize).`;
  throw new ErgoqlError('LIMIT_EXCEEDED', message);
}

/** One row more than the page tells whether another page follows. */
export function limitFor(size: number): number | undefined {
  return Number.isFinite(size) ? size + 1 : undefined;
}

/** A cursor holds a row and its sort keys, not an offset, so writes never shift a page. */
export function cursorOf(place: Place, listing: Listing): string {
  return Buffer.from(JSON.stringify([listing.order, place.row, place.keys])).toString('base64url');
}

export function placeOf(cursor: string | null | undefined, listing: Listing): Place | undefined {
  if (cursor == null) return undefined;
  const [order, row, keys] = decode(cursor);
  const fits =
    order === listing.order &&
    isList(row, listing.columns, (item) => typeof item === 'string' || looksLiteral(item)) &&
    isList(keys, listing.keys, (item) => item === null || looksLiteral(item));
  if (fits) return { row, keys } as Place;
  throw badInput('The cursor does not come from this list in this order.');
}

export function pageInfoOf(
  rows: readonly Place[],
  listing: Listing,
  more: Pick<PageInfo, 'hasNextPage' | 'hasPreviousPage'>,
): PageInfo {
  const [first, last] = [rows[0], rows.at(-1)];
  return {
    ...more,
    startCursor: first ? cursorOf(first, listing) : null,
    endCursor: last ? cursorOf(last, listing) : null,
  };
}

function decode(cursor: string): unknown[] {
  try {
    const value: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    return Array.isArray(value) ? value : [];
  } catch {
    return [];
  }
}

function isList(value: unknown, length: number, test: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.length === length && value.every(test);
}

function looksLiteral(value: unknown): boolean {
  const { kind, lexical, datatype, language = '' } = (value ?? {}) as Partial<Literal>;
  return kind === 'literal' && [lexical, datatype, language].every((s) => typeof s === 'string');
}
