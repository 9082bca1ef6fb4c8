import type { Iri } from '../../logic/terms.js';
import type { Resolvers } from '../generated.js';
import { pageSize } from '../paging.js';
import { termOf, valuesOf } from './rows.js';

export const planResolvers: Resolvers = {
  Reasoner: {
    async bounded(scope, args, _context, info) {
      const [iri, ...given] = [args.predicate, ...(args.given ?? [])].map(
        (name): Iri => scope.names.predicate(name),
      );
      const { value } = await scope.ask(info, (reasoner, asking) =>
        reasoner.bounded(iri, given, asking),
      );
      return { holds: value };
    },

    async answerSets(scope, args, _context, info) {
      const show = args.show?.map((name) => scope.names.predicate(name));
      const limit = pageSize('first', args.first, scope.limits);
      const { value, complete } = await scope.ask(info, (reasoner, asking) =>
        reasoner.answerSets(show, limit, asking),
      );
      const sets = value.sets.map((facts) => ({
        atoms: facts.map(({ predicate, args: row }) => ({
          predicate,
          values: valuesOf({ row, keys: [] }),
          terms: row.map(termOf),
        })),
      }));
      return { sets, complete: complete && !value.more };
    },
  },
};
