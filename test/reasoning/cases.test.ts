import { describe, expect, onTestFinished, test } from 'vitest';
import { createGateway } from '../../src/index.js';
import { AREAS, CASE_NAMESPACE, type Check, casesOf, filesOf, rowTexts } from '../support/cases.js';
import { STORES } from '../support/stores.js';

type Gateway = Awaited<ReturnType<typeof createGateway>>;

/** A question that may be undecidable would otherwise take the whole of the default limit. */
const TIMEOUT_MS = { decidable: 30_000, open: 5000 };

async function ask<Result>(gateway: Gateway, field: string): Promise<Result> {
  const response = await gateway.fetch(
    new Request('http://localhost/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query: `{ reasoner { result: ${field} } }` }),
    }),
  );
  const { data, errors = [] } = (await response.json()) as {
    data: { reasoner: { result: Result } };
    errors?: { extensions?: { code?: string } }[];
  };
  expect(errors.filter((error) => error.extensions?.code !== 'REASONING_INCOMPLETE')).toEqual([]);
  return data.reasoner.result;
}

async function checkVerdict(gateway: Gateway, check: Check): Promise<void> {
  let field = 'consistent';
  if (check.satisfiable) field = `satisfiable(class: ${JSON.stringify(check.satisfiable)})`;
  if (check.entails) field = `entails(axioms: ${JSON.stringify(check.entails)})`;
  if (check.containedIn) {
    const [query, other] = [check.query, check.containedIn].map((text) => JSON.stringify(text));
    field = `containedIn(query: ${query}, in: ${other})`;
  }
  const right = check.consistent ?? check.expect;
  expect(right, 'the expected verdict').toBeTypeOf('boolean');
  const { holds } = await ask<{ holds: boolean | null }>(gateway, `${field} { holds }`);
  expect.soft(check.mayBeIncomplete ? (holds ?? right) : holds, field).toBe(right);
}

async function checkRows(gateway: Gateway, check: Check): Promise<void> {
  const { query, negation = 'NOT_CERTAIN', certain, possible } = check;
  expect(certain ?? possible, 'the expected rows').toBeDefined();
  for (const [mode, right] of Object.entries({ CERTAIN: certain, POSSIBLE: possible })) {
    if (!right) continue;
    const field = `answer(query: ${JSON.stringify(query)}, mode: ${mode}, negation: ${negation}, repairs: ${check.repairs ?? null}, first: 1000)`;
    const { complete, rows } = await ask<{ complete: boolean; rows: { values: string[] }[] }>(
      gateway,
      `${field} { complete rows { values } }`,
    );
    const got = rowTexts(rows.map((row) => row.values));
    const excused = check.mayBeIncomplete && !complete;
    expect.soft({ complete, rows: got }, field).toEqual({
      complete: !excused,
      rows: rowTexts(right).filter((row) => !excused || got.includes(row)),
    });
  }
}

async function checkCounts(gateway: Gateway, check: Check): Promise<void> {
  const field = `count(query: ${JSON.stringify(check.query)}, counting: ${JSON.stringify(check.counting)})`;
  const { complete, rows } = await ask<{
    complete: boolean;
    rows: { values: string[]; atLeast: number }[];
  }>(gateway, `${field} { complete rows { values atLeast } }`);
  if (check.mayBeIncomplete && !complete) return;
  const got = rowTexts(rows.map(({ values, atLeast }) => [...values, atLeast]));
  expect
    .soft({ complete, rows: got }, field)
    .toEqual({ complete: true, rows: rowTexts(check.atLeast ?? []) });
}

function checkerFor(check: Check): (gateway: Gateway, check: Check) => Promise<void> {
  if (check.counting) return checkCounts;
  return check.query && !check.containedIn ? checkRows : checkVerdict;
}

describe.each(STORES)('on the $name store', (store) => {
  describe.each(AREAS)('%s', (area) => {
    test.each(casesOf(area).map((each) => [each.name, each] as const))('%s', async (_, each) => {
      const open = each.checks.some((check) => check.mayBeIncomplete);
      const repairs = each.checks.find((check) => check.repairs)?.repairs;
      const starting = createGateway({
        repairs,
        ...filesOf(each),
        ...each.settings,
        prefixes: { '': CASE_NAMESPACE },
        store: await store.fresh(),
        limits: {
          timeoutMs: open ? TIMEOUT_MS.open : TIMEOUT_MS.decidable,
          maxPageSize: false,
          maxCost: false,
        },
      });
      onTestFinished(async () => (await starting.catch(() => undefined))?.close());
      if (
        !repairs &&
        each.checks.some((check) => check.consistent === false && !check.mayBeIncomplete)
      ) {
        await expect(starting).rejects.toMatchObject({ code: 'INCONSISTENT' });
        return;
      }
      const gateway = await starting;
      for (const check of each.checks) await checkerFor(check)(gateway, check);
    });
  });
});
