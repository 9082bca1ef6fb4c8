import type { GraphQLResolveInfo } from 'graphql';
import type { Query } from '../../logic/rules.js';
import { parseQuery } from '../../syntax/index.js';
import type { Mode, Negation, Resolvers } from '../generated.js';
import { selectedNames } from '../lookahead.js';
import { limitFor, pageInfoOf, pageSize, placeOf } from '../paging.js';
import type { Scope } from '../scope.js';
import type { RowPage } from './rows.js';

export interface AnswerArguments {
  readonly mode?: Mode | null;
  readonly negation?: Negation | null;
  readonly first?: number | null;
  readonly after?: string | null;
}

/** One page of a query's rows. */
export async function answerPage(
  scope: Scope,
  query: Query,
  { first, after: cursor, mode, negation }: AnswerArguments,
  info: GraphQLResolveInfo,
): Promise<RowPage> {
  const listing = { columns: query.variables.length, keys: 0, order: '' };
  const size = pageSize('first', first, scope.limits);
  const after = placeOf(cursor, listing);
  const selected = selectedNames(info);
  const limit = selected.has('rows') || selected.has('pageInfo') ? limitFor(size) : 1;
  const selection = { rows: query, after, limit, count: selected.has('totalCount') };
  const how = { mode: mode ?? undefined, negation: negation ?? undefined };
  const { value, complete } = await scope.ask(info, (reasoner, asking) =>
    reasoner.select(selection, { ...how, ...asking }),
  );
  const [group] = value;
  const hasNextPage = group.rows.length > size;
  const rows = hasNextPage ? group.rows.slice(0, size) : group.rows;
  const pageInfo = pageInfoOf(rows, listing, { hasNextPage, hasPreviousPage: after !== undefined });
  const totalCount = group.count ?? 0;
  return { scope, variables: query.variables, rows, totalCount, pageInfo, complete };
}

export const answerResolvers: Resolvers = {
  Reasoner: {
    answer: async (scope, { query, ...args }, _context, info) =>
      answerPage(scope, await parseQuery(query, scope.names), args, info),
  },
};
