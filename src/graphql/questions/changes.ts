import { parseQuery } from '../../syntax/index.js';
import { followChanges, unwrapEvent } from '../changes.js';
import type { Resolvers } from '../generated.js';

export const changesResolvers: Resolvers = {
  Subscription: {
    answer: {
      subscribe: (session, { query, ...how }, _context, info) =>
        followChanges(session, ({ names }) => parseQuery(query, names), how, info),
      resolve: unwrapEvent,
    },
  },
};
