import { describe, expect, test } from 'vitest';
import { type Client, idsOf, optionsFor, serve, walk } from '../support/gateway.js';
import { STORES } from '../support/stores.js';

const PETS = {
  axioms: `SubClassOf(:Cat :Pet) SubClassOf(:Dog :Pet) DisjointClasses(:Cat :Dog)
    SubClassOf(:CatLover ObjectSomeValuesFrom(:owns :Cat))
    ObjectPropertyDomain(:owns :Owner) ObjectPropertyRange(:owns :Pet)`,
  turtle: `:ann a :Human ; :owns :tom ; :age 20, 50 . :bob a :Human .
    :cid a :Human, :CatLover ; :owns :rex ; :age 35 . :tom a :Cat . :rex a :Dog .`,
};

describe.each(STORES)('reading on $name', ({ name: store, fresh }) => {
  test('an individual of two classes is one row, and both casts work', async () => {
    const { data } = await serve({
      axioms: 'SubClassOf(:Pilot :Person) SubClassOf(:Chef :Person) Declaration(Class(:Cat))',
      turtle: ':kim a :Pilot, :Chef .',
      store: await fresh(),
    });
    expect(
      await data(`{ people { nodes { types as { pilot { id } chef { id } cat { id } } } }
        bare: pilot(id: "kim") { id } prefixed: pilot(id: ":kim") { id }
        full: pilot(id: "http://example.org/test#kim") { id }
        cat(id: "kim") { id } individual(id: "nobody") { id } }`),
    ).toEqual({
      people: {
        nodes: [
          {
            types: ['Chef', 'Person', 'Pilot'],
            as: { pilot: { id: 'kim' }, chef: { id: 'kim' }, cat: null },
          },
        ],
      },
      bare: { id: 'kim' },
      prefixed: { id: 'kim' },
      full: { id: 'kim' },
      cat: null,
      individual: null,
    });
  });

  test('a selection never changes which rows come back', async () => {
    const turtle = ':a a :Book ; :title "Emma" . :b a :Book .';
    const { data } = await serve({ turtle, store: await fresh() });
    expect((await data('{ books { nodes { title } } }')).books.nodes).toEqual([
      { title: ['Emma'] },
      { title: [] },
    ]);
  });

  test('a filter is one certain-answer query', async () => {
    const { ids } = await serve({ ...PETS, store: await fresh() });
    const expected = {
      '{ owns: { some: { is: [Cat] } } }': ['ann', 'cid'],
      '{ not: { owns: { some: { is: [Cat] } } } }': ['bob'],
      '{ owns: { some: { isNot: [Cat] } } }': ['cid'],
      '{ owns: { some: { not: { is: [Dog] } } } }': ['ann'],
      '{ owns: { some: { id: ["rex", "nobody"] } } }': ['cid'],
      '{ owns: { some: { ownsInverse: { some: { id: "ann" } } } } }': ['ann'],
      '{ or: [{ id: "bob" }, { is: [CatLover] }] }': ['bob', 'cid'],
      '{ or: [{ not: { is: [Owner] } }, { age: { eq: 20 } }] }': ['ann', 'bob'],
      '{ age: { gt: 30, lt: 40 } }': ['cid'],
      '{ and: [{ age: { gt: 30 } }, { age: { lt: 40 } }] }': ['ann', 'cid'],
      '{ age: { in: [20, 50, 99] } }': ['ann'],
      '{ not: { age: {} } }': ['bob'],
      '{ or: [] }': [],
      '{ id: [] }': [],
      '{ age: { in: [] } }': [],
      '{ and: [], is: null }': ['ann', 'bob', 'cid'],
    };
    for (const [where, rows] of Object.entries(expected)) {
      expect(await ids(`humans(where: ${where})`), where).toEqual(rows);
    }
  });

  test('atLeast counts values that have no name', async () => {
    const { data } = await serve({ ...PETS, store: await fresh() });
    const { owner } = await data(`{ owner(id: "cid") {
      owns { totalCount atLeast } cats: owns(where: { is: [Cat] }) { totalCount atLeast } } }`);
    expect(owner).toEqual({
      owns: { totalCount: 1, atLeast: 2 },
      cats: { totalCount: 0, atLeast: 1 },
    });
  });

  test('or holds by cases, and POSSIBLE gives what is not ruled out', async () => {
    const { ids } = await serve({
      axioms: 'DisjointUnion(:Pet :Cat :Dog)',
      turtle: ':blur a :Pet . :tom a :Cat . :rex a :Dog .',
      store: await fresh(),
    });
    const either = 'individuals(where: { or: [{ is: [Cat] }, { is: [Dog] }] })';
    expect(await ids(either)).toEqual(['blur', 'rex', 'tom']);
    expect(await ids('cats')).toEqual(['tom']);
    expect(await ids('cats(mode: POSSIBLE)')).toEqual(['blur', 'tom']);
  });

  test('blank nodes of two files stay apart, and a restart adds no copies', async () => {
    const options = optionsFor({
      turtle: [
        `:ann :owns _:b . _:b a :Cat . :Cat owl:disjointWith :Dog . :owns a owl:ObjectProperty .
         :Cat rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :owns ; owl:allValuesFrom :Dog ] .`,
        ':bob :owns _:b . _:b a :Dog .',
      ],
      store: await fresh(),
    });
    const first = await serve(options);
    const everyone = await first.ids('individuals');
    expect(everyone).toHaveLength(4);
    expect(await first.ids('individuals(where: { owns: { some: { is: [Cat] } } })')).toEqual([
      'ann',
    ]);
    const { __type } = await first.data('{ __type(name: "ClassName") { enumValues { name } } }');
    expect(__type.enumValues).toEqual(['Individual', 'Cat', 'Dog'].map((name) => ({ name })));
    await first.gateway.close();
    expect(await (await serve(options)).ids('individuals')).toEqual(everyone);
  });

  test('a defined class finds its members, and says why', async () => {
    const { data } = await serve({
      axioms: `EquivalentClasses(:Host
        ObjectIntersectionOf(:Person ObjectSomeValuesFrom(:lodges :Person)))`,
      turtle: ':ann a :Person ; :lodges :bob . :bob a :Person . :cid a :Person .',
      store: await fresh(),
    });
    const { hosts } = await data('{ hosts { nodes { id why(class: Host) { certain because } } } }');
    expect(idsOf(hosts)).toEqual(['ann']);
    expect(hosts.nodes[0].why.certain).toBe(true);
    expect(hosts.nodes[0].why.because).toHaveLength(4);
  });

  test('500 authors take as many questions and statements as 5', async () => {
    const turtle = Array.from(
      { length: 500 },
      (_, i) =>
        `:a${i} a :Author ; :wrote :b${i} . :b${i} :review :r${i} . :r${i} :stars ${i % 5} .`,
    ).join('\n');
    const cost = async (first: number): Promise<number[]> => {
      const { post } = await serve({ turtle, store: await fresh(), limits: { maxCost: false } });
      const query = `{ authors(first: ${first}) { nodes { types label wrote { totalCount
        nodes { as { author { id } } review(orderBy: { stars: ASC }) { nodes { stars } } } } } } }`;
      const { data, extensions } = await post(query, {}, { plan: true });
      expect(data.authors.nodes).toHaveLength(first);
      const steps: { statements: string[] }[] = extensions.plan;
      return [steps.length, steps.flatMap((step) => step.statements).length];
    };
    const few = await cost(5);
    expect(few[0]).toBe(store === 'neo4j' ? 4 : 7);
    expect(few[1] > 0).toBe(store === 'neo4j');
    expect(await cost(500)).toEqual(few);
  });
});

