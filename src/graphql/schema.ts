import {
  type GraphQLFieldResolver,
  GraphQLObjectType,
  type GraphQLSchema,
  isIntrospectionType,
} from 'graphql';
import { fixedSchema } from './fixed-schema.js';
import { buildModel } from './model/build-model.js';
import type { SchemaOptions } from './model/choices.js';
import type { Model } from './model/model.js';
import { type Context, type Session, sessionOf } from './session.js';
import { federationFields } from './types/federation.js';
import { inputTypes } from './types/inputs.js';
import { mutationFields } from './types/mutations.js';
import { fixedType, type Parts, type RootFields } from './types/parts.js';
import { queryFields } from './types/queries.js';
import { subscriptionFields } from './types/subscriptions.js';
import { classTypes } from './types/views.js';

type RootName = 'Query' | 'Mutation' | 'Subscription';
type RootResolver = GraphQLFieldResolver<Session, unknown>;

export interface Derived {
  readonly schema: GraphQLSchema;
  readonly model: Model;
}

/** Joins the fixed part of the schema to the types that the ontology gives. */
export async function deriveSchema(defaults: Context, options: SchemaOptions): Promise<Derived> {
  const { knowledge } = defaults;
  const fixed = fixedSchema();
  const { names } = await knowledge.current();
  const model = buildModel(knowledge, names, options, Object.keys(fixed.getTypeMap()));
  return { schema: schemaOf(model, defaults, options, fixed), model };
}

export function schemaOf(
  model: Model,
  defaults: Context,
  options: SchemaOptions,
  fixed: GraphQLSchema = fixedSchema(),
): GraphQLSchema {
  const inputs = inputTypes(model, fixedType(fixed, 'Mode'));
  const { typesFor, catalogue } = classTypes(model, inputs, {
    pageInfo: fixedType(fixed, 'PageInfo'),
    explanation: fixedType(fixed, 'ReasonerExplanation'),
  });
  const parts: Parts = { model, inputs, typesFor, fixed };
  const federation = options.federation ? federationFields(parts) : {};
  return catalogue.schema({
    query: rootType('Query', { ...queryFields(parts), ...federation }, fixed, defaults),
    mutation: rootType('Mutation', mutationFields(parts), fixed, defaults),
    subscription: rootType('Subscription', subscriptionFields(parts), fixed, defaults),
    // Listing the types also keeps graphql-js from finding them by recursion, class after class.
    types: [
      ...Object.values(fixed.getTypeMap()).filter(
        (type) => !isIntrospectionType(type) && !/^(Query|Mutation|Subscription)$/.test(type.name),
      ),
      ...[...model.classes.values()].flatMap((type) => Object.values(typesFor(type))),
    ],
  });
}

/** Root resolvers get the operation's `Session` as their parent. */
function rootType(
  name: RootName,
  derived: RootFields,
  fixed: GraphQLSchema,
  defaults: Context,
): GraphQLObjectType {
  const inSession =
    (resolve: RootResolver): RootResolver =>
    (_root, args, context, info) =>
      resolve(sessionOf(context, info, defaults), args, context, info);
  const fields: RootFields = {
    ...fixedType<GraphQLObjectType>(fixed, name).toConfig().fields,
    ...derived,
  };
  for (const field of Object.values(fields)) {
    if (field.subscribe) field.subscribe = inSession(field.subscribe);
    else if (field.resolve) field.resolve = inSession(field.resolve);
  }
  return new GraphQLObjectType({ name, fields });
}
