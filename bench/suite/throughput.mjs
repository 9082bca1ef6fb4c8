import { writeKnowledge } from '../generators/common.mjs';
import { library } from '../generators/library.mjs';
import { median, race } from '../harness/measure.mjs';
import { drive, startServer } from '../harness/traffic.mjs';

const CONNECTIONS = 32;
const PAGE = '{ books(first: 20) { nodes { id title author { nodes { id name } } } } }';
const TYPES = `
  type Query { books(first: Int): Books! }
  type Books { nodes: [Book!]! }
  type Book { id: ID!, title: String, author: People! }
  type People { nodes: [Person!]! }
  type Person { id: ID!, name: String }`;

async function pageFrom(server) {
  const connection = server.connect();
  const body = await connection.post(PAGE).finally(connection.close);
  if (JSON.parse(body).data?.books.nodes.length !== 20) throw new Error(`A bad page: ${body}`);
  return body;
}

/** The server's time for one request. Every response must be the expected one, byte for byte. */
async function load(server, expected, seconds, variables) {
  const client = async (connection) => {
    const body = await connection.post(PAGE, variables());
    if (body !== expected) throw new Error(`The servers disagree: ${body.slice(0, 300)}`);
  };
  const [before, start] = [await server.usage(), performance.now()];
  const requests = await drive(server, Array(CONNECTIONS).fill(client), seconds);
  const elapsed = (performance.now() - start) / 1000;
  const { cpu, mib } = await server.usage();
  return { seconds: elapsed / requests, cpu: (cpu - before.cpu) / requests, mib };
}

let serial = 0;

/** A variable that is never used keeps a request out of the cache of results. */
const KINDS = [
  { work: 'A warm typed page, time a request', atMost: 2, variables: () => undefined },
  { work: 'The same page, resolved anew each time', variables: () => ({ serial: serial++ }) },
];

async function compare(context, servers, page, { variables, ...row }) {
  const contestants = Object.entries(servers).map(([name, server]) => ({
    name,
    run: () => load(server, page, context.quick ? 1.5 : 4, variables),
  }));
  await race({ rounds: 1, patience: Infinity }, contestants);
  const [ours, theirs] = await race({ ...context, patience: Infinity }, contestants);
  const rateOf = ({ runs }) => Math.round(1 / median(runs.map((run) => run.seconds)));
  const note = `${rateOf(ours)} requests a second, against ${rateOf(theirs)}`;
  return { ...row, ours, theirs, note };
}

export const throughput = {
  name: 'throughput',
  about: 'A warm typed page with one nested field on 32 connections, against bare Yoga.',
  async *run(context) {
    const limit = context.timeLimit();
    const servers = {};
    try {
      const options = writeKnowledge(context, 'library', library(10_000));
      servers.ergoql = await startServer('ergoql', options, limit);
      const page = await pageFrom(servers.ergoql);
      const { data } = JSON.parse(page);
      servers['bare Yoga'] = await startServer('yoga', { typeDefs: TYPES, data }, limit);
      for (const kind of KINDS) yield await compare(context, servers, page, kind);
    } finally {
      for (const server of Object.values(servers)) server.stop();
    }
  },
};
