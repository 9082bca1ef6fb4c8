import { applyBuiltin } from '../../logic/builtins.js';
import { comparisonRange } from '../../logic/ranges.js';
import type { Operator } from '../../logic/rules.js';
import type { Literal } from '../../logic/terms.js';
import { holds } from '../../logic/values.js';
import { type Atoms, FALSE, TRUE } from './atoms.js';
import type { Rule, Test } from './program.js';

const CONVERSES: Partial<Record<Operator, Operator>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

const LOOSE_CUTS = [['<=', '>=']] as const;
const STRICT_CUTS = [
  ['<', '>='],
  ['<=', '>'],
] as const;
const MOST_CUTS = 32;

/** What is left of a rule's tests for one match. */
export interface Remainder {
  /** Atoms that put an unnamed value outside a range; any of them makes a test fail. */
  readonly escapes: number[];
  /** Unnamed values that must become literals before the tests can be decided. */
  readonly unknown: number[];
  /** The tests that are waiting for those values. */
  readonly waiting: Test[];
  /** The binding, with the results of built-ins. */
  readonly binding: number[];
}

/** Undefined if a test fails. */
export function applyTests(atoms: Atoms, rule: Rule, matched: number[]): Remainder | undefined {
  const remainder: Remainder = { escapes: [], unknown: [], waiting: [], binding: [...matched] };
  for (const test of rule.tests) {
    // An operand is missing only when the built-in that gives it is waiting for a value.
    const operands = test.kind === 'builtin' ? test.args.slice(1) : test.args;
    if (operands.some((place) => remainder.binding[place] < 0)) continue;
    const way = escapeFrom(atoms, test, remainder);
    if (way === TRUE) return undefined;
    if (way !== FALSE) remainder.escapes.push(way);
  }
  return remainder;
}

/**
 * Where one comparison of two unnamed values is all that waits, a bound `c` of some range may prove
 * it: `v < c` and `c <= w` give `v < w`. Returns the ways in which each such proof fails.
 */
export function cutsFor(atoms: Atoms, { waiting, binding }: Remainder): number[][] {
  const [test] = waiting;
  if (waiting.length > 1 || test.kind !== 'compare' || !CONVERSES[test.operator]) return [];
  const [low, high] = test.operator.startsWith('<') ? test.args : test.args.toReversed();
  const sides = test.operator.endsWith('=') ? LOOSE_CUTS : STRICT_CUTS;
  const failing = (place: number, operator: Operator, value: Literal): number =>
    atoms.ground(atoms.relations.outside(comparisonRange(operator, value)), [binding[place]]);
  return [...atoms.relations.bounds.values()]
    .slice(0, MOST_CUTS)
    .flatMap((cut) =>
      sides.map(([below, above]) => [failing(low, below, cut), failing(high, above, cut)]),
    );
}

/** What says that the test fails: an atom, `TRUE` or `FALSE`. */
function escapeFrom(atoms: Atoms, test: Test, { binding, unknown, waiting }: Remainder): number {
  const { terms, relations } = atoms;
  const args = test.args.map((place) => binding[place]);
  if (test.kind === 'not') {
    return test.rows.has(args.map((term) => terms.code(term)).join()) ? TRUE : FALSE;
  }
  if (args.some((term) => term >= 0 && !terms.isData(term))) return TRUE;
  if (test.kind === 'inRange') return atoms.ground(test.outside, args);
  const literals = args.map((term) => (term < 0 ? undefined : terms.literal(term)));
  if (test.kind === 'compare') {
    const [left, right] = literals;
    if (left && right) return holds(test.operator, left, right) ? FALSE : TRUE;
    const [operator, value] = right ? [test.operator, right] : [CONVERSES[test.operator], left];
    if (operator && value) {
      const outside = relations.outside(comparisonRange(operator, value));
      return atoms.ground(outside, [args[right ? 0 : 1]]);
    }
    if (args[0] === args[1] && (test.operator === '<' || test.operator === '>')) return TRUE;
  }
  const unnamed = args.filter((term, index) => term >= 0 && !literals[index]);
  if (test.kind === 'compare' || unnamed.length > 0) {
    // Once its right side is a literal, a comparison is a range.
    unknown.push(...(test.kind === 'compare' ? [args[1]] : unnamed));
    waiting.push(test);
    return FALSE;
  }
  const results = applyBuiltin(test.iri, literals);
  if (!results) return TRUE;
  if (args[0] < 0) binding[test.args[0]] = terms.value(results[0]);
  return FALSE;
}
