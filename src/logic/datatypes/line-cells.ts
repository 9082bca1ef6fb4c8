import { type Cell, cellOf, type Mentions, singleton } from './cells.js';
import { DATATYPES, denotationOf } from './datatypes.js';
import { FACET_OPERATORS, ZONE_REACH } from './facets.js';
import { decimalsIn, type Interval, integersIn, intervalsOf, mapInterval } from './intervals.js';
import {
  add,
  approximate,
  compare,
  divide,
  floor,
  negate,
  type Rational,
  rational,
  subtract,
  toDecimal,
} from './rational.js';
import {
  calendarDate,
  dayNumber,
  type MomentSpace,
  SECONDS_A_DAY,
  SECONDS_A_MEAN_MONTH,
} from './temporal.js';
import { type Floating, positionOf, type Space, type Value } from './value.js';

const NUMBERS: readonly Space[] = ['real', 'float', 'double'];
const ZERO = rational(0n);

function cutsOf({ facets }: Mentions, spaces: readonly Space[]): Rational[] {
  return facets
    .filter(({ facet }) => FACET_OPERATORS.has(facet))
    .map(({ value }) => denotationOf(value))
    .flatMap((value) => (spaces.includes(value.space) && positionOf(value)) || []);
}

export function* realCells(mentions: Mentions): Generator<Cell> {
  const bounds = mentions.datatypes.flatMap((iri) => DATATYPES.get(iri)?.bounds ?? []);
  const cuts = [ZERO, ...cutsOf(mentions, NUMBERS), ...bounds.map((bound) => rational(bound))];
  const real = (number: Rational): Value => ({ space: 'real', number });
  for (const interval of intervalsOf(cuts)) {
    if (interval.point) {
      yield singleton(real(interval.point));
      continue;
    }
    yield cellOf(
      () => integersIn(interval),
      (n) => real(rational(n)),
    );
    yield cellOf(() => decimalsIn(interval), real);
    yield cellOf(() => decimalsIn(interval, 3n), real);
    yield cellOf(
      () => decimalsIn(interval),
      (number) => ({ space: 'real', number, irrational: true }),
    );
  }
}

const view = new DataView(new ArrayBuffer(8));

/** Numbers floats in ascending order, so that neighbours differ by 1. Minus zero is -1. */
function rankOf({ space, number }: Floating): bigint {
  if (space === 'float') view.setFloat32(0, Math.abs(number));
  else view.setFloat64(0, Math.abs(number));
  const bits = space === 'float' ? BigInt(view.getUint32(0)) : view.getBigUint64(0);
  return number < 0 || Object.is(number, -0) ? -1n - bits : bits;
}

function floatAt(space: Floating['space'], rank: bigint): Floating {
  if (rank < 0n) return { space, number: -floatAt(space, -1n - rank).number };
  if (space === 'float') view.setUint32(0, Number(rank));
  else view.setBigUint64(0, rank);
  return { space, number: space === 'float' ? view.getFloat32(0) : view.getFloat64(0) };
}

export function* floatCells(space: Floating['space'], mentions: Mentions): Generator<Cell> {
  const top = rankOf({ space, number: Number.POSITIVE_INFINITY });
  // Rounding may miss a cut by a step, so the floats around it are cells of their own.
  const near = [ZERO, ...cutsOf(mentions, NUMBERS)]
    .map((cut) => rankOf({ space, number: approximate(cut) }))
    .flatMap((rank) => [-2n, -1n, 0n, 1n, 2n].map((step) => rank + step))
    .filter((rank) => rank < top && rank >= -top);
  for (const interval of intervalsOf([...near, top, -1n - top].map((rank) => rational(rank)))) {
    if (!interval.low || !interval.high) continue;
    yield cellOf(
      () => integersIn(interval),
      (rank) => floatAt(space, rank),
    );
  }
  yield singleton({ space, number: Number.NaN });
}

/** The first second of a month, counted from January of the year 0. */
function monthStart(months: bigint): Rational {
  const year = floor({ n: months, d: 12n });
  const days = dayNumber(year, Number(months - year * 12n) + 1, 1) ?? 0n;
  return rational(days * SECONDS_A_DAY);
}

