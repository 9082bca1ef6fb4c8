import {
  GraphQLBoolean,
  GraphQLError,
  GraphQLInt,
  GraphQLScalarType,
  GraphQLString,
  Kind,
  type ValueNode,
  valueFromASTUntyped,
} from 'graphql';
import { type Iri, type Literal, literal } from '../logic/terms.js';
import { literalFault } from '../logic/values.js';
import { ANY_LITERAL, RDF, XSD } from '../logic/vocabulary.js';
import { type LiteralInput, literalFromParts, plainNumber, spelledLiteral } from './literals.js';

/** The XSD datatypes that each scalar shows, narrowest first. */
const DATATYPES = {
  Boolean: 'boolean',
  Int: 'unsignedByte byte unsignedShort short int',
  BigInt: `unsignedInt unsignedLong long positiveInteger nonNegativeInteger negativeInteger
    nonPositiveInteger integer`,
  Decimal: 'decimal',
  Double: 'float double',
  DateTime: 'dateTimeStamp dateTime',
  Date: 'date',
  Time: 'time',
  String: 'language NCName Name NMTOKEN token normalizedString string anyURI',
  LiteralValue: '',
};

export type ScalarName = keyof typeof DATATYPES;
export const SCALAR_NAMES = Object.keys(DATATYPES) as ScalarName[];

const SCALAR_OF = new Map<Iri, ScalarName>([
  ...SCALAR_NAMES.flatMap((scalar) =>
    (DATATYPES[scalar].match(/\w+/g) ?? []).map((name) => [`${XSD}${name}`, scalar] as const),
  ),
  [`${RDF}langString`, 'String'],
  [`${RDF}PlainLiteral`, 'String'],
]);

export function scalarFor(datatype: Iri | undefined): ScalarName {
  return SCALAR_OF.get(datatype ?? '') ?? 'LiteralValue';
}

export function narrowestDatatype(datatypes: readonly Iri[]): Iri | undefined {
  const known = [...SCALAR_OF.keys()].find((datatype) => datatypes.includes(datatype));
  return known ?? datatypes.filter((datatype) => datatype !== ANY_LITERAL).sort()[0];
}

/** A literal as JSON. A number that JSON would round comes as a string. */
export function jsonOf(value: Literal, scalar: ScalarName): string | number | boolean {
  const text = value.lexical.trim();
  switch (scalar === 'LiteralValue' ? scalarFor(value.datatype) : scalar) {
    case 'Boolean':
      return text === 'true' || text === '1';
    case 'Int':
    case 'BigInt':
    case 'Decimal':
      return exactNumber(text) ?? text;
    case 'Double':
      return Number.isFinite(Number(text)) ? Number(text) : text;
    default:
      return value.lexical;
  }
}

function exactNumber(decimal: string): number | undefined {
  const [, sign, whole, fraction = ''] = /^([+-]?)0*(\d*)(?:\.(\d*))?$/.exec(decimal) ?? [];
  const number = Number(decimal);
  if (whole === undefined || Math.abs(number) > Number.MAX_SAFE_INTEGER) return undefined;
  const digits = fraction.slice(0, [...fraction].findLastIndex((digit) => digit !== '0') + 1);
  const canonical = `${sign === '-' ? '-' : ''}${whole || '0'}${digits && `.${digits}`}`;
  return plainNumber(number) === canonical ? number : undefined;
}

function refuse(message: string, node?: ValueNode): never {
  throw new GraphQLError(message, { nodes: node, extensions: { code: 'BAD_INPUT' } });
}

/** JSON has already rounded a large whole number, so taking it would compare the wrong one. */
function digitsOf(value: number): string {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return plainNumber(value);
  return refuse(`The number ${value} may have been rounded. Send it as a string.`);
}

/** A scalar of one XSD datatype. Resolvers get its input as a `Literal`. */
function exactScalar(name: ScalarName, type: string, description: string): GraphQLScalarType {
  const read = (text: string, node?: ValueNode): Literal => {
    const value = literal(text, `${XSD}${type}`);
    const fault = literalFault(value);
    return fault === undefined ? value : refuse(`${fault}.`, node);
  };
  return new GraphQLScalarType({
    name,
    description,
    specifiedByURL: `https://www.w3.org/TR/xmlschema11-2/#${type}`,
    parseValue(value) {
      if (typeof value === 'string') return read(value);
      if (typeof value !== 'number') return refuse(`${name} takes a string or a number.`);
      return read(name === 'Double' ? String(value) : digitsOf(value));
    },
    parseLiteral(node) {
      const { kind } = node;
      if (kind === Kind.STRING || kind === Kind.INT || kind === Kind.FLOAT) {
        return read(node.value, node);
      }
      return refuse(`${name} takes a string or a number.`, node);
    },
  });
}

function readAny(value: unknown, node?: ValueNode): string | Literal {
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean') return literal(String(value), `${XSD}boolean`);
  if (typeof value === 'number') return spelledLiteral(digitsOf(value)) as Literal;
  const parts = Object.entries(value ?? {}).filter(([, part]) => part != null);
  const wellFormed = parts.every(
    ([key, part]) => ['value', 'datatype', 'language'].includes(key) && typeof part === 'string',
  );
  if (!wellFormed || !parts.some(([key]) => key === 'value')) {
    refuse(
      'LiteralValue takes a string, a number, a Boolean or {value, datatype, language}.',
      node,
    );
  }
  try {
    return literalFromParts(value as LiteralInput);
  } catch (error) {
    return refuse((error as Error).message, node);
  }
}

const LiteralValue = new GraphQLScalarType({
  name: 'LiteralValue',
  description:
    'A value of any datatype: a Boolean, a number that JSON holds exactly, or else a string. ' +
    'As input it may also be `{value, datatype, language}`.',
  parseValue: (value) => readAny(value),
  parseLiteral: (node, variables) =>
    node.kind === Kind.INT || node.kind === Kind.FLOAT
      ? spelledLiteral(node.value)
      : readAny(valueFromASTUntyped(node, variables), node),
});

const EXACT = 'It is a JSON number if that loses no digit, and otherwise a string.';
const AS_WRITTEN = 'Its zone, or lack of one, is kept as it was written.';

export const SCALARS: Readonly<Record<ScalarName, GraphQLScalarType>> = {
  Boolean: GraphQLBoolean,
  Int: GraphQLInt,
  String: GraphQLString,
  BigInt: exactScalar('BigInt', 'integer', `A whole number of any size. ${EXACT}`),
  Decimal: exactScalar('Decimal', 'decimal', `A decimal number of any precision. ${EXACT}`),
  Double: exactScalar('Double', 'double', 'A floating-point number, or "INF", "-INF" or "NaN".'),
  DateTime: exactScalar('DateTime', 'dateTime', `Such as "2026-01-31T09:30:00Z". ${AS_WRITTEN}`),
  Date: exactScalar('Date', 'date', `Such as "2026-01-31". ${AS_WRITTEN}`),
  Time: exactScalar('Time', 'time', `Such as "09:30:00". ${AS_WRITTEN}`),
  LiteralValue,
};
