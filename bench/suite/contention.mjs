import { seeded, times, writeKnowledge } from '../generators/common.mjs';
import { library } from '../generators/library.mjs';
import { race } from '../harness/measure.mjs';
import { drive, startServer } from '../harness/traffic.mjs';

const [BOOKS, PIGEONS] = [10_000, 14];
const EASY = 'query ($id: ID!) { book(id: $id) { title types author { nodes { name } } } }';
const HARD = 'query ($rules: String!) { reasoner { answer(query: $rules) { complete } } }';

/** The pigeonhole principle in a form that leaves nothing to count, so it takes any deadline. */
function pigeons() {
  const at = (pigeon, hole) => `in${pigeon}x${hole}()`;
  const somewhere = (p) => `${times(PIGEONS - 1, (h) => at(p, h)).join(' | ')} :- Book(book0).`;
  const shared = (p, o) => times(PIGEONS - 1, (h) => `q() :- ${at(p, h)}, ${at(o, h)}.`);
  return times(PIGEONS, (p) => [somewhere(p), ...times(p, (o) => shared(p, o)).flat()])
    .flat()
    .join(' ');
}

/** The 95th percentile of one client's waits. The unused variable rules out a cached result. */
async function easyOnes(server, seconds) {
  const [below, waits] = [seeded(), []];
  const client = async (connection) => {
    const start = performance.now();
    const body = await connection.post(EASY, { id: `book${below(BOOKS)}`, start });
    waits.push((performance.now() - start) / 1000);
    if (!JSON.parse(body).data?.book) throw new Error(`A bad lookup: ${body}`);
  };
  await drive(server, [client], seconds);
  return { seconds: waits.sort((a, b) => a - b)[Math.floor(0.95 * waits.length)] };
}

async function hardOne(server) {
  const connection = server.connect();
  const body = await connection.post(HARD, { rules: pigeons() }).finally(connection.close);
  if (JSON.parse(body).errors?.[0].extensions.code !== 'REASONING_INCOMPLETE') {
    throw new Error(`The hard query did not use its deadline: ${body.slice(0, 300)}`);
  }
}

export const contention = {
  name: 'contention',
  about: 'Lookups while a hard query uses its whole deadline, against lookups alone.',
  async *run(context) {
    const seconds = context.quick ? 2 : 5;
    const options = writeKnowledge(context, 'library', library(BOOKS));
    const limits = { timeoutMs: seconds * 1000 };
    const server = await startServer('ergoql', { ...options, limits }, context.timeLimit());
    const both = async () => (await Promise.all([easyOnes(server, seconds), hardOne(server)]))[0];
    try {
      await easyOnes(server, seconds);
      const [theirs, ours] = await race(context, [
        { name: 'idle', run: () => easyOnes(server, seconds) },
        { name: 'beside a hard query', run: both },
      ]);
      yield { work: 'Lookups beside a hard query, 95th percentile', ours, theirs, atMost: 3 };
    } finally {
      server.stop();
    }
  },
};
