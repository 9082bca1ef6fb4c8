import { ErgoqlError } from '../logic/errors.js';
import { IntList } from './int-list.js';

const MAX_BYTES = 2 ** 31 - 1;

/**
 * Numbers distinct texts from 0. They lie end to end as UTF-8, under an open-addressed hash table:
 * a fraction of the memory of a `Map`, and it fills from disk without making a string. UTF-8 has
 * no spelling for half a surrogate pair, so callers escape those.
 */
export class TextTable {
  #bytes = Buffer.allocUnsafeSlow(1024);
  /** Text `n` runs from offset `n` to offset `n + 1`. */
  readonly #offsets = new IntList();
  readonly #hashes = new IntList();
  /** A text's number plus one; 0 is a free slot. */
  #slots = new Int32Array(64);

  get size(): number {
    return this.#hashes.length;
  }

  add(text: string): number {
    return this.#stage(text, true);
  }

  find(text: string): number | undefined {
    const id = this.#stage(text, false);
    return id < 0 ? undefined : id;
  }

  text(id: number): string {
    return this.#bytes.toString('utf8', this.#offsets.get(id), this.#offsets.get(id + 1));
  }

  startsWith(id: number, ascii: string): boolean {
    const start = this.#offsets.get(id);
    if (this.#offsets.get(id + 1) - start < ascii.length) return false;
    for (let at = 0; at < ascii.length; at++) {
      if (this.#bytes[start + at] !== ascii.charCodeAt(at)) return false;
    }
    return true;
  }

  /** Packs texts for `unpack`: their count, each one's length and hash, then the bytes. */
  pack(ids: readonly number[]): Buffer {
    const lengths = ids.map((id) => this.#offsets.get(id + 1) - this.#offsets.get(id));
    let at = 4 + 8 * ids.length;
    const packed = Buffer.allocUnsafe(lengths.reduce((sum, length) => sum + length, at));
    packed.writeInt32LE(ids.length);
    ids.forEach((id, index) => {
      packed.writeInt32LE(lengths[index], 4 + 8 * index);
      packed.writeInt32LE(this.#hashes.get(id), 8 + 8 * index);
      at += this.#bytes.copy(packed, at, this.#offsets.get(id), this.#offsets.get(id + 1));
    });
    return packed;
  }

  /** Adds packed texts, and gives the number of each. */
  unpack(packed: Buffer): Int32Array {
    const head = new DataView(packed.buffer, packed.byteOffset, packed.length);
    const ids = new Int32Array(head.getInt32(0, true));
    // All are staged at once. They move down only after one that the table already had.
    let at = this.#reserve(packed.length);
    packed.copy(this.#bytes, at, 4 + 8 * ids.length);
    for (let index = 0; index < ids.length; index++) {
      const length = head.getInt32(4 + 8 * index, true);
      const end = this.#offsets.get(this.size);
      if (at !== end) this.#bytes.copyWithin(end, at, at + length);
      ids[index] = this.#lookUp(length, head.getInt32(8 + 8 * index, true), true);
      at += length;
    }
    return ids;
  }

  /** Makes room after the last text, and says where that is. */
  #reserve(length: number): number {
    const end = this.#offsets.get(this.size);
    if (end + length <= this.#bytes.length) return end;
    if (end + length > MAX_BYTES) {
      const message = 'One process holds at most 2 GiB of distinct names and values.';
      throw new ErgoqlError('LIMIT_EXCEEDED', message);
    }
    // Pages that are never touched take no memory, so a generous step only spares copying.
    const bytes = Buffer.allocUnsafeSlow(Math.min(4 * (end + length), MAX_BYTES));
    this.#bytes.copy(bytes, 0, 0, end);
    this.#bytes = bytes;
    return end;
  }

  /** Writes the text after the last one, and looks it up there. */
  #stage(text: string, keep: boolean): number {
    const start = this.#reserve(text.length * 3);
    const length = this.#bytes.write(text, start, text.length * 3);
    return this.#lookUp(length, hashOf(this.#bytes, start, start + length), keep);
  }

  /** The number of the staged text, or -1 if it is new and not to be kept. */
  #lookUp(length: number, hash: number, keep: boolean): number {
    const start = this.#offsets.get(this.size);
    const mask = this.#slots.length - 1;
    let slot = hash & mask;
    for (; this.#slots[slot] !== 0; slot = (slot + 1) & mask) {
      const id = this.#slots[slot] - 1;
      if (this.#hashes.get(id) === hash && this.#matches(id, start, length)) return id;
    }
    if (!keep) return -1;
    this.#hashes.push(hash);
    this.#offsets.set(this.size, start + length);
    this.#slots[slot] = this.size;
    if (this.size * 2 > mask) this.#growSlots();
    return this.size - 1;
  }

  #matches(id: number, start: number, length: number): boolean {
    const from = this.#offsets.get(id);
    if (this.#offsets.get(id + 1) - from !== length) return false;
    const bytes = this.#bytes;
    for (let at = 0; at < length; at++) if (bytes[from + at] !== bytes[start + at]) return false;
    return true;
  }

  #growSlots(): void {
    const slots = new Int32Array(this.#slots.length * 4);
    const mask = slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = this.#hashes.get(id) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    }
    this.#slots = slots;
  }
}

/** FNV-1a (Fowler, Noll and Vo 1991), with high bits folded in. Stores keep these on disk. */
function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash ^ (hash >>> 15);
}
