import type { Condition } from './rules.js';
import { termsOf } from './signature.js';
import { type Constant, isVariable, type Term } from './terms.js';

/** Values for some variables. The others are unbound. */
export type Solution = ReadonlyMap<string, Constant>;

/** SPARQL's operators and functions that are supported, in lower case. */
export const FUNCTION_NAMES = [
  ...(['&&', '||', '!', '=', '!=', '<', '<=', '>', '>=', 'sameterm', 'if', 'coalesce'] as const),
  ...(['bound', 'isiri', 'isblank', 'isliteral', 'isnumeric', 'str', 'lang', 'datatype'] as const),
  ...(['+', '-', '*', '/', 'uplus', 'uminus', 'abs', 'ceil', 'floor', 'round'] as const),
  ...(['contains', 'strstarts', 'strends', 'regex', 'langmatches', 'strlen', 'concat'] as const),
  ...(['substr', 'ucase', 'lcase', 'strbefore', 'strafter', 'year', 'month', 'day'] as const),
] as const;

export type FunctionName = (typeof FUNCTION_NAMES)[number];

export type Expression =
  | { readonly kind: 'term'; readonly term: Term }
  | { readonly kind: 'call'; readonly name: FunctionName; readonly args: readonly Expression[] }
  | { readonly kind: 'exists'; readonly pattern: GraphPattern };

/** The algebra of SPARQL 1.1, section 18.2, over the conditions of our own queries. */
export type GraphPattern =
  | { readonly kind: 'match'; readonly condition: Condition }
  | { readonly kind: 'values'; readonly rows: readonly Solution[] }
  | { readonly kind: 'join' | 'union'; readonly parts: readonly GraphPattern[] }
  | { readonly kind: 'filter'; readonly input: GraphPattern; readonly tests: readonly Expression[] }
  | {
      readonly kind: 'optional' | 'minus';
      readonly input: GraphPattern;
      readonly other: GraphPattern;
    }
  | {
      readonly kind: 'bind';
      readonly input: GraphPattern;
      readonly variable: string;
      readonly expression: Expression;
    };

export interface SparqlQuery {
  /** An `ASK` has no variables, and one empty row if it holds. */
  readonly form: 'SELECT' | 'ASK';
  readonly variables: readonly string[];
  readonly pattern: GraphPattern;
  readonly order: readonly { readonly variable: string; readonly descending: boolean }[];
  readonly offset: number;
  readonly limit?: number;
}

export function variablesIn(condition: Condition): string[] {
  return termsOf(condition)
    .filter(isVariable)
    .map(({ name }) => name);
}

/** The variables that a pattern's solutions may bind, in order of appearance, with repeats. */
export function boundBy(pattern: GraphPattern): string[] {
  switch (pattern.kind) {
    case 'match':
      return variablesIn(pattern.condition);
    case 'values':
      return pattern.rows.flatMap((row) => [...row.keys()]);
    case 'join':
    case 'union':
      return pattern.parts.flatMap(boundBy);
    case 'optional':
      return [pattern.input, pattern.other].flatMap(boundBy);
    case 'bind':
      return [...boundBy(pattern.input), pattern.variable];
    default:
      return boundBy(pattern.input);
  }
}

export function childrenOf(
  node: GraphPattern | Expression,
): readonly (GraphPattern | Expression)[] {
  if ('parts' in node) return node.parts;
  if ('args' in node) return node.args;
  if ('tests' in node) return [node.input, ...node.tests];
  if ('other' in node) return [node.input, node.other];
  if ('expression' in node) return [node.input, node.expression];
  return 'pattern' in node ? [node.pattern] : [];
}

/** Every variable that occurs in it, with repeats. */
export function mentionedBy(node: GraphPattern | Expression): string[] {
  if (node.kind === 'term') return isVariable(node.term) ? [node.term.name] : [];
  if (node.kind === 'match' || node.kind === 'values') return boundBy(node);
  return [
    ...childrenOf(node).flatMap(mentionedBy),
    ...(node.kind === 'bind' ? [node.variable] : []),
  ];
}
