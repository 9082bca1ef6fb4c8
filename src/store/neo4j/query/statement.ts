import type { Group, Place, Selection } from '../../../logic/selection.js';
import type { Constant, Iri, Literal } from '../../../logic/terms.js';
import { compareRows } from '../../../logic/values.js';
import type { Values } from '../connection.js';
import { and, or } from '../cypher.js';
import { inexact } from '../forms.js';
import type { Layout } from '../layout.js';
import { type Binding, named, orderOf, type ValueType } from './bindings.js';
import type { Block } from './block.js';
import type { Scoped } from './goals.js';
import type { Matcher } from './matcher.js';

/** A relation with its goal. */
export interface Lowered {
  readonly columns: readonly string[];
  readonly goal: Scoped;
}

export interface Statement {
  readonly text: string;
  readonly values: Values;
  read(records: readonly unknown[][]): Result;
}

export interface Result {
  readonly groups: Group[];
  /** The individual of each row, with its values under the keys in the parameter `along`. */
  readonly along: [Iri, unknown[]][];
}

/** Puts a shortcut to a page's rows in the block, in place of finding all rows. */
export type Candidates = (block: Block) => void;

/** One thing that rows are sorted by. */
interface Criterion {
  readonly binding: Binding;
  readonly descending?: boolean;
  /** It is a sort key, which may be null. */
  readonly isKey?: boolean;
}

/**
 * Writes a selection as one statement that gives a record for each group: its number, its count,
 * and its page as a list of rows, each of the columns, the sort keys, and any prefetched values.
 */
export class StatementWriter {
  readonly #columns: readonly string[];

  constructor(
    private readonly selection: Selection<Lowered>,
    private readonly matcher: Matcher,
    private readonly layout: Layout,
  ) {
    this.#columns = selection.rows.columns.slice(selection.given ? 1 : 0);
  }

