import {
  type GraphQLFieldConfigMap,
  type GraphQLFieldMap,
  GraphQLObjectType,
  type GraphQLObjectTypeConfig,
  GraphQLSchema,
  type GraphQLSchemaConfig,
} from 'graphql';

/**
 * Fields that many object types share. graphql-js would copy a field and its arguments for each
 * type that has it, and a deep hierarchy has hundreds of thousands of those.
 */
export class Catalogue<Source> {
  private readonly all: GraphQLObjectType<Source, unknown>;
  /** Set while a schema is being made: what its walk has yet to see. */
  private unseen: GraphQLFieldMap<Source, unknown> | undefined;

  constructor(fields: () => GraphQLFieldConfigMap<Source, unknown>) {
    this.all = new GraphQLObjectType({ name: 'Catalogue', fields });
  }

  /** A type with some of the fields, picked when they are first needed. */
  objectType(
    config: Omit<GraphQLObjectTypeConfig<Source, unknown>, 'fields'>,
    names: () => readonly string[],
  ): GraphQLObjectType<Source, unknown> {
    const type = new GraphQLObjectType<Source, unknown>({ ...config, fields: {} });
    let picked: GraphQLFieldMap<Source, unknown> | undefined;
    type.getFields = () => {
      const { unseen } = this;
      if (unseen) {
        this.unseen = {};
        return unseen;
      }
      picked ??= this.pick(names());
      return picked;
    };
    return type;
  }

  /** A new schema walks all fields to find their types. It need see each shared one only once. */
  schema(config: GraphQLSchemaConfig): GraphQLSchema {
    this.unseen = this.all.getFields();
    try {
      return new GraphQLSchema(config);
    } finally {
      this.unseen = undefined;
    }
  }

  private pick(names: readonly string[]): GraphQLFieldMap<Source, unknown> {
    const all = this.all.getFields();
    const picked: GraphQLFieldMap<Source, unknown> = Object.create(null);
    for (const name of names) picked[name] = all[name];
    return picked;
  }
}
