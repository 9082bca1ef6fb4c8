import { GraphQLBoolean, GraphQLID, GraphQLInt, GraphQLObjectType } from 'graphql';
import { type Changes, followChanges, unwrapEvent } from '../changes.js';
import type { ClassModel } from '../model/model.js';
import { rowsQuery, withoutLiterals } from '../read/rows-query.js';
import type { Parts, RootFields } from './parts.js';
import { byName, listOf, required } from './shorthand.js';

/** For each class, under the name of its list: the individuals that enter and leave it. */
export function subscriptionFields({ model, inputs, typesFor }: Parts): RootFields {
  const { where, mode } = inputs.connectionArguments;
  const initial = {
    type: required(GraphQLBoolean),
    defaultValue: false,
    description: 'Starts with an event in which all present rows enter.',
  };
  return byName(model.classes.values(), (type) => [
    type.list,
    {
      type: eventType(type, typesFor(type).view),
      description: `The individuals that become a \`${type.name}\`, and those that cease to be one.`,
      deprecationReason: type.deprecation,
      args: { where, mode, initial },
      subscribe: (session, { where, mode, initial }, _context, info) =>
        followChanges(
          session,
          async (scope) => {
            const rows = await rowsQuery(model, scope, type, where);
            return model.hasStrayLiterals ? withoutLiterals(rows) : rows;
          },
          { mode: mode ?? undefined, initial },
          info,
        ),
      resolve: unwrapEvent,
    },
  ]);
}

const COMMON = {
  left: {
    type: required(listOf(GraphQLID)),
    resolve: ({ left }: Changes) => left.map(({ row }) => row[0]),
  },
  revision: { type: required(GraphQLInt) },
  totalCount: { type: required(GraphQLInt), description: 'The number of rows after the change.' },
  complete: { type: required(GraphQLBoolean), description: 'False if changes may be missing.' },
};

function eventType(type: ClassModel, view: GraphQLObjectType): GraphQLObjectType<Changes> {
  return new GraphQLObjectType<Changes>({
    name: type.event,
    fields: {
      entered: {
        type: required(listOf(view)),
        resolve: ({ scope, entered }) => entered.map(({ row }) => ({ scope, id: row[0] })),
      },
      ...COMMON,
    },
  });
}
