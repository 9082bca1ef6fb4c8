import { resized } from './tuple-table.js';

/**
 * Numbered lists of integers that all grow and shrink as one stack. A list is read newest first,
 * through its entries; 0 is no entry. Adding to a list does not disturb a reader.
 */
export class Lists {
  /** How many entries there are in all. */
  height = 0;
  /** For each entry: its item, the next entry, and its list. */
  private entries = new Int32Array(96);
  /** For each list: its first entry, and its size. */
  private heads = new Int32Array(64);

  first(list: number): number {
    return 2 * list < this.heads.length ? this.heads[2 * list] : 0;
  }

  size(list: number): number {
    return 2 * list < this.heads.length ? this.heads[2 * list + 1] : 0;
  }

  item(entry: number): number {
    return this.entries[3 * entry];
  }

  next(entry: number): number {
    return this.entries[3 * entry + 1];
  }

  /** The list's items, oldest first. */
  items(list: number): number[] {
    const items: number[] = [];
    for (let entry = this.first(list); entry; entry = this.next(entry))
      items.push(this.item(entry));
    return items.reverse();
  }

  add(list: number, item: number): void {
    const entry = ++this.height;
    if (3 * entry >= this.entries.length) this.entries = resized(this.entries, 6 * entry);
    if (2 * list >= this.heads.length) this.heads = resized(this.heads, 4 * list);
    this.entries[3 * entry] = item;
    this.entries[3 * entry + 1] = this.heads[2 * list];
    this.entries[3 * entry + 2] = list;
    this.heads[2 * list] = entry;
    this.heads[2 * list + 1]++;
  }

  truncate(height: number): void {
    for (; this.height > height; this.height--) {
      const list = this.entries[3 * this.height + 2];
      this.heads[2 * list] = this.next(this.height);
      this.heads[2 * list + 1]--;
    }
  }
}
