import type { Deadline } from '../../logic/deadline.js';
import { ErgoqlError } from '../../logic/errors.js';
import type { Query } from '../../logic/rules.js';
import type { Group, Selection } from '../../logic/selection.js';
import {
  boundBy,
  type Expression,
  type GraphPattern,
  mentionedBy,
  type Solution,
} from '../../logic/sparql.js';
import type { Constant } from '../../logic/terms.js';
import { evaluate, truthOf } from './expressions.js';
import { isPositive, isPositiveTest, type Piece, piecesOf } from './queries.js';
import { alwaysBound, distinctOn, indexOf, merge } from './solutions.js';

const MOST_SOLUTIONS = 2_000_000;
/** Up to this many rows, the other side of a join is asked about them only. */
const MOST_GIVEN = 1000;
const STEPS_BETWEEN_PAUSES = 20_000;

/** `Reasoner.select`, for certain answers. */
export type Select = (
  selection: Selection<Query>,
) => Promise<{ readonly value: readonly Group[]; readonly complete: boolean }>;

/** Every row is right. If it is not `complete`, nothing follows from a row's absence. */
export interface Solutions {
  readonly rows: readonly Solution[];
  readonly complete: boolean;
}

/** Leave out solutions if it saves work. */
export interface Hint {
  /** Only those that agree with one of these matter. */
  readonly partners?: readonly Solution[];
  /** Only the first so many matter, in the order of the wanted variables. */
  readonly limit?: number;
}

/** For each row, the rows of a pattern that agree with it, merged with it. */
interface Matches {
  readonly lists: readonly (readonly Solution[])[];
  readonly complete: boolean;
}

function unique(...lists: (readonly string[])[]): string[] {
  return [...new Set(lists.flat())];
}

function existsIn(expression: Expression): (Expression & { kind: 'exists' })[] {
  if (expression.kind === 'exists') return [expression];
  return expression.kind === 'call' ? expression.args.flatMap(existsIn) : [];
}

/**
 * Sends each largest positive part of a pattern to the reasoner, and applies the rest of SPARQL's
 * algebra (Pérez, Arenas and Gutierrez 2009) to the certain answers. A variable that nothing
 * outside its part wants stays out of the query's head, where an unnamed object may match it.
 */
export class Algebra {
  private steps = 0;

  constructor(
    private readonly select: Select,
    private readonly deadline: Deadline,
  ) {}

  async solve(
    pattern: GraphPattern,
    wanted: readonly string[],
    hint: Hint = {},
  ): Promise<Solutions> {
    if (pattern.kind === 'values') return { rows: pattern.rows, complete: true };
    if (isPositive(pattern))
      return this.gather(piecesOf(pattern, wanted), (piece) => this.ask(piece, hint));
    switch (pattern.kind) {
      case 'join':
        return this.join(pattern.parts, wanted);
      case 'union':
        return this.gather(positivesTogether('union', pattern.parts), (part) =>
          this.solve(part, wanted),
        );
      case 'filter':
        return this.filter(pattern, wanted);
      case 'bind':
        return this.bind(pattern, wanted);
      case 'optional':
      case 'minus':
        return this.outerJoin(pattern, wanted);
      default:
        throw new Error('A match is positive.');
    }
  }

  /** A merge sort, so that a long one lets other requests run and stops at the deadline. */
  async sorted<Item>(
    items: readonly Item[],
    compare: (a: Item, b: Item) => number,
  ): Promise<Item[]> {
    if (items.length <= STEPS_BETWEEN_PAUSES) return items.toSorted(compare);
    const half = items.length >> 1;
    const left = await this.sorted(items.slice(0, half), compare);
    const right = await this.sorted(items.slice(half), compare);
    const merged: Item[] = [];
    for (let i = 0, j = 0; merged.length < items.length; ) {
      const fromLeft = j === right.length || (i < left.length && compare(left[i], right[j]) <= 0);
      merged.push(fromLeft ? left[i++] : right[j++]);
      if (this.isDue(1)) await this.pause();
    }
    return merged;
  }

