export const NO_ROW = -1;

const NOTHING: Int32Array = new Int32Array(0);
const GOLDEN = 0x9e3779b1;
const SLOTS_PER_KEY = 1.5;
/** Codes that differ in these bits alone get neighbouring slots, which spares cache misses. */
const NEAR = 15;
/** An odd number of slots, so that probing reaches all, and enough to step over such neighbours. */
const STRIDE = 2 * (NEAR + 2);
const ROWS_BETWEEN_PAUSES = 16_384;

/** Tuples of codes, end to end. Rows are only ever appended, so a row's number is its age. */
export class Rows {
  private indexes?: Map<string, Index>;
  private tupleIndex?: Index;
  private spreads?: { readonly size: number; readonly columns: number[] };

  /** A full `data` array is never written to, so it may be borrowed. */
  constructor(
    readonly arity: number,
    public data: Int32Array = NOTHING,
    public size = 0,
  ) {}

  append(tuple: Int32Array): number {
    const { arity } = this;
    const offset = this.size * arity;
    if (offset + arity > this.data.length) this.data = grown(this.data, offset + arity);
    const { data } = this;
    for (let column = 0; column < arity; column++) data[offset + column] = tuple[column];
    return this.size++;
  }

  /** The index on all columns. */
  get unique(): Index {
    this.tupleIndex ??= new Index(this, [...Array(this.arity).keys()]);
    return this.tupleIndex;
  }

  /** `columns` ascend. The index is filled when it is first read. */
  index(columns: readonly number[]): Index {
    if (columns.length === this.arity) return this.unique;
    this.indexes ??= new Map();
    const name = columns.join();
    const index = this.indexes.get(name) ?? new Index(this, columns);
    this.indexes.set(name, index);
    return index;
  }

  /** About how many values the column has. It is counted again when the rows have doubled. */
  spread(column: number): number {
    if (this.arity === 1 || this.size < 2) return Math.max(1, this.size);
    if (!this.spreads || this.size > 2 * this.spreads.size) {
      this.spreads = { size: this.size, columns: [] };
    }
    this.spreads.columns[column] ??= this.countValues(column);
    return this.spreads.columns[column];
  }

  /** Linear counting (Whang, Vander-Zanden and Taylor 1990). */
  private countValues(column: number): number {
    const { data, arity, size } = this;
    const shift = Math.clz32(size);
    const seen = new Uint8Array(2 ** (32 - shift));
    let marks = 0;
    for (let row = 0; row < size; row++) {
      const place = scramble(data[row * arity + column]) >>> shift;
      marks += 1 - seen[place];
      seen[place] = 1;
    }
    return Math.min(size, -seen.length * Math.log(1 - marks / seen.length));
  }
}

/**
 * A hash table with open addressing from a key to its newest row, and a link from each row to the
 * next older one with that key. Links never change, so a reader may follow them while rows come in.
 */
export class Index {
  /** Pairs of a key's hash and a row's number plus one, which is 0 in a free slot. */
  private slots = new Int32Array(2 * 4);
  private shift = 30;
  /** Row numbers plus one. Rows past its length have no link. */
  private links: Int32Array = NOTHING;
  private keys = 0;
  private covered = 0;
  private readonly key: Int32Array;

  constructor(
    private readonly rows: Rows,
    private readonly columns: readonly number[],
  ) {
    this.key = new Int32Array(columns.length);
  }

  /** The newest row with the key, having indexed at least the rows before `end`. */
  newest(key: Int32Array, end: number): number {
    if (this.covered < end) this.cover(end);
    return this.slots[this.slotOf(key, this.hashOf(key)) + 1] - 1;
  }

  /** Indexes some more of the rows before `end`, and tells whether it has them all. */
  catchUp(end: number): boolean {
    if (this.covered < end) this.cover(Math.min(end, this.covered + ROWS_BETWEEN_PAUSES));
    return this.covered >= end;
  }

  older(row: number): number {
    return row < this.links.length ? this.links[row] - 1 : NO_ROW;
  }

  /** Appends a tuple whose key no row has, in one probe. Otherwise gives that key's newest row. */
  appendIfNew(tuple: Int32Array): number {
    const { rows } = this;
    if (this.covered < rows.size) this.cover(rows.size);
    const hash = this.hashOf(tuple);
    const slot = this.slotOf(tuple, hash);
    const found = this.slots[slot + 1] - 1;
    if (found === NO_ROW) this.link(slot, hash, rows.append(tuple));
    return found;
  }

  private cover(end: number): void {
    const { columns, key } = this;
    const { data, arity } = this.rows;
    if (columns.length === arity) this.reserve(this.rows.size);
    for (let row = this.covered; row < end; row++) {
      for (let i = 0; i < columns.length; i++) key[i] = data[row * arity + columns[i]];
      const hash = this.hashOf(key);
      this.link(this.slotOf(key, hash), hash, row);
    }
  }

  private link(slot: number, hash: number, row: number): void {
    const { slots } = this;
    const previous = slots[slot + 1];
    slots[slot] = hash;
    slots[slot + 1] = row + 1;
    this.covered = row + 1;
    if (previous === 0) {
      this.reserve(++this.keys);
      return;
    }
    if (row >= this.links.length) this.links = grown(this.links, this.rows.size);
    this.links[row] = previous;
  }

  /** A key's place is the top bits of its hash, so moving to a larger table is one sweep. */
  private reserve(keys: number): void {
    const before = this.slots;
    if (keys * SLOTS_PER_KEY * 2 <= before.length) return;
    const shift = Math.clz32(Math.floor(keys * SLOTS_PER_KEY));
    const slots = new Int32Array(2 * 2 ** (32 - shift));
    const mask = slots.length - 1;
    for (let from = 0; from < before.length; from += 2) {
      if (before[from + 1] === 0) continue;
      let slot = home(before[from], shift) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + STRIDE) & mask;
      slots[slot] = before[from];
      slots[slot + 1] = before[from + 1];
    }
    this.slots = slots;
    this.shift = shift;
  }

  private hashOf(key: Int32Array): number {
    let hash = 0;
    for (let i = 0; i < this.columns.length; i++) hash = mix(hash, key[i]);
    return hash;
  }

  /** The slot that holds the key, or the free one that would. */
  private slotOf(key: Int32Array, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = home(hash, this.shift) & mask; ; slot = (slot + STRIDE) & mask) {
      const row = slots[slot + 1] - 1;
      if (row === NO_ROW || (slots[slot] === hash && this.hasKey(row, key))) return slot;
    }
  }

  /** Given equal hashes. `mix` is one to one in a code, so the last column need not be compared. */
  private hasKey(row: number, key: Int32Array): boolean {
    const { columns, rows } = this;
    for (let i = 0; i < columns.length - 1; i++) {
      if (rows.data[row * rows.arity + columns[i]] !== key[i]) return false;
    }
    return true;
  }
}

/** One to one, and it keeps a word's low zero bits. */
function scramble(word: number): number {
  const product = Math.imul(word, GOLDEN);
  return Math.imul(product ^ ((product >>> 15) & ~NEAR), 0x85ebca6b);
}

function mix(hash: number, code: number): number {
  const word = Math.imul(hash, GOLDEN) ^ code;
  return scramble(word & ~NEAR) | (word & NEAR);
}

function home(hash: number, shift: number): number {
  return ((hash >>> shift) + (hash & NEAR)) << 1;
}

/** A copy with room for at least `length` numbers. */
export function grown(array: Int32Array, length: number): Int32Array {
  const copy = new Int32Array(Math.max(length, array.length * 2, 8));
  copy.set(array);
  return copy;
}
