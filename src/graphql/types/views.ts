import {
  type GraphQLFieldConfig,
  type GraphQLFieldConfigMap,
  GraphQLID,
  GraphQLInterfaceType,
  GraphQLObjectType,
  GraphQLString,
} from 'graphql';
import type { ClassModel, FieldModel, Model } from '../model/model.js';
import { propertyConnection } from '../read/connection.js';
import { dataValue, labelOf, typesOf, viewAs, whyMember } from '../read/individuals.js';
import { SCALARS } from '../scalars.js';
import type { Individual } from '../scope.js';
import { Catalogue } from './catalogue.js';
import { commonConnectionFields, connectionType } from './connections.js';
import type { Inputs } from './inputs.js';
import { byName, listOf, required } from './shorthand.js';

export interface ClassTypes {
  readonly view: GraphQLObjectType<Individual>;
  readonly connection: GraphQLObjectType;
}

export type TypesOf = (type: ClassModel) => ClassTypes;

interface FixedTypes {
  readonly pageInfo: GraphQLObjectType;
  readonly explanation: GraphQLObjectType;
}

/** Makes the object type and the connection type of every class. */
export function classTypes(
  model: Model,
  inputs: Inputs,
  fixed: FixedTypes,
): { typesFor: TypesOf; catalogue: Catalogue<Individual> } {
  const made = new Map<ClassModel, ClassTypes>();
  const typesFor: TypesOf = (type) => made.get(type) as ClassTypes;
  const common = commonFields(model, inputs, fixed, castsType(model, typesFor));
  const individualView = new GraphQLInterfaceType({
    name: 'IndividualView',
    description: 'An individual, seen as a member of one class.',
    fields: common,
  });
  const catalogue = new Catalogue<Individual>(() => ({
    ...byName(model.fields.values(), (f) => [f.name, propertyField(model, f, inputs, typesFor)]),
    ...common,
  }));
  const connectionFields = commonConnectionFields(model, fixed.pageInfo);
  for (const type of model.classes.values()) {
    const { name, description, fields } = type;
    const view = catalogue.objectType({ name, description, interfaces: [individualView] }, () => [
      ...Object.keys(common),
      ...fields.map((field) => field.name),
    ]);
    made.set(type, { view, connection: connectionType(type, view, connectionFields) });
  }
  return { typesFor, catalogue };
}

function commonFields(
  model: Model,
  { className }: Inputs,
  { explanation }: FixedTypes,
  casts: GraphQLObjectType,
): GraphQLFieldConfigMap<Individual, unknown> {
  return {
    id: { type: required(GraphQLID), description: 'Its full IRI.' },
    label: {
      type: GraphQLString,
      description: model.label.description,
      args: { lang: { type: GraphQLString, description: 'Preferences, such as "de-CH, fr".' } },
      resolve: (individual, { lang }, _context, info) => labelOf(model, individual, lang, info),
    },
    types: {
      type: required(listOf(className)),
      description: 'The classes that it is certainly in.',
      resolve: (individual, _args, _context, info) => typesOf(model, individual, info),
    },
    as: { type: required(casts), resolve: (individual) => individual },
    why: {
      type: explanation,
      description: 'Why it is certainly in a class, or why it is not.',
      args: { class: { type: required(className) } },
      resolve: (individual, args, _context, info) => whyMember(individual, args.class, info),
    },
  };
}

function castsType(model: Model, typesFor: TypesOf): GraphQLObjectType<Individual> {
  return new GraphQLObjectType<Individual>({
    name: 'IndividualCasts',
    description: 'The same individual as each class: null unless it is certainly a member.',
    fields: () =>
      byName(model.classes.values(), (type) => [
        type.lookup,
        {
          type: typesFor(type).view,
          deprecationReason: type.deprecation,
          resolve: (individual, _args, _context, info) =>
            type === model.thing ? individual : viewAs(model, individual, type, info),
        },
      ]),
  });
}

function propertyField(
  model: Model,
  field: FieldModel,
  inputs: Inputs,
  typesFor: TypesOf,
): GraphQLFieldConfig<Individual, unknown> {
  const about = { description: field.description, deprecationReason: field.deprecation };
  if (field.kind === 'object') {
    return {
      ...about,
      type: required(typesFor(field.range).connection),
      args: inputs.connectionArguments,
      resolve: (owner, args, _context, info) => propertyConnection(model, owner, field, args, info),
    };
  }
  const scalar = SCALARS[field.scalar];
  const mayHaveTags = field.tagged || field.datatype === undefined;
  const description = 'Only values in this language or its dialects; "" for those with no tag.';
  return {
    ...about,
    type: field.single ? scalar : required(listOf(scalar)),
    args: mayHaveTags ? { lang: { type: GraphQLString, description } } : {},
    resolve: (owner, { lang }, _context, info) => dataValue(owner, field, lang, info),
  };
}
