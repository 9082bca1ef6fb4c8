import { applyBuiltin } from '../../logic/builtins.js';
import { denotationOf } from '../../logic/datatypes/datatypes.js';
import type { Value } from '../../logic/datatypes/value.js';
import { OutOfTime } from '../../logic/deadline.js';
import { inRange } from '../../logic/ranges.js';
import type { Operator } from '../../logic/rules.js';
import { type Constant, type Literal, localName } from '../../logic/terms.js';
import { valuesHold } from '../../logic/values.js';
import type { Dictionary } from '../../store/store.js';
import type { Goal } from './program.js';
import { type Step, Test } from './steps.js';

/** How the constants of rules are coded. With equality, a code is that of a representative. */
export interface Coding {
  readonly dictionary: Dictionary;
  codeOf(constant: Constant): number;
  /** Sees each value that a built-in makes. */
  readonly watch?: (builtin: string, value: Literal, code: number) => void;
}

/** Work on values that seems to have no end, so that no time would be enough. It says why. */
export class EndlessValues extends OutOfTime {}

const LONGEST_VALUE = 10_000;
const MOST_KNOWN_VALUES = 10_000;

/** Stops a recursion that has made more than `limit` values, or a value of enormous length. */
export function watchForEndlessValues(limit: number): Coding['watch'] {
  const made = new Set<number>();
  return (builtin, value, code) => {
    const tooLong = value.lexical.length > LONGEST_VALUE;
    if (made.add(code).size <= limit && !tooLong) return;
    const excess = tooLong
      ? `a value of more than ${LONGEST_VALUE} characters`
      : `more than ${limit} values`;
    throw new EndlessValues(
      `A recursive rule with the built-in ${localName(builtin)} made ${excess} and was stopped.`,
    );
  };
}

/** The step for a goal that reads no relation. `registers` are those of its terms. */
export function conditionStep(
  goal: Goal,
  registers: readonly number[],
  bound: ReadonlySet<number>,
  coding: Coding,
): Step {
  const { dictionary } = coding;
  const [first, second] = registers;
  switch (goal.kind) {
    case 'individual':
      return new Test((values) => dictionary.sortOf(values[first]) !== 'literal');
    case 'named':
      return new Test((values) => dictionary.sortOf(values[first]) === 'name');
    case 'inRange':
      return literalTest(first, dictionary, (value) => inRange(goal.range, value));
    case 'builtin':
      return builtinStep(goal.iri, registers, !bound.has(first), coding);
    case 'compare':
      if (goal.operator === '=') return new Test((values) => values[first] === values[second]);
      if (goal.operator === '!=') return new Test((values) => values[first] !== values[second]);
      return comparisonTest(goal.operator, registers, dictionary);
    default:
      throw new Error(`A goal of the kind ${goal.kind} is not a condition.`);
  }
}

function literalOf(code: number, dictionary: Dictionary): Literal | undefined {
  return dictionary.sortOf(code) === 'literal' ? (dictionary.decode(code) as Literal) : undefined;
}

function comparisonTest(
  operator: Operator,
  [first, second]: readonly number[],
  dictionary: Dictionary,
): Step {
  const [leftOf, rightOf] = [valueReader(dictionary), valueReader(dictionary)];
  return new Test((values) => {
    const left = leftOf(values[first]);
    const right = left && rightOf(values[second]);
    return left !== undefined && right !== undefined && valuesHold(operator, left, right);
  });
}

/** Reads a literal's value once, though a constant or a common value comes again and again. */
function valueReader(dictionary: Dictionary): (code: number) => Value | undefined {
  const known = new Map<number, Value>();
  return (code) => {
    if (dictionary.sortOf(code) !== 'literal') return undefined;
    const value = known.get(code) ?? denotationOf(dictionary.decode(code) as Literal);
    if (known.size < MOST_KNOWN_VALUES) known.set(code, value);
    return value;
  };
}

function literalTest(
  register: number,
  dictionary: Dictionary,
  test: (value: Literal) => boolean,
): Step {
  const verdicts = new Map<number, boolean>();
  return new Test((values) => {
    const code = values[register];
    let verdict = verdicts.get(code);
    if (verdict === undefined) {
      const value = literalOf(code, dictionary);
      verdict = value !== undefined && test(value);
      verdicts.set(code, verdict);
    }
    return verdict;
  });
}

function builtinStep(
  iri: string,
  registers: readonly number[],
  binds: boolean,
  { dictionary, watch }: Coding,
): Step {
  const inputs = binds ? registers.slice(1) : registers;
  return new Test((values) => {
    const args = inputs.map((register) => literalOf(values[register], dictionary));
    if (args.includes(undefined)) return false;
    const result = applyBuiltin(iri, binds ? [undefined, ...args] : args);
    if (result && binds) {
      values[registers[0]] = dictionary.encode(result[0]);
      watch?.(iri, result[0], values[registers[0]]);
    }
    return result !== undefined;
  });
}
