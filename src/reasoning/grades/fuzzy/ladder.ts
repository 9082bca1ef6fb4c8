/** Degrees are whole numbers of these parts, so that 1 − d is exact. Odd ones lie between two degrees. */
export const WHOLE = 2e15;

export function inParts(degree: number): number {
  const rounded = 2 * Math.round((degree * WHOLE) / 2);
  return degree > 0 && degree < 1 ? Math.min(Math.max(rounded, 2), WHOLE - 2) : rounded;
}

/** The degrees that a model needs, rising from level 0 for degree 0 to level `top` for degree 1. */
export class Ladder {
  readonly top: number;
  private readonly rungs: readonly number[];

  private constructor(rungs: Iterable<number>) {
    this.rungs = [...new Set([0, ...rungs, WHOLE])].sort((a, b) => a - b);
    this.top = this.rungs.length - 1;
  }

  /** Just these degrees, which serves where nothing is complemented. */
  static of(degrees: readonly number[]): Ladder {
    return new Ladder(degrees.map(inParts));
  }

  /**
   * With one half, and each degree's complement. Rounding a model to these keeps it a model. So that
   * it also keeps an atom short of a threshold, there is a level just below each of those.
   */
  static symmetric(degrees: Iterable<number>, thresholds: readonly number[]): Ladder {
    const below = thresholds.filter((each) => each > 0).map((each) => inParts(each) - 1);
    const rungs = [WHOLE / 2, ...[...degrees, ...thresholds].map(inParts), ...below];
    return new Ladder(rungs.flatMap((rung) => [rung, WHOLE - rung]));
  }

  get key(): string {
    return this.rungs.join();
  }

  /** The highest level that the degree reaches. */
  levelOf(degree: number): number {
    const rung = inParts(degree);
    let [low, high] = [0, this.top];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.rungs[middle] <= rung) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** A level between two degrees stands for any value above the lower one. */
  degreeAt(level: number): number {
    return this.isBetween(level) ? this.degreeAt(level - 1) : this.rungs[level] / WHOLE;
  }

  /** A complement reaches `level` exactly when what it complements falls short of this one. */
  mirror(level: number): number {
    return this.top + 1 - level;
  }

  /** How to write that an atom reaches the level. */
  describe(level: number): string {
    return `${this.isBetween(level) ? '>' : '@'}${this.degreeAt(level)}`;
  }

  private isBetween(level: number): boolean {
    return this.rungs[level] % 2 === 1;
  }
}
