import type { Dictionary } from '../../store/store.js';
import { Relation } from './relation.js';

export interface Equalities {
  /** The code that stands for all that are equal to this one. It is a name if any of them is. */
  find(code: number): number;
  /** All the codes that are equal to this one, itself among them. */
  aliases(code: number): readonly number[];
}

/** Union-find over individuals that relabels the smaller class, so that `find` is one look-up. */
export class Partition implements Equalities {
  /** For each code that is not its own representative. */
  private readonly representatives = new Map<number, number>();
  private readonly classes = new Map<number, number[]>();

  constructor(private readonly dictionary: Dictionary) {}

  readonly find = (code: number): number => this.representatives.get(code) ?? code;

  readonly aliases = (code: number): readonly number[] =>
    this.classes.get(this.find(code)) ?? [code];

  copy(): Partition {
    const copy = new Partition(this.dictionary);
    for (const [code, value] of this.representatives) copy.representatives.set(code, value);
    for (const [code, members] of this.classes) copy.classes.set(code, [...members]);
    return copy;
  }

  equals(other: Partition): boolean {
    if (this === other) return true;
    if (this.representatives.size !== other.representatives.size) return false;
    for (const [code, value] of this.representatives) if (other.find(code) !== value) return false;
    return true;
  }

  /** Whether the two are individuals of different classes. */
  separates(a: number, b: number): boolean {
    if (this.find(a) === this.find(b)) return false;
    return this.dictionary.sortOf(a) !== 'literal' && this.dictionary.sortOf(b) !== 'literal';
  }

  /** Joins two classes that it separates, and returns the code that stops being a representative. */
  merge(a: number, b: number): number {
    const isName = (code: number): number => Number(this.dictionary.sortOf(code) === 'name');
    const [winner, loser] = [this.find(a), this.find(b)].sort(
      (x, y) => isName(y) - isName(x) || this.aliases(y).length - this.aliases(x).length || x - y,
    );
    const members = this.classes.get(winner) ?? [winner];
    for (const code of this.aliases(loser)) {
      this.representatives.set(code, winner);
      members.push(code);
    }
    this.classes.set(winner, members).delete(loser);
    return loser;
  }

  /** The relation over representatives: the same object if it has no other codes. */
  rewrite(relation: Relation): Relation {
    if (this.representatives.size === 0) return relation;
    const result = relation.nextVersion();
    return this.rewriteInPlace(result, this.representatives) ? result : relation;
  }

  /** Replaces the tuples that mention a code of `losers`, and tells whether there were any. */
  rewriteInPlace(
    relation: Relation,
    losers: Pick<ReadonlySet<number>, 'size' | 'has' | 'keys'>,
  ): boolean {
    const stale = Relation.empty(relation.arity);
    if (losers.size * 16 < relation.size) {
      for (let column = 0; column < relation.arity; column++) {
        relation.scanWith(column, losers.keys(), (tuple) => stale.add(tuple));
      }
    } else {
      const isLoser = (code: number): boolean => losers.has(code);
      relation.scan((tuple) => tuple.some(isLoser) && stale.add(tuple));
    }
    stale.scan((tuple) => {
      relation.remove(tuple);
      for (let column = 0; column < tuple.length; column++)
        tuple[column] = this.find(tuple[column]);
      relation.add(tuple);
    });
    return stale.size > 0;
  }
}