const SHOP = `:i1 a :Item ; :price 5 ; :maker :m2 ; :tag :t1, :t2 .
  :i2 a :Item ; :price 5 ; :maker :m1 . :i3 a :Item ; :price 5 ; :tag :t1 .
  :i4 a :Item ; :price 5 . :i5 a :Item ; :price 5 . :i6 a :Item . :i7 a :Item ; :price 2, 9 .
  :m1 :name "Zinc" . :m2 :name "Acme" .`;

async function digits(
  client: Client,
  orderBy: string,
  direction: 'forward' | 'backward',
  afterFirstPage?: () => Promise<unknown>,
): Promise<string> {
  const ids = await walk(client, `items(orderBy: ${orderBy}, %)`, 2, direction, afterFirstPage);
  return ids.join('').replaceAll('i', '');
}

describe.each(STORES)('paging on $name', ({ fresh }) => {
  test('every order gives the same rows forward and backward', async () => {
    const client = await serve({ turtle: SHOP, store: await fresh() });
    const orders = {
      '[]': '1234567',
      '{ id: DESC }': '7654321',
      '{ price: ASC }': '7123456',
      '{ price: DESC }': '7123456',
      '[{ price: ASC }, { id: DESC }]': '7543216',
      '{ maker: { name: DESC } }': '2134567',
      '{ maker: { id: ASC } }': '2134567',
      '[{ tagCount: DESC }, { price: DESC }]': '1372456',
    };
    for (const [orderBy, rows] of Object.entries(orders)) {
      expect(await digits(client, orderBy, 'forward'), orderBy).toBe(rows);
      expect(await digits(client, orderBy, 'backward'), orderBy).toBe(rows);
    }
  });

  test('a literal that is said to be in a class is not counted', async () => {
    const program = 'Item(i1). Item(i2). Item("stray").';
    const { data } = await serve({ program, store: await fresh() });
    expect(await data('{ items(first: 1) { totalCount } }')).toEqual({ items: { totalCount: 2 } });
  });

  test('a cursor from outside the list has no page behind it', async () => {
    const { data } = await serve({ turtle: SHOP, store: await fresh() });
    const { items } = await data('{ items(last: 1) { pageInfo { endCursor } } }');
    const before = async (ids: string): Promise<unknown> => {
      const list = `items(last: 5, before: "${items.pageInfo.endCursor}", where: { id: ${ids} })`;
      return (await data(`{ ${list} { pageInfo { hasNextPage } } }`)).items.pageInfo.hasNextPage;
    };
    expect(await before('["i1", "i2"]')).toBe(false);
    expect(await before('["i1", "i7"]')).toBe(true);
    expect(await before('["i7"]')).toBe(true);
    expect(await before('[]')).toBe(false);
  });

  test('a write between pages repeats and loses no row', async () => {
    const client = await serve({ turtle: SHOP, store: await fresh() });
    const write = 'mutation { createItem(id: "i0", input: { price: 1 }) { revision } }';
    expect(await digits(client, '{ price: ASC }', 'forward', () => client.data(write))).toBe(
      '7123456',
    );
  });

  test('counts and aggregates cover all pages, for each owner', async () => {
    const { data } = await serve({ turtle: SHOP, store: await fresh() });
    const { individuals } = await data(`{ individuals(where: { id: ["t1", "t2"] }) { nodes {
      tagInverse(first: 1) { totalCount edges { node { id } } aggregate { price { sum avg } } } } } }`);
    const edges = [{ node: { id: 'i1' } }];
    expect(individuals.nodes).toEqual([
      { tagInverse: { totalCount: 2, edges, aggregate: { price: { sum: 10, avg: 5 } } } },
      { tagInverse: { totalCount: 1, edges, aggregate: { price: { sum: 5, avg: 5 } } } },
    ]);
  });
});

test('bad paging arguments are refused', async () => {
  const { data, error } = await serve({ turtle: SHOP, limits: { maxPageSize: 5 } });
  const { items } = await data('{ items { nodes { id } pageInfo { hasNextPage endCursor } } }');
  expect([items.nodes.length, items.pageInfo.hasNextPage]).toEqual([5, true]);
  const refusals = {
    'first: -1': /^BAD_INPUT: "first" must not be negative/,
    'last: 6': /^LIMIT_EXCEEDED: "last" is 6/,
    'after: "nonsense"': /^BAD_INPUT: The cursor/,
    [`after: "${items.pageInfo.endCursor}", orderBy: { price: ASC }`]: /^BAD_INPUT: The cursor/,
    'orderBy: { price: ASC, name: ASC }': /^BAD_INPUT: Each item of "orderBy" takes one key/,
  };
  for (const [args, message] of Object.entries(refusals)) {
    expect(await error(`{ items(${args}) { totalCount } }`)).toMatch(message);
  }
});
