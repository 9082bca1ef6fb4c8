import { applyBuiltin } from '../../logic/builtins.js';
import { compileSearch, PatternAutomaton } from '../../logic/datatypes/automata.js';
import { denotationOf, spell } from '../../logic/datatypes/datatypes.js';
import { matchesLanguage } from '../../logic/datatypes/facets.js';
import { rational } from '../../logic/datatypes/rational.js';
import { calendarDate } from '../../logic/datatypes/temporal.js';
import { isFloating, isMoment } from '../../logic/datatypes/value.js';
import type { Operator } from '../../logic/rules.js';
import type { Expression, FunctionName, Solution } from '../../logic/sparql.js';
import {
  type Constant,
  isLiteral,
  isSkolem,
  isVariable,
  type Literal,
  literal,
} from '../../logic/terms.js';
import { holds, isOrdered, sortKey, textOf } from '../../logic/values.js';
import { OWL, XSD } from '../../logic/vocabulary.js';
import { keyOf } from './solutions.js';

/** Undefined is SPARQL's error, which an unbound variable is too. */
type Result = Constant | undefined;
type Implementation = (args: readonly Result[]) => Result;

const SWRLB = 'http://www.w3.org/2003/11/swrlb#';
const QUOTIENT_SCALE = 10n ** 20n;
const [TRUE, FALSE] = ['true', 'false'].map((text) => literal(text, `${XSD}boolean`));

/** The functions that are comparisons of the rule language. */
export const OPERATORS = {
  '=': '=',
  '!=': '!=',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
  contains: 'contains',
  strstarts: 'startsWith',
} as const satisfies Partial<Record<FunctionName, Operator>>;

function boolean(truth: boolean | undefined): Result {
  return truth === undefined ? undefined : truth ? TRUE : FALSE;
}

/** The effective boolean value, SPARQL 1.1 section 17.2.2. */
export function truthOf(result: Result): boolean | undefined {
  if (result === TRUE || result === FALSE) return result === TRUE;
  if (result === undefined || typeof result === 'string') return undefined;
  const value = denotationOf(result);
  if (value.space === 'boolean') return value.truth;
  if (value.space === 'real') return value.number.n !== 0n;
  if (isFloating(value)) return Boolean(value.number);
  return value.space === 'string' || value.space === 'tagged' ? value.text !== '' : undefined;
}

/** Undefined where the operands cannot be compared, so that `!` does not make it true. */
export function compare(operator: Operator, left: Constant, right: Constant): boolean | undefined {
  const literals = isLiteral(left) && isLiteral(right);
  if (operator === '=' || operator === '!=') {
    return literals ? holds(operator, left, right) : (left === right) === (operator === '=');
  }
  if (!literals) return undefined;
  const comparable =
    operator === 'contains' || operator === 'startsWith'
      ? isText(left) && isText(right)
      : isOrdered(left) && sortKey(left)[0] === sortKey(right)[0];
  return comparable ? holds(operator, left, right) : undefined;
}

function isText(value: Literal): boolean {
  return textOf(denotationOf(value)) !== undefined;
}

function onTerms(compute: (...args: Constant[]) => Result): Implementation {
  return (args) => (args.every((arg) => arg !== undefined) ? compute(...args) : undefined);
}

function onLiterals(compute: (...args: Literal[]) => Result): Implementation {
  return onTerms((...args) => (args.every(isLiteral) ? compute(...args) : undefined));
}

function onTexts(test: (...texts: string[]) => boolean): Implementation {
  return onLiterals((...args) =>
    args.every(isText) ? boolean(test(...args.map((arg) => arg.lexical))) : undefined,
  );
}

function builtin(name: string, args: readonly Literal[]): Literal | undefined {
  return applyBuiltin(SWRLB + name, [undefined, ...args])?.[0];
}

/** SPARQL has no rationals, so a quotient whose digits never end is cut to a decimal. */
function arithmetic(name: string): Implementation {
  return onLiterals((...args) => {
    const result = builtin(name, args);
    const value = result?.datatype === `${OWL}rational` ? denotationOf(result) : undefined;
    if (value?.space !== 'real') return result;
    const { n, d } = value.number;
    return spell({ space: 'real', number: rational((n * QUOTIENT_SCALE) / d, QUOTIENT_SCALE) });
  });
}

