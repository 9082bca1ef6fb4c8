import type { Group, Place, Selection } from '../../logic/selection.js';
import type { Literal } from '../../logic/terms.js';
import type { Dictionary } from '../../store/store.js';
import type { Rows } from '../search/search.js';
import { Order, type Rank } from './order.js';
import { rowAt } from './rows.js';

/** One way in which a result has been paged. */
interface Listing {
  readonly size: number;
  readonly keys: readonly { readonly data: Int32Array; readonly descending: boolean }[];
  readonly direction: string;
  pagesServed: number;
  sorted?: readonly number[];
}

const listings = new WeakMap<Int32Array, Listing[]>();
const MOST_LISTINGS = 8;

/** A write makes a new result, so it is sorted only once it has outlived this many small pages. */
const PAGES_BEFORE_SORTING = 3;
const SMALL_SHARE = 1 / 16;

/** Sorts rows and cuts pages from them, as a store does for a retrieval. */
export function pages(selection: Selection<Rows>, dictionary: Dictionary): Group[] {
  const pager = new Pager(selection, dictionary);
  const { rows, given } = selection;
  if (!given) return [pager.whole()];
  const codes = given.map((constant) => dictionary.encode(constant));
  const groups = new Map(codes.map((code): [number, number[]] => [code, []]));
  for (let index = 0; index < rows.size; index++) {
    groups.get(rows.data[index * rows.arity])?.push(index);
  }
  return codes.map((code) => pager.group(groups.get(code) ?? []));
}

class Pager {
  /** How many leading columns the groups stand for. */
  private readonly skip: number;
  private readonly order: Order;
  private readonly after: Rank | undefined;

  constructor(
    private readonly selection: Selection<Rows>,
    private readonly dictionary: Dictionary,
  ) {
    this.skip = selection.given ? 1 : 0;
    this.order = new Order(selection, this.skip, dictionary);
    this.after = selection.after && this.order.rankOf(selection.after);
  }

  group(members: readonly number[]): Group {
    const page = this.selection.limit === 0 ? [] : this.cut(this.order.sorted(members));
    return this.groupOf(page, members.length);
  }

  whole(): Group {
    const { size } = this.selection.rows;
    const { limit = size, most = size } = this.selection;
    if (size > most) return { rows: [], count: size };
    if (limit === 0) return this.groupOf([], size);
    const listing = listingOf(this.selection);
    const isEarly = !listing.sorted && listing.pagesServed++ < PAGES_BEFORE_SORTING;
    if (isEarly && limit < size * SMALL_SHARE) {
      return this.groupOf(this.order.first(limit, this.after), size);
    }
    listing.sorted ??= this.order.sorted(Array.from({ length: size }, (_, index) => index));
    return this.groupOf(this.cut(listing.sorted), size);
  }

  private cut(sorted: readonly number[]): number[] {
    const { order, after } = this;
    let [low, high] = [0, sorted.length];
    while (after && low < high) {
      const middle = (low + high) >> 1;
      if (order.compare(order.rankAt(sorted[middle]), after) <= 0) low = middle + 1;
      else high = middle;
    }
    return sorted.slice(low, low + (this.selection.limit ?? sorted.length));
  }

  private groupOf(page: readonly number[], count: number): Group {
    const rows = page.map((index) => this.placeAt(index));
    return this.selection.count ? { rows, count } : { rows };
  }

  private placeAt(index: number): Place {
    const { dictionary, skip } = this;
    const keys = this.order
      .keysAt(index)
      .map((code) => (code === undefined ? null : (dictionary.decode(code) as Literal)));
    const row = dictionary.decodeRow(rowAt(this.selection.rows, index));
    return { row: skip > 0 ? row.slice(skip) : row, keys };
  }
}

function listingOf({ rows, order = [], ...selection }: Selection<Rows>): Listing {
  const direction = `${!selection.descending} ${!selection.backward}`;
  const keys = order.map(({ values, descending }) => ({ data: values.data, descending }));
  const isSame = (listing: Listing): boolean =>
    listing.size === rows.size &&
    listing.direction === direction &&
    listing.keys.length === keys.length &&
    listing.keys.every(
      (key, at) => key.data === keys[at].data && key.descending === keys[at].descending,
    );
  const known = listings.get(rows.data) ?? [];
  const listing = known.find(isSame) ?? { size: rows.size, keys, direction, pagesServed: 0 };
  const others = known.filter((other) => other !== listing);
  listings.set(rows.data, [listing, ...others].slice(0, MOST_LISTINGS));
  return listing;
}
