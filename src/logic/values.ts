import { DATATYPES, denotationOf, LONGEST_NUMBER, readLiteral } from './datatypes/datatypes.js';
import { compare, GREATEST_KEY, LEAST_KEY, orderKey } from './datatypes/rational.js';
import { isFloating, isMoment, positionOf, type Space, type Value } from './datatypes/value.js';
import type { Operator } from './rules.js';
import { type Constant, type Iri, type Literal, localName } from './terms.js';
import { ANY_LITERAL, XSD } from './vocabulary.js';

const STRING = `${XSD}string`;
const INTEGER = `${XSD}integer`;
const CANONICAL_INTEGER = /^(?:0|-?[1-9]\d{0,99})$/;

/** Whether the datatype's values are known. Any other's literals stand for their spelling. */
export function knowsDatatype(iri: Iri): boolean {
  return iri === ANY_LITERAL || DATATYPES.has(iri);
}

/** Why a literal is ill-typed, as a clause that quotes it. */
export function literalFault(literal: Literal): string | undefined {
  const { lexical, datatype } = literal;
  if (datatype === STRING || !DATATYPES.has(datatype) || readLiteral(literal)) return undefined;
  const name = datatype.startsWith(XSD) ? `xsd:${localName(datatype)}` : `<${datatype}>`;
  const shown = JSON.stringify(lexical.length > 80 ? `${lexical.slice(0, 80)}…` : lexical);
  const limit = lexical.length > LONGEST_NUMBER ? ` of at most ${LONGEST_NUMBER} characters` : '';
  return `${shown} is not a valid ${name}${limit}`;
}

/**
 * Equal exactly when the values are identical. As in OWL 2, the integer 1 is the decimal 1.0 but
 * not the double 1.0, and one instant in two zones is two values. No key looks like an IRI.
 */
export function valueKey(literal: Literal): string {
  const { lexical, datatype, language } = literal;
  if (datatype === STRING && !language) return `"s${lexical}`;
  if (datatype === INTEGER && CANONICAL_INTEGER.test(lexical)) return `"n${lexical}`;
  return keyOf(denotationOf(literal));
}

function keyOf(value: Value): string {
  switch (value.space) {
    case 'string':
      return `"s${value.text}`;
    case 'real':
      if (value.irrational) return `":irrational ${value.number.n}/${value.number.d}`;
      return `"n${value.number.n}${value.number.d === 1n ? '' : `/${value.number.d}`}`;
    case 'tagged':
      return `"@${value.language} ${value.text}`;
    case 'unknown':
      return `"^${value.datatype} ${value.lexical}`;
    case 'float':
    case 'double':
      return `":${value.space} ${Object.is(value.number, -0) ? '-0' : value.number}`;
    case 'boolean':
      return `":boolean ${value.truth}`;
    case 'anyURI':
    case 'xml':
      return `":${value.space} ${value.text}`;
    case 'hexBinary':
    case 'base64Binary':
      return `":${value.space} ${value.hex}`;
    case 'duration':
      return `":duration ${value.months} ${value.seconds.n}/${value.seconds.d}`;
    default:
      return `":${value.space} ${value.local.n}/${value.local.d} ${value.offset ?? ''}`;
  }
}

/** The values of one line can be compared with each other. */
const LINES: Partial<Record<Space, string>> = {
  real: 'A',
  float: 'A',
  double: 'A',
  dateTime: 'B',
  date: 'C',
  time: 'D',
  gYearMonth: 'E',
  gYear: 'F',
  gMonthDay: 'G',
  gMonth: 'H',
  gDay: 'I',
  duration: 'J',
  boolean: 'K',
  string: 'S',
  tagged: 'S',
  anyURI: 'U',
};
const UNORDERED = 'Z';

/**
 * A text whose string order is the order of values. Its first character names the line: numbers,
 * each kind of date or time, strings with or without a tag, and so on. Two values may share a key,
 * as the integer 1 and the double 1 do. Values with no order, NaN among them, come last.
 */
export function sortKey(literal: Literal): string {
  if (literal.datatype === STRING) return `S${literal.lexical}`;
  return sortKeyOf(denotationOf(literal));
}

function sortKeyOf(value: Value): string {
  const line = LINES[value.space];
  if (line) {
    const position = positionOf(value);
    if (position) return line + orderKey(position);
    if ('text' in value) return line + value.text;
    if ('truth' in value) return line + Number(value.truth);
    if (isFloating(value) && value.number > 0) return line + GREATEST_KEY;
    if (isFloating(value) && value.number < 0) return line + LEAST_KEY;
  }
  return UNORDERED + keyOf(value);
}

/** Whether `<` and its like can hold of the literal. */
export function isOrdered(literal: Literal): boolean {
  return !sortKey(literal).startsWith(UNORDERED);
}

function compareTexts(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** IRIs come first, then literals by `sortKey` and `valueKey`. Spellings of one value tie. */
export function compareConstants(a: Constant, b: Constant): number {
  if (typeof a === 'string') return typeof b === 'string' ? compareTexts(a, b) : -1;
  if (typeof b === 'string') return 1;
  return compareTexts(sortKey(a), sortKey(b)) || compareTexts(valueKey(a), valueKey(b));
}

/**
 * `=` holds of one value, and of numbers or moments that share a `sortKey`; `!=` is its negation.
 * The order holds within one line only. `contains` and `startsWith` read strings and URIs.
 */
export function holds(operator: Operator, left: Literal, right: Literal): boolean {
  return valuesHold(operator, denotationOf(left), denotationOf(right));
}

export function valuesHold(operator: Operator, left: Value, right: Value): boolean {
  switch (operator) {
    case '=':
      return isMoment(left) || LINES[left.space] === LINES.real
        ? sortKeyOf(left) === sortKeyOf(right)
        : keyOf(left) === keyOf(right);
    case '!=':
      return !valuesHold('=', left, right);
    case '<':
      return orderOf(left, right) < 0;
    case '<=':
      return orderOf(left, right) <= 0;
    case '>':
      return orderOf(left, right) > 0;
    case '>=':
      return orderOf(left, right) >= 0;
    default: {
      const [text, part] = [textOf(left), textOf(right)];
      if (text === undefined || part === undefined) return false;
      return operator === 'contains' ? text.includes(part) : text.startsWith(part);
    }
  }
}

/** NaN for values that cannot be compared. */
function orderOf(left: Value, right: Value): number {
  if (left.space === 'real' && right.space === 'real') return compare(left.number, right.number);
  const [a, b] = [sortKeyOf(left), sortKeyOf(right)];
  return a[0] === b[0] && a[0] !== UNORDERED ? compareTexts(a, b) : Number.NaN;
}

export function textOf(value: Value): string | undefined {
  return 'text' in value && value.space !== 'xml' ? value.text : undefined;
}

/** Orders rows of equal length by their first differing column. */
export function compareRows(a: readonly Constant[], b: readonly Constant[]): number {
  for (let at = 0; at < a.length; at++) {
    const order = compareConstants(a[at], b[at]);
    if (order !== 0) return order;
  }
  return 0;
}
