import {
  GraphQLEnumType,
  type GraphQLFieldConfigArgumentMap,
  GraphQLID,
  type GraphQLInputFieldConfigMap,
  GraphQLInputObjectType,
  GraphQLInt,
  GraphQLString,
} from 'graphql';
import type { Model } from '../model/model.js';
import { SCALAR_NAMES, SCALARS, type ScalarName } from '../scalars.js';
import { byName, listOf } from './shorthand.js';

/**
 * One filter type and one order type serve all classes. In an open world any property can be asked
 * of any individual, and a type for each class would repeat the properties thousands of times.
 */
export interface Inputs {
  readonly className: GraphQLEnumType;
  readonly where: GraphQLInputObjectType;
  readonly connectionArguments: GraphQLFieldConfigArgumentMap;
}

export function inputTypes(model: Model, mode: GraphQLEnumType): Inputs {
  const className = new GraphQLEnumType({
    name: 'ClassName',
    description: 'A class of the ontology.',
    values: byName(model.classes.values(), ({ name, iri }) => [name, { value: iri }]),
  });
  const where = whereType(model, className);
  const connectionArguments = {
    where: { type: where },
    orderBy: { type: listOf(orderType(model)) },
    mode: { type: mode, defaultValue: 'CERTAIN' },
    first: { type: GraphQLInt },
    after: { type: GraphQLString },
    last: { type: GraphQLInt },
    before: { type: GraphQLString },
  };
  return { className, where, connectionArguments };
}

function whereType(model: Model, className: GraphQLEnumType): GraphQLInputObjectType {
  const filters = byName(SCALAR_NAMES, (name) => [name, valueFilterType(name)]);
  const where: GraphQLInputObjectType = new GraphQLInputObjectType({
    name: 'IndividualWhere',
    description: 'Conditions that must all hold. The whole filter is one certain-answer query.',
    fields: () => ({
      id: { type: listOf(GraphQLID), description: 'It is one of these individuals.' },
      is: { type: listOf(className), description: 'It is provably in each of these classes.' },
      isNot: { type: listOf(className), description: 'It is provably in none of these classes.' },
      and: { type: listOf(where) },
      or: { type: listOf(where), description: 'Every model meets a branch, not always the same.' },
      not: { type: where, description: 'It has an id, and this filter is not certain of it.' },
      ...byName(model.fields.values(), (field) => [
        field.name,
        { type: field.kind === 'data' ? filters[field.scalar] : relation },
      ]),
    }),
  });
  const relation = new GraphQLInputObjectType({
    name: 'RelationFilter',
    fields: {
      some: { type: where, description: 'Some value meets this filter. It need not have a name.' },
    },
  });
  return where;
}

function valueFilterType(name: ScalarName): GraphQLInputObjectType {
  const type = SCALARS[name];
  const order = name === 'Boolean' ? [] : ['lt', 'lte', 'gt', 'gte'];
  const text: GraphQLInputFieldConfigMap = {
    contains: { type: GraphQLString },
    startsWith: { type: GraphQLString },
    lang: { type: GraphQLString, description: 'The language tag of the texts in `eq` and `in`.' },
  };
  return new GraphQLInputObjectType({
    name: `${name}Filter`,
    description: 'Tests that some one value must all meet. With none, there must be a value.',
    fields: {
      eq: { type },
      in: { type: listOf(type) },
      ...byName(order, (operator) => [operator, { type }]),
      ...((name === 'String' || name === 'LiteralValue') && text),
    },
  });
}

function orderType(model: Model): GraphQLInputObjectType {
  const direction = new GraphQLEnumType({
    name: 'SortDirection',
    values: {
      ASC: { description: 'Up, by the least value.' },
      DESC: { description: 'Down, by the greatest value.' },
    },
  });
  const order: GraphQLInputObjectType = new GraphQLInputObjectType({
    name: 'IndividualOrder',
    description: 'One sort key. Rows with no value come last, and `id` breaks ties.',
    fields: () => ({
      id: { type: direction },
      ...byName(model.fields.values(), (field) => [
        field.name,
        { type: field.kind === 'data' ? direction : order },
      ]),
      ...byName(model.counts.keys(), (name) => [name, { type: direction }]),
    }),
  });
  return order;
}
