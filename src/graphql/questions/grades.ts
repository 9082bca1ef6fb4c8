import type { Place } from '../../logic/selection.js';
import { parseQuery } from '../../syntax/index.js';
import type { ReasonerTerm, Resolvers } from '../generated.js';
import { rowPage } from './answer.js';
import { termOf, valuesOf } from './rows.js';

export type NumberRow = Place & { readonly score: number };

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
  },
  ReasonerProbabilityRow: { ...columns, probability: ({ score }) => score },
  ReasonerDegreeRow: { ...columns, degree: ({ score }) => score },
};
