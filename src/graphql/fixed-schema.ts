import { readdirSync, readFileSync } from 'node:fs';
import { makeExecutableSchema } from '@graphql-tools/schema';
import type { GraphQLSchema } from 'graphql';
import { QUESTIONS } from './questions/index.js';

const FOLDER = new URL('../../schema/', import.meta.url);

/** The part of the schema that is the same for every ontology. */
export function fixedSchema(): GraphQLSchema {
  const typeDefs = readdirSync(FOLDER)
    .filter((name) => name.endsWith('.graphql'))
    .sort()
    .map((name) => readFileSync(new URL(name, FOLDER), 'utf8'));
  return makeExecutableSchema({
    typeDefs,
    resolvers: [...QUESTIONS],
    updateResolversInPlace: true,
    assumeValidSDL: true,
  });
}
