// `npm run neo4j [-- --port N]`: prints the URL of an empty Neo4j, and runs it until stopped.
import { parseArgs } from 'node:util';
import { launchNeo4j, REQUIREMENTS } from './launch.mjs';

try {
  const { values } = parseArgs({ options: { port: { type: 'string', default: '7687' } } });
  const server = await launchNeo4j(Number(values.port));
  if (!server) throw new Error(REQUIREMENTS);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, server.stop);
  console.log(server.url);
  await server.ended;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
