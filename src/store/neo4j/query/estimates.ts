import type { DataRange } from '../../../logic/axioms.js';
import { COMPARISON_FACETS } from '../../../logic/datatypes/facets.js';
import { sum } from '../../../logic/lists.js';
import { type Iri, isLiteral } from '../../../logic/terms.js';
import type { Catalog, Home } from '../catalog.js';
import type { Layout } from '../layout.js';
import { isFilter, type Scoped } from './goals.js';

/** What a goal gives and costs for each row that comes in. Infinite if it cannot be run yet. */
export interface Estimate {
  readonly rows: number;
  readonly work: number;
}

type Bound = { has(name: string): boolean };

const TEST: Estimate = { rows: 1, work: 1 };
const IMPOSSIBLE: Estimate = { rows: Number.POSITIVE_INFINITY, work: Number.POSITIVE_INFINITY };

const LAST_RESORT = 1e18;

// Guesses, in the manner of System R (Selinger and others 1979).
const [FAN_OUT, FAN_IN, REACH, VALUES] = [3, 20, 50, 2];
const [EQUAL_SHARE, RANGE_SHARE] = [0.001, 0.3];

/** Orders conjunctions greedily, by the catalog's counts. */
export class Estimator {
  readonly #known = new WeakMap<Scoped, Map<string, Estimate>>();

  constructor(
    private readonly catalog: Catalog,
    private readonly layout: Layout,
  ) {}

  of(goal: Scoped, bound: Bound): Estimate {
    const key = goal.free.map((name) => Number(bound.has(name))).join('');
    const known = this.#known.get(goal) ?? new Map<string, Estimate>();
    const estimate = known.get(key) ?? this.#estimate(goal, bound);
    this.#known.set(goal, known.set(key, estimate));
    return estimate;
  }

  /** The conjunct to run next, among those that bind a variable. */
  cheapest(parts: readonly Scoped[], bound: Bound): [Scoped, Estimate] | undefined {
    let best: [Scoped, Estimate] | undefined;
    for (const part of parts) {
      if (part.free.every((name) => bound.has(name))) continue;
      const estimate = this.#filtered(part, parts, bound);
      if (scoreOf(estimate) < scoreOf(best?.[1] ?? IMPOSSIBLE)) best = [part, estimate];
    }
    return best;
  }

  #filtered(goal: Scoped, siblings: readonly Scoped[], bound: Bound): Estimate {
    const estimate = this.of(goal, bound);
    if (goal.kind !== 'value') return estimate;
    const filters = siblings.filter((part) => isFilter(part) && part.free[0] === goal.args[1]);
    const rows = filters.reduce((left, filter) => left * shareOf(filter), estimate.rows);
    const { indexed } = this.layout.columnOf(goal.homes[0]);
    return { rows: Math.max(1, rows), work: indexed ? rows : estimate.work };
  }

  #estimate(goal: Scoped, bound: Bound): Estimate {
    const isTest = goal.free.every((name) => bound.has(name));
    if (isTest) return TEST;
    if ('parts' in goal) {
      if (goal.kind === 'and') return this.#conjunction(goal.parts, bound);
      const bindsAll = (part: Scoped): boolean =>
        goal.free.every((name) => bound.has(name) || part.free.includes(name));
      if (goal.kind === 'not' || !goal.parts.every(bindsAll)) return IMPOSSIBLE;
      const estimates = goal.parts.map((part) => this.of(part, bound));
      return { rows: sum(estimates.map((e) => e.rows)), work: sum(estimates.map((e) => e.work)) };
    }
    const rows = this.#rowsOf(goal, bound);
    // A stored value is better tested against literals than looked for, so these come last.
    if (goal.kind === 'oneOf' && goal.constants.some(isLiteral)) return { rows, work: LAST_RESORT };
    const isScan = goal.kind === 'value' && !bound.has(goal.args[0]);
    return { rows, work: isScan ? this.catalog.profile.individuals : rows };
  }

  #rowsOf(goal: Scoped & { args: readonly string[] }, bound: Bound): number {
    const [first, second] = goal.args.map((name) => bound.has(name));
    const count = 'homes' in goal ? countOf(goal.homes) : 0;
    switch (goal.kind) {
      case 'label':
      case 'typing':
        return count;
      case 'link':
        return Math.min(count, first ? FAN_OUT : second ? FAN_IN : count);
      case 'value':
        return first ? VALUES : second ? Math.min(count, FAN_IN * REACH) : count;
      case 'reach':
        return first || second ? REACH : IMPOSSIBLE.rows;
      case 'oneOf':
        return goal.constants.length;
      case 'compare':
        return goal.operator === '=' && (first || second) ? 1 : IMPOSSIBLE.rows;
      case 'inRange':
        return IMPOSSIBLE.rows;
      default:
        return this.catalog.profile.individuals + 1;
    }
  }

  #conjunction(parts: readonly Scoped[], given: Bound): Estimate {
    const bound = new Set(parts.flatMap((part) => part.free).filter((name) => given.has(name)));
    let [rows, work, least] = [1, 0, Number.POSITIVE_INFINITY];
    while (parts.some((part) => part.free.some((name) => !bound.has(name)))) {
      const [next, estimate] = this.cheapest(parts, bound) ?? [];
      if (!next || !estimate) return IMPOSSIBLE;
      work += rows * estimate.work;
      rows *= estimate.rows;
      least = Math.min(least, rows);
      for (const name of next.free) bound.add(name);
    }
    // Later conjuncts are as likely to drop rows as to multiply them.
    return { rows: Math.sqrt(rows * least), work };
  }
}

export function countOf(homes: readonly Home[]): number {
  return sum(homes.map((home) => home.count));
}

/** The least and greatest IRI that a variable can have, if the catalog knows. */
export function spanOf(goal: Scoped, name: string): readonly [Iri, Iri] | undefined {
  if (goal.kind === 'not' || goal.kind === 'reach') return undefined;
  if ('parts' in goal) {
    const spans = goal.parts.map((part) => spanOf(part, name));
    return goal.kind === 'or' ? hull(spans) : overlap(spans.filter((span) => span !== undefined));
  }
  const at = goal.args.indexOf(name) * 2;
  if (at < 0 || !('homes' in goal)) return undefined;
  return hull(goal.homes.map(({ span }) => (span?.[at] ? [span[at], span[at + 1]] : undefined)));
}

type Span = readonly [Iri, Iri];

function hull(spans: readonly (Span | undefined)[]): Span | undefined {
  if (spans.length === 0 || spans.includes(undefined)) return undefined;
  const ends = (spans as Span[]).flat().sort();
  return [ends[0], ends[ends.length - 1]];
}

function overlap(spans: readonly Span[]): Span | undefined {
  if (spans.length === 0) return undefined;
  const [starts, ends] = [0, 1].map((side) => spans.map((span) => span[side]).sort());
  return [starts[starts.length - 1], ends[0]];
}

function shareOf(filter: Scoped): number {
  if (filter.kind === 'or') return Math.min(1, sum(filter.parts.map(shareOf)));
  const isEquality = filter.kind === 'oneOf' || (filter.kind === 'inRange' && isFew(filter.range));
  return isEquality ? EQUAL_SHARE : RANGE_SHARE;
}

function isFew(range: DataRange): boolean {
  if ('operands' in range) return range.operands[range.kind === 'or' ? 'every' : 'some'](isFew);
  if (range.kind !== 'restriction') return range.kind === 'oneOf';
  return range.facets.some(({ facet }) => facet === COMPARISON_FACETS['=']);
}

function scoreOf({ rows, work }: Estimate): number {
  return rows + work / 4;
}
