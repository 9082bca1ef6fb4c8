import type { Dictionary } from '../../../store/store.js';
import type { CodedFact } from '../../repairs/facts.js';
import { islandsOf } from '../../repairs/islands.js';
import type { FuzzyFact } from '../graded-facts.js';
import { inParts, WHOLE } from './ladder.js';

/** An island's degrees up to one half, in parts, by the standard ones that stand for them. */
type Scale = ReadonlyMap<number, number>;

/**
 * Only the order of degrees and their complements matters, so islands that share no individual can
 * all use the same few. A ladder is then as long as the largest island needs, and not all together.
 */
export class Ranks {
  /** With standard degrees, the greatest first. */
  readonly facts: FuzzyFact[] = [];
  private readonly scales = new Map<number, Scale>();

  /** `links` are the other facts. The `fixed` degrees stand for themselves everywhere. */
  constructor(
    graded: readonly FuzzyFact[],
    links: readonly CodedFact[],
    fixed: readonly number[],
    private readonly dictionary: Dictionary,
  ) {
    const anchors = rising([0, WHOLE / 2, ...fixed.map(folded)]);
    for (const all of islandsOf([...links, ...graded], dictionary)) {
      const own = all.filter((fact): fact is FuzzyFact => 'degree' in fact);
      const values = rising(own.map(({ degree }) => folded(degree)));
      // The least steps there are, so that each stretch has room for all of its degrees.
      const pairs = anchors
        .slice(1)
        .flatMap((high, index) =>
          values
            .filter((value) => value > anchors[index] && value < high)
            .map((value, rank) => [value, anchors[index] + 2 * (rank + 1)] as const),
        );
      const standard = new Map(pairs);
      for (const fact of own) this.facts.push({ ...fact, degree: mapped(fact.degree, standard) });
      const scale = new Map(pairs.map(([value, rank]) => [rank, value]));
      for (const { row } of all) for (const code of row) this.scales.set(code, scale);
    }
    this.facts.sort((a, b) => b.degree - a.degree);
  }

  /** What a standard degree means for a row, which must have an individual. */
  degreeOf(row: Int32Array, standard: number): number {
    const code = row.find((each) => this.dictionary.sortOf(each) !== 'literal') ?? row[0];
    return mapped(standard, this.scales.get(code) ?? new Map());
  }
}

function rising(values: readonly number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** The lesser of a degree and its complement. */
function folded(degree: number): number {
  return Math.min(inParts(degree), WHOLE - inParts(degree));
}

function mapped(degree: number, scale: Scale): number {
  const low = scale.get(folded(degree)) ?? folded(degree);
  return (degree <= 0.5 ? low : WHOLE - low) / WHOLE;
}
