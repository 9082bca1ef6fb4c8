import { describe, expect, test } from 'vitest';
import type { Fact } from '../../src/logic/facts.js';
import { signatureOf } from '../../src/logic/signature.js';
import { OPEN_WORLD } from '../../src/reasoning/reasoner.js';
import { snapshotOf } from '../../src/store/memory.js';
import { Names, parseQuery, readDocuments } from '../../src/syntax/index.js';
import { AREAS, CASE_NAMESPACE, type Case, casesOf, filesOf, rowTexts } from '../support/cases.js';
import { enoughUnnamed, FAMILIES, knowledgeBaseOf, randomSample } from './families.js';
import type { KnowledgeBase } from './frame.js';
import { oracleRows } from './oracle.js';

const UNNAMED = 3;
/** Their answers rest on infinite or large models. */
const TOO_LARGE = /^(finite-class-cycles|infinite-chain|large-numbers)/;

/** The written cases of the other areas often need such models too, or take long to ground. */
function smallCasesOf(area: string): Case[] {
  const written = area === 'closed' || area === 'circumscription';
  return casesOf(area).filter(
    ({ name }) => name.startsWith('random') || (written && !TOO_LARGE.test(name)),
  );
}

async function read(each: Case): Promise<{ base: KnowledgeBase; names: Names }> {
  const prefixes = { '': CASE_NAMESPACE };
  const { theory, changed } = await readDocuments(Object.values(filesOf(each)).flat(), {
    prefixes,
  });
  const facts: Fact[] = [];
  for (const document of changed) for await (const batch of document.facts()) facts.push(...batch);
  const snapshot = snapshotOf(facts);
  const signature = signatureOf(theory, snapshot.predicates);
  const names = new Names(signature, theory.prefixes, (list) => snapshot.individualsCalled(list));
  const {
    uniqueNames = true,
    closed = [],
    minimize = [],
    fixed = [],
    prefer = [],
  } = each.settings ?? {};
  const iri = (name: string): string => CASE_NAMESPACE + name;
  const semantics = {
    ...OPEN_WORLD,
    uniqueNames,
    closed: [...signature.predicates].filter((key) =>
      closed.some((name) => key.startsWith(`${iri(name)}/`)),
    ),
    minimize: minimize.map(iri),
    fixed: fixed.map(iri),
    prefer: prefer.map(([first, later]) => [iri(first), iri(later)] as const),
  };
  return { base: { theory, facts, semantics }, names };
}

describe.each(AREAS.filter((area) => smallCasesOf(area).length > 0))(
  'the oracle gives the answers of the cases on %s',
  (area) => {
    test.each(smallCasesOf(area).map((each) => [each.name, each] as const))(
      '%s',
      async (_, each) => {
        const { base, names } = await read(each);
        for (const { query, certain, possible, negation, consistent } of each.checks) {
          if (consistent !== undefined) {
            const rows = oracleRows(base, { variables: [], rules: [] }, {}, UNNAMED);
            expect(rows !== undefined).toBe(consistent);
          }
          for (const [mode, right] of [
            ['CERTAIN', certain],
            ['POSSIBLE', possible],
          ] as const) {
            if (!query || !right) continue;
            const rows = oracleRows(
              base,
              await parseQuery(query, names),
              { mode, negation },
              UNNAMED,
            );
            const values = rows?.map((row) =>
              row.map((v) => (typeof v === 'string' ? v : v.lexical)),
            );
            expect(values && rowTexts(values), `${mode} ${query}`).toEqual(rowTexts(right));
          }
        }
      },
    );
  },
);

test.each(FAMILIES)('more objects than are said to be enough change nothing for %s', (family) => {
  let compared = 0;
  for (let seed = 1; seed <= Number(process.env.ERGOQL_SEEDS ?? 4); seed++) {
    const sample = randomSample(family, seed);
    for (const question of sample.questions) {
      const enough = enoughUnnamed(sample, question);
      if (enough === undefined) continue;
      const rows = (unnamed: number): unknown =>
        oracleRows(knowledgeBaseOf(sample), question.query, question, unnamed);
      expect(rows(enough + 1), `seed ${seed}`).toEqual(rows(enough));
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(0);
});
