import { SCALAR_NAMES } from '../scalars.js';

/** Reserved whether or not a schema has them, so that an option never renames a class. */
export const RESERVED_TYPES: readonly string[] = [
  ...['true', 'false', 'null', 'ID', 'Float', 'Query', 'Mutation', 'Subscription', 'Repairs'],
  ...['_Any', '_Entity', '_Service', 'ClassName', 'SortDirection', 'RelationFilter'],
  ...['IndividualView', 'IndividualCasts', 'IndividualWhere', 'IndividualOrder'],
  ...['IndividualInput', 'IndividualAggregates', 'ValueAggregate'],
  ...SCALAR_NAMES.flatMap((name) => [name, `${name}Filter`]),
];

export const RESERVED_ROOT_FIELDS: readonly string[] = ['reasoner', '_service', '_entities'];

/** On every type, or in every filter. */
export const RESERVED_FIELDS: readonly string[] = [
  ...['id', 'types', 'as', 'label', 'why'],
  ...['and', 'or', 'not', 'is', 'isNot'],
];
