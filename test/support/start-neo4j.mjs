import { launchNeo4j, REQUIREMENTS } from '../../scripts/neo4j/launch.mjs';

/** Vitest's global set-up: leaves a URL or `off` in ERGOQL_TEST_NEO4J for the test files. */
export default async function startNeo4j() {
  const { env } = process;
  const server = env.ERGOQL_TEST_NEO4J ? undefined : await launchNeo4j();
  env.ERGOQL_TEST_NEO4J ||= server?.url ?? 'off';
  if (env.ERGOQL_TEST_NEO4J === 'off') {
    if (env.ERGOQL_REQUIRE_NEO4J === '1') {
      throw new Error(`ERGOQL_REQUIRE_NEO4J is set, but there is no server. ${REQUIREMENTS}`);
    }
    console.warn(`\n*** THE NEO4J TESTS ARE SKIPPED. ${REQUIREMENTS} ***\n`);
  }
  return server?.stop;
}
