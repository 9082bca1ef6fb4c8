import type { Along, Group, Place, SortKey } from '../../../logic/selection.js';
import type { Constant, Literal } from '../../../logic/terms.js';
import type { Values } from '../connection.js';
import { inexact } from '../forms.js';
import type { Layout } from '../layout.js';
import { type Binding, named, orderOf } from './bindings.js';
import type { Inputs } from './blanks.js';
import type { Block } from './block.js';
import { BranchWriter, CAP, capFor, type Fields, NO_KEYS, sortedRows } from './branches.js';
import type { Lowered } from './goals.js';
import type { Matcher } from './matcher.js';
import { isWhole, Sorting } from './sorting.js';

/** A selection without its inputs. */
export interface Outline {
  readonly rows: Lowered;
  readonly order: readonly SortKey<Lowered>[];
  readonly descending?: boolean;
  readonly backward?: boolean;
  readonly along: Along<Lowered>;
  readonly limit?: number;
  /** Of the individuals on one page, which is what branches multiply. */
  readonly mostRows: number;
  readonly count?: boolean;
  readonly given?: 'one' | 'many';
  /** Says whether the cursor has a value for the first sort key. */
  readonly cursor?: 'key' | 'missing key';
}

export interface Statement {
  readonly text: string;
  readonly values: Values;
  /** `withAlong` is false if a newer write may have spoiled what came along. */
  read(records: readonly unknown[][], withAlong: boolean): Group[];
}

/** Gives nothing for inputs that need another text. */
export type Template = (inputs: Inputs) => Statement | undefined;

interface Page {
  readonly text: string;
  readonly fields: Fields;
  /** Reads nothing of what came along without a cap. */
  placesOf(stored: unknown[][], cap?: number): Place[];
}

/**
 * Puts a shortcut to a page's rows in the block, in place of finding all rows. If it leaves just the
 * page, in order, it gives the column and the sort keys.
 */
export type Candidates = (block: Block) => Binding[] | undefined;

/**
 * Writes a selection as one statement that gives a record for each group: its number, its count,
 * and its page as a list of rows, each of the columns, the sort keys, and what comes along.
 */
export class StatementWriter {
  readonly #columns: readonly string[];

  constructor(
    private readonly outline: Outline,
    private readonly matcher: Matcher,
    private readonly layout: Layout,
  ) {
    this.#columns = outline.rows.columns.slice(outline.given ? 1 : 0);
  }

  write(candidates?: Candidates): Template {
    const { matcher } = this;
    const { rows, given, limit, count } = this.outline;
    const top = matcher.block();
    if (given) this.#seekGiven(top);
    if (count) top.add(matcher.call(rows.goal, top, this.#count(top.child())));
    const page = limit === 0 ? undefined : this.#page(top.child(), candidates);
    if (page) top.add(matcher.call(rows.goal, top, page.text));
    const fields = [given === 'many' ? 'at' : '0', count ? 'total' : 'null', page ? 'page' : '[]'];
    const text = `${top.text()} RETURN ${fields.join(', ')}`.trim();
    return (inputs) => {
      const values = matcher.blanks.valuesFor(inputs);
      if (!values) return undefined;
      const groups = inputs.given?.length ?? 1;
      const cap = page && capFor(page.fields, groups * this.outline.mostRows);
      return {
        text,
        values: page?.fields.lists ? { ...values, [CAP]: BigInt(cap as number) } : values,
        read(records, withAlong) {
          const found = emptyGroups(groups, count);
          for (const [at, total, stored] of records as [bigint, bigint, unknown[][]][]) {
            const places = page?.placesOf(stored, withAlong ? cap : undefined) ?? [];
            found[Number(at)] = count ? { rows: places, count: Number(total) } : { rows: places };
          }
          return found;
        },
      };
    };
  }

  #seekGiven(top: Block): void {
    const isOne = this.outline.given === 'one';
    const iris = this.matcher.blanks.add(({ given = [] }, parameters) =>
      parameters.add(isOne ? given[0] : given),
    );
    if (!isOne) top.add(`UNWIND range(0, size(${iris}) - 1) AS at WITH at, ${iris}[at] AS iri`);
    top.add(this.layout.seek(top.declare(this.outline.rows.columns[0]), isOne ? iris : 'iri'));
  }

  #count(block: Block): string {
    const { goal } = this.outline.rows;
    this.matcher.match(goal, block);
    // Neo4j keeps the size of each label, but does not look it up past a DISTINCT.
    if (goal.kind !== 'label' || this.outline.given) this.#distinct(block, true);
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

  #page(block: Block, candidates?: Candidates): Page {
    const { matcher, layout } = this;
    const { rows, given, order, along } = this.outline;
    if (!candidates) matcher.match(rows.goal, block);
    const bindings = candidates?.(block) ?? this.#sorted(block);
    const width = this.#columns.length;
    const subject = width > 0 ? bindings[0] : given && block.find(rows.columns[0]);
    const fields = new BranchWriter(matcher, layout).fieldsOf(along, subject);
    const own = bindings.map(({ text, value }) => (value ? text : layout.iriOf(text)));
    const placeOf = (stored: unknown[], cap?: number): Place => {
      const terms = bindings.map(({ value }, at) =>
        stored[at] === null || !value ? stored[at] : value.form.decode(stored[at]),
      );
      return {
        keys: order.length > 0 ? (terms.splice(width) as (Literal | null)[]) : NO_KEYS,
        row: terms as Constant[],
        along: cap === undefined ? undefined : fields.read(stored, own.length, cap),
      };
    };
    const sortsHere = this.#isWhole;
    return {
      text: `${block.text()} RETURN collect([${[...own, ...fields.texts].join(', ')}]) AS page`,
      fields,
      placesOf(stored, cap) {
        const places = stored.map((each) => placeOf(each, cap));
        return sortsHere ? sortedRows(places) : places;
      },
    };
  }

  /** Rows that all come back are sorted here, which also works for values that Cypher cannot order. */
  get #isWhole(): boolean {
    return isWhole(this.outline, this.outline.cursor !== undefined);
  }

  /** Leaves the page's rows in the block, and gives their columns and sort keys. */
  #sorted(block: Block): Binding[] {
    const columns = this.#distinct(block, !this.#isWhole);
    const keys = this.outline.order.map(({ values, descending }) =>
      this.#key(values, descending, columns[0], block),
    );
    if (!this.#isWhole) this.#cut(new Sorting(this.outline, keys, columns, this.layout), block);
    return [...columns, ...keys];
  }

  /** Sorts the rows, and keeps those of the page. */
  #cut(sorting: Sorting, block: Block): void {
    const { cursor, limit } = this.outline;
    const { blanks } = this.matcher;
    if (cursor)
      block.require(
        blanks.add(({ after }, parameters) => sorting.isAfter(after as Place, parameters)),
      );
    if (this.#columns.length === 0) return;
    const cut = limit === undefined ? '' : ` LIMIT ${blanks.fixed.add(BigInt(limit))}`;
    block.add(`WITH * ORDER BY ${sorting.text}${cut}`);
  }

  /** The subject's least or greatest value, or null. */
  #key(values: Lowered, descending: boolean, subject: Binding | undefined, block: Block): Binding {
    if (!subject || subject.value) inexact();
    const inner = this.matcher.from(subject, values);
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
}

export function emptyGroups(length: number, count: boolean | undefined): Group[] {
  return new Array<Group>(length).fill(count ? { rows: [], count: 0 } : { rows: [] });
}
