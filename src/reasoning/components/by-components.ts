import type { Deadline } from '../../logic/deadline.js';
import { partsOf } from '../../logic/facts.js';
import { pushTo } from '../normal/graph.js';
import { absorb, distinctRows, inTime, isEmpty, joinForms } from '../search/coded.js';
import {
  type Decision,
  EMPTY_TASK,
  eachRow,
  type OpenProcedure,
  OUT_OF_TIME,
  type PossibleTask,
  type Problem,
  type Procedure,
  type RowTask,
  rowsOf,
  type Task,
} from '../search/problem.js';
import type { Found, Rows } from '../search/search.js';
import { Partition, type Purpose } from './partition.js';
import type { Shape } from './shapes.js';
import { Undivided } from './undivided.js';

export interface Splitting extends Omit<Purpose, 'goal' | 'columns'> {
  /** Independent components are solved together until they have this many individuals. */
  readonly batch: number | 'half';
  /** A problem with fewer individuals is not split. */
  readonly least: number;
  /** A piece with this many individuals, if it is much of the whole, is too large to solve anew. */
  readonly bulky?: number;
}

export const SPLITTING: Splitting = { batch: 200, least: 16 };

/** A bulky piece has at least this share of the individuals. */
const BULK = 0.25;

/** Solves one component of each shape, and independent ones a few at a time. */
export class ByComponents implements Procedure {
  private readonly unsplit: Procedure;
  /** Takes every question, once the knowledge base itself is seen to have a bulky piece. */
  private undivided: Procedure | undefined;
  private mayBeBulky = true;

  constructor(
    private readonly problem: Problem,
    private readonly open: OpenProcedure,
    private readonly splitting = SPLITTING,
  ) {
    this.unsplit = open(problem);
  }

  satisfiable(task: Task, deadline: Deadline, wantModel?: boolean): Decision {
    if (wantModel || this.isSmall) return this.unsplit.satisfiable(task, deadline, wantModel);
    const decision = inTime((): Decision => {
      const partition = this.divide(task, this.splitting, deadline);
      if (!(partition instanceof Partition)) return partition.satisfiable(task, deadline);
      const gaps = new Set<string>();
      for (const shapes of this.batches(partition, partition.shapes)) {
        deadline.check();
        const [problem, asked] = partition.piece(shapes);
        const part = this.open(problem).satisfiable(asked, deadline);
        if (part.holds === false) return part;
        for (const gap of part.gaps) gaps.add(gap);
      }
      return { holds: gaps.size === 0 ? true : null, gaps: [...gaps] };
    });
    return decision ?? { holds: null, gaps: [OUT_OF_TIME] };
  }

  certain(task: RowTask, deadline: Deadline): Found {
    if (this.isSmall) return this.unsplit.certain(task, deadline);
    return this.rows(task, undefined, deadline, (part, asked) => part.certain(asked, deadline));
  }

  possible(task: PossibleTask, deadline: Deadline): Found {
    if (this.isSmall) return this.unsplit.possible(task, deadline);
    const given = task.given && new Set(task.given);
    const columns = task.columns.map((column, at) =>
      given && at === 0 ? column.filter((code) => given.has(code)) : column,
    );
    return this.rows(task, columns, deadline, (part, asked, narrowed) =>
      part.possible({ ...asked, columns: narrowed as Int32Array[] }, deadline),
    );
  }

  private get isSmall(): boolean {
    return this.problem.individuals.length < this.splitting.least;
  }

  /** The pieces for this task, or else the procedure that takes it whole. */
  private divide(task: Task, purpose: Purpose, deadline: Deadline): Partition | Procedure {
    if (this.undivided) return this.undivided;
    const partition = new Partition(...absorb(this.problem, task), purpose, deadline);
    if (!this.mayBeBulky || !this.isBulky(partition)) return partition;
    const isBase = purpose.goal === undefined && isEmpty(joinForms(task.rules, task.query));
    this.mayBeBulky = isBase || this.isBulky(new Partition(this.problem, EMPTY_TASK, {}, deadline));
    if (this.mayBeBulky) this.undivided = new Undivided(this.problem, this.open);
    return this.undivided ?? partition;
  }

  private isBulky({ hubs, shapes, independent }: Partition): boolean {
    const sizes = shapes.map(({ copies }) => copies[0].length);
    const size = hubs.size + sizes.reduce((a, b) => (independent ? Math.max(a, b) : a + b), 0);
    const { bulky = Number.POSITIVE_INFINITY } = this.splitting;
    return size >= bulky && size >= BULK * this.problem.individuals.length;
  }

