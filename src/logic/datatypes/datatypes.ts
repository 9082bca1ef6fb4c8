import { type Iri, type Literal, literal } from '../terms.js';
import { OWL, RDF, XSD } from '../vocabulary.js';
import { fromDecimal, rational, toDecimal } from './rational.js';
import {
  MOMENT_SPACES,
  parseDuration,
  parseMoment,
  printDuration,
  printMoment,
} from './temporal.js';
import { isMoment, printFloating, type Space, type Value } from './value.js';
import { canonicalXml } from './xml.js';

export const LANG_STRING = `${RDF}langString`;
/** OWL has no literals for irrational numbers, but a sample of `owl:real` may need one. */
const IRRATIONAL = 'urn:ergoql:datatype:irrationalJustAbove';

/** Exact arithmetic takes time that grows with the square of a number's length. */
export const LONGEST_NUMBER = 10_000;

export interface Datatype {
  readonly spaces: readonly Space[];
  /** Undefined if the text is not in the lexical space. */
  read(lexical: string): Value | undefined;
  /** Which values of its spaces it has, if not all. */
  has?(value: Value): boolean;
  /** The least and greatest values of an integer type. */
  readonly bounds?: readonly bigint[];
  /** The XML Schema pattern that defines a string type. */
  readonly pattern?: string;
}

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const FRACTION = /^([+-]?\d+)\/(0*[1-9]\d*)$/;
const FLOATING = /^(?:[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|INF)|NaN)$/;

/** A datatype whose lexical forms are short, and may have white space around them. */
function trimmed(space: Space, read: (text: string) => Value | undefined): Datatype {
  return {
    spaces: [space],
    read: (lexical) => (lexical.length > LONGEST_NUMBER ? undefined : read(lexical.trim())),
  };
}

function readDecimal(text: string): Value | undefined {
  return DECIMAL.test(text) ? { space: 'real', number: fromDecimal(text) } : undefined;
}

function readRational(text: string): Value | undefined {
  const match = FRACTION.exec(text);
  if (!match) return readDecimal(text);
  return { space: 'real', number: rational(BigInt(match[1]), BigInt(match[2])) };
}

function readIrrational(text: string): Value | undefined {
  const value = readRational(text);
  return value?.space === 'real' ? { ...value, irrational: true } : undefined;
}

function integers(min?: bigint, max?: bigint): Datatype {
  return {
    ...trimmed('real', (text) => (INTEGER.test(text) ? readDecimal(text) : undefined)),
    has: (value) =>
      value.space === 'real' &&
      !value.irrational &&
      value.number.d === 1n &&
      (min === undefined || value.number.n >= min) &&
      (max === undefined || value.number.n <= max),
    bounds: [min, max].filter((bound) => bound !== undefined),
  };
}

function signed(bits: bigint): Datatype {
  return integers(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);
}

function floating(space: 'float' | 'double'): Datatype {
  return trimmed(space, (text) => {
    if (!FLOATING.test(text)) return undefined;
    const number = Number(text.replace('INF', 'Infinity'));
    return { space, number: space === 'float' ? Math.fround(number) : number };
  });
}

function texts(space: 'string' | 'anyURI'): Datatype {
  return { spaces: [space], read: (text) => ({ space, text }) };
}

/** The pattern must mean the same in XML Schema and in JavaScript. */
function strings(pattern: string): Datatype {
  const expression = new RegExp(`^(?:${pattern})$`, 'u');
  const has = (value: Value): boolean => value.space === 'string' && expression.test(value.text);
  return { ...texts('string'), has, pattern };
}

/** XML 1.0's NameStartChar and NameChar without the colon, as the inside of a character class. */
export const NAME_START =
  'A-Z_a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d' +
  '\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}';
export const NAME_PART = `${NAME_START}\\-.0-9\u00b7\u0300-\u036f\u203f-\u2040`;
export const LANGUAGE_PATTERN = '[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*';

function readPlain(lexical: string): Value | undefined {
  const at = lexical.lastIndexOf('@');
  if (at < 0) return undefined;
  const [text, language] = [lexical.slice(0, at), lexical.slice(at + 1).toLowerCase()];
  return language ? { space: 'tagged', text, language } : { space: 'string', text };
}

function readBoolean(text: string): Value | undefined {
  if (text === 'true' || text === '1') return { space: 'boolean', truth: true };
  return text === 'false' || text === '0' ? { space: 'boolean', truth: false } : undefined;
}

function readHex(lexical: string): Value | undefined {
  const hex = lexical.trim().toLowerCase();
  return hex.length % 2 === 0 && /^[0-9a-f]*$/.test(hex) ? { space: 'hexBinary', hex } : undefined;
}

function readBase64(lexical: string): Value | undefined {
  const text = lexical.replace(/\s/g, '');
  const bytes = Buffer.from(text, 'base64');
  if (bytes.toString('base64') !== text) return undefined;
  return { space: 'base64Binary', hex: bytes.toString('hex') };
}

