import { IntList } from './int-list.js';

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
    return this.#lookUp(this.#stage(text), true);
  }

  find(text: string): number | undefined {
    const id = this.#lookUp(this.#stage(text), false);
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

  /** Packs texts for `unpack`: their count, their lengths in bytes, then the bytes. */
  pack(ids: readonly number[]): Buffer {
    const lengths = ids.map((id) => this.#offsets.get(id + 1) - this.#offsets.get(id));
    let at = 4 * (ids.length + 1);
    const packed = Buffer.allocUnsafe(lengths.reduce((sum, length) => sum + length, at));
    packed.writeUInt32LE(ids.length);
    ids.forEach((id, index) => {
      packed.writeUInt32LE(lengths[index], 4 * (index + 1));
      at += this.#bytes.copy(packed, at, this.#offsets.get(id), this.#offsets.get(id + 1));
    });
    return packed;
  }

  /** Adds packed texts, and gives the number of each. */
  unpack(packed: Buffer): Int32Array {
    const ids = new Int32Array(packed.readUInt32LE());
    // All are staged at once. They move down only after one that the table already had.
    let at = this.#reserve(packed.length);
    packed.copy(this.#bytes, at, 4 * (ids.length + 1));
    for (let index = 0; index < ids.length; index++) {
      const length = packed.readUInt32LE(4 * (index + 1));
      const end = this.#offsets.get(this.size);
      if (at !== end) this.#bytes.copyWithin(end, at, at + length);
      ids[index] = this.#lookUp(length, true);
      at += length;
    }
    return ids;
  }

  /** Makes room after the last text, and says where that is. */
  #reserve(length: number): number {
    const end = this.#offsets.get(this.size);
    if (end + length > this.#bytes.length) {
      const bytes = Buffer.allocUnsafeSlow(Math.max(end + length, this.#bytes.length * 2));
      this.#bytes.copy(bytes, 0, 0, end);
      this.#bytes = bytes;
    }
    return end;
  }

  /** Writes a text after the last one, and gives its length in bytes. */
  #stage(text: string): number {
    const end = this.#reserve(text.length * 3);
    return this.#bytes.write(text, end, text.length * 3);
  }

  /** The number of the staged text, or -1 if it is new and not to be kept. */
  #lookUp(length: number, keep: boolean): number {
    const start = this.#offsets.get(this.size);
    const hash = hashOf(this.#bytes, start, start + length);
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

/** FNV-1a (Fowler, Noll and Vo 1991), with the high bits folded into the low ones. */
function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash ^ (hash >>> 15);
}
