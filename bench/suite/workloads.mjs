import { NAMESPACE, seeded, writeKnowledge } from '../generators/common.mjs';
import { WORKLOADS } from '../generators/workloads.mjs';
import { answerAll } from '../harness/ergoql.mjs';
import { digestOf, race } from '../harness/measure.mjs';
import { runClingo } from '../peers/clingo.mjs';

const SIZE = 100_000;

function turtleOf([predicate, subject, object]) {
  return object ? `:${subject} :${predicate} :${object} .` : `:${subject} a :${predicate} .`;
}

function atomOf([predicate, ...args]) {
  return `${predicate[0].toLowerCase()}${predicate.slice(1)}(${args}).`;
}

async function* compare(context, name) {
  const { facts, program, flags, ...workload } = WORKLOADS[name](SIZE, seeded());
  const options = writeKnowledge(context, name, { ...workload, turtle: facts.map(turtleOf) });
  const queries = workload.queries.map(([query, names]) => ({
    query,
    ...digestOf(names.map((each) => NAMESPACE + each)),
  }));
  const shown = queries.map((_, index) => `#show q${index}/1.`);
  const files = [context.file('program.lp', [program, ...shown, ...facts.map(atomOf)].join('\n'))];
  const [ours, theirs] = await race(context, [
    { name: 'ergoql', run: () => answerAll(context, options, queries) },
    {
      name: 'clingo',
      run: () => runClingo(context, { files, flags, namespace: NAMESPACE }, queries),
    },
  ]);
  yield { work: `${name}, ${facts.length.toLocaleString('en-US')} facts`, ours, theirs, atMost: 1 };
}

export const workloads = Object.keys(WORKLOADS).map((name) => ({
  name: `workloads/${name}`,
  about: 'A generated knowledge base, against clingo on a program written for it.',
  run: (context) => compare(context, name),
}));
