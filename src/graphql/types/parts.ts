import type { GraphQLFieldConfigMap, GraphQLNamedType, GraphQLSchema } from 'graphql';
import type { Model } from '../model/model.js';
import type { Session } from '../session.js';
import type { Inputs } from './inputs.js';
import type { TypesOf } from './views.js';

/** What the root fields are built from. */
export interface Parts {
  readonly model: Model;
  readonly inputs: Inputs;
  readonly typesFor: TypesOf;
  readonly fixed: GraphQLSchema;
}

export type RootFields = GraphQLFieldConfigMap<Session, unknown>;

export function fixedType<Type extends GraphQLNamedType>(fixed: GraphQLSchema, name: string): Type {
  const type = fixed.getType(name);
  if (!type) throw new Error(`schema/ does not define ${name}.`);
  return type as Type;
}
