import { describe, expect, test } from 'vitest';
import { type Check, casesOf } from '../support/cases.js';
import { type Client, serve } from '../support/gateway.js';
import { STORES } from '../support/stores.js';
import { COLUMNS, type Field, rounded, tableOf } from './ask.js';

type Rows = (string | number)[][];
type GradedCheck = Check & Partial<Record<Field, Rows | 'infeasible'>>;

async function verify(client: Client, check: GradedCheck): Promise<void> {
  if (check.consistent !== undefined || check.containedIn) {
    const [query, other] = [check.query, check.containedIn].map((text) => JSON.stringify(text));
    const field = check.containedIn ? `containedIn(query: ${query}, in: ${other})` : 'consistent';
    const { reasoner } = await client.data(`{ reasoner { result: ${field} { holds } } }`);
    expect(reasoner.result.holds, field).toBe(check.consistent ?? check.expect);
    return;
  }
  const field = (Object.keys(COLUMNS) as Field[]).find((key) => key in check) ?? 'answer';
  const right = check[field] ?? (check.certain as Rows);
  const entry = (row: Rows[number]): [string, number[]] => {
    const width = row.length - COLUMNS[field].length;
    return [row.slice(0, width).join(' '), row.slice(width).map(Number).map(rounded)];
  };
  expect(await tableOf(client, field, check.query as string), check.query).toEqual(
    right === 'infeasible' ? right : Object.fromEntries(right.map(entry)),
  );
}

describe.each(STORES)('on the $name store', (store) => {
  describe.each(['fuzzy', 'probabilistic'])('%s', (area) => {
    test.each(casesOf(area).map((each) => [each.name, each] as const))('%s', async (_, each) => {
      const { ontology: axioms, rules: program, checks } = each;
      const starting = serve({ axioms, program, store: await store.fresh() });
      if (checks.some((check) => check.consistent === false)) {
        await expect(starting).rejects.toMatchObject({ code: 'INCONSISTENT' });
        return;
      }
      const client = await starting;
      for (const check of checks) await verify(client, check);
    });
  });
});
