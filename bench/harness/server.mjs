// The process of a server under load: ergoql, or bare Yoga. It listens on loopback, and answers
// each message of its parent with what it has used so far.
import { once } from 'node:events';
import { createServer } from 'node:http';

async function ergoql(options) {
  const { createGateway } = await import('../../dist/index.js');
  return (await createGateway({ ...options, limits: { ...options.limits, rate: false } }))
    .requestListener;
}

/** The default resolvers read the data from memory. */
async function yoga({ typeDefs, data }) {
  const { createSchema, createYoga } = await import('graphql-yoga');
  const Query = Object.fromEntries(Object.keys(data).map((field) => [field, () => data[field]]));
  const schema = createSchema({ typeDefs, resolvers: { Query } });
  return createYoga({ schema, logging: false, cors: false, graphiql: false, landingPage: false });
}

function usage({ collect }) {
  if (collect) globalThis.gc();
  const { user, system } = process.cpuUsage();
  const { heapUsed, external, rss } = process.memoryUsage();
  return {
    cpu: (user + system) / 1e6,
    mib: process.resourceUsage().maxRSS / 1024,
    liveMib: (heapUsed + external) / 2 ** 20,
    residentMib: rss / 2 ** 20,
  };
}

process.on('disconnect', () => process.exit());
const [{ kind, input }] = await once(process, 'message');
const server = createServer(await { ergoql, yoga }[kind](input));
server.keepAliveTimeout = 0;
await once(server.listen(0, '127.0.0.1'), 'listening');
process.on('message', (message) => process.send(usage(message)));
process.send({ port: server.address().port });
