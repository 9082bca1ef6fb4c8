import { grown, NO_ROW, Rows } from './rows.js';

/** Distinct tuples of codes, end to end. The reader must not change `data`. */
export interface Table {
  readonly arity: number;
  readonly size: number;
  readonly data: Int32Array;
}

/** The tuples that came and went between two versions of a relation. */
export interface Difference {
  readonly added: Relation;
  readonly removed: Relation;
}

/**
 * A set of tuples: the rows before `end`, but for those marked dead. Versions of a relation share
 * their rows and indexes, so a new version costs a copy of the marks alone, and the old one stays
 * as it was.
 */
export class Relation {
  end: number;
  /** A bit for each row. Rows past its length are alive. */
  private dead: Int32Array | undefined = undefined;
  private deadCount = 0;
  private packed: Table | undefined = undefined;

  constructor(readonly rows: Rows) {
    this.end = rows.size;
  }

  static empty(arity: number): Relation {
    return new Relation(new Rows(arity));
  }

  /** Borrows the table's array. */
  static of({ arity, size, data }: Table): Relation {
    return new Relation(new Rows(arity, data.subarray(0, size * arity), size));
  }

  get arity(): number {
    return this.rows.arity;
  }

  get size(): number {
    return this.end - this.deadCount;
  }

  isDead(row: number): boolean {
    const { dead } = this;
    if (dead === undefined || row >>> 5 >= dead.length) return false;
    return (dead[row >>> 5] & (1 << (row & 31))) !== 0;
  }

  has(tuple: Int32Array): boolean {
    return this.rowOf(tuple) !== NO_ROW;
  }

  add(tuple: Int32Array): boolean {
    const { rows } = this;
    const twin = rows.unique.appendIfNew(tuple);
    if (twin !== NO_ROW) {
      if (this.visible(twin) !== NO_ROW) return false;
      rows.append(tuple);
    }
    // Rows in between belong to other versions.
    while (this.end < rows.size - 1) this.kill(this.end++);
    this.end++;
    this.packed = undefined;
    return true;
  }

  remove(tuple: Int32Array): void {
    const row = this.rowOf(tuple);
    if (row !== NO_ROW) this.kill(row);
  }

  /** Visits the tuples of a range of rows, in an array that is used again for the next. */
  scan(visit: (tuple: Int32Array) => void, start = 0, end = this.end): void {
    const tuple = new Int32Array(this.arity);
    for (let row = start; row < end; row++) if (!this.isDead(row)) visit(this.read(row, tuple));
  }

  /** Visits the tuples that have one of the codes in the column, as `scan` does. */
  scanWith(column: number, codes: Iterable<number>, visit: (tuple: Int32Array) => void): void {
    const index = this.rows.index([column]);
    const key = new Int32Array(1);
    const tuple = new Int32Array(this.arity);
    for (const code of codes) {
      key[0] = code;
      for (let row = index.newest(key, this.end); row !== NO_ROW; row = index.older(row)) {
        if (row < this.end && !this.isDead(row)) visit(this.read(row, tuple));
      }
    }
  }

  /** The same object until the relation changes, so that what is worked out from it can be kept. */
  table(): Table {
    this.packed ??= { arity: this.arity, size: this.size, data: this.liveData() };
    return this.packed;
  }

  /** A version to change. It leaves the shared rows once most of them are of no use to it. */
  nextVersion(): Relation {
    if (this.rows.size > 2 * this.size + 64) return Relation.of(this.table());
    const next = new Relation(this.rows);
    next.end = this.end;
    next.dead = this.dead?.slice();
    next.deadCount = this.deadCount;
    return next;
  }

  since(before: Relation): Difference {
    const added = Relation.empty(this.arity);
    const removed = Relation.empty(this.arity);
    const compare = (tuple: Int32Array): void => {
      const present = this.has(tuple);
      if (present !== before.has(tuple)) (present ? added : removed).add(tuple);
    };
    if (before.rows === this.rows) {
      this.scanDisputed(before, compare);
    } else {
      this.scan(compare);
      before.scan(compare);
    }
    return { added, removed };
  }

  /** Visits the rows that are alive in just one of two versions. */
  private scanDisputed(other: Relation, visit: (tuple: Int32Array) => void): void {
    const shared = Math.min(this.end, other.end);
    const tuple = new Int32Array(this.arity);
    const words = Math.max(this.dead?.length ?? 0, other.dead?.length ?? 0);
    for (let word = 0; word < words; word++) {
      let bits = (this.dead?.[word] ?? 0) ^ (other.dead?.[word] ?? 0);
      for (let row = word * 32; bits !== 0 && row < shared; row++, bits >>>= 1) {
        if (bits & 1) visit(this.read(row, tuple));
      }
    }
    this.scan(visit, shared);
    other.scan(visit, shared);
  }

  private liveData(): Int32Array {
    const { arity, size } = this;
    if (this.deadCount === 0) return this.rows.data.subarray(0, size * arity);
    const rows = new Rows(arity, new Int32Array(size * arity));
    this.scan((tuple) => rows.append(tuple));
    return rows.data;
  }

  private read(row: number, tuple: Int32Array): Int32Array {
    const { data, arity } = this.rows;
    for (let column = 0; column < arity; column++) tuple[column] = data[row * arity + column];
    return tuple;
  }

  private rowOf(tuple: Int32Array): number {
    return this.visible(this.rows.unique.newest(tuple, this.end));
  }

  /** Of a row and the older ones with the same tuple, the one that is alive in this version. */
  private visible(newest: number): number {
    const index = this.rows.unique;
    let row = newest;
    while (row !== NO_ROW && (row >= this.end || this.isDead(row))) row = index.older(row);
    return row;
  }

  private kill(row: number): void {
    this.dead ??= new Int32Array((this.end >>> 5) + 1);
    if (row >>> 5 >= this.dead.length) this.dead = grown(this.dead, (row >>> 5) + 1);
    this.dead[row >>> 5] |= 1 << (row & 31);
    this.deadCount++;
    this.packed = undefined;
  }
}
