import { ErgoqlError } from '../errors.js';
import { textOf } from '../values.js';
import { compileSearch, PatternAutomaton } from './automata.js';
import { spell } from './datatypes.js';
import { toNumber } from './numeric-functions.js';
import { rational } from './rational.js';
import type { Value, ValueFunction } from './value.js';

const LONGEST_TEXT = 1_000_000;

function string(text: string): Value {
  return { space: 'string', text };
}

function onTexts(arity: number, compute: (...texts: string[]) => string | Value): ValueFunction {
  return (operands) => {
    const texts = operands.flatMap((value) => textOf(value) ?? []);
    if (operands.length !== arity || texts.length !== arity) return undefined;
    const result = compute(...texts);
    return typeof result === 'string' ? string(result) : result;
  };
}

function stringConcat(operands: readonly Value[]): Value {
  const text = operands.map((value) => spell(value).lexical).join('');
  if (text.length <= LONGEST_TEXT) return string(text);
  const cause = `A rule computed a string of more than ${LONGEST_TEXT} characters.`;
  throw new ErgoqlError('REASONING_INCOMPLETE', cause);
}

/** Positions count from 1, as in XPath. */
function substring([whole, ...bounds]: readonly Value[]): Value | undefined {
  const text = whole && textOf(whole);
  const numbers = bounds.flatMap((value) => toNumber(value) ?? []).map(Math.round);
  if (text === undefined || numbers.length !== bounds.length) return undefined;
  if (numbers.length !== 1 && numbers.length !== 2) return undefined;
  const [start, length = Number.POSITIVE_INFINITY] = numbers;
  return string([...text].filter((_, i) => i + 1 >= start && i + 1 < start + length).join(''));
}

function translate(text: string, from: string, to: string): string {
  const [old, fresh] = [[...from], [...to]];
  return [...text].map((c) => (old.includes(c) ? (fresh[old.indexOf(c)] ?? '') : c)).join('');
}

/** By their names in SWRL. */
export const TEXT_FUNCTIONS: Readonly<Record<string, ValueFunction>> = {
  stringConcat,
  substring,
  stringLength: onTexts(1, (text) => ({
    space: 'real',
    number: rational(BigInt([...text].length)),
  })),
  normalizeSpace: onTexts(1, (text) =>
    text
      .split(/[ \t\n\r]+/)
      .filter(Boolean)
      .join(' '),
  ),
  upperCase: onTexts(1, (text) => text.toUpperCase()),
  lowerCase: onTexts(1, (text) => text.toLowerCase()),
  translate: onTexts(3, translate),
  substringBefore: onTexts(2, (text, part) => text.slice(0, Math.max(0, text.indexOf(part)))),
  substringAfter: onTexts(2, (text, part) =>
    text.includes(part) ? text.slice(text.indexOf(part) + part.length) : '',
  ),
};

function test(check: (text: string, part: string) => boolean): (a: Value, b: Value) => boolean {
  return (a, b) => {
    const [text, part] = [textOf(a), textOf(b)];
    return text !== undefined && part !== undefined && check(text, part);
  };
}

function matches(text: string, pattern: string): boolean {
  const automaton = compileSearch(pattern);
  if (automaton instanceof PatternAutomaton) return automaton.matches(text);
  const cause = `The pattern "${pattern}" cannot be used: ${automaton.message}.`;
  throw new ErgoqlError('REASONING_INCOMPLETE', cause);
}

export const TEXT_TESTS: Readonly<Record<string, (a: Value, b: Value) => boolean>> = {
  stringEqualIgnoreCase: test((a, b) => a.toLowerCase() === b.toLowerCase()),
  contains: test((text, part) => text.includes(part)),
  containsIgnoreCase: test((text, part) => text.toLowerCase().includes(part.toLowerCase())),
  startsWith: test((text, part) => text.startsWith(part)),
  endsWith: test((text, part) => text.endsWith(part)),
  matches: test(matches),
};