  private async gather<Part>(
    parts: readonly Part[],
    solve: (part: Part) => Promise<Solutions>,
  ): Promise<Solutions> {
    const results: Solutions[] = [];
    let size = 0;
    for (const part of parts) {
      const result = await solve(part);
      results.push(result);
      size = checked(size + result.rows.length);
    }
    return {
      rows: results.flatMap(({ rows }) => rows),
      complete: results.every((r) => r.complete),
    };
  }

  private async ask({ query, fixed }: Piece, { partners = [], limit }: Hint): Promise<Solutions> {
    if (query.rules.some(({ body }) => body.length === 0)) return { rows: [fixed], complete: true };
    const [first] = query.variables;
    const narrow = partners.length <= MOST_GIVEN && alwaysBound(partners).includes(first);
    const given = narrow
      ? distinctOn(partners, [first]).map((row) => row.get(first) as Constant)
      : undefined;
    const { value, complete } = await this.select({
      rows: query,
      given,
      limit: limit ?? MOST_SOLUTIONS + 1,
      most: limit === undefined ? MOST_SOLUTIONS : undefined,
    });
    for (const group of value) checked(group.count ?? group.rows.length);
    const rows = value.flatMap((group, index) =>
      group.rows.map(({ row }) => {
        const cells = given ? [given[index], ...row] : row;
        const solution = new Map(fixed);
        for (const [column, name] of query.variables.entries()) solution.set(name, cells[column]);
        return solution;
      }),
    );
    return { rows, complete };
  }

  private async join(all: readonly GraphPattern[], wanted: readonly string[]): Promise<Solutions> {
    const parts = positivesTogether('join', all);
    let result: Solutions = { rows: [new Map()], complete: true };
    for (const part of parts) {
      const outside = parts.filter((other) => other !== part).flatMap(boundBy);
      const { lists, complete } = await this.matches(result.rows, part, unique(wanted, outside));
      result = { rows: lists.flat(), complete: result.complete && complete };
    }
    return result;
  }

  /** `tests` apply to the merged rows. */
  private async matches(
    rows: readonly Solution[],
    pattern: GraphPattern,
    wanted: readonly string[],
    tests: readonly Expression[] = [],
  ): Promise<Matches> {
    if (rows.length === 0) return { lists: [], complete: true };
    // A shared variable goes first, since the reasoner can be given values of the first column.
    const shared = alwaysBound(rows).filter((name) => wanted.includes(name));
    const columns = unique(shared, wanted, tests.flatMap(mentionedBy));
    const other = await this.solve(pattern, columns, { partners: rows });
    const candidatesOf = indexOf(rows, other.rows);
    const lists: Solution[][] = [];
    let size = 0;
    for (const row of rows) {
      const candidates = candidatesOf(row);
      const merged = candidates.flatMap((candidate) => merge(row, candidate) ?? []);
      lists.push(merged);
      size = checked(size + merged.length);
      if (this.isDue(candidates.length + 1)) await this.pause();
    }
    if (tests.length === 0) return { lists, complete: other.complete };
    const passed = await this.passing(lists.flat(), tests);
    const kept = new Set(passed.rows);
    return {
      lists: lists.map((list) => list.filter((row) => kept.has(row))),
      complete: other.complete && passed.complete,
    };
  }

  /** As `matches`, where the pattern's own filters may speak of the rows' variables. */
  private correlated(
    rows: readonly Solution[],
    pattern: GraphPattern,
    wanted: readonly string[],
  ): Promise<Matches> {
    if (pattern.kind !== 'filter') return this.matches(rows, pattern, wanted);
    const own = new Set(boundBy(pattern.input));
    const bound = new Set(rows.flatMap((row) => [...row.keys()]));
    const sure = (name: string): boolean =>
      !bound.has(name) || (own.has(name) && pattern.input.kind === 'match');
    const inner = pattern.tests.filter((test) => mentionedBy(test).every(sure));
    const outer = pattern.tests.filter((test) => !inner.includes(test));
    return this.matches(rows, { ...pattern, tests: inner }, wanted, outer);
  }

