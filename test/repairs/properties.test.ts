// ERGOQL_SEEDS is how many samples each family gets.
import { describe, expect, onTestFinished, test } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import type { Fact } from '../../src/logic/facts.js';
import { printFact } from '../../src/logic/print.js';
import type { Query } from '../../src/logic/rules.js';
import { localName } from '../../src/logic/terms.js';
import { SAME_AS, THING } from '../../src/logic/vocabulary.js';
import { createReasoner } from '../../src/reasoning/create-reasoner.js';
import type { Asking, Reasoner } from '../../src/reasoning/reasoner.js';
import { openKnowledge } from '../../src/server/knowledge.js';
import { parseOptions } from '../../src/server/options.js';
import { snapshotOf } from '../../src/store/memory.js';
import { parseQuery } from '../../src/syntax/index.js';
import { Random } from '../oracle/random.js';
import { NS, optionsFor } from '../support/gateway.js';
import { FAMILIES, INDIVIDUALS, randomSetup } from './samples.js';

const SEEDS = Array.from({ length: Number(process.env.ERGOQL_SEEDS ?? 6) }, (_, i) => i + 1);
const SUBJECTS = INDIVIDUALS.map((name) => NS + name);
const plainly = (): Asking => ({ deadline: Deadline.after(60_000) });

/** What a reasoner says, as a set of texts, such that more facts never give fewer. */
type Question = (reasoner: Reasoner, asking: Asking) => Promise<string[]>;

function complete<Value>(outcome: { value: Value; gaps: readonly string[] }): Value {
  expect(outcome.gaps).toEqual([]);
  return outcome.value;
}

const rowsOf =
  (rows: Query, given?: string[]): Question =>
  async (reasoner, asking) =>
    complete(await reasoner.select({ rows, given }, asking)).flatMap((group, index) =>
      group.rows.map(({ row }) => `${index} ${JSON.stringify(row).replaceAll(NS, '')}`),
    );

const types: Question = async (reasoner, asking) =>
  complete(await reasoner.typesOf(SUBJECTS, asking)).flatMap((classes, index) =>
    (classes ?? []).map((iri) => `${INDIVIDUALS[index]} is ${localName(iri)}`),
  );

const countsOf =
  (query: Query): Question =>
  async (reasoner, asking) =>
    complete(await reasoner.atLeast(query, SUBJECTS, asking)).flatMap((count, index) =>
      Array.from({ length: count }, (_, less) => `${INDIVIDUALS[index]} has ${less + 1}`),
    );

/** By the definitions, over every subset of the facts. A subset is a bit mask. */
async function listRepairs(
  size: number,
  over: (subset: number) => Reasoner,
): Promise<{ repairs: number[]; conflicts: number[] }> {
  const subsets = Array.from({ length: 2 ** size }, (_, subset) => subset).reverse();
  const repairs: number[] = [];
  const fits = (subset: number): boolean => repairs.some((repair) => (subset & ~repair) === 0);
  for (const subset of subsets) {
    if (!fits(subset) && complete(await over(subset).consistent(plainly()))) repairs.push(subset);
  }
  const bits = Array.from({ length: size }, (_, index) => 1 << index);
  const isConflict = (subset: number): boolean =>
    !fits(subset) && bits.every((bit) => !(subset & bit) || fits(subset & ~bit));
  return { repairs, conflicts: subsets.filter(isConflict) };
}

describe.each(FAMILIES)('%s knowledge bases', (family) => {
  test.each(SEEDS)(
    'agree with a list of all repairs, seed %i',
    { timeout: 120_000 },
    async (seed) => {
      const { queries, ...setup } = randomSetup(family, new Random(seed * 31 + family.length));
      const about = JSON.stringify(setup, null, 1).replaceAll('\\n', '\n');
      const options = parseOptions(optionsFor({ ...setup, repairs: 'AR' }));
      const knowledge = await openKnowledge(options, { warn: () => {} });
      onTestFinished(() => knowledge.close());
      const { reasoner, snapshot, names } = await knowledge.current();
      const all: Fact[] = [];
      for await (const batch of snapshot.facts()) all.push(...batch);
      const stays = ({ predicate }: Fact): boolean =>
        predicate === THING || (predicate === SAME_AS && options.uniqueNames);
      const facts = all.filter((fact) => !stays(fact));
      const among = (subset: number): Fact[] => facts.filter((_, index) => subset & (1 << index));
      const individuals = [...(await snapshot.individuals())].map((code) => ({
        predicate: THING,
        args: [snapshot.dictionary.decode(code)],
      }));
      const semantics = { ...knowledge.semantics, repairs: undefined };
      const over = (subset: number): Reasoner =>
        createReasoner({
          theory: knowledge.theory,
          semantics,
          snapshot: snapshotOf([...individuals, ...all.filter(stays), ...among(subset)]),
          shorten: localName,
        });

      const { repairs, conflicts } = await listRepairs(facts.length, over);
      const texts = (sets: readonly (readonly Fact[])[]): string[] =>
        sets.map((set) => String(set.map((fact) => printFact(fact, localName)).sort())).sort();
      expect(texts(complete(await reasoner.conflicts(plainly()))), about).toEqual(
        texts(conflicts.map(among)),
      );

      const questions = new Map([['types', types]]);
      const edges = await parseQuery('q(?x, ?y) :- r(?x, ?y).', names);
      questions.set('values of r', rowsOf(edges, SUBJECTS)).set('count of r', countsOf(edges));
      for (const text of queries) questions.set(text, rowsOf(await parseQuery(text, names)));
      const [common, ...each] = [repairs.reduce((a, b) => a & b), ...repairs].map(over);
      for (const [name, question] of questions) {
        const answers: string[][] = [];
        for (const repair of each) answers.push(await question(repair, plainly()));
        const right = {
          IAR: await question(common, plainly()),
          AR: answers[0].filter((row) => answers.every((rows) => rows.includes(row))),
          BRAVE: [...new Set(answers.flat())],
        };
        for (const way of ['IAR', 'AR', 'BRAVE'] as const) {
          const got = await question(reasoner, { ...plainly(), repairs: way });
          expect(got.sort(), `${way} ${name} in ${about}`).toEqual(right[way].sort());
        }
      }
    },
  );
});
