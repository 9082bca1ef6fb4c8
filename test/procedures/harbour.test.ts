import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type Setup, serve } from '../support/gateway.js';

const PAGE = readFileSync(new URL('../../docs/defaults.md', import.meta.url), 'utf8');
const HARBOUR = PAGE.split('```')[1];
const DEFAULTS = { closed: ['Berth'], minimize: ['Held'] };
const ONE_A_BERTH = 'InverseFunctionalObjectProperty(:liesAt)';

type Ask = (body: string, mode?: 'CERTAIN' | 'POSSIBLE') => Promise<string>;

/** Gives a function that lists the values of `?x`. */
async function harbour(settings: Setup, more = '', axioms = HARBOUR): Promise<Ask> {
  const client = await serve({ axioms: axioms + more, ...settings });
  return async (body, mode = 'CERTAIN') => {
    const { reasoner } = await client.data(
      `{ reasoner { answer(query: "q(?x) :- ${body}.", mode: ${mode}) { complete rows { values } } } }`,
    );
    const { complete, rows }: { complete: boolean; rows: { values: string[] }[] } = reasoner.answer;
    expect(complete).toBe(true);
    return rows.map(({ values }) => values[0]).join();
  };
}

describe('the story of the manual', () => {
  test.each([
    [{}, ['wren', '', '']],
    [{ closed: ['Berth'] }, ['wren', 'tern,wren', '']],
    [DEFAULTS, ['wren', 'tern,wren', 'tern']],
  ])('with the settings %j', async (settings, expected) => {
    const ask = await harbour(settings);
    const bodies = ['Held(?x)', 'liesAt(?x, ?b), Deep(?b)', 'MaySail(?x)'];
    expect(await Promise.all(bodies.map((body) => ask(body)))).toEqual(expected);
  });

  test('closure takes no inferred member', async () => {
    await expect(harbour({ closed: ['Held'] })).rejects.toMatchObject({ code: 'INCONSISTENT' });
  });

  test('two ships take both berths, and a third is refused', async () => {
    const ask = await harbour(DEFAULTS, ONE_A_BERTH);
    expect(await ask('liesAt(?s, ?x)')).toBe('north,south');
    const third = harbour(DEFAULTS, `${ONE_A_BERTH} ClassAssertion(:Ship :skua)`);
    await expect(third).rejects.toMatchObject({ code: 'INCONSISTENT' });
  });

  test('a priority settles a choice', async () => {
    const skua = 'ClassAssertion(:Ship :skua) ClassAssertion(ObjectUnionOf(:Held :Fined) :skua)';
    const both = { ...DEFAULTS, minimize: ['Held', 'Fined'] };
    const ask = await harbour(both, skua);
    expect([await ask('Held(?x)'), await ask('Fined(?x)')]).toEqual(['wren', '']);
    expect(await ask('Held(?x)', 'POSSIBLE')).toBe('skua,wren');
    expect(await ask('Held(?x), Fined(?x)', 'POSSIBLE')).toBe('');
    const ranked = await harbour({ ...both, prefer: [['Held', 'Fined']] }, skua);
    expect(await ranked('Fined(?x)')).toBe('skua');
  });

  test('an unnamed exception is a known one if it can be, and else anyone', async () => {
    const report =
      'ClassAssertion(ObjectSomeValuesFrom(:names ObjectIntersectionOf(:Ship :Leaking)) :report)';
    expect(await (await harbour(DEFAULTS, report))('MaySail(?x)')).toBe('tern');
    const sound = HARBOUR.replace('ClassAssertion(:Leaking :wren)', '');
    expect(await (await harbour(DEFAULTS, report, sound))('MaySail(?x)')).toBe('');
  });

  test('a fixed class blocks the default', async () => {
    const ask = await harbour({ ...DEFAULTS, fixed: ['Leaking'] });
    expect(await ask('MaySail(?x)')).toBe('');
  });
});

test('thirty ships do not fit twenty-nine berths, and twenty-nine do', async () => {
  const berths = Array.from({ length: 29 }, (_, index) => `:berth${index}`).join(' ');
  const ships = (count: number): Promise<Ask> =>
    harbour(
      { turtle: Array.from({ length: count }, (_, index) => `:ship${index} a :Ship .`).join(' ') },
      ONE_A_BERTH,
      `SubClassOf(:Ship ObjectSomeValuesFrom(:liesAt ObjectOneOf(${berths})))`,
    );
  expect((await (await ships(29))('liesAt(?s, ?x)')).split(',')).toHaveLength(29);
  await expect(ships(30)).rejects.toMatchObject({ code: 'INCONSISTENT' });
});
