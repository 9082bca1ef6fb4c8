/** A growing list of integers, outside the garbage collector's heap. Unset places read as 0. */
export class IntList {
  #items = new Int32Array(16);
  length = 0;

  get(index: number): number {
    return index < this.length ? this.#items[index] : 0;
  }

  set(index: number, value: number): void {
    if (index >= this.#items.length) {
      const items = new Int32Array(Math.max(index + 1, this.#items.length * 2));
      items.set(this.#items);
      this.#items = items;
    }
    this.#items[index] = value;
    if (index >= this.length) this.length = index + 1;
  }

  push(value: number): void {
    this.set(this.length, value);
  }

  toArray(): Int32Array {
    return this.#items.slice(0, this.length);
  }
}
