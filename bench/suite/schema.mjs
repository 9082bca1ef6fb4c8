import { times, writeKnowledge } from '../generators/common.mjs';
import { runJob } from '../harness/ergoql.mjs';
import { allowance, partOf, race } from '../harness/measure.mjs';

const REQUESTS = 400;
const SHAPES = { chain: (i) => i - 1, tree: (i) => (i - 1) >> 2 };

/** A hierarchy with a property for every tenth class. Its individuals are in the last class. */
function hierarchy(classes, parentOf) {
  const property = (i) =>
    `ObjectPropertyDomain(:link${i} :Kind${10 * i}) ObjectPropertyRange(:link${i} :Kind${10 * i + 5})`;
  return {
    axioms: [
      'DataPropertyDomain(:code :Kind0)',
      ...times(classes - 1, (i) => `SubClassOf(:Kind${i + 1} :Kind${parentOf(i + 1)})`),
      ...times(classes / 10, property),
    ].join('\n'),
    turtle: times(REQUESTS, (i) => `:item${i} a :Kind${classes - 1}; :code "${i}" .`),
  };
}

const lookup = {
  query: 'query ($id: ID!) { page: kind0(id: $id) { id code } }',
  rows: 1,
  variables: times(REQUESTS, (i) => ({ id: `item${i}` })),
};

function contestant(context, classes, shape) {
  const options = writeKnowledge(context, `${shape}${classes}`, hierarchy(classes, SHAPES[shape]));
  const run = async () => {
    const { run, results } = await runJob(context, 'pages', { options, kinds: { lookup } });
    return { ...run, start: results[0]?.start, lookup: results[0]?.lookup.warm };
  };
  return { name: `${classes.toLocaleString('en-US')} classes`, run };
}

export const schema = {
  name: 'schema',
  about: 'The start with 2,000 classes, and a one-row query against the same on 10 classes.',
  async *run(context) {
    for (const shape of Object.keys(SHAPES)) {
      const sides = await race(
        context,
        [2000, 10].map((size) => contestant(context, size, shape)),
      );
      const work = `2,000 classes in a ${shape}`;
      const start = partOf(sides[0], 'start');
      yield { work: `${work}, start`, ours: start, theirs: allowance({ seconds: 3 }), atMost: 1 };
      const [ours, theirs] = sides.map((side) => partOf(side, 'lookup'));
      yield { work: `${work}, a one-row query`, ours, theirs, atMost: 1.5 };
    }
  },
};
