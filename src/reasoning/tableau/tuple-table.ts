/** A tag gets a flat index once it has this many tuples of one item, and they are dense enough. */
const [FLAT_FROM, SPARSEST] = [1024, 64];

/** Numbers tuples of integers from 0, each under a tag. The newest can be forgotten again. */
export class TupleTable {
  size = 0;
  /** For each tuple: the previous one in its bucket, its tag, and its items. */
  private cells = new Int32Array(256);
  private starts = new Int32Array(65);
  private buckets = new Int32Array(64).fill(-1);
  /** By tag and item, one more than the number of a tuple of one item. It spares the hashing. */
  private readonly flat: (Int32Array | undefined)[] = [];
  private readonly singles: number[] = [];

  tag(id: number): number {
    return this.cells[this.starts[id] + 1];
  }

  length(id: number): number {
    return this.starts[id + 1] - this.starts[id] - 2;
  }

  item(id: number, index: number): number {
    return this.cells[this.starts[id] + 2 + index];
  }

  items(id: number): number[] {
    const items: number[] = [];
    for (let at = this.starts[id] + 2; at < this.starts[id + 1]; at++) items.push(this.cells[at]);
    return items;
  }

  /** The tuple's number, or -1. */
  find(tag: number, items: readonly number[]): number {
    const flat = items.length === 1 && tag < this.flat.length ? this.flat[tag] : undefined;
    if (flat && items[0] >= 0 && items[0] < flat.length) return flat[items[0]] - 1;
    const { cells, starts } = this;
    let id = this.buckets[this.bucketFor(tag, items)];
    for (; id >= 0; id = cells[starts[id]]) {
      const start = starts[id] + 2;
      if (cells[start - 1] !== tag || starts[id + 1] - start !== items.length) continue;
      let index = 0;
      while (index < items.length && cells[start + index] === items[index]) index++;
      if (index === items.length) break;
    }
    return id;
  }

  intern(tag: number, items: readonly number[]): number {
    const known = this.find(tag, items);
    if (known >= 0) return known;
    if (this.size === this.buckets.length) this.grow();
    const start = this.starts[this.size];
    const end = start + 2 + items.length;
    if (end > this.cells.length) this.cells = resized(this.cells, 2 * end);
    this.cells[start + 1] = tag;
    for (let index = 0; index < items.length; index++) this.cells[start + 2 + index] = items[index];
    this.starts[this.size + 1] = end;
    const id = this.size++;
    this.link(id);
    if (items.length === 1) this.noteSingle(tag, items[0], id);
    return id;
  }

  truncate(size: number): void {
    while (this.size > size) {
      const id = --this.size;
      this.buckets[this.bucketOf(id)] = this.cells[this.starts[id]];
      if (this.length(id) !== 1) continue;
      const flat = this.flat[this.tag(id)];
      if (flat) flat[this.item(id, 0)] = 0;
      this.singles[this.tag(id)]--;
    }
  }

  private noteSingle(tag: number, item: number, id: number): void {
    while (this.singles.length <= tag) {
      this.singles.push(0);
      this.flat.push(undefined);
    }
    const count = ++this.singles[tag];
    const flat = this.flat[tag];
    if (flat && item < flat.length) flat[item] = id + 1;
    else if (count >= FLAT_FROM && item >= 0 && item < SPARSEST * count) this.flatten(tag, item);
  }

  /** Makes the tag's flat index reach well beyond the item. */
  private flatten(tag: number, item: number): void {
    const flat = new Int32Array(4 * item + FLAT_FROM);
    for (let id = 0; id < this.size; id++) {
      if (this.tag(id) === tag && this.length(id) === 1) flat[this.item(id, 0)] = id + 1;
    }
    this.flat[tag] = flat;
  }

  private grow(): void {
    this.buckets = new Int32Array(2 * this.size).fill(-1);
    this.starts = resized(this.starts, 2 * this.size + 1);
    for (let id = 0; id < this.size; id++) this.link(id);
  }

  private link(id: number): void {
    const bucket = this.bucketOf(id);
    this.cells[this.starts[id]] = this.buckets[bucket];
    this.buckets[bucket] = id;
  }

  /** Tuples that differ only in their tags are used together, so their buckets are close. */
  private bucketFor(tag: number, items: readonly number[]): number {
    let hash = 0;
    for (let index = 0; index < items.length; index++) hash = mix(hash, items[index]);
    return (hash + tag) & (this.buckets.length - 1);
  }

  private bucketOf(id: number): number {
    let hash = 0;
    for (let at = this.starts[id] + 2; at < this.starts[id + 1]; at++) {
      hash = mix(hash, this.cells[at]);
    }
    return (hash + this.tag(id)) & (this.buckets.length - 1);
  }
}

function mix(hash: number, item: number): number {
  const product = Math.imul(hash + item + 1, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export function resized(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}
