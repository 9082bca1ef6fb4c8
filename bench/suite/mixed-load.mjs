import { seeded, times, writeKnowledge } from '../generators/common.mjs';
import { library } from '../generators/library.mjs';
import { drive, startServer } from '../harness/traffic.mjs';

const [BOOKS, READERS, WRITERS, SAMPLES] = [10_000, 8, 2, 12];

async function ask(connection, query) {
  const { data, errors } = JSON.parse(await connection.post(query));
  if (errors) throw new Error(`${query}: ${errors[0].message}`);
  return data;
}

/** Arguments vary and stand in the text, so that a cache with no bound would show. */
function reader(below, counts) {
  const queries = [
    () => `{ book(id: "book${below(BOOKS)}") { title types author { nodes { name } } } }`,
    () => `{ books(first: 20, where: { price: { gt: "${below(9000) / 100}" } }) { nodes { id } } }`,
    () =>
      `{ novelists(first: ${1 + below(50)}) { totalCount nodes { wrote { nodes { title } } } } }`,
    () =>
      `{ reasoner { answer(query: "q(?x) :- wrote(person${below(BOOKS / 5)}, ?x).") { totalCount } } }`,
  ];
  return async (connection) => {
    await ask(connection, queries[below(queries.length)]());
    counts.reads++;
  };
}

/** Adds a novel and removes it, so the facts do not grow. The next read must see each inference. */
function writer(number, counts) {
  return async (connection) => {
    const [id, author] = [`draft${number}`, `newcomer${number}`];
    const steps = [
      [
        `createNovel(id: "${id}", input: { title: "Draft ${counts.writes}", author: "${author}" })`,
        true,
      ],
      [`deleteNovel(id: "${id}")`, false],
    ];
    for (const [mutation, expected] of steps) {
      await ask(connection, `mutation { ${mutation} { revision } }`);
      const { novelist } = await ask(connection, `{ novelist(id: "${author}") { id } }`);
      if (Boolean(novelist) !== expected) throw new Error(`A read did not see ${mutation}.`);
      counts.writes++;
      counts.reads++;
    }
  };
}

export const mixedLoad = {
  name: 'mixed-load',
  about:
    'Ten minutes of reads and writes on a store on disk: no errors, and memory that levels off.',
  async *run(context) {
    const seconds = context.mixedSeconds;
    const options = writeKnowledge(context, 'library', library(BOOKS));
    const store = context.file('store');
    const server = await startServer(
      'ergoql',
      { ...options, store },
      seconds + context.timeLimit(),
    );
    const counts = { reads: 0, writes: 0 };
    const clients = [
      ...times(READERS, (i) => reader(seeded(i + 1), counts)),
      ...times(WRITERS, (i) => writer(i, counts)),
    ];
    const samples = [];
    try {
      while (samples.length < SAMPLES) {
        await drive(server, clients, seconds / SAMPLES);
        samples.push(await server.usage(true));
      }
    } finally {
      server.stop();
    }
    const third = (name, index) => ({
      name,
      runs: samples
        .slice((index * SAMPLES) / 3, ((index + 1) * SAMPLES) / 3)
        .map(({ liveMib }) => ({ mib: liveMib })),
    });
    const resident = samples.map(({ residentMib }) => Math.round(residentMib)).join(', ');
    yield {
      work: `Mixed load for ${seconds} s, live memory in the last third`,
      ours: third('the last third', 2),
      theirs: third('the middle third', 1),
      quantity: 'mib',
      atMost: 1.1,
      note: `${counts.reads} reads and ${counts.writes} writes, with no error; resident MiB: ${resident}`,
    };
  },
};
