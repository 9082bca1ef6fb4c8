import { readFileSync } from 'node:fs';
import { runJob } from '../harness/ergoql.mjs';
import { race } from '../harness/measure.mjs';
import { runHermit } from '../peers/hermit.mjs';

function readTests(context) {
  const text = readFileSync(context.dataFile('owl2-conformance/tests.jsonl'), 'utf8');
  return text.match(/.+/g).map((line, index) => {
    const { id, kind, premise, conclusion } = JSON.parse(line);
    const save = (part, { extension, text }) => context.file(`${part}${index}.${extension}`, text);
    return {
      id,
      expected: kind === 'consistent' || kind === 'entails',
      premise: save('premise', premise),
      conclusion,
      conclusionFile: conclusion && save('conclusion', conclusion),
    };
  });
}

export const conformance = {
  name: 'conformance',
  about: 'The W3C OWL 2 tests that both decide, against HermiT.',
  async *run(context) {
    const tests = readTests(context);
    const timeoutMs = context.quick ? 2000 : 10_000;
    const files = tests.map(({ premise, conclusionFile }) => ({
      premise,
      conclusion: conclusionFile,
    }));
    const sides = await race(context, [
      { name: 'ergoql', run: () => runJob(context, 'decide', { tests, timeoutMs }) },
      { name: 'HermiT', run: () => runHermit(context, files, timeoutMs) },
    ]);

    const indexes = [...tests.keys()];
    const decidedBy = (runs) =>
      indexes.filter((i) => runs.every(({ results }) => results[i]?.holds === tests[i].expected));
    const wrongIn = ({ runs }) =>
      tests.filter((test, i) => runs.some(({ results }) => results[i]?.holds === !test.expected));
    const [wrong] = wrongIn(sides[0]);
    if (wrong) throw new Error(`ergoql is wrong on ${wrong.id}.`);

    const common = decidedBy(sides.flatMap(({ runs }) => runs));
    const total = ({ run, results }) => {
      const sum = (key) => common.reduce((all, i) => all + results[i][key], 0);
      return { seconds: sum('seconds'), cpu: sum('cpu'), mib: run.mib };
    };
    const [ours, theirs] = sides.map((side) => ({ ...side, runs: side.runs.map(total) }));
    const tallyOf = (side) => {
      const reached = Math.min(...side.runs.map(({ results }) => results.length));
      const right = decidedBy(side.runs).length;
      return `${side.name} had ${right} right and ${wrongIn(side).length} wrong of ${reached} tried`;
    };
    const tallies = sides.filter(({ skipped }) => !skipped).map(tallyOf);
    const note = `with ${timeoutMs / 1000} s for a test, ${tallies.join('; ')}`;
    yield { work: `${common.length} of ${tests.length} W3C tests`, ours, theirs, atMost: 1, note };
  },
};
