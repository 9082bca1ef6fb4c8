import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Client, serve } from '../support/gateway.js';
import { STORES } from '../support/stores.js';

const FIRM = {
  axioms: `ObjectPropertyDomain(:worksFor :Employee) ObjectPropertyRange(:worksFor :Firm)
    DisjointClasses(:Employee :Retiree)
    DataPropertyRange(:age xsd:integer) FunctionalDataProperty(:age)`,
  turtle: ':ann a :Retiree ; :age 70 . :bob :worksFor :acme .',
};

const fact = (predicate: string, ...ids: string[]): string =>
  `{ predicate: "${predicate}", args: [${ids.map((id) => `{ id: "${id}" }`)}] }`;
const change = (args: string): string => `changeFacts(${args}) { revision stored added removed }`;

describe.each(STORES)('writing on $name', ({ fresh }) => {
  test('changeFacts is atomic, checked and seen by the next read', async () => {
    const { data, ids, error } = await serve({ ...FIRM, store: await fresh() });
    const { revision } = (await data('{ reasoner { revision } }')).reasoner;
    const hire = `add: [${fact('worksFor', 'ann', 'acme')}, ${fact('Firm', 'zenith')}]`;
    expect(await error(`mutation { ${change(hire)} }`)).toMatch(/^INCONSISTENT: .*Retiree\(ann\)/s);

    const both = `${hire}, remove: [${fact('Retiree', 'ann')}]`;
    expect((await data(`mutation { ${change(`${both}, dryRun: true`)} }`)).changeFacts).toEqual({
      revision,
      stored: false,
      added: 2,
      removed: 1,
    });
    expect(await ids('firms')).toEqual(['acme']);

    const guarded = `mutation { ${change(`${both}, expectedRevision: ${revision}`)} }`;
    expect((await data(guarded)).changeFacts).toMatchObject({
      revision: revision + 1,
      stored: true,
    });
    expect(await ids('employees')).toEqual(['ann', 'bob']);
    expect(await error(guarded)).toMatch(/^BAD_INPUT: Nothing was written: the revision is/);
  });

  test('of several mutations, the response says which were stored', async () => {
    const { post, ids } = await serve({ ...FIRM, store: await fresh() });
    const { data, errors } = await post(`mutation {
      a: createFirm(id: "zenith") { stored }
      b: createRetiree(id: "bob") { stored }
      c: createRetiree(id: "cid") { stored node { types } }
    }`);
    expect(data).toEqual({
      a: { stored: true },
      b: null,
      c: { stored: true, node: { types: ['Retiree'] } },
    });
    expect(errors).toMatchObject([{ path: ['b'], extensions: { code: 'INCONSISTENT' } }]);
    expect(await ids('retirees')).toEqual(['ann', 'cid']);
  });

  test('typed mutations create, update and delete', async () => {
    const { data, ids, error } = await serve({ ...FIRM, store: await fresh() });
    const node = 'node { age label(lang: "de") worksFor { nodes { id } } }';
    expect(
      await data(`mutation {
        createEmployee(id: "cid", input: {
          age: 30, worksFor: "acme", label: ["Clerk", { value: "Kaufmann", language: "de" }]
        }) { ${node} }
        updateEmployee(id: "cid", set: { age: 31, label: null }, add: { worksFor: "zenith" },
          remove: { worksFor: "acme" }) { ${node} }
        updateFirm(id: "zenith", add: { worksForInverse: "dot" }) { added }
        deleteFirm(id: "acme") { id removed node { id } }
      }`),
    ).toEqual({
      createEmployee: {
        node: { age: 30, label: 'Kaufmann', worksFor: { nodes: [{ id: 'acme' }] } },
      },
      updateEmployee: { node: { age: 31, label: null, worksFor: { nodes: [{ id: 'zenith' }] } } },
      updateFirm: { added: 1 },
      deleteFirm: { id: 'acme', removed: 1, node: null },
    });
    expect(await ids('employees')).toEqual(['cid', 'dot']);
    expect((await data('mutation { createFirm { id } }')).createFirm.id).toMatch(/^urn:uuid:/);
    expect(await error('mutation { createRetiree(id: "ann") { id } }')).toMatch(/already exists/);
    expect(await error('mutation { deleteFirm(id: "ann") { id } }')).toMatch(
      /There is no Firm ann/,
    );
  });

  test('a subscription tells of inferred rows, and of a default that is withdrawn', async () => {
    const { data, subscribe, gateway } = await serve({
      axioms: 'SubClassOf(:Penguin :Odd) SubClassOf(:Bird ObjectUnionOf(:Flier :Odd))',
      turtle: ':robin a :Bird .',
      minimize: ['Odd'],
      store: await fresh(),
    });
    const fliers = await subscribe('subscription { fliers { entered { id } left totalCount } }');
    const birds = await subscribe(`subscription {
      answer(query: "q(?x) :- Bird(?x).", initial: true) { entered { values } left { values } } }`);
    expect((await birds())?.data.answer).toEqual({ entered: [{ values: ['robin'] }], left: [] });

    await data('mutation { createBird(id: "pingu") { id } }');
    expect(await fliers()).toEqual({
      data: { fliers: { entered: [{ id: 'pingu' }], left: [], totalCount: 2 } },
    });
    expect((await birds())?.data.answer).toEqual({ entered: [{ values: ['pingu'] }], left: [] });

    await data('mutation { createPenguin(id: "pingu") { id } }');
    expect((await fliers())?.data.fliers).toEqual({ entered: [], left: ['pingu'], totalCount: 1 });
    await gateway.close();
    expect([await fliers(), await birds()]).toEqual([undefined, undefined]);
  });

  test('after any writes, answers are those of a fresh load, renamed and reordered', async () => {
    const theory = {
      axioms: `TransitiveObjectProperty(:feeds) SubClassOf(:Source ObjectUnionOf(:Clean :Tainted))
        SubClassOf(ObjectSomeValuesFrom(:feeds :Banned) :Tainted)`,
      closed: ['Banned'],
      minimize: ['Tainted'],
    };
    const answers = async ({ data }: Client): Promise<string> =>
      JSON.stringify(
        await data(`{ cleans { nodes { id } } tainteds: individuals(where: { is: [Tainted] }) {
          nodes { id feeds { nodes { id } } } } }`),
      );
    const name = fc.constantFrom('n1', 'n2', 'n3');
    const atom = fc.oneof(
      fc.tuple(fc.constantFrom('Source', 'Banned'), name),
      fc.tuple(fc.constant('feeds'), name, name),
    );
    const live = await serve({ ...theory, store: await fresh() });
    const facts = new Set<string>();
    for (const [predicate, ...args] of fc.sample(atom, { seed: 7, numRuns: 20 })) {
      const [subject, object] = args.map((id) => `:renamed_${id}`);
      const triple = object ? `${subject} :feeds ${object} .` : `${subject} a :${predicate} .`;
      const verb = facts.delete(triple) ? 'remove' : 'add';
      if (verb === 'add') facts.add(triple);
      await live.data(`mutation { ${change(`${verb}: [${fact(predicate, ...args)}]`)} }`);
      const loaded = await serve({ ...theory, turtle: [...facts].reverse().join('\n') });
      expect(await answers(live)).toBe((await answers(loaded)).replaceAll('renamed_', ''));
    }
  });
});

test('a wrong fact is refused with its place', async () => {
  const { data, error } = await serve(FIRM);
  const write = (predicate: string, second: string): string =>
    `mutation { ${change(`add: [{ predicate: "${predicate}", args: [{ id: "bob" }, ${second}] }]`)} }`;
  const refusals: [string, string, RegExp][] = [
    ['worksFro', '{ id: "acme" }', /Did you mean "worksFor"/],
    ['Firm', '{ id: "acme" }', /takes 1 argument/],
    ['worksFor', '{ value: "acme" }', /takes an individual second/],
    ['age', '{ id: "acme" }', /takes a literal second/],
    ['age', '{ value: "forty" }', /"forty" is not a valid xsd:integer/],
    ['age', '{ value: "40", datatype: "xds:integer" }', /is not a datatype/],
    ['age', '{ id: "acme", value: "40" }', /either an "id", or a "value"/],
  ];
  for (const [predicate, second, cause] of refusals) {
    const message = await error(write(predicate, second));
    expect(message).toMatch(/^BAD_INPUT: In add\[0\]: /);
    expect(message).toMatch(cause);
  }
  await data(write('age', '{ value: "40" }'));
  expect(await data('{ employee(id: "bob") { age } }')).toEqual({ employee: { age: 40 } });
});
