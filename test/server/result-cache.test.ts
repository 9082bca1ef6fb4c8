import { describe, expect, test } from 'vitest';
import type { State } from '../../src/graphql/knowledge.js';
import type { Gateway } from '../../src/index.js';
import { ResultCache } from '../../src/server/use-result-cache.js';
import { serve } from '../support/gateway.js';
import { fetchFrom } from '../support/http.js';
import { STORES } from '../support/stores.js';

const ADD =
  'mutation { changeFacts(add: [{ predicate: "Cat", args: [{ id: "kit" }] }]) { revision } }';

async function questionsPut(gateway: Gateway): Promise<number> {
  const text = await (await fetchFrom(gateway, '/metrics')).text();
  const counts = text.match(/(?<=^ergoql_reasoning_duration_seconds_count\S* )\d+/gm) ?? [];
  return counts.reduce((sum, count) => sum + Number(count), 0);
}

describe.each(STORES)('on the $name store', ({ fresh }) => {
  test('a repeated query is not resolved again until any replica writes', async () => {
    const setup = { axioms: 'SubClassOf(:Cat :Animal)', store: await fresh() };
    const [reader, writer] = [
      await serve({ ...setup, turtle: ':tom a :Cat .' }),
      await serve(setup),
    ];
    expect(await reader.ids('animals')).toEqual(['tom']);
    const asked = await questionsPut(reader.gateway);
    expect(asked).toBeGreaterThan(0);
    expect(await reader.ids('animals')).toEqual(['tom']);
    expect(await questionsPut(reader.gateway)).toBe(asked);
    await writer.data(ADD);
    expect(await reader.ids('animals')).toEqual(['kit', 'tom']);
  });
});

test('variables, plans, errors and mutations get results of their own', async () => {
  const { data, post, error } = await serve({ turtle: ':tom a :Cat . :zed a :Cat .' });
  const page = 'query ($n: Int) { cats(first: $n) { nodes { id } } }';
  for (const n of [1, 2, 1]) expect((await data(page, { n })).cats.nodes).toHaveLength(n);
  expect((await post(page, { n: 1 }, { plan: true })).extensions.plan).toHaveLength(1);
  expect((await post(page, { n: 1 })).extensions).toBeUndefined();
  for (const _ of [1, 2]) expect(await error(page, { n: -1 })).toMatch(/^BAD_INPUT/);
  await data(ADD);
  await data(ADD.replace('add', 'remove'));
  await data(ADD);
  expect((await data(page, { n: 1 })).cats.nodes).toEqual([{ id: 'kit' }]);
});

test('callers with other roles share no result', async () => {
  const key = 'a-test-key-0123456789';
  const roles = { guest: { read: 'all' as const, hide: ['Spy'] }, staff: { read: 'all' as const } };
  const { gateway } = await serve({
    turtle: ':tom a :Cat, :Spy .',
    auth: { roles, anonymous: ['guest'], keys: { staff: { key, roles: ['staff'] } } },
  });
  const query = encodeURIComponent('{ cats { nodes { types } } }');
  const seesSpy = async (headers: Record<string, string>): Promise<boolean> => {
    const request = new Request(`http://localhost/graphql?query=${query}`, { headers });
    return (await (await gateway.fetch(request)).text()).includes('Spy');
  };
  expect([await seesSpy({ 'x-api-key': key }), await seesSpy({})]).toEqual([true, false]);
});

test('the oldest results make way, and a very large one is not kept', () => {
  const [cache, state] = [new ResultCache(), {} as State];
  for (let n = 0; n < 100; n++) cache.keep(`${n}`, state, 'x'.repeat(100_000));
  cache.keep('large', state, 'x'.repeat(300_000));
  expect(['0', '99', 'large'].map((key) => cache.get(key) !== undefined)).toEqual([
    false,
    true,
    false,
  ]);
});
