import { compare, floor, multiply, negate, type Rational, rational } from './rational.js';

/** An open interval, unbounded where it lacks an end, or else one point, which is both its ends. */
export interface Interval {
  readonly low?: Rational;
  readonly high?: Rational;
  readonly point?: Rational;
}

/** The cuts and what lies between them, from the top down. */
export function intervalsOf(cuts: readonly Rational[]): Interval[] {
  const intervals: Interval[] = [];
  let high: Rational | undefined;
  for (const cut of cuts.toSorted((a, b) => compare(b, a))) {
    if (high && compare(cut, high) === 0) continue;
    intervals.push({ low: cut, high }, { low: cut, high: cut, point: cut });
    high = cut;
  }
  return [...intervals, { high }];
}

/** The function must keep order. */
export function mapInterval(interval: Interval, map: (end: Rational) => Rational): Interval {
  const { low, high, point } = interval;
  return { low: low && map(low), high: high && map(high), point: point && map(point) };
}

export function* integersIn({ low, high, point }: Interval): Generator<bigint> {
  if (point) {
    if (point.d === 1n) yield point.n;
  } else if (high && !low) {
    for (let n = -floor(negate(high)) - 1n; ; n--) yield n;
  } else {
    for (let n = low ? floor(low) + 1n : 0n; !high || n * high.d < high.n; n++) yield n;
  }
}

/**
 * Endless fractions in an open interval that is not empty, none of them whole, with powers of
 * `base` as denominators.
 */
export function* decimalsIn(interval: Interval, base = 10n): Generator<Rational> {
  for (let d = base; ; d *= base) {
    for (const n of integersIn(mapInterval(interval, (end) => multiply(end, rational(d))))) {
      if (n % base !== 0n) yield rational(n, d);
    }
  }
}
