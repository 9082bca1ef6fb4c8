import { GraphQLList, GraphQLNonNull, type GraphQLNullableType } from 'graphql';

export function required<Type extends GraphQLNullableType>(type: Type): GraphQLNonNull<Type> {
  return new GraphQLNonNull(type);
}

/** `[Type!]` */
export function listOf<Type extends GraphQLNullableType>(
  type: Type,
): GraphQLList<GraphQLNonNull<Type>> {
  return new GraphQLList(new GraphQLNonNull(type));
}

/** An object from names to configurations, as graphql-js takes them. */
export function byName<Item, Config>(
  items: Iterable<Item>,
  entry: (item: Item) => readonly [string, Config],
): Record<string, Config> {
  return Object.fromEntries(Array.from(items, entry));
}