const SCHEMA_TYPES: Record<string, Datatype> = {
  decimal: {
    ...trimmed('real', readDecimal),
    has: (value) =>
      value.space === 'real' && !value.irrational && toDecimal(value.number) !== undefined,
  },
  integer: integers(),
  nonNegativeInteger: integers(0n),
  positiveInteger: integers(1n),
  nonPositiveInteger: integers(undefined, 0n),
  negativeInteger: integers(undefined, -1n),
  long: signed(64n),
  int: signed(32n),
  short: signed(16n),
  byte: signed(8n),
  unsignedLong: integers(0n, 2n ** 64n - 1n),
  unsignedInt: integers(0n, 2n ** 32n - 1n),
  unsignedShort: integers(0n, 65_535n),
  unsignedByte: integers(0n, 255n),
  float: floating('float'),
  double: floating('double'),
  boolean: trimmed('boolean', readBoolean),
  string: texts('string'),
  normalizedString: strings('[^\\t\\n\\r]*'),
  token: strings('([^\\t\\n\\r ]+( [^\\t\\n\\r ]+)*)?'),
  language: strings(LANGUAGE_PATTERN),
  Name: strings(`[:${NAME_START}][:${NAME_PART}]*`),
  NCName: strings(`[${NAME_START}][${NAME_PART}]*`),
  NMTOKEN: strings(`[:${NAME_PART}]+`),
  anyURI: texts('anyURI'),
  hexBinary: { spaces: ['hexBinary'], read: readHex },
  base64Binary: { spaces: ['base64Binary'], read: readBase64 },
  ...Object.fromEntries(
    MOMENT_SPACES.map((space) => [space, trimmed(space, (text) => parseMoment(space, text))]),
  ),
  dateTimeStamp: {
    ...trimmed('dateTime', (text) => parseMoment('dateTime', text)),
    has: (value) => isMoment(value) && value.offset !== undefined,
  },
  duration: trimmed('duration', parseDuration),
  dayTimeDuration: {
    ...trimmed('duration', parseDuration),
    has: (value) => value.space === 'duration' && value.months === 0n,
  },
  yearMonthDuration: {
    ...trimmed('duration', parseDuration),
    has: (value) => value.space === 'duration' && value.seconds.n === 0n,
  },
};

/** The OWL 2 datatype map, with XML Schema's other dates, times and durations. */
export const DATATYPES: ReadonlyMap<Iri, Datatype> = new Map<Iri, Datatype>([
  ...Object.entries(SCHEMA_TYPES).map(([name, type]) => [XSD + name, type] as const),
  [`${OWL}real`, trimmed('real', readRational)],
  [
    `${OWL}rational`,
    { ...trimmed('real', readRational), has: (value) => !('irrational' in value) },
  ],
  [IRRATIONAL, { ...trimmed('real', readIrrational), has: (value) => 'irrational' in value }],
  [`${RDF}PlainLiteral`, { spaces: ['string', 'tagged'], read: readPlain }],
  [LANG_STRING, { spaces: ['tagged'], read: () => undefined }],
  [
    `${RDF}XMLLiteral`,
    { spaces: ['xml'], read: (text) => ({ space: 'xml', text: canonicalXml(text) }) },
  ],
]);

/** Undefined for an ill-typed literal, and for one of an unknown datatype. */
export function readLiteral({ lexical, datatype, language }: Literal): Value | undefined {
  if (language) return { space: 'tagged', text: lexical, language: language.toLowerCase() };
  const type = DATATYPES.get(datatype);
  const value = type?.read(lexical);
  return value && (type?.has?.(value) ?? true) ? value : undefined;
}

export function denotationOf(literal: Literal): Value {
  const { lexical, datatype } = literal;
  return readLiteral(literal) ?? { space: 'unknown', lexical, datatype };
}

/** One spelling for each value. */
export function spell(value: Value): Literal {
  switch (value.space) {
    case 'real': {
      const { n, d } = value.number;
      if (value.irrational) return literal(`${n}/${d}`, IRRATIONAL);
      const decimal = toDecimal(value.number);
      if (decimal === undefined) return literal(`${n}/${d}`, `${OWL}rational`);
      return literal(decimal, XSD + (d === 1n ? 'integer' : 'decimal'));
    }
    case 'float':
    case 'double':
      return literal(printFloating(value), XSD + value.space);
    case 'boolean':
      return literal(String(value.truth), `${XSD}boolean`);
    case 'string':
    case 'anyURI':
      return literal(value.text, XSD + value.space);
    case 'xml':
      return literal(value.text, `${RDF}XMLLiteral`);
    case 'tagged':
      return { ...literal(value.text, LANG_STRING), language: value.language };
    case 'hexBinary':
      return literal(value.hex.toUpperCase(), `${XSD}hexBinary`);
    case 'base64Binary':
      return literal(Buffer.from(value.hex, 'hex').toString('base64'), `${XSD}base64Binary`);
    case 'duration':
      return literal(printDuration(value), `${XSD}duration`);
    case 'unknown':
      return literal(value.lexical, value.datatype);
    default:
      return literal(printMoment(value), XSD + value.space);
  }
}
