import { describe, expect, test } from 'vitest';
import { CASE_NAMESPACE, type Check, casesOf, filesOf, rowTexts } from '../support/cases.js';
import { type Client, serve } from '../support/gateway.js';
import { STORES } from '../support/stores.js';
import { isBounded, plansOf, setTexts } from './ask.js';

interface PlanCheck extends Check {
  readonly bounded?: string;
  readonly given?: string[];
  readonly answerSets?: string[][];
  readonly show?: string[];
}

async function run(client: Client, check: PlanCheck): Promise<void> {
  if (check.bounded) {
    const holds = await isBounded(client, check.bounded, check.given);
    expect.soft(holds, `${check.bounded} given ${check.given}`).toBe(check.expect);
  } else if (check.answerSets) {
    const sets = setTexts(check.answerSets);
    expect.soft(await plansOf(client, check.show)).toEqual({ complete: true, sets });
  } else {
    expect(check.certain, 'the expected rows').toBeDefined();
    for (const [mode, rows] of Object.entries({
      CERTAIN: check.certain,
      POSSIBLE: check.possible,
    })) {
      if (rows) expect.soft(await rowsOf(client, check.query, mode)).toEqual(rowTexts(rows));
    }
  }
}

async function rowsOf(client: Client, query: string | undefined, mode: string): Promise<string[]> {
  const { reasoner } = await client.data(
    `{ reasoner { answer(query: ${JSON.stringify(query)}, mode: ${mode}) { rows { values } } } }`,
  );
  return rowTexts(reasoner.answer.rows.map((row: { values: string[] }) => row.values));
}

describe.each(STORES)('on the $name store', (store) => {
  const cases = [...casesOf('bounded'), ...casesOf('resilient')];
  test.each(cases.map((each) => [each.name, each] as const))('%s', async (_, each) => {
    const client = await serve({
      ...filesOf(each),
      ...each.settings,
      prefixes: { '': CASE_NAMESPACE },
      store: await store.fresh(),
      limits: { maxCost: false },
    });
    for (const check of each.checks) await run(client, check);
  });
});
