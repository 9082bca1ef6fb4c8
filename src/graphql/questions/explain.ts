import type { GraphQLResolveInfo } from 'graphql';
import { badInput } from '../../logic/errors.js';
import { ANSWER, type Query, type Rule } from '../../logic/rules.js';
import { type Constant, isVariable, literal } from '../../logic/terms.js';
import { parseQuery } from '../../syntax/index.js';
import type { Resolvers } from '../generated.js';
import { spelledLiteral } from '../literals.js';
import type { Scope } from '../scope.js';

/** Whether the column holds individuals: its variable is a class's member or a property's subject. */
function isIndividualColumn({ head, body }: Rule, column: number): boolean {
  const term = head[0].args[column];
  if (!isVariable(term)) return typeof term === 'string';
  return body.some((condition) => {
    if (condition.kind !== 'atom' || condition.args.length > 2) return false;
    const [subject] = condition.args;
    return subject !== undefined && isVariable(subject) && subject.name === term.name;
  });
}

/**
 * `values` do not tell a name from a literal, nor give a datatype. So each cell is read as the
 * term that is spelled so in that column of the query's answers, and failing that by its looks.
 */
async function readRow(
  scope: Scope,
  query: Query,
  cells: readonly string[],
  info: GraphQLResolveInfo,
): Promise<Constant[]> {
  const rules = query.rules.filter((rule) => rule.head[0]?.predicate === ANSWER);
  const named = cells.map((_, column) => rules.every((rule) => isIndividualColumn(rule, column)));
  const guesses = await Promise.all(
    cells.map((cell, column) => (named[column] ? scope.identify(cell) : guess(scope, cell))),
  );
  if (named.every(Boolean)) return guesses;
  const { value } = await scope.ask(info, (reasoner, asking) =>
    reasoner.select({ rows: query }, asking),
  );
  const rows = value[0].rows.map((place) => place.row);
  const fits = (term: Constant, column: number): boolean =>
    term === guesses[column] || (typeof term === 'string' ? term : term.lexical) === cells[column];
  const exact = rows.find((row) => row.every(fits));
  if (exact) return [...exact];
  return guesses.map((guessed, column) => {
    const sample = rows[0]?.[column];
    const isText = typeof sample === 'object' && typeof guessed === 'string';
    const alike = rows.find((row) => fits(row[column], column))?.[column];
    return alike ?? (isText ? literal(cells[column]) : guessed);
  });
}

async function guess(scope: Scope, cell: string): Promise<Constant> {
  try {
    return spelledLiteral(cell) ?? (await scope.identify(cell));
  } catch (error) {
    // Text with a space is no name, but an ambiguous name is still the user's to settle.
    if (/^[\p{L}\p{N}_-]+$/u.test(cell)) throw error;
    return literal(cell);
  }
}

export const explainResolvers: Resolvers = {
  Reasoner: {
    async explain(scope, args, _context, info) {
      const query = await parseQuery(args.query, scope.names);
      const width = query.variables.length;
      if (args.row.length !== width) {
        throw badInput(`The query's rows have ${width} values, but "row" has ${args.row.length}.`);
      }
      const row = await readRow(scope, query, args.row, info);
      const { value } = await scope.ask(info, (reasoner, asking) =>
        reasoner.explain(query, row, asking),
      );
      return value;
    },
  },
};
