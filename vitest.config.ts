import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Vite would take graphql's ES build, Node takes its CommonJS one, and the two do not mix.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/start-neo4j.mjs',
    // Neo4j Community has one database and tests empty it, so files take turns when it is in use.
    fileParallelism: process.env.ERGOQL_TEST_NEO4J === 'off',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    teardownTimeout: 60_000,
  },
});
