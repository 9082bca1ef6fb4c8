import type { Iri } from '../terms.js';
import { fromDecimal, type Rational } from './rational.js';
import { type Duration, instantOf, lengthOf, type Moment } from './temporal.js';

export interface Floating {
  readonly space: 'float' | 'double';
  readonly number: number;
}

/** What a literal denotes. The spaces are disjoint (OWL 2 Structural Specification, section 4). */
export type Value =
  /** With `irrational`: some such number above `number`, and closer to it than any cut. */
  | { readonly space: 'real'; readonly number: Rational; readonly irrational?: true }
  | Floating
  | Moment
  | Duration
  | { readonly space: 'boolean'; readonly truth: boolean }
  | { readonly space: 'string' | 'anyURI' | 'xml'; readonly text: string }
  /** The tag is in lower case. */
  | { readonly space: 'tagged'; readonly text: string; readonly language: string }
  | { readonly space: 'hexBinary' | 'base64Binary'; readonly hex: string }
  /** A literal of an unknown datatype, or an ill-typed one, stands for its own spelling. */
  | { readonly space: 'unknown'; readonly lexical: string; readonly datatype: Iri };

export type Space = Value['space'];

/** Undefined where it has no result for these operands. */
export type ValueFunction = (operands: readonly Value[]) => Value | undefined;

export function isFloating(value: Value): value is Floating {
  return value.space === 'float' || value.space === 'double';
}

export function isMoment(value: Value): value is Moment {
  return 'local' in value;
}

/** The shortest decimal that reads back as the same number, or the name of a special one. */
export function printFloating({ space, number }: Floating): string {
  if (!Number.isFinite(number)) return String(number).replace('Infinity', 'INF');
  if (number === 0) return Object.is(number, -0) ? '-0' : '0';
  for (let digits = 1; space === 'float' && digits <= 9; digits++) {
    const rounded = Number(number.toPrecision(digits));
    if (Math.fround(rounded) === number) return String(rounded);
  }
  return String(number);
}

/**
 * Where a finite number, a moment or a duration lies on its line. A float lies at its shortest
 * decimal, so that the double written 0.1 compares equal to the decimal 0.1.
 */
export function positionOf(value: Value): Rational | undefined {
  if (value.space === 'real') return value.number;
  if (value.space === 'duration') return lengthOf(value);
  if (isMoment(value)) return instantOf(value);
  if (isFloating(value) && Number.isFinite(value.number)) return fromDecimal(printFloating(value));
  return undefined;
}
