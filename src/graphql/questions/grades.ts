import type { Place } from '../../logic/selection.js';
import type { Interval } from '../../reasoning/reasoner.js';
import { parseQuery } from '../../syntax/index.js';
import type { ReasonerTerm, Resolvers } from '../generated.js';
import { rowPage } from './answer.js';
import { termOf, valuesOf } from './rows.js';

export type NumberRow = Place & { readonly score: number };
export type IntervalRow = Place & { readonly score: Interval };

const columns = {
  values: (place: Place): string[] => valuesOf(place),
  terms: ({ row }: Place): ReasonerTerm[] => row.map(termOf),
};

export const gradeResolvers: Resolvers = {
  Reasoner: {
    async degrees(scope, { query: text, ...paging }, _context, info) {
      const query = await parseQuery(text, scope.names);
      return rowPage(scope, query, paging, info, (reasoner, selection, asking) =>
        reasoner.degrees(selection, asking),
      );
    },

    async probabilities(scope, { query: text, ...paging }, _context, info) {
      const query = await parseQuery(text, scope.names);
      return rowPage(scope, query, paging, info, (reasoner, selection, asking) =>
        reasoner.probabilities(selection, asking),
      );
    },

    async bounds(scope, { query: text, ...paging }, _context, info) {
      const query = await parseQuery(text, scope.names);
      let feasible: boolean | null = null;
      const page = await rowPage(
        scope,
        query,
        paging,
        info,
        async (reasoner, selection, asking) => {
          const outcome = await reasoner.bounds(selection, asking);
          feasible = outcome.value.feasible;
          return outcome;
        },
      );
      return { ...page, feasible };
    },
  },
  ReasonerBoundsRow: {
    ...columns,
    lower: ({ score }) => score.lower,
    upper: ({ score }) => score.upper,
  },
  ReasonerProbabilityRow: { ...columns, probability: ({ score }) => score },
  ReasonerDegreeRow: { ...columns, degree: ({ score }) => score },
};
