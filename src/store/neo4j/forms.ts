import { denotationOf } from '../../logic/datatypes/datatypes.js';
import type { Operator } from '../../logic/rules.js';
import { type Literal, literal } from '../../logic/terms.js';
import { isOrdered, sortKey, textOf, valueKey } from '../../logic/values.js';
import { CODE_END, codeOf, isOpaque, KEY_END, literalOf, PLAIN_END, sortable } from './codes.js';
import { and, or, type Parameters, stringText } from './cypher.js';

/** Thrown while a statement is written, when Cypher cannot give the exact answer. */
export class Inexact extends Error {}

export function inexact(): never {
  throw new Inexact();
}

export type Test = Exclude<Operator, '!='>;

/** A way to hold values in Cypher. `value` is the text of an expression that is not null. */
export interface Form {
  /** Values of two forms can be mixed only if the names are equal. */
  readonly name: string;
  decode(stored: unknown): Literal;
  /** Missing if Cypher can only fetch the values. */
  readonly order?: Order;
}

export interface Order {
  /** An expression that is equal just for one value, and sorts as `compareConstants` does. */
  identity(value: string): string;
  /** What `identity` gives for the literal; undefined if the form has no such value. */
  identityOf(literal: Literal): unknown;
  /** Stored values lie between their identity and this. */
  ceiling(identity: string): string;
  isOneOf(value: string, literals: readonly Literal[], parameters: Parameters): string;
  /** Means `holds(test, value, literal)`. */
  holds(test: Test, value: string, literal: Literal, parameters: Parameters): string;
  /** The same of two values. */
  holdsBetween(test: Test, left: string, right: string): string;
}

const TEXT_OPERATORS: Partial<Record<Test, string>> = {
  contains: 'CONTAINS',
  startsWith: 'STARTS WITH',
};

function keyOf(value: string): string {
  return `split(${value}, ${stringText(KEY_END)})[0]`;
}

function exactCode(value: Literal): string {
  if (isOpaque(value)) inexact();
  return codeOf(value);
}

/** Entries of codes.ts. Comparisons are ranges of whole entries, which an index can serve. */
export const CODED: Form = {
  name: 'coded',
  decode: (stored) => literalOf(stored as string),
  order: {
    identity: (value) => `split(${value}, ${stringText(CODE_END)})[0]`,
    identityOf: exactCode,
    ceiling: (identity) => `${identity} + "\\u0003"`,
    isOneOf(value, literals, parameters) {
      const codes = literals.map(exactCode);
      if (codes.length === 1) return `${value} STARTS WITH ${parameters.add(codes[0] + CODE_END)}`;
      return `${this.identity(value)} IN ${parameters.add(codes)}`;
    },
    holds(test, value, bound, parameters) {
      if (isOpaque(bound)) inexact();
      const starts = (text: string): string => `${value} STARTS WITH ${parameters.add(text)}`;
      const key = sortable(sortKey(bound));
      if (TEXT_OPERATORS[test]) {
        const text = textOf(denotationOf(bound));
        if (text === undefined) return 'false';
        const part = sortable(text);
        if (test === 'startsWith') return or([starts(`S${part}`), starts(`U${part}`)]);
        const contains = `substring(${keyOf(value)}, 1) CONTAINS ${parameters.add(part)}`;
        return and([or([starts('S'), starts('U')]), contains]);
      }
      if (test === '=') {
        return isEqualByKey(bound)
          ? starts(key + KEY_END)
          : this.isOneOf(value, [bound], parameters);
      }
      if (!isOrdered(bound)) return 'false';
      const limit = test === '<=' || test === '>' ? key + CODE_END : key;
      const nextLine = String.fromCharCode(key.charCodeAt(0) + 1);
      const [from, to] = test.startsWith('<') ? [key[0], limit] : [limit, nextLine];
      return `${parameters.add(from)} <= ${value} < ${parameters.add(to)}`;
    },
    holdsBetween(test, left, right) {
      const [line, otherLine] = [`left(${left}, 1)`, `left(${right}, 1)`];
      const [key, otherKey] = [keyOf(left), keyOf(right)];
      const operator = TEXT_OPERATORS[test];
      if (!operator) {
        return and([`${line} = ${otherLine}`, `${line} <> "Z"`, `${key} ${test} ${otherKey}`]);
      }
      const texts = `substring(${key}, 1) ${operator} substring(${otherKey}, 1)`;
      return and([`${line} IN ["S", "U"]`, `${otherLine} IN ["S", "U"]`, texts]);
    },
  },
};

/** Whether `=` compares the literal by its place in the order, as it does numbers and moments. */
function isEqualByKey(value: Literal): boolean {
  const denoted = denotationOf(value);
  return 'number' in denoted || 'local' in denoted;
}

/**
 * Values of one Neo4j type, whose own equality and order are those of the literals that they stand
 * for. `nearest` gives a value such that no other lies between it and the literal, or undefined for
 * a literal that is on another line.
 */
export function nativeForm(
  name: string,
  decode: (stored: unknown) => Literal,
  nearest: (bound: Literal) => unknown,
): Form {
  const isText = typeof nearest(literal('')) === 'string';
  const identityOf = (value: Literal): unknown => {
    const native = nearest(value);
    return native !== undefined && valueKey(decode(native)) === valueKey(value)
      ? native
      : undefined;
  };
  const order: Order = {
    identity: (value) => value,
    identityOf,
    ceiling: (identity) => identity,
    isOneOf(value, literals, parameters) {
      const natives = literals.map(identityOf).filter((native) => native !== undefined);
      if (natives.length === 1) return `${value} = ${parameters.add(natives[0])}`;
      return natives.length === 0 ? 'false' : `${value} IN ${parameters.add(natives)}`;
    },
    holds(test, value, bound, parameters) {
      if (test === '=' && !isEqualByKey(bound)) return this.isOneOf(value, [bound], parameters);
      const operator = TEXT_OPERATORS[test];
      if (operator) {
        const text = isText ? textOf(denotationOf(bound)) : undefined;
        return text === undefined ? 'false' : `${value} ${operator} ${parameters.add(text)}`;
      }
      const pivot = isOrdered(bound) ? nearest(bound) : undefined;
      if (pivot === undefined) return 'false';
      const [pivotKey, key] = [sortKey(decode(pivot)), sortKey(bound)];
      if (pivotKey === key) return `${value} ${test} ${parameters.add(pivot)}`;
      if (test === '=') return 'false';
      const [below, above] = pivotKey < key ? ['<=', '>'] : ['<', '>='];
      return `${value} ${test.startsWith('<') ? below : above} ${parameters.add(pivot)}`;
    },
    holdsBetween(test, left, right) {
      const operator = TEXT_OPERATORS[test];
      return operator && !isText ? 'false' : `${left} ${operator ?? test} ${right}`;
    },
  };
  return { name, decode, order };
}

/** Strings for which `isPlain` holds. */
export const PLAIN: Form = nativeForm(
  'plain',
  (stored) => literal(stored as string),
  (bound) => {
    const key = sortKey(bound);
    return key.startsWith('S') ? key.slice(1) : undefined;
  },
);

/** Turns a value of `PLAIN` into one of `CODED`. */
export function codedText(value: string): string {
  return `("S" + ${value} + ${stringText(PLAIN_END)})`;
}
