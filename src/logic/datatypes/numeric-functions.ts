import { ErgoqlError } from '../errors.js';
import { LONGEST_NUMBER } from './datatypes.js';
import {
  add,
  approximate,
  divide,
  floor,
  multiply,
  negate,
  type Rational,
  rational,
  subtract,
} from './rational.js';
import { isFloating, type Value, type ValueFunction } from './value.js';

const HALF = rational(1n, 2n);
const LIMIT = 10n ** BigInt(LONGEST_NUMBER / 2 - 1);

function tooLarge(): ErgoqlError {
  const cause = `A rule computed a number of ${LONGEST_NUMBER / 2} digits or more.`;
  return new ErgoqlError('REASONING_INCOMPLETE', cause);
}

export function toNumber(value: Value): number | undefined {
  if (value.space === 'real') return approximate(value.number);
  return isFloating(value) ? value.number : undefined;
}

/**
 * Exact while every operand is, and `exact` does not give 'inexact'. Otherwise the result is a
 * float or a double, by XPath's promotion. An arity of 0 means one operand or more.
 */
function numeric(
  arity: number,
  exact: (...operands: Rational[]) => Rational | 'inexact' | undefined,
  floating: (...operands: number[]) => number,
): ValueFunction {
  return (operands) => {
    if (operands.length === 0 || (arity !== 0 && operands.length !== arity)) return undefined;
    const reals = operands.flatMap((value) => (value.space === 'real' ? value.number : []));
    const number = reals.length === operands.length ? exact(...reals) : 'inexact';
    if (number === undefined) return undefined;
    if (number !== 'inexact') {
      if (number.n >= LIMIT || -number.n >= LIMIT || number.d >= LIMIT) throw tooLarge();
      return { space: 'real', number };
    }
    const numbers = operands.flatMap((value) => toNumber(value) ?? []);
    if (numbers.length < operands.length) return undefined;
    const spaces = operands.map((value) => value.space);
    return spaces.includes('float') && !spaces.includes('double')
      ? { space: 'float', number: Math.fround(floating(...numbers.map(Math.fround))) }
      : { space: 'double', number: floating(...numbers) };
  };
}

/** The quotient cut towards zero. */
function quotient(a: Rational, b: Rational): Rational {
  return rational((a.n * b.d) / (a.d * b.n));
}

function power(base: Rational, exponent: Rational): Rational | 'inexact' | undefined {
  if (exponent.d !== 1n) return 'inexact';
  const times = exponent.n < 0n ? -exponent.n : exponent.n;
  const size = base.n * base.n * base.d * base.d;
  const bits = BigInt(size.toString(2).length - 1);
  if (bits * times > BigInt(LONGEST_NUMBER * 8)) throw tooLarge();
  const [n, d] = [base.n ** times, base.d ** times];
  if (exponent.n >= 0n) return { n, d };
  return n === 0n ? undefined : rational(d, n);
}

function halfToEven(a: Rational): Rational {
  const rounded = floor(add(a, HALF));
  return rational(a.d === 2n && rounded % 2n !== 0n ? rounded - 1n : rounded);
}

const truncatedDivision = numeric(
  2,
  (a, b) => (b.n === 0n ? undefined : quotient(a, b)),
  (a, b) => Math.trunc(a / b),
);

function integerDivide(operands: readonly Value[]): Value | undefined {
  const value = truncatedDivision(operands);
  if (!value || !isFloating(value)) return value;
  if (!Number.isFinite(value.number)) return undefined;
  return { space: 'real', number: rational(BigInt(value.number)) };
}

/** By their names in SWRL. */
export const NUMERIC_FUNCTIONS: Readonly<Record<string, ValueFunction>> = {
  add: numeric(
    0,
    (...all) => all.reduce(add),
    (...all) => all.reduce((a, b) => a + b),
  ),
  multiply: numeric(
    0,
    (...all) => all.reduce(multiply),
    (...all) => all.reduce((a, b) => a * b),
  ),
  subtract: numeric(2, subtract, (a, b) => a - b),
  divide: numeric(
    2,
    (a, b) => (b.n === 0n ? undefined : divide(a, b)),
    (a, b) => a / b,
  ),
  integerDivide,
  mod: numeric(
    2,
    (a, b) => (b.n === 0n ? undefined : subtract(a, multiply(b, quotient(a, b)))),
    (a, b) => a % b,
  ),
  pow: numeric(2, power, Math.pow),
  unaryPlus: numeric(
    1,
    (a) => a,
    (a) => a,
  ),
  unaryMinus: numeric(1, negate, (a) => -a),
  abs: numeric(1, (a) => (a.n < 0n ? negate(a) : a), Math.abs),
  ceiling: numeric(1, (a) => rational(-floor(negate(a))), Math.ceil),
  floor: numeric(1, (a) => rational(floor(a)), Math.floor),
  round: numeric(1, (a) => rational(floor(add(a, HALF))), Math.round),
  roundHalfToEven: numeric(1, halfToEven, (a) =>
    Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a),
  ),
  sin: numeric(1, () => 'inexact', Math.sin),
  cos: numeric(1, () => 'inexact', Math.cos),
  tan: numeric(1, () => 'inexact', Math.tan),
};
