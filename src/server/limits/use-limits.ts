import { Lexer, Source, TokenKind } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Limits } from '../options.js';
import { exceeded } from './exceeded.js';
import { measure } from './measure.js';

/** graphql-js parses brackets, and coerces variables, by recursion. */
const DEEPEST_BRACKETS = 256;
const STEPS: Readonly<Record<string, number>> = {
  [TokenKind.BRACE_L]: 1,
  [TokenKind.BRACKET_L]: 1,
  [TokenKind.BRACE_R]: -1,
  [TokenKind.BRACKET_R]: -1,
};

/** Refuses an oversized request before it is validated, and long before any reasoning. */
export function useLimits(limits: Limits): Plugin {
  const passed = new WeakSet<object>();
  return {
    onParse({ context, parseFn, setParseFn }) {
      const variables = context.params.variables ?? {};
      checkVariables(variables);
      setParseFn((source, options) => {
        checkBrackets(typeof source === 'string' ? new Source(source) : source);
        return parseFn(source, options);
      });
      return ({ result }) => {
        if (!result || result instanceof Error || passed.has(result)) return;
        if (measure(result, variables, limits)) passed.add(result);
      };
    },
  };
}

function checkBrackets(source: Source): void {
  const lexer = new Lexer(source);
  for (let depth = 0; lexer.advance().kind !== TokenKind.EOF; ) {
    depth += STEPS[lexer.token.kind] ?? 0;
    if (depth > DEEPEST_BRACKETS) throw exceeded(`Brackets nest at most ${DEEPEST_BRACKETS} deep.`);
  }
}

function checkVariables(variables: object): void {
  const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;
  for (let level = [variables], depth = 0; level.length > 0; depth++) {
    if (depth > DEEPEST_BRACKETS)
      throw exceeded(`Variables nest at most ${DEEPEST_BRACKETS} deep.`);
    level = level.flatMap((value) => Object.values(value).filter(isNested));
  }
}
