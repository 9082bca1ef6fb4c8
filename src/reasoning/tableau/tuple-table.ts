/** Numbers tuples of integers from 0, each under a tag. The newest can be forgotten again. */
export class TupleTable {
  size = 0;
  /** For each tuple: the previous one in its bucket, its tag, and its items. */
  private cells = new Int32Array(256);
  private starts = new Int32Array(65);
  private buckets = new Int32Array(64).fill(-1);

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
    this.link(this.size);
    return this.size++;
  }

  truncate(size: number): void {
    while (this.size > size) {
      const id = --this.size;
      this.buckets[this.bucketOf(id)] = this.cells[this.starts[id]];
    }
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
