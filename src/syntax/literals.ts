import { badInput, type Position } from '../logic/errors.js';
import { type Constant, type Iri, type Literal, literal } from '../logic/terms.js';
import { literalFault } from '../logic/values.js';
import { RDF, XSD } from '../logic/vocabulary.js';
import { located, quoted } from './input.js';
import type { Token } from './lexer.js';

/** It is refused in a fact or an axiom, but does no harm in the annotation of a class. */
interface IllTyped extends Literal {
  readonly fault: string;
  readonly at: Position;
}

export const STRING = `${XSD}string`;
const TAGGED = `${RDF}langString`;
const PLAIN = `${RDF}PlainLiteral`;

/** Matches what follows a string: a language tag, or a datatype whose name matches `name`. */
export function suffixPattern(name: string): string {
  return String.raw`(?:@[a-zA-Z]+(?:-[a-zA-Z0-9]+)*|\s*\^\^\s*(?:<[^<>"\s]*>|${name}))?`;
}

/** An ill-typed literal comes back marked, for `wellTyped` to refuse. */
export function readLiteral(
  lexical: string,
  datatype: Iri,
  language: string | undefined,
  position: () => Position,
): Literal {
  if (language) return { kind: 'literal', lexical, datatype: TAGGED, language };
  if (datatype === STRING) return literal(lexical, STRING);
  if (datatype === PLAIN) {
    const [, text = lexical, tag] = /^(.*)@([a-zA-Z][a-zA-Z0-9-]*)?$/s.exec(lexical) ?? [];
    return readLiteral(text, STRING, tag, position);
  }
  const value = literal(lexical, datatype);
  const fault = literalFault(value);
  if (fault === undefined) return value;
  const marked: IllTyped = { ...value, fault, at: position() };
  return marked;
}

export function isIllTyped(value: Constant): value is IllTyped {
  return typeof value !== 'string' && 'fault' in value;
}

export function wellTyped<Value extends Constant>(value: Value): Value {
  if (!isIllTyped(value)) return value;
  const { lexical, fault, at } = value;
  throw badInput(fault.includes(lexical.slice(0, 20)) ? fault : `${quoted(lexical)}: ${fault}`, at);
}

export function unmarked(value: Constant): Constant {
  return isIllTyped(value) ? literal(value.lexical) : value;
}

/** Reads a string token with its suffix. */
export function stringLiteral(
  { text, at }: Token,
  unescaped: (text: string) => string,
  datatypeOf: (name: string) => Iri,
): Literal {
  const quote = text[0];
  const end = text.lastIndexOf(quote);
  const width = end >= 5 && text.startsWith(quote.repeat(3)) ? 3 : 1;
  const suffix = text.slice(end + 1).trim();
  return located(at, () => {
    const datatype = suffix.startsWith('^^') ? datatypeOf(suffix.slice(2).trim()) : STRING;
    const language = suffix.startsWith('@') ? suffix.slice(1) : undefined;
    return readLiteral(unescaped(text.slice(width, end + 1 - width)), datatype, language, () => at);
  });
}

/** As in Turtle, the spelling gives the datatype. */
export function numberLiteral(text: string): Literal {
  if (/e/i.test(text)) return literal(text, `${XSD}double`);
  return literal(text, XSD + (text.includes('.') ? 'decimal' : 'integer'));
}

/** OWL's own syntaxes escape the quote and the backslash, and nothing else. */
export function unescapeOwl(text: string): string {
  return text.replace(/\\(["\\])/g, '$1');
}

export function unescapeTurtle(text: string): string {
  return text.replace(
    /\\(?:u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))/gs,
    (all, short, long, char) => {
      const point = Number.parseInt(short ?? long, 16);
      if (point <= 0x10ffff) return String.fromCodePoint(point);
      const index = char === undefined ? -1 : `tbnrf"'\\`.indexOf(char);
      if (index < 0)
        throw badInput(`Unknown escape ${all} in a string. Write a backslash as \\\\.`);
      return `\t\b\n\r\f"'\\`[index];
    },
  );
}
