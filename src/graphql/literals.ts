import { badInput } from '../logic/errors.js';
import { type Iri, type Literal, literal } from '../logic/terms.js';
import { knowsDatatype, literalFault } from '../logic/values.js';
import { RDF, STANDARD_PREFIXES, XSD } from '../logic/vocabulary.js';

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^[+-]?\d+$/, 'integer'],
  [/^[+-]?\d*\.\d+$/, 'decimal'],
  [/^[+-]?\d+(\.\d*)?[eE][+-]?\d+$/, 'double'],
  [/^(true|false)$/, 'boolean'],
  [/^-?\d{4,}-\d\d-\d\dT/, 'dateTime'],
  [/^-?\d{4,}-\d\d-\d\d/, 'date'],
  [/^\d\d:\d\d:\d\d/, 'time'],
];

/** The number, truth value, date or time that a text spells, if any. */
export function spelledLiteral(text: string): Literal | undefined {
  const name = SPELLINGS.find(([pattern]) => pattern.test(text))?.[1];
  if (name === undefined) return undefined;
  const spelled = literal(text, `${XSD}${name}`);
  return literalFault(spelled) === undefined ? spelled : undefined;
}

/** A number's shortest decimal digits, never with an exponent. It must be below 1e21 in size. */
export function plainNumber(number: number): string {
  const [, sign, first, rest = '', exponent] =
    /^(-?)(\d)(?:\.(\d+))?e-(\d+)$/.exec(`${number}`) ?? [];
  return exponent ? `${sign}0.${'0'.repeat(Number(exponent) - 1)}${first}${rest}` : `${number}`;
}

export interface LiteralInput {
  readonly value: string;
  readonly datatype?: string | null;
  readonly language?: string | null;
}

/** The datatype may be a full IRI, a prefixed name, or the bare name of an XSD datatype. */
export function literalFromParts(
  { value, datatype, language }: LiteralInput,
  prefixes: Readonly<Record<string, Iri>> = {},
): Literal {
  const type = datatype == null ? undefined : datatypeIri(datatype, prefixes);
  if (!language) return wellTyped(literal(value, type));
  if (!/^[A-Za-z]{1,8}(-[A-Za-z\d]{1,8})*$/.test(language)) {
    throw badInput(`${JSON.stringify(language)} is not a language tag.`);
  }
  if (type !== undefined && type !== `${RDF}langString`) {
    throw badInput(`A value with a language cannot have the datatype ${datatype}.`);
  }
  return { ...literal(value, `${RDF}langString`), language };
}

export function wellTyped(value: Literal): Literal {
  const fault = literalFault(value);
  if (fault !== undefined) throw badInput(`${fault}.`);
  return value;
}

function datatypeIri(name: string, prefixes: Readonly<Record<string, Iri>>): Iri {
  const text = name.replace(/^<(.*)>$/, '$1');
  const known = new Map(Object.entries({ ...STANDARD_PREFIXES, ...prefixes }));
  const [, prefix, local] = /^([^:\s]*):(\S*)$/.exec(text) ?? [];
  if (known.has(prefix)) return `${known.get(prefix)}${local}`;
  if (local?.startsWith('//') || prefix === 'urn' || (prefix && text !== name)) return text;
  if (knowsDatatype(`${XSD}${text}`)) return `${XSD}${text}`;
  throw badInput(`${JSON.stringify(name)} is not a datatype. Give a full IRI or a known prefix.`);
}
