/**
 * A *code* is a text that sorts as `compareConstants` does and is equal only for one value:
 * the sort key, `KEY_END` and the value key. An *entry* adds `CODE_END` and the literal's spelling.
 * Entries are stored, so a change here or to either key is a new format version.
 */

import { denotationOf } from '../../logic/datatypes/datatypes.js';
import { type Literal, literal } from '../../logic/terms.js';
import { sortKey, textOf, valueKey } from '../../logic/values.js';
import { XSD } from '../../logic/vocabulary.js';

export const KEY_END = '\u0001';
export const CODE_END = '\u0002';
/** What follows a plain string's text in its entry. */
export const PLAIN_END = `${KEY_END}"s${CODE_END}`;

const STRING = `${XSD}string`;
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: they are the separators
const LOW = /[\0-\x02]/g;
const UNPLAIN = /[\0-\x02\uD800-\uFFFF]/;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: they are the separators

/** Whether the bare text stands for the literal, and Neo4j orders it as JavaScript does. */
export function isPlain({ lexical, datatype, language }: Literal): boolean {
  return datatype === STRING && language === undefined && !UNPLAIN.test(lexical);
}

/** Whether the literal holds a separator, so that its code does not identify it. */
export function isOpaque({ lexical, datatype, language = '' }: Literal): boolean {
  return (lexical + datatype + language).search(LOW) >= 0;
}

/** Moves each high UTF-16 unit to a code point of its own, so that every way of sorting agrees. */
export function sortable(text: string): string {
  return text
    .replace(LOW, '\u0003')
    .replace(/[\uD800-\uFFFF]/g, (unit) => String.fromCodePoint(0x10000 + unit.charCodeAt(0)));
}

export function codeOf(value: Literal): string {
  const identity = valueKey(value);
  const text = textOf(denotationOf(value));
  // A text ends its value key, and is in the sort key already.
  const rest = text ? identity.slice(0, -text.length) : identity;
  return sortable(sortKey(value)) + KEY_END + sortable(rest);
}

export function entryOf(value: Literal): string {
  if (isPlain(value)) return `S${value.lexical}${PLAIN_END}`;
  const { lexical, datatype, language } = value;
  const type = datatype.startsWith(XSD) ? datatype.slice(XSD.length) : `<${datatype}>`;
  const spelling = language === undefined ? [lexical, type] : [lexical, type, language];
  return codeOf(value) + CODE_END + JSON.stringify(spelling);
}

/** Reads an entry, or a plain string. */
export function literalOf(stored: string): Literal {
  const end = stored.indexOf(CODE_END);
  if (end < 0) return literal(stored);
  if (end === stored.length - 1) return literal(stored.slice(1, -PLAIN_END.length));
  const [lexical, type, language] = JSON.parse(stored.slice(end + 1));
  const datatype = type.startsWith('<') ? type.slice(1, -1) : XSD + type;
  return { ...literal(lexical, datatype), ...(language !== undefined && { language }) };
}
