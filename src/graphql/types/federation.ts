import {
  GraphQLList,
  GraphQLObjectType,
  type GraphQLResolveInfo,
  GraphQLScalarType,
  GraphQLString,
  GraphQLUnionType,
} from 'graphql';
import { badInput } from '../../logic/errors.js';
import { lookUp } from '../read/individuals.js';
import type { Individual, Scope } from '../scope.js';
import { printSdl } from '../sdl.js';
import type { Parts, RootFields } from './parts.js';
import { listOf, required } from './shorthand.js';

type Entity = Individual & { readonly __typename: string };

/** The root fields of a Federation 2 subgraph. Every class's type is an entity, keyed by `id`. */
export function federationFields({ model, typesFor }: Parts): RootFields {
  const classes = new Map([...model.classes.values()].map((type) => [type.name, type]));
  const entity = new GraphQLUnionType({
    name: '_Entity',
    types: [...classes.values()].map((type) => typesFor(type).view),
  });
  const service = new GraphQLObjectType({
    name: '_Service',
    fields: { sdl: { type: required(GraphQLString) } },
  });

  const resolveEntity = async (
    scope: Scope,
    representation: unknown,
    info: GraphQLResolveInfo,
  ): Promise<Entity | null> => {
    const { __typename, id } = representation as Record<string, unknown>;
    const type = classes.get(__typename as string);
    if (!type || (typeof id !== 'string' && typeof id !== 'number')) {
      throw badInput('A representation needs the "__typename" of a class, and an "id".');
    }
    const found = await lookUp(model, scope, `${id}`, type, info);
    return found && { ...found, __typename: type.name };
  };

  let sdl: string | undefined;
  return {
    _service: {
      type: required(service),
      resolve: (_session, _args, _context, { schema }) => {
        sdl ??= printSdl(schema);
        return { sdl };
      },
    },
    _entities: {
      type: required(new GraphQLList(entity)),
      args: {
        representations: { type: required(listOf(new GraphQLScalarType({ name: '_Any' }))) },
      },
      async resolve(session, { representations }, _context, info) {
        const scope = await session.scope();
        const each = (representations as unknown[]).map((item) => resolveEntity(scope, item, info));
        // An error in a list's item makes that item null, and leaves the rest.
        return Promise.all(each.map((result) => result.catch((error: Error) => error)));
      },
    },
  };
}
