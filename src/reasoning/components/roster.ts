import type { Problem } from '../search/problem.js';

/** A store's codes are dense, so a flat table is worth this many slots for each individual. */
const SPARSEST = 64;

const rosters = new WeakMap<Int32Array, Roster>();

/** Finds individuals by their codes, without the cost of hashing. */
export class Roster {
  /** For each position, 1 if it is a blank node's. */
  readonly blank: Uint8Array;
  readonly hasBlanks: boolean;
  private readonly dense: Int32Array;
  private readonly sparse = new Map<number, number>();

  static of(problem: Problem): Roster {
    const roster = rosters.get(problem.individuals) ?? new Roster(problem);
    rosters.set(problem.individuals, roster);
    return roster;
  }

  private constructor({ individuals, constants }: Problem) {
    const limit = SPARSEST * individuals.length;
    const greatest = individuals.reduce(
      (most, code) => (code < limit && code > most ? code : most),
      0,
    );
    this.dense = new Int32Array(greatest + 1).fill(-1);
    this.blank = new Uint8Array(individuals.length);
    individuals.forEach((code, position) => {
      if (code <= greatest) this.dense[code] = position;
      else this.sparse.set(code, position);
      this.blank[position] = Number(constants.sortOf(code) === 'skolem');
    });
    this.hasBlanks = this.blank.includes(1);
  }

  /** The individual's place in the problem's list, and -1 for any other code. */
  position(code: number): number {
    return code < this.dense.length ? this.dense[code] : (this.sparse.get(code) ?? -1);
  }

  /** For each position, 1 if its individual is one of these. */
  mark(codes: Iterable<number> = []): Uint8Array {
    const marks = new Uint8Array(this.blank.length);
    for (const code of codes) if (this.position(code) >= 0) marks[this.position(code)] = 1;
    return marks;
  }
}