  private async outerJoin(
    { kind, input, other }: Extract<GraphPattern, { other: unknown }>,
    wanted: readonly string[],
  ): Promise<Solutions> {
    const left = await this.solve(input, unique(wanted, mentionedBy(other)));
    const shared = boundBy(input);
    if (kind === 'optional') {
      const { lists, complete } = await this.correlated(left.rows, other, unique(wanted, shared));
      const rows = lists.flatMap((list, i) =>
        list.length > 0 || !complete ? list : [left.rows[i]],
      );
      return { rows, complete: left.complete && complete };
    }
    const right = await this.solve(other, unique(shared), { partners: left.rows });
    if (!right.complete) return { rows: [], complete: false };
    const candidatesOf = indexOf(left.rows, right.rows);
    const rows: Solution[] = [];
    for (const row of left.rows) {
      const candidates = candidatesOf(row);
      const removes = (each: Solution): boolean =>
        [...each.keys()].some((name) => row.has(name)) && merge(row, each) !== undefined;
      if (!candidates.some(removes)) rows.push(row);
      if (this.isDue(candidates.length + 1)) await this.pause();
    }
    return { rows, complete: left.complete };
  }

  private async filter(
    { input, tests }: GraphPattern & { kind: 'filter' },
    wanted: readonly string[],
  ): Promise<Solutions> {
    const inner = isPositive(input) ? tests.filter(isPositiveTest) : [];
    const outer = tests.filter((test) => !inner.includes(test));
    const narrowed: GraphPattern =
      inner.length > 0 ? { kind: 'filter', input, tests: inner } : input;
    const found = await this.solve(narrowed, unique(wanted, outer.flatMap(mentionedBy)));
    const { rows, complete } = await this.passing(found.rows, outer);
    return { rows, complete: found.complete && complete };
  }

  private passing(rows: readonly Solution[], tests: readonly Expression[]): Promise<Solutions> {
    const all: Expression = { kind: 'call', name: '&&', args: tests };
    return this.compute(rows, all, (row, value) => (truthOf(value) ? row : undefined));
  }

  private async bind(
    { input, variable, expression }: GraphPattern & { kind: 'bind' },
    wanted: readonly string[],
  ): Promise<Solutions> {
    const found = await this.solve(input, unique(wanted, mentionedBy(expression)));
    const { rows, complete } = await this.compute(found.rows, expression, (row, value) =>
      value === undefined ? row : new Map(row).set(variable, value),
    );
    return { rows, complete: found.complete && complete };
  }

  /** Maps rows by an expression's value. A row for which an `EXISTS` is undecided is left out. */
  private async compute(
    input: readonly Solution[],
    expression: Expression,
    map: (row: Solution, value: Constant | undefined) => Solution | undefined,
  ): Promise<Solutions> {
    const found = new Map<Expression, Matches>();
    for (const node of existsIn(expression)) {
      const bound = unique(input.flatMap((row) => [...row.keys()]));
      found.set(node, await this.correlated(input, node.pattern, bound));
    }
    const answers = [...found.values()];
    const rows: Solution[] = [];
    for (const [i, row] of input.entries()) {
      if (this.isDue(10)) await this.pause();
      if (answers.some(({ lists, complete }) => !complete && lists[i].length === 0)) continue;
      const mapped = map(
        row,
        evaluate(expression, row, (node) => Boolean(found.get(node)?.lists[i].length)),
      );
      if (mapped) rows.push(mapped);
    }
    return { rows, complete: answers.every(({ complete }) => complete) };
  }

  private isDue(steps: number): boolean {
    this.steps += steps;
    return this.steps >= STEPS_BETWEEN_PAUSES;
  }

  /** Lets other requests run. */
  private async pause(): Promise<void> {
    this.steps = 0;
    await new Promise(setImmediate);
    this.deadline.check();
  }
}

/** Makes one part of all the positive ones, and puts it last, when the others can narrow it. */
function positivesTogether(kind: 'join' | 'union', parts: readonly GraphPattern[]): GraphPattern[] {
  const positive = parts.filter(isPositive);
  const rest = parts.filter((part) => !isPositive(part));
  return positive.length > 0 ? [...rest, { kind, parts: positive }] : rest;
}

function checked(size: number): number {
  if (size <= MOST_SOLUTIONS) return size;
  throw new ErgoqlError(
    'LIMIT_EXCEEDED',
    `A part of the query has more than ${MOST_SOLUTIONS} rows.`,
  );
}