  write(candidates?: Candidates): Statement {
    const { selection, matcher, layout } = this;
    const { rows, given, limit, count } = selection;
    const top = matcher.block();
    if (given) {
      const iris = matcher.parameters.add(given);
      top.add(`UNWIND range(0, size(${iris}) - 1) AS at WITH at, ${iris}[at] AS iri`);
      top.add(layout.seek(top.declare(rows.columns[0]), 'iri'));
    }
    if (count) top.add(matcher.call(rows.goal, top, this.#count(top.child())));
    const page = limit === 0 ? undefined : this.#page(top.child(), candidates);
    const subjectOf = (row: readonly unknown[], at: number): Iri =>
      (this.#columns.length > 0 ? row[0] : given?.[at]) as Iri;
    if (page) top.add(matcher.call(rows.goal, top, page.text));
    const fields = [given ? 'at' : '0', count ? 'total' : 'null', page ? 'page' : '[]'];
    return {
      text: `${top.text()} RETURN ${fields.join(', ')}`.trim(),
      values: matcher.parameters.values,
      read: (records) => {
        const along: Result['along'] = [];
        const empty: Group = { rows: [], ...(count && { count: 0 }) };
        const groups = (given ?? [0]).map(() => empty);
        for (const [at, total, stored] of records as [bigint, bigint, unknown[][]][]) {
          const places = page?.placesOf(stored) ?? [];
          groups[Number(at)] = { rows: places, ...(count && { count: Number(total) }) };
          for (const row of page?.prefetches ? stored : []) {
            along.push([subjectOf(row, Number(at)), row.at(-1) as unknown[]]);
          }
        }
        return { groups, along };
      },
    };
  }

  #count(block: Block): string {
    const { goal } = this.selection.rows;
    this.matcher.match(goal, block);
    // Neo4j keeps the size of each label, but does not look it up past a DISTINCT.
    if (goal.kind !== 'label' || this.selection.given) this.#distinct(block, true);
    return `${block.text()} RETURN count(*) AS total`;
  }

  /** Leaves one row for each tuple of values, with one of the spellings that gave it. */
  #distinct(block: Block, mustBeExact: boolean): Binding[] {
    if (this.#columns.length === 0) {
      block.add(`WITH 1 AS ${this.matcher.newName()} LIMIT 1`);
      return [];
    }
    let groups = false;
    const bindings = this.#columns.map((column) => block.find(column) ?? inexact());
    const items = bindings.map(({ text, value }, at) => {
      const name = block.declare(this.#columns[at], value);
      const order = value && (mustBeExact ? orderOf(value) : value.form.order);
      if (!order || order.identity(text) === text) return `${text} AS ${name}`;
      groups = true;
      return `${order.identity(text)} AS ${this.matcher.newName()}, min(${text}) AS ${name}`;
    });
    block.add(`WITH ${groups ? '' : 'DISTINCT '}${items.join(', ')}`);
    return this.#columns.map((column) => block.find(column) as Binding);
  }

  #page(
    block: Block,
    candidates?: Candidates,
  ): { text: string; prefetches: boolean; placesOf(stored: unknown[][]): Place[] } {
    const { rows, given, order = [], after, limit } = this.selection;
    if (candidates) candidates(block);
    else this.matcher.match(rows.goal, block);
    // Rows that all come back are sorted here, which also works for values that Cypher cannot order.
    const isWhole = limit === undefined && !after && order.length === 0;
    const columns = this.#distinct(block, !isWhole);
    const keys = order.map(({ values, descending }) => {
      return { binding: this.#key(values, descending, columns[0], block), descending, isKey: true };
    });
    const criteria = [...keys, ...columns.map((binding) => ({ binding }))];
    if (after) block.require(this.#isAfter(criteria, [...after.keys, ...after.row]));
    if (!isWhole && criteria.length > 0) {
      const cut = limit === undefined ? '' : ` LIMIT ${this.matcher.parameters.add(BigInt(limit))}`;
      block.add(`WITH * ORDER BY ${criteria.map((each) => this.#sorting(each)).join(', ')}${cut}`);
    }
    const bindings = [...columns, ...keys.map((key) => key.binding)];
    const fields = bindings.map(({ text, value }) => (value ? text : this.layout.iriOf(text)));
    const subject = columns[0] ?? (given && block.find(rows.columns[0]));
    const prefetches =
      columns.length < 2 && !!subject && !subject.value && (!isWhole || !columns[0]);
    // In a map, since Neo4j would plan anew for each length of a list.
    if (prefetches) fields.push(`[key IN $along.keys | ${subject.text}[key]]`);
    const placeOf = (stored: unknown[]): Place => {
      const terms = stored
        .slice(0, bindings.length)
        .map((field, at) =>
          field === null ? null : (bindings[at].value?.form.decode(field) ?? (field as Iri)),
        );
      const row = terms.slice(0, columns.length) as Constant[];
      return { row, keys: terms.slice(columns.length) as (Literal | null)[] };
    };
    return {
      text: `${block.text()} RETURN collect([${fields.join(', ')}]) AS page`,
      prefetches,
      placesOf: (stored) => (isWhole ? sortedRows(stored.map(placeOf)) : stored.map(placeOf)),
    };
  }

  /** The subject's least or greatest value, or null. */
  #key(values: Lowered, descending: boolean, subject: Binding | undefined, block: Block): Binding {
    if (!subject || subject.value) inexact();
    const scope = this.matcher.block();
    scope.bind(values.columns[0], subject);
    const inner = scope.child();
    this.matcher.match(values.goal, inner);
    const { text, value } = inner.find(values.columns[1]) ?? inexact();
    const name = this.matcher.newName();
    const best = `${descending ? 'max' : 'min'}(${text})`;
    block.add(
      inner.isBare
        ? `WITH *, CASE WHEN ${inner.asCondition()} THEN ${text} END AS ${name}`
        : `CALL (${subject.root}) { ${inner.text()} RETURN ${best} AS ${name} }`,
    );
    return named(name, value ?? inexact());
  }

  #comparable({ text, value }: Binding): string {
    return value ? orderOf(value).identity(text) : this.layout.iriOf(text);
  }

  #sorting({ binding, descending }: Criterion): string {
    const comparable = this.#comparable(binding);
    return descending ? `${binding.text} IS NULL, ${comparable} DESC` : comparable;
  }

  #isAfter(criteria: readonly Criterion[], place: readonly (Constant | null)[]): string {
    if (place.length !== criteria.length) inexact();
    return criteria.reduceRight((isLater, { binding, descending, isKey }, at) => {
      const isMissing = isKey ? `${binding.text} IS NULL` : 'false';
      const constant = place[at];
      if (constant === null) return and([isMissing, isLater]);
      const comparable = this.#comparable(binding);
      const bound = this.matcher.parameters.add(comparableOf(constant, binding.value));
      const isBeyond = `${comparable} ${descending ? '<' : '>'} ${bound}`;
      return or([isMissing, isBeyond, and([`${comparable} = ${bound}`, isLater])]);
    }, 'false');
  }
}

/** A cursor's constant as it compares with a column. */
export function comparableOf(constant: Constant, type: ValueType | undefined): unknown {
  if (typeof constant === 'string') return type ? inexact() : constant;
  return (type && orderOf(type).identityOf(constant)) ?? inexact();
}

/** In order, and each value once. */
export function sortedRows(places: Place[]): Place[] {
  return places
    .sort((a, b) => compareRows(a.row, b.row))
    .filter((p, at) => at === 0 || compareRows(places[at - 1].row, p.row) !== 0);
}
