/** An exact number in lowest terms, with a positive denominator. */
export interface Rational {
  readonly n: bigint;
  readonly d: bigint;
}

export function rational(n: bigint, d = 1n): Rational {
  if (d === 1n) return { n, d };
  let [a, b] = [n < 0n ? -n : n, d < 0n ? -d : d];
  while (b !== 0n) [a, b] = [b, a % b];
  const divisor = d < 0n ? -a : a;
  return { n: n / divisor, d: d / divisor };
}

export function add(a: Rational, b: Rational): Rational {
  return rational(a.n * b.d + b.n * a.d, a.d * b.d);
}

export function negate(a: Rational): Rational {
  return { n: -a.n, d: a.d };
}

export function subtract(a: Rational, b: Rational): Rational {
  return add(a, negate(b));
}

export function multiply(a: Rational, b: Rational): Rational {
  return rational(a.n * b.n, a.d * b.d);
}

export function divide(a: Rational, b: Rational): Rational {
  return rational(a.n * b.d, a.d * b.n);
}

export function compare(a: Rational, b: Rational): number {
  const difference = a.n * b.d - b.n * a.d;
  return difference < 0n ? -1 : difference > 0n ? 1 : 0;
}

export function floor({ n, d }: Rational): bigint {
  return n / d - (n % d < 0n ? 1n : 0n);
}

/** Reads a well-formed decimal, with or without an exponent. */
export function fromDecimal(text: string): Rational {
  const mark = Math.max(text.indexOf('e'), text.indexOf('E'));
  const mantissa = mark < 0 ? text : text.slice(0, mark);
  const point = mantissa.indexOf('.');
  const places = point < 0 ? 0 : mantissa.length - point - 1;
  const digits = BigInt(mantissa.replace('.', ''));
  const scale = BigInt(places - (mark < 0 ? 0 : Number(text.slice(mark + 1))));
  return scale > 0n ? rational(digits, 10n ** scale) : rational(digits * 10n ** -scale);
}

/** Undefined for a number such as 1/3, whose digits never end. */
export function toDecimal({ n, d }: Rational): string | undefined {
  if (d === 1n) return String(n);
  const places = d.toString(2).length;
  const scaled = (n < 0n ? -n : n) * 10n ** BigInt(places);
  if (scaled % d !== 0n) return undefined;
  const digits = String(scaled / d).padStart(places + 1, '0');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return `${n < 0n ? '-' : ''}${digits.slice(0, -places)}.${digits.slice(-places, end)}`;
}

/** A double within a step of the number. */
export function approximate({ n, d }: Rational): number {
  const exact = toDecimal({ n, d });
  if (exact !== undefined) return Number(exact);
  const places = 25 + String(d).length;
  return Number(`${(n * 10n ** BigInt(places)) / d}e-${places}`);
}

/** Keys below and above that of every number. */
export const LEAST_KEY = 'a';
export const GREATEST_KEY = 'z';

/**
 * A text whose string order is the order of numbers. It lists the terms of the continued fraction,
 * every second one negated, and then an infinite term (Matula and Kornerup 1983). Decimal digits
 * would not do, since those of a rational need not end.
 */
export function orderKey({ n, d }: Rational): string {
  let key = '';
  let rising = true;
  while (d !== 0n) {
    const term = floor({ n, d });
    key += integerKey(rising ? term : -term);
    [n, d] = [d, n - term * d];
    rising = !rising;
  }
  return key + (rising ? GREATEST_KEY : LEAST_KEY);
}

/** The sign, the length of the length, the length and the digits: no key starts another. */
function integerKey(integer: bigint): string {
  const digits = String(integer < 0n ? -integer : integer);
  const key = `${String(digits.length).length}${digits.length}${digits}`;
  return integer < 0n ? `n${key.replace(/\d/g, (digit) => String(9 - Number(digit)))}` : `p${key}`;
}
