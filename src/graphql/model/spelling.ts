import { createHash } from 'node:crypto';
import pluralize from 'pluralize';
import type { Iri } from '../../logic/terms.js';

const LIGATURES: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  Æ: 'Ae',
  œ: 'oe',
  Œ: 'Oe',
  ø: 'o',
  Ø: 'O',
  ł: 'l',
  Ł: 'L',
};

export function isValidName(name: string): boolean {
  return /^(?!__)[A-Za-z_]\w*$/.test(name);
}

/** Accents go, letters of other scripts become their code points, and the rest an underscore. */
export function validName(text: string): string {
  if (isValidName(text)) return text;
  const name = [...text.normalize('NFKD').replace(/\p{M}/gu, '')]
    .map((character) => {
      if (/\w/.test(character)) return character;
      if (!/[\p{L}\p{N}]/u.test(character)) return '_';
      return LIGATURES[character] ?? `u${character.codePointAt(0)?.toString(16).toUpperCase()}`;
    })
    .join('');
  return name.replace(/^_+|^(?=\d|$)/, '_');
}

/** `GraduateStudent` gives `graduateStudent`, and `HTTPServer` gives `httpServer`. */
export function lowerFirst(name: string): string {
  return name.replace(/^[A-Z](?:[A-Z]*(?![a-z]))?/, (start) => start.toLowerCase());
}

export function upperFirst(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** `part of` gives `partOf`. */
export function camelCase(label: string): string {
  const [first = '', ...rest] = label.split(/[^\p{L}\p{N}]+/u).filter(Boolean);
  return first + rest.map(upperFirst).join('');
}

/** Inflects the last word alone, so that `salesPerson` gives `salesPeople`. */
export function plural(name: string): string {
  const word = /[A-Z]?[a-z]+$/.exec(name)?.[0];
  return word ? name.slice(0, -word.length) + pluralize(word) : `${name}s`;
}

/** A short word for a namespace that has no prefix: its last part that is not a version. */
export function namespaceWord(namespace: Iri): string {
  const [, host = '', path = namespace] = /^\w+:\/\/([^/#]*)(.*)$/.exec(namespace) ?? [];
  const parts = path.split(/[/#:]/).map((part) => part.replace(/\.\w+$/, ''));
  const word = parts.findLast((part) => /^[A-Za-z]/.test(part) && !/^(v\d+|ns)$/.test(part));
  return word ?? (host.replace(/^www\./, '').split('.')[0] || 'ns');
}

export function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 8);
}
