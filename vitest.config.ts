import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const lane = process.env.ERGOQL_TEST_LANE ?? 'all';

/** scripts/test.mjs runs the lanes side by side. Only `stores` has a Neo4j. */
function laneOf(file: string): string {
  if (file === 'test/package.test.ts') return 'package';
  const usesStores =
    file.startsWith('test/neo4j/') || readFileSync(file, 'utf8').includes('support/stores.js');
  return usesStores ? 'stores' : 'rest';
}

const include = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((path) => `test/${path.replaceAll('\\', '/')}`)
  .filter((file) => file.endsWith('.test.ts') && (lane === 'all' || laneOf(file) === lane));

export default defineConfig({
  // Vite would take graphql's ES build, Node takes its CommonJS one, and the two do not mix.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include,
    globalSetup: ['all', 'stores'].includes(lane) ? 'test/support/start-neo4j.mjs' : [],
    // Neo4j Community has one database and tests empty it, so files take turns when it is in use.
    fileParallelism: lane === 'rest' || process.env.ERGOQL_TEST_NEO4J === 'off',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    teardownTimeout: 60_000,
  },
});
