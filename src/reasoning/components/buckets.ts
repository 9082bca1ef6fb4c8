/** Many short lists of numbers, linked through flat arrays. The last added comes first. */
export class Buckets {
  private readonly first: Int32Array;
  private readonly next: number[] = [];
  private readonly values: number[] = [];

  constructor(count: number) {
    this.first = new Int32Array(count).fill(-1);
  }

  add(bucket: number, value: number): void {
    this.next.push(this.first[bucket]);
    this.first[bucket] = this.values.push(value) - 1;
  }

  list(bucket: number): number[] {
    const values: number[] = [];
    for (let at = this.first[bucket]; at >= 0; at = this.next[at]) values.push(this.values[at]);
    return values;
  }
}
