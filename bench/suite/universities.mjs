// LUBM (Guo, Pan and Heflin 2005) and UOBM (Ma and others 2006). A suite file lists the ontology,
// the data, the settings, and the queries with the counts and digests of their answers.
import { createWriteStream, readFileSync, rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parse } from 'yaml';
import { readDocuments } from '../../dist/syntax/index.js';
import { answerAll } from '../harness/ergoql.mjs';
import { allowance, partOf, race } from '../harness/measure.mjs';
import { requireClingo, runClingo } from '../peers/clingo.mjs';
import { factOf, programOf } from '../peers/datalog.mjs';
import { functionalSyntaxOf, membersIn, realise, requireKonclude } from '../peers/konclude.mjs';

function readSuite(file) {
  const { ontology, data, settings, queries } = parse(readFileSync(file, 'utf8'));
  const paths = (names) => names.map((name) => resolve(dirname(file), name));
  return { options: { ontology: paths(ontology), data: paths(data), ...settings }, queries };
}

function once(make) {
  let made;
  return () => (made ??= make());
}

/** The peers' files are written once, and that is not timed. */
function contestantsOn(context, { options, queries }) {
  const read = once(() => readDocuments([...options.ontology, ...options.data]));
  const written = (name, chunksOf) =>
    once(async () => {
      await pipeline(chunksOf(await read()), createWriteStream(context.file(name)));
      return context.file(name);
    });
  const functional = written('input.ofn', functionalSyntaxOf);
  const datalog = written('input.lp', async function* ({ theory, changed }) {
    yield programOf(theory.axioms, queries);
    for (const document of changed) {
      for await (const facts of document.facts()) yield facts.map(factOf).join('');
    }
  });
  const realisation = context.file('realisation.xml');
  const compareMembers = once(async () => {
    const classes = (await read()).theory.declarations.filter(({ kind }) => kind === 'class');
    const members = await membersIn(realisation, [...new Set(classes.map(({ iri }) => iri))]);
    const { stopped } = await answerAll(context, options, members);
    if (stopped) return 'there was no time to compare the members of each class with Konclude’s';
    return `ergoql and Konclude agree on the members of all ${members.length} classes`;
  });
  const konclude = async () => {
    requireKonclude();
    const run = await realise(context, await functional(), realisation);
    return run.stopped ? run : { ...run, agreement: await compareMembers() };
  };
  const clingo = async () => {
    requireClingo();
    return runClingo(context, { files: [await datalog()] }, queries);
  };
  return [
    { name: 'ergoql', run: () => answerAll(context, options, queries) },
    { name: 'Konclude', run: konclude },
    { name: 'clingo', run: clingo },
  ];
}

export const lubm = {
  name: 'lubm',
  about: 'LUBM(10) and its 14 standard queries, against Konclude and clingo.',
  async *run(context) {
    const { options, queries } = readSuite(context.dataFile('lubm/lubm-10.yaml'));
    const suite = { options, queries: queries.filter(({ name }) => /^q\d+$/.test(name)) };
    const [ours, konclude, clingo] = await race(context, contestantsOn(context, suite));
    const work = 'LUBM(10), load and 14 queries';
    yield { work, ours, theirs: konclude, atMost: 0.5, note: konclude.runs[0]?.agreement };
    yield { work, ours, theirs: clingo, atMost: 1 };
    const theirs = allowance({ mib: 600 });
    yield { work: 'LUBM(10), peak memory', ours, theirs, quantity: 'mib', atMost: 1 };
  },
};

export const uobm = {
  name: 'uobm',
  about: 'UOBM(1) and all its queries, against Konclude.',
  async *run(context) {
    const suite = readSuite(context.dataFile('uobm/uobm-1.yaml'));
    const [ours, konclude] = await race(context, contestantsOn(context, suite).slice(0, 2));
    const work = `UOBM(1), load and ${suite.queries.length} queries`;
    yield { work, ours, theirs: konclude, atMost: 0.25, note: konclude.runs[0]?.agreement };
    const theirs = allowance({ mib: 1024 });
    yield { work: 'UOBM(1), peak memory', ours, theirs, quantity: 'mib', atMost: 1 };
  },
};

export const restart = {
  name: 'restart',
  about: 'A restart on a stored LUBM(10) to the first answer, against the load.',
  async *run(context) {
    const { options, queries } = readSuite(context.dataFile('lubm/lubm-10.yaml'));
    const store = context.file('store');
    const start = () => answerAll(context, { ...options, store }, queries.slice(0, 1));
    const startEmpty = () => {
      rmSync(store, { recursive: true, force: true });
      return start();
    };
    const [theirs, ours] = await race(context, [
      { name: 'the load', run: startEmpty },
      { name: 'the restart', run: start },
    ]);
    yield { work: 'Restart on LUBM(10) to the first answer', ours, theirs, atMost: 0.1 };
    const work = 'Restart, less the start of Node and the imports';
    yield { work, ours: partOf(ours, 'inside'), theirs: partOf(theirs, 'inside') };
  },
};
