import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { summarise } from '../../src/graphql/read/aggregates.js';
import { literal } from '../../src/logic/terms.js';
import { XSD } from '../../src/logic/vocabulary.js';
import { serve } from '../support/gateway.js';
import { STORES } from '../support/stores.js';

describe.each(STORES)('values on $name', ({ fresh }) => {
  test.each([
    [
      ':x :by :y, "Anon" . :by rdfs:range :Agent ; rdfs:subPropertyOf :to . :to a owl:ObjectProperty .',
      '',
    ],
    ['', 't(x, y, z). t(x, 1, z). to(?a, ?b) :- t(?a, ?b, ?c). Agent(?b) :- t(?a, ?b, ?c).'],
    [':x :to :y . :y a :Agent .', 'Agent(3).'],
  ])('a literal is never a node: %s%s', async (turtle, program) => {
    const { data } = await serve({ turtle, program, store: await fresh() });
    const only = { totalCount: 1, nodes: [{ id: 'y' }] };
    const list = '{ totalCount nodes { id } }';
    expect(await data(`{ agents ${list} individual(id: "x") { to ${list} } }`)).toEqual({
      agents: only,
      individual: { to: only },
    });
  });

  test('one instant in several zones has the same order from either end', async () => {
    const times = ['00:00:00Z', '01:00:00+01:00', '00:00:00', '02:00:00+02:00'];
    const turtle = times.map((time, n) => `:e${n} :at "2026-01-01T${time}"^^xsd:dateTime .`);
    const { ids } = await serve({ turtle: turtle.join(' '), store: await fresh() });
    for (const order of ['orderBy: [{ at: ASC }]', 'orderBy: [{ at: DESC }]']) {
      expect(await ids(`individuals(${order}, last: 4)`)).toEqual(
        await ids(`individuals(${order})`),
      );
    }
  });

  test.each(['', 'DataPropertyRange(:serial xsd:integer)'])(
    'integers keep every digit %s',
    async (axioms) => {
      const turtle = ':a :serial 9007199254740993 . :b :serial 9007199254740992 . :c :serial 7 .';
      const { data, ids, error } = await serve({ axioms, turtle, store: await fresh() });
      expect((await data('{ individuals { nodes { serial } } }')).individuals.nodes).toEqual([
        { serial: ['9007199254740993'] },
        { serial: ['9007199254740992'] },
        { serial: [7] },
      ]);
      for (const value of ['9007199254740993', '"9007199254740993"']) {
        expect(await ids(`individuals(where: { serial: { eq: ${value} } })`)).toEqual(['a']);
      }
      expect(await ids('individuals(first: 1)')).toEqual(['a']);
      const query = 'query($where: IndividualWhere) { individuals(where: $where) { totalCount } }';
      expect(await error(query, { where: { serial: { eq: 2 ** 53 } } })).toMatch(
        /^BAD_INPUT: .*may have been rounded/,
      );
    },
  );

  test('decimals are exact', async () => {
    const { data, ids } = await serve({
      turtle: `:a :mass 0.1 . :b :mass 0.10 . :c :mass 0.1000000000000000000001 .
        :d :mass 20000000000000000000 .`,
      store: await fresh(),
    });
    expect(await ids('individuals(where: { mass: { eq: 0.1 } })')).toEqual(['a', 'b']);
    const { individuals } = await data(`{ individuals(orderBy: { mass: DESC }) {
      nodes { mass } aggregate { mass { count min max sum } } } }`);
    expect(individuals.nodes.flatMap(({ mass }: { mass: unknown[] }) => mass)).toEqual([
      '20000000000000000000',
      '0.1000000000000000000001',
      0.1,
      0.1,
    ]);
    expect(individuals.aggregate.mass).toEqual({
      count: 4,
      min: 0.1,
      max: '20000000000000000000',
      sum: '20000000000000000000.3000000000000000000001',
    });
  });

  test('an ill-typed literal is refused with its place, and leaves nothing behind', async () => {
    const store = await fresh();
    const turtle = `${':ok a :Item .\n'.repeat(899)}:a :age "forty"^^xsd:integer .`;
    await expect(serve({ turtle, store })).rejects.toMatchObject({
      code: 'BAD_INPUT',
      message: expect.stringMatching(/data0\.ttl:900:\d+: .*"forty"/),
    });
    expect(await (await serve({ store })).ids('individuals')).toEqual([]);
  });

  test('times sort by instant, and keep their zones and digits', async () => {
    const times = [
      '2026-03-01T00:30:00.000123+01:00',
      '2026-02-28T23:45:00Z',
      '2026-06-01T12:00:00',
    ];
    const { data } = await serve({
      axioms: 'DataPropertyRange(:at xsd:dateTime) FunctionalDataProperty(:at)',
      turtle: times.map((time, i) => `:e${3 - i} :at "${time}"^^xsd:dateTime .`).join(' '),
      store: await fresh(),
    });
    const { individuals } = await data('{ individuals(orderBy: { at: ASC }) { nodes { at } } }');
    expect(individuals.nodes).toEqual(times.map((at) => ({ at })));
  });

  test('dates compare as dates, and an unknown datatype is kept', async () => {
    const { data, ids, error } = await serve({
      axioms: 'DataPropertyRange(:born xsd:date)',
      turtle: `:a :size "3x4"^^:grid ; :born "10000-01-01"^^xsd:date .
        :b :born "1999-12-31"^^xsd:date .`,
      store: await fresh(),
    });
    expect(await ids('individuals(orderBy: { born: ASC })')).toEqual(['b', 'a']);
    expect(await ids('individuals(where: { born: { gt: "2000-01-01" } })')).toEqual(['a']);
    const { individual, reasoner } = await data(`{ individual(id: "a") { size }
      reasoner { answer(query: "q(?v) :- size(a, ?v).") { rows { terms { value datatype } } } } }`);
    expect(individual.size).toEqual(['3x4']);
    expect(reasoner.answer.rows).toEqual([{ terms: [{ value: '3x4', datatype: 'grid' }] }]);

    const message = /^BAD_INPUT: .*"31\/02" is not a valid xsd:date/;
    const list = (value: string): string =>
      `individuals(where: { born: { eq: ${value} } }) { complete }`;
    expect(await error(`{ ${list('"31/02"')} }`)).toMatch(message);
    expect(await error(`query($day: Date) { ${list('$day')} }`, { day: '31/02' })).toMatch(message);
  });

  test('every language is kept, and labels fall back', async () => {
    const { data, ids } = await serve({
      turtle: `:a :nick "lift"@en-GB, "elevator"@en, "hoist"@en, "ascensor"@es-419, "me@home" ;
        rdfs:label "Lift"@en-GB, "Aufzug"@de .`,
      store: await fresh(),
    });
    const { individual } = await data(`{ individual(id: "a") {
      nick english: nick(lang: "EN") plain: nick(lang: "")
      label swiss: label(lang: "de-CH") second: label(lang: "fr, de") missing: label(lang: "fr")
    } }`);
    expect(individual.nick).toHaveLength(5);
    expect(individual.english.sort()).toEqual(['elevator', 'hoist', 'lift']);
    expect(individual).toMatchObject({
      plain: ['me@home'],
      label: 'Lift',
      swiss: 'Aufzug',
      second: 'Aufzug',
      missing: 'Lift',
    });
    expect(await ids('individuals(where: { nick: { eq: "lift", lang: "EN-gb" } })')).toEqual(['a']);
    expect(await ids('individuals(where: { label: { eq: "Aufzug" } })')).toEqual(['a']);
    expect(await ids('individuals(where: { label: { eq: "Auf" } })')).toEqual([]);
  });
});

test('sums and averages of decimals agree with those of their cents', () => {
  const property = fc.property(
    fc.array(fc.integer({ min: -999, max: 999 }), { minLength: 1 }),
    (cents) => {
      const total = cents.reduce((a, b) => a + b);
      const summary = summarise(cents.map((each) => literal(`${each / 100}`, `${XSD}decimal`)));
      expect(summary).toMatchObject({ sum: total / 100, min: Math.min(...cents) / 100 });
      expect(Number(summary.avg)).toBeCloseTo(total / 100 / cents.length, 11);
    },
  );
  fc.assert(property, { seed: 1 });
});
