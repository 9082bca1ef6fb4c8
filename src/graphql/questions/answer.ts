import type { GraphQLResolveInfo } from 'graphql';
import type { Query } from '../../logic/rules.js';
import type { Place, Selection } from '../../logic/selection.js';
import type { Asking, Outcome, Reasoner } from '../../reasoning/reasoner.js';
import { parseQuery } from '../../syntax/index.js';
import type { Mode, Negation, Repairs, Resolvers } from '../generated.js';
import { selectedNames } from '../lookahead.js';
import { limitFor, pageInfoOf, pageSize, placeOf } from '../paging.js';
import type { Scope } from '../scope.js';
import type { RowPage } from './rows.js';

export interface AnswerArguments {
  readonly mode?: Mode | null;
  readonly negation?: Negation | null;
  readonly repairs?: Repairs | null;
  readonly first?: number | null;
  readonly after?: string | null;
}

/** One page of a query's rows. */
export function answerPage(
  scope: Scope,
  query: Query,
  { mode, negation, repairs, ...paging }: AnswerArguments,
  info: GraphQLResolveInfo,
): Promise<RowPage> {
  const how = {
    mode: mode ?? undefined,
    negation: negation ?? undefined,
    repairs: repairs ?? undefined,
  };
  return rowPage(scope, query, paging, info, async (reasoner, selection, asking) => {
    const outcome = await reasoner.select(selection, { ...how, ...asking });
    return { ...outcome, value: outcome.value[0] };
  });
}

/** One page of what `find` gives, for any question whose result is a query's rows. */
export async function rowPage<Row extends Place>(
  scope: Scope,
  query: Query,
  { first, after: cursor }: Pick<AnswerArguments, 'first' | 'after'>,
  info: GraphQLResolveInfo,
  find: (
    reasoner: Reasoner,
    selection: Selection<Query>,
    asking: Asking,
  ) => Promise<Outcome<{ readonly rows: readonly Row[]; readonly count?: number }>>,
): Promise<RowPage & { readonly rows: readonly Row[] }> {
  const listing = { columns: query.variables.length, keys: 0, order: '' };
  const size = pageSize('first', first, scope.limits);
  const after = placeOf(cursor, listing);
  const selected = selectedNames(info);
  const limit = selected.has('rows') || selected.has('pageInfo') ? limitFor(size) : 1;
  const selection = { rows: query, after, limit, count: selected.has('totalCount') };
  const { value: group, complete } = await scope.ask(info, (reasoner, asking) =>
    find(reasoner, selection, asking),
  );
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