  private rows(
    task: RowTask,
    columns: readonly Int32Array[] | undefined,
    deadline: Deadline,
    solve: (part: Procedure, task: RowTask, columns: (Int32Array | undefined)[]) => Found,
  ): Found {
    const { goal, known, given } = task;
    const { arity } = partsOf(goal);
    const [proved, undecided] = [known ? [...eachRow(known)] : [], [] as number[][]];
    const gaps = new Set<string>();
    let bounded = true;
    const finished = inTime(() => {
      const purpose = { ...this.splitting, goal, columns };
      const partition = this.divide(task, purpose, deadline);
      if (!(partition instanceof Partition)) return solve(partition, task, [...(columns ?? [])]);
      const copies = new Copies(partition, columns ?? [given], known);
      const shapes = partition.shapes.filter((s) => !partition.independent || copies.isAsked(s));
      for (const batch of this.batches(partition, shapes)) {
        deadline.check();
        const [problem, asked] = partition.piece(batch);
        const narrowed = copies.columns(batch);
        const part = { ...asked, goal, known: copies.known(batch), given: given && narrowed[0] };
        const found = solve(this.open(problem), part, narrowed);
        copies.spread(found.rows, proved);
        if (found.undecided) copies.spread(found.undecided, undecided);
        else bounded &&= found.gaps.length === 0;
        for (const gap of found.gaps) gaps.add(gap);
      }
      return true;
    });
    if (typeof finished === 'object') return finished;
    if (!finished) gaps.add(OUT_OF_TIME);
    const found = { rows: distinctRows(arity, proved), gaps: [...gaps] };
    const listed = finished && bounded && gaps.size > 0;
    return listed ? { ...found, undecided: distinctRows(arity, undecided) } : found;
  }

  /** There is always one, for what is asked of the hubs alone. */
  private batches(
    { independent, hubs }: Partition,
    shapes: readonly Shape[],
  ): (readonly Shape[])[] {
    if (!independent) return [shapes];
    const { batch } = this.splitting;
    if (batch === 'half') {
      const middle = shapes.length >> 1;
      return middle === 0 ? [shapes] : [shapes.slice(0, middle), shapes.slice(middle)];
    }
    // Each batch repeats the hubs.
    const enough = Math.max(batch, hubs.size);
    const batches: Shape[][] = [[]];
    let size = 0;
    for (const shape of shapes) {
      if (size >= enough) {
        batches.push([]);
        size = 0;
      }
      batches[batches.length - 1].push(shape);
      size += shape.copies[0].length;
    }
    return batches;
  }
}

/** Carries questions from all copies of a shape to the first, and rows back. */
class Copies {
  /** The members of first copies. */
  private readonly places = new Map<number, { shape: Shape; index: number }>();
  private readonly wanted: (ReadonlySet<number> | undefined)[];
  /** For each column, what is wanted that is in no component. */
  private readonly shared: number[][];
  private readonly knownByShape = new Map<Shape | undefined, number[][]>();

  constructor(
    { shapes }: Partition,
    columns: readonly (Int32Array | undefined)[],
    private readonly allKnown: Rows | undefined,
  ) {
    const others = new Set<number>();
    for (const shape of shapes) {
      for (const [index, code] of shape.copies[0].entries())
        this.places.set(code, { shape, index });
      if (!allKnown?.size && !columns.some(Boolean)) continue;
      for (const copy of shape.copies.slice(1)) for (const code of copy) others.add(code);
    }
    const isShared = (code: number): boolean => !others.has(code) && !this.places.has(code);
    this.wanted = columns.map((column) => column && new Set(column));
    this.shared = columns.map((column) => [...(column ?? [])].filter(isShared));
    for (const row of allKnown ? eachRow(allKnown) : []) {
      const homes = new Set(row.flatMap((code) => this.places.get(code)?.shape ?? []));
      if (homes.size > 1 || row.some((code) => others.has(code))) continue;
      pushTo(this.knownByShape, [...homes][0], row);
    }
  }

  isAsked(shape: Shape): boolean {
    return this.wanted.every(
      (wanted, at) => !wanted || this.shared[at].length > 0 || this.asked(shape, wanted).length > 0,
    );
  }

  columns(shapes: readonly Shape[]): (Int32Array | undefined)[] {
    return this.wanted.map(
      (wanted, at) =>
        wanted &&
        Int32Array.from([...this.shared[at], ...shapes.flatMap((s) => this.asked(s, wanted))]),
    );
  }

  known(shapes: readonly Shape[]): Rows | undefined {
    const rows = [undefined, ...shapes].flatMap((shape) => this.knownByShape.get(shape) ?? []);
    return this.allKnown && rowsOf(this.allKnown.arity, rows);
  }

  spread(rows: Rows, into: number[][]): void {
    const isWanted = (row: number[]): boolean =>
      this.wanted.every((wanted, at) => !wanted || at >= row.length || wanted.has(row[at]));
    for (const row of eachRow(rows)) {
      const places = row.map((code) => this.places.get(code));
      for (const copy of places.find(Boolean)?.shape.copies ?? [[]]) {
        const moved = places.map((place, at) => (place ? copy[place.index] : row[at]));
        if (isWanted(moved)) into.push(moved);
      }
    }
  }

  private asked({ copies }: Shape, wanted: ReadonlySet<number>): number[] {
    return copies[0].filter((_, index) => copies.some((copy) => wanted.has(copy[index])));
  }
}
