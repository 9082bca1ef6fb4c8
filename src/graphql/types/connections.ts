import {
  GraphQLBoolean,
  type GraphQLFieldConfigMap,
  GraphQLInt,
  GraphQLObjectType,
  type GraphQLResolveInfo,
  GraphQLString,
} from 'graphql';
import type { Place } from '../../logic/selection.js';
import type { Iri } from '../../logic/terms.js';
import { valuesPerObject } from '../lookahead.js';
import type { ClassModel, Model } from '../model/model.js';
import { cursorOf } from '../paging.js';
import { aggregate } from '../read/aggregates.js';
import type { Connection } from '../read/connection.js';
import { SCALARS } from '../scalars.js';
import type { Individual } from '../scope.js';
import { byName, listOf, required } from './shorthand.js';

type ConnectionFields = GraphQLFieldConfigMap<Connection, unknown>;

export const COMPLETE = {
  type: required(GraphQLBoolean),
  description: 'False if rows may be missing. A REASONING_INCOMPLETE error then says why.',
};

/** The fields that are the same on every class's connection. */
export function commonConnectionFields(
  model: Model,
  pageInfo: GraphQLObjectType,
): ConnectionFields {
  return {
    pageInfo: { type: required(pageInfo) },
    totalCount: { type: required(GraphQLInt), description: 'The number of rows on all pages.' },
    atLeast: {
      type: GraphQLInt,
      description: 'How many values there must be, unnamed ones too. Null except on a property.',
    },
    complete: COMPLETE,
    aggregate: { type: required(aggregatesType(model)), resolve: (connection) => connection },
  };
}

function nodeAt({ scope, branches }: Connection, { row, along }: Place): Individual {
  return { scope, id: row[0] as Iri, branches, along };
}

function paidRows({ scope, rows }: Connection, info: GraphQLResolveInfo): readonly Place[] {
  scope.spend(rows.length * valuesPerObject(info));
  return rows;
}

function nodes(connection: Connection, info: GraphQLResolveInfo): Individual[] {
  return paidRows(connection, info).map((place) => nodeAt(connection, place));
}

function firstNode(connection: Connection): Individual | null {
  return connection.rows.length > 0 ? nodeAt(connection, connection.rows[0]) : null;
}

function edges(
  connection: Connection,
  info: GraphQLResolveInfo,
): { cursor: () => string; node: Individual }[] {
  return paidRows(connection, info).map((place) => ({
    cursor: () => cursorOf(place, connection.listing),
    node: nodeAt(connection, place),
  }));
}

export function connectionType(
  names: ClassModel,
  view: GraphQLObjectType,
  common: ConnectionFields,
): GraphQLObjectType<Connection> {
  const edge = new GraphQLObjectType({
    name: names.edge,
    fields: { cursor: { type: required(GraphQLString) }, node: { type: required(view) } },
  });
  return new GraphQLObjectType<Connection>({
    name: names.connection,
    fields: {
      nodes: {
        type: required(listOf(view)),
        resolve: (connection, _args, _context, info) => nodes(connection, info),
      },
      node: { type: view, description: 'The first row, or null.', resolve: firstNode },
      edges: {
        type: required(listOf(edge)),
        resolve: (connection, _args, _context, info) => edges(connection, info),
      },
      ...common,
    },
  });
}

function aggregatesType(model: Model): GraphQLObjectType<Connection> {
  const type = SCALARS.LiteralValue;
  const summary = new GraphQLObjectType({
    name: 'ValueAggregate',
    fields: {
      count: { type: required(GraphQLInt), description: 'The number of values.' },
      min: { type },
      max: { type },
      sum: { type, description: 'Null unless all values are numbers.' },
      avg: { type, description: 'Null unless there are values, and all are numbers.' },
      complete: COMPLETE,
    },
  });
  const fields = [...model.fields.values()].filter((field) => field.kind === 'data');
  return new GraphQLObjectType<Connection>({
    name: 'IndividualAggregates',
    description: "Summaries of the certain values of a connection's certain rows, on all pages.",
    fields: byName(fields, (field) => [
      field.name,
      {
        type: required(summary),
        resolve: (connection, _args, _context, info) => aggregate(connection, field, info),
      },
    ]),
  });
}
