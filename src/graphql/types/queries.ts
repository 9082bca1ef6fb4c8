import { GraphQLID } from 'graphql';
import { classConnection } from '../read/connection.js';
import { lookUp } from '../read/individuals.js';
import type { Parts, RootFields } from './parts.js';
import { required } from './shorthand.js';

/** A lookup and a list for each class. */
export function queryFields({ model, inputs, typesFor }: Parts): RootFields {
  const fields: RootFields = Object.create(null);
  const id = { type: required(GraphQLID), description: 'A full IRI, or a prefixed or bare name.' };
  for (const type of model.classes.values()) {
    const { view, connection } = typesFor(type);
    fields[type.lookup] = {
      type: view,
      description: `One \`${type.name}\`; null unless it certainly is one.`,
      deprecationReason: type.deprecation,
      args: { id },
      resolve: (session, args, _context, info) =>
        session.read((scope) => lookUp(model, scope, args.id, type, info)),
    };
    fields[type.list] = {
      type: required(connection),
      description: `Every \`${type.name}\`, asserted or inferred.`,
      deprecationReason: type.deprecation,
      args: inputs.connectionArguments,
      resolve: (session, args, _context, info) =>
        session.read((scope) => classConnection(model, scope, type, args, info)),
    };
  }
  return fields;
}
