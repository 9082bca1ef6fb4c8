/**
 * Brings the fields of a statement's individuals along, to any depth, as expressions on each row.
 * Owners are not merged as in a statement for each level, so every list is cut at a cap that bounds
 * the whole. A list that reaches the cap is dropped, and is left to a statement of its own.
 */
import { sum } from '../../../logic/lists.js';
import type { Along, Branch, Place } from '../../../logic/selection.js';
import type { Constant, Iri } from '../../../logic/terms.js';
import { compareRows } from '../../../logic/values.js';
import { inexact } from '../forms.js';
import type { Layout } from '../layout.js';
import type { Binding } from './bindings.js';
import type { Lowered } from './goals.js';
import type { Matcher } from './matcher.js';

/** Of rows in all of a statement's lists, at worst. */
const BUDGET = 20_000;
const [LEAST_CAP, GREATEST_CAP] = [2, 101];
export const CAP = 'cap';

export const NO_KEYS: Place['keys'] = [];

/** Some fields of a record's row, with the way to read them. */
export interface Fields {
  readonly texts: readonly string[];
  /** How many lists there are, and how deep they nest. */
  readonly lists: number;
  readonly depth: number;
  read(stored: readonly unknown[], from: number, cap: number): Place['along'];
}

interface Written extends Pick<Fields, 'lists' | 'depth'> {
  readonly text: string;
  read(stored: unknown, cap: number): readonly Place[] | undefined;
}

/** The length at which lists are cut, below that many rows. */
export function capFor({ lists, depth }: Fields, rows: number): number {
  const fair = Math.floor((BUDGET / (rows * lists)) ** (1 / depth));
  return depth === 0 ? GREATEST_CAP : Math.max(LEAST_CAP, Math.min(GREATEST_CAP, fair));
}

export class BranchWriter {
  constructor(
    private readonly matcher: Matcher,
    private readonly layout: Layout,
  ) {}

  fieldsOf(along: Along<Lowered>, subject: Binding | undefined): Fields {
    const isNode = subject !== undefined && !subject.value;
    const branches = isNode ? along.map((branch) => branch && this.#branch(branch, subject)) : [];
    const written = branches.filter((branch) => branch !== undefined);
    return {
      texts: written.map(({ text }) => text),
      lists: sum(written.map(({ lists }) => lists)),
      depth: Math.max(0, ...written.map(({ depth }) => depth)),
      read(stored, from, cap) {
        let at = from;
        return written.length > 0 ? branches.map((b) => b?.read(stored[at++], cap)) : undefined;
      },
    };
  }

  #branch({ rows, along }: Branch<Lowered>, subject: Binding): Written {
    const { columns } = rows;
    const block = this.matcher.from(subject, rows);
    const column = columns.length > 1 ? (block.find(columns[1]) ?? inexact()) : undefined;
    const below = this.fieldsOf(along, column ?? subject);
    const own = !column ? '0' : column.value ? column.text : this.layout.iriOf(column.text);
    const isTuple = below.texts.length > 0;
    const item = isTuple ? `[${[own, ...below.texts].join(', ')}]` : own;
    const placeOf = (stored: unknown, cap: number): Place => {
      const field = isTuple ? (stored as unknown[])[0] : stored;
      const row: Constant[] = column ? [column.value?.form.decode(field) ?? (field as Iri)] : [];
      return { row, keys: NO_KEYS, along: below.read(stored as unknown[], 1, cap) };
    };
    if (block.isBare) {
      return {
        ...below,
        text: `CASE WHEN ${block.asCondition()} THEN ${item} END`,
        read: (stored, cap) => (stored === null ? [] : [placeOf(stored, cap)]),
      };
    }
    return {
      text: `COLLECT { ${block.text()} RETURN ${item} LIMIT $${CAP} }`,
      lists: below.lists + 1,
      depth: below.depth + 1,
      read(stored, cap) {
        const items = stored as unknown[];
        return items.length < cap ? sortedRows(items.map((each) => placeOf(each, cap))) : undefined;
      },
    };
  }
}

/** In order, and each value once. */
export function sortedRows(places: Place[]): Place[] {
  if (places.length < 2) return places;
  return places
    .sort((a, b) => compareRows(a.row, b.row))
    .filter((p, at) => at === 0 || compareRows(places[at - 1].row, p.row) !== 0);
}
