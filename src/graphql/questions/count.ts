import type { Place } from '../../logic/selection.js';
import { parseQuery } from '../../syntax/index.js';
import type { Resolvers } from '../generated.js';
import { rowPage } from './answer.js';
import { termOf, valuesOf } from './rows.js';

export interface CountRow extends Place {
  readonly atLeast: number;
}

export const countResolvers: Resolvers = {
  Reasoner: {
    async count(scope, { query: text, counting, ...paging }, _context, info) {
      const query = await parseQuery(text, scope.names);
      return rowPage(scope, query, paging, info, async (reasoner, selection, asking) => {
        const outcome = await reasoner.count(selection, counting, asking);
        const { rows, count, atLeast } = outcome.value;
        return {
          ...outcome,
          value: { count, rows: rows.map((row, at) => ({ ...row, atLeast: atLeast[at] })) },
        };
      });
    },
  },
  ReasonerCountRow: {
    values: (place) => valuesOf(place),
    terms: ({ row }) => row.map(termOf),
  },
};
