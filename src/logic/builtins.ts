import { denotationOf, spell } from './datatypes/datatypes.js';
import { NUMERIC_FUNCTIONS } from './datatypes/numeric-functions.js';
import { TEXT_FUNCTIONS, TEXT_TESTS } from './datatypes/text-functions.js';
import type { Value } from './datatypes/value.js';
import type { Operator } from './rules.js';
import type { Iri, Literal } from './terms.js';
import { valuesHold } from './values.js';

const SWRLB = 'http://www.w3.org/2003/11/swrlb#';

const COMPARISONS: Record<string, Operator> = {
  equal: '=',
  notEqual: '!=',
  lessThan: '<',
  lessThanOrEqual: '<=',
  greaterThan: '>',
  greaterThanOrEqual: '>=',
};

function byIri<Entry>(entries: [string, Entry][]): ReadonlyMap<Iri, Entry> {
  return new Map(entries.map(([name, entry]) => [SWRLB + name, entry]));
}

function booleanNot(operands: readonly Value[]): Value | undefined {
  const [value] = operands;
  if (operands.length !== 1 || value.space !== 'boolean') return undefined;
  return { space: 'boolean', truth: !value.truth };
}

/** The first argument is the result of the others. */
const FUNCTIONS = byIri(Object.entries({ ...NUMERIC_FUNCTIONS, ...TEXT_FUNCTIONS, booleanNot }));

/** These relate two given arguments. */
const TESTS = byIri<(left: Value, right: Value) => boolean>([
  ...Object.entries(TEXT_TESTS),
  ...Object.entries(COMPARISONS).map(
    ([name, operator]): [string, (a: Value, b: Value) => boolean] => [
      name,
      (left, right) => valuesHold(operator, left, right),
    ],
  ),
]);

export function knowsBuiltin(iri: Iri): boolean {
  return FUNCTIONS.has(iri) || TESTS.has(iri);
}

/** Whether the built-in can give its first argument a value. */
export function bindsFirst(iri: Iri): boolean {
  return FUNCTIONS.has(iri);
}

/**
 * All the arguments if the built-in holds of them (SWRL 2004, section 8). Only the first may be
 * unbound. It holds of nothing where XPath would raise an error, as on a division by zero.
 */
export function applyBuiltin(
  iri: Iri,
  args: readonly (Literal | undefined)[],
): Literal[] | undefined {
  const [first] = args;
  const rest = args.slice(1).filter((arg) => arg !== undefined);
  if (rest.length !== args.length - 1) return undefined;
  const operands = rest.map(denotationOf);
  const test = TESTS.get(iri);
  if (test) {
    return first && rest.length === 1 && test(denotationOf(first), operands[0])
      ? [first, ...rest]
      : undefined;
  }
  const result = FUNCTIONS.get(iri)?.(operands);
  if (!result) return undefined;
  if (!first) return [spell(result), ...rest];
  return valuesHold('=', denotationOf(first), result) ? [first, ...rest] : undefined;
}
