import { times, writeKnowledge } from '../generators/common.mjs';
import { library } from '../generators/library.mjs';
import { answerAll, runJob } from '../harness/ergoql.mjs';
import { partOf, race } from '../harness/measure.mjs';

const BOOKS = 10_000;

function walk(args) {
  const query = `query ($after: String) {
    page: books(first: 20, after: $after ${args}) {
      pageInfo { endCursor }
      nodes { id title author { nodes { name } } }
    }
  }`;
  return { query, rows: 20, variables: times(200, () => ({})) };
}

const PAGES = {
  'a page of 20': walk(''),
  'a sorted page of 20': walk('orderBy: [{ price: DESC }]'),
  'a filtered page of 20': walk('where: { price: { gt: "10" } }'),
};

export const growth = {
  name: 'growth',
  about: 'Time, memory and the cost of a page, on ten times the data.',
  async *run(context) {
    const sizes = [10 * BOOKS, BOOKS].map((size) => {
      const knowledge = library(size);
      const options = writeKnowledge(context, `library${size}`, knowledge);
      return { name: `${size.toLocaleString('en-US')} books`, options, queries: knowledge.queries };
    });
    const raceOn = (run) =>
      race(
        context,
        sizes.map((size) => ({ ...size, run: () => run(size) })),
      );
    const sidesOf = (sides, key) => {
      const [ours, theirs] = sides.map((side) => partOf(side, key));
      return { ours, theirs };
    };

    const loads = await raceOn(({ options, queries }) => answerAll(context, options, queries));
    yield { work: 'Ten times the data, load and queries', ...sidesOf(loads, 'inside'), atMost: 12 };
    const [ours, theirs] = loads;
    yield { work: 'Ten times the data, peak memory', ours, theirs, quantity: 'mib', atMost: 12 };

    const walks = await raceOn(async ({ options }) => {
      const { run, results } = await runJob(context, 'pages', { options, kinds: PAGES });
      return { ...run, ...results[0] };
    });
    for (const kind of Object.keys(PAGES)) {
      const sides = walks.map((side) => partOf(side, kind));
      yield { work: `Ten times the data, ${kind}`, ...sidesOf(sides, 'warm'), atMost: 1.5 };
      yield { work: `Ten times the data, ${kind}, first request`, ...sidesOf(sides, 'first') };
    }
  },
};