/** The result keeps the language tag of the first argument. */
function textual(name: string): Implementation {
  return onLiterals((...args) => {
    const result = builtin(name, args);
    return result && args[0].language ? { ...args[0], lexical: result.lexical } : result;
  });
}

function concat(...args: Literal[]): Result {
  const result = args.every(isText) ? builtin('stringConcat', args) : undefined;
  const tags = new Set(args.map((arg) => arg.language?.toLowerCase()));
  return result && tags.size === 1 && args[0].language
    ? { ...args[0], lexical: result.lexical }
    : result;
}

function datePart(part: 'year' | 'month' | 'day'): Implementation {
  return onLiterals((arg) => {
    const value = denotationOf(arg);
    if (!isMoment(value) || (value.space !== 'date' && value.space !== 'dateTime'))
      return undefined;
    return literal(String(calendarDate(value.local)[part]), `${XSD}integer`);
  });
}

/** One `decisive` operand settles it, even if another is an error. */
function connective(decisive: boolean): Implementation {
  return (args) => {
    const truths = args.map(truthOf);
    if (truths.includes(decisive)) return boolean(decisive);
    return truths.includes(undefined) ? undefined : boolean(!decisive);
  };
}

function comparison(name: keyof typeof OPERATORS): Implementation {
  return onTerms((left, right) => boolean(compare(OPERATORS[name], left, right)));
}

function isNumber(term: Constant): boolean {
  return isLiteral(term) && ['real', 'float', 'double'].includes(denotationOf(term).space);
}

const FUNCTIONS: Readonly<Record<FunctionName, Implementation>> = {
  '&&': connective(false),
  '||': connective(true),
  '!': ([arg]) => (truthOf(arg) === undefined ? undefined : boolean(!truthOf(arg))),
  '=': comparison('='),
  '!=': comparison('!='),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  contains: comparison('contains'),
  strstarts: comparison('strstarts'),
  sameterm: onTerms((a, b) => boolean(keyOf(a) === keyOf(b))),
  if: ([test, yes, no]) => (truthOf(test) === undefined ? undefined : truthOf(test) ? yes : no),
  coalesce: (args) => args.find((arg) => arg !== undefined),
  bound: ([arg]) => boolean(arg !== undefined),
  isiri: onTerms((arg) => boolean(typeof arg === 'string' && !isSkolem(arg))),
  isblank: onTerms((arg) => boolean(typeof arg === 'string' && isSkolem(arg))),
  isliteral: onTerms((arg) => boolean(isLiteral(arg))),
  isnumeric: onTerms((arg) => boolean(isNumber(arg))),
  str: onTerms((arg) => literal(typeof arg === 'string' ? arg : arg.lexical)),
  lang: onLiterals((arg) => literal(arg.language?.toLowerCase() ?? '')),
  datatype: onLiterals((arg) => arg.datatype),
  '+': arithmetic('add'),
  '-': arithmetic('subtract'),
  '*': arithmetic('multiply'),
  '/': arithmetic('divide'),
  uplus: arithmetic('unaryPlus'),
  uminus: arithmetic('unaryMinus'),
  abs: arithmetic('abs'),
  ceil: arithmetic('ceiling'),
  floor: arithmetic('floor'),
  round: arithmetic('round'),
  strlen: arithmetic('stringLength'),
  strends: onTexts((text, part) => text.endsWith(part)),
  langmatches: onTexts(matchesLanguage),
  regex: onTexts((text, pattern, flags) => {
    const automaton = compileSearch(pattern, flags);
    return automaton instanceof PatternAutomaton && automaton.matches(text);
  }),
  concat: onLiterals(concat),
  substr: textual('substring'),
  ucase: textual('upperCase'),
  lcase: textual('lowerCase'),
  strbefore: textual('substringBefore'),
  strafter: textual('substringAfter'),
  year: datePart('year'),
  month: datePart('month'),
  day: datePart('day'),
};

/** `exists` answers for each `EXISTS` in the expression, on this solution. */
export function evaluate(
  expression: Expression,
  solution: Solution,
  exists: (node: Expression) => boolean,
): Result {
  switch (expression.kind) {
    case 'term':
      return isVariable(expression.term) ? solution.get(expression.term.name) : expression.term;
    case 'exists':
      return boolean(exists(expression));
    case 'call':
      return FUNCTIONS[expression.name](
        expression.args.map((arg) => evaluate(arg, solution, exists)),
      );
  }
}
