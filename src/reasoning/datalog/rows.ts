export const NO_ROW = -1;

const NOTHING: Int32Array = new Int32Array(0);
const GOLDEN = 0x9e3779b1;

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
      const place = mix(0, data[row * arity + column]) >>> shift;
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
  older: Int32Array = NOTHING;
  /** A row's number plus one; 0 is a free slot. */
  private slots = new Int32Array(8);
  private shift = 29;
  private keys = 0;
  private covered = 0;
  private readonly scratch: Int32Array;

  constructor(
    private readonly rows: Rows,
    private readonly columns: readonly number[],
  ) {
    this.scratch = new Int32Array(columns.length);
  }

  /** The newest row with the key, having indexed at least the rows before `end`. */
  newest(key: Int32Array, end: number): number {
    if (this.covered < end) this.cover(end);
    return this.slots[this.slotOf(key)] - 1;
  }

  /** Appends a tuple whose key no row has, in one probe. Otherwise gives that key's newest row. */
  appendIfNew(tuple: Int32Array): number {
    const { rows } = this;
    if (this.covered < rows.size) this.cover(rows.size);
    const slot = this.slotOf(tuple);
    const found = this.slots[slot] - 1;
    if (found === NO_ROW) this.link(slot, rows.append(tuple));
    return found;
  }

  private cover(end: number): void {
    if (this.older.length < end) this.older = grown(this.older, end);
    if (this.columns.length === this.rows.arity) this.reserve(end);
    for (let row = this.covered; row < end; row++) this.link(this.slotOf(this.keyOf(row)), row);
  }

  private link(slot: number, row: number): void {
    if (row >= this.older.length) this.older = grown(this.older, row + 1);
    const previous = this.slots[slot] - 1;
    this.older[row] = previous;
    this.slots[slot] = row + 1;
    this.covered = row + 1;
    if (previous === NO_ROW && ++this.keys * 2 > this.slots.length) this.reserve(this.keys);
  }

  private reserve(keys: number): void {
    const before = this.slots;
    if (keys * 2 <= before.length) return;
    this.shift = Math.clz32(keys * 2 - 1);
    const slots = new Int32Array(2 ** (32 - this.shift));
    const mask = slots.length - 1;
    for (let from = 0; from < before.length; from++) {
      if (before[from] === 0) continue;
      let slot = this.home(this.keyOf(before[from] - 1));
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = before[from];
    }
    this.slots = slots;
  }

  private keyOf(row: number): Int32Array {
    const { columns, scratch } = this;
    const { data, arity } = this.rows;
    for (let i = 0; i < columns.length; i++) scratch[i] = data[row * arity + columns[i]];
    return scratch;
  }

  private home(key: Int32Array): number {
    let hash = 0;
    for (let i = 0; i < this.columns.length; i++) hash = mix(hash, key[i]);
    return hash >>> this.shift;
  }

  /** The slot that holds the key, or the free one that would. */
  private slotOf(key: Int32Array): number {
    const { slots, columns } = this;
    const { data, arity } = this.rows;
    const mask = slots.length - 1;
    for (let slot = this.home(key); ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const offset = (slots[slot] - 1) * arity;
      let i = 0;
      while (i < columns.length && data[offset + columns[i]] === key[i]) i++;
      if (i === columns.length) return slot;
    }
  }
}

function mix(hash: number, code: number): number {
  const product = Math.imul(hash ^ code, GOLDEN);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b);
}

/** A copy with room for at least `length` numbers. */
export function grown(array: Int32Array, length: number): Int32Array {
  const copy = new Int32Array(Math.max(length, array.length * 2, 8));
  copy.set(array);
  return copy;
}