/** Counts months so that order is kept: a whole number at a month's start, else a half more. */
function monthsAt(local: Rational): Rational {
  const { year, month } = calendarDate(local);
  const months = year * 12n + BigInt(month - 1);
  return compare(monthStart(months), local) === 0
    ? rational(months)
    : rational(months * 2n + 1n, 2n);
}

/** The spaces that lack a year lie in the first so many days of 1972. */
const DAYS_OF_1972: Partial<Record<MomentSpace, bigint>> = {
  time: 1n,
  gDay: 31n,
  gMonthDay: 366n,
  gMonth: 366n,
};

/** Cuts an interval down to the clock times that the space has. */
function clip(space: MomentSpace, interval: Interval): Interval[] {
  const days = DAYS_OF_1972[space];
  if (days === undefined) return [interval];
  const start = monthStart(1972n * 12n);
  const end = add(start, rational(days * SECONDS_A_DAY));
  const { low, high, point } = interval;
  if (point) return compare(start, point) <= 0 && compare(point, end) < 0 ? [interval] : [];
  const early = !low || compare(low, start) < 0;
  const inner = { low: early ? start : low, high: high && compare(high, end) < 0 ? high : end };
  if (compare(inner.low, inner.high) >= 0) return [];
  return early ? [{ low: start, high: start, point: start }, inner] : [inner];
}

function* clockTimes(space: MomentSpace, interval: Interval): Generator<Rational> {
  if (space === 'dateTime' || space === 'time') {
    if (interval.point) {
      if (toDecimal(interval.point) !== undefined) yield interval.point;
      return;
    }
    for (const second of integersIn(interval)) yield rational(second);
    yield* decimalsIn(interval);
  } else if (space === 'date' || space === 'gDay' || space === 'gMonthDay') {
    const days = mapInterval(interval, (end) => divide(end, rational(SECONDS_A_DAY)));
    for (const day of integersIn(days)) yield rational(day * SECONDS_A_DAY);
  } else {
    const unit = space === 'gYear' ? 12n : 1n;
    const units = mapInterval(interval, (end) => divide(monthsAt(end), rational(unit)));
    for (const count of integersIn(units)) yield monthStart(count * unit);
  }
}

const OFFSETS = Array.from({ length: 1681 }, (_, i) => (i % 2 ? (i + 1) / 2 : 0 - i / 2));

export function* momentCells(space: MomentSpace, mentions: Mentions): Generator<Cell> {
  const cuts = cutsOf(mentions, [space]);
  const widened = cuts.flatMap((cut) => [subtract(cut, ZONE_REACH), cut, add(cut, ZONE_REACH)]);
  for (const offsets of [[undefined], OFFSETS]) {
    for (const instants of intervalsOf(widened)) {
      yield {
        *values() {
          for (const offset of offsets) {
            const shift = rational(BigInt((offset ?? 0) * 60));
            for (const part of clip(
              space,
              mapInterval(instants, (end) => add(end, shift)),
            )) {
              for (const local of clockTimes(space, part)) yield { space, local, offset };
            }
          }
        },
      };
    }
  }
}

/** Durations of seconds alone, of months alone, and of both. */
export function* durationCells(mentions: Mentions): Generator<Cell> {
  const month = rational(SECONDS_A_MEAN_MONTH);
  const duration = (months: bigint, length: Rational): Value => ({
    space: 'duration',
    months,
    seconds: subtract(length, rational(months * month.n)),
  });
  for (const interval of intervalsOf([
    ZERO,
    month,
    negate(month),
    ...cutsOf(mentions, ['duration']),
  ])) {
    const { point } = interval;
    const months = mapInterval(interval, (end) => divide(end, month));
    yield cellOf(
      () => (point ? [point] : decimalsIn(interval)),
      (length) => duration(0n, length),
    );
    yield cellOf(
      () => integersIn(months),
      (count) => duration(count, rational(count * month.n)),
    );
    if (months.point) {
      const [low, high] = [ZERO, months.point].sort(compare);
      yield cellOf(
        () => integersIn({ low, high }),
        (count) => duration(count, point ?? ZERO),
      );
    } else if (interval.low && compare(interval.low, month) >= 0) {
      yield cellOf(
        () => decimalsIn(interval),
        (length) => duration(1n, length),
      );
    } else if (interval.high && compare(interval.high, negate(month)) <= 0) {
      yield cellOf(
        () => decimalsIn(interval),
        (length) => duration(-1n, length),
      );
    }
  }
}
