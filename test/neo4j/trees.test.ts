import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Client, serve } from '../support/gateway.js';
import { emptiedNeo4j, NEO4J_URL } from '../support/stores.js';

// The embedded store compiles each query for its own constants and resolves each level apart.

const IDS = ['n0', 'n1', 'n2', 'n3', 'n4', 'n5', 'n6'];
const TEXTS = ['ann', 'bo', 'cy', ''];

/** The axioms name `n0`, 2 and "bo", and say something of a weight that no fact gives. */
const AXIOMS = `
  SubClassOf(:Red :Item) SubClassOf(:Big :Item) SubClassOf(:Heavy :Item)
  ObjectPropertyDomain(:link :Item) ObjectPropertyRange(:link :Item)
  SubObjectPropertyOf(:near :link) SubObjectPropertyOf(ObjectPropertyChain(:near :near) :far)
  ObjectPropertyDomain(:far :Item) ObjectPropertyRange(:far :Item)
  TransitiveObjectProperty(:in) ObjectPropertyDomain(:in :Item) ObjectPropertyRange(:in :Item)
  SubClassOf(:Red ObjectHasValue(:link :n0)) SubClassOf(:Big DataHasValue(:size "2"^^xsd:integer))
  SubClassOf(DataHasValue(:name "bo") :Big) SubClassOf(:Big ObjectSomeValuesFrom(:link :Heavy))
  SubClassOf(:Heavy DataSomeValuesFrom(:weight
    DatatypeRestriction(xsd:integer xsd:minInclusive "3"^^xsd:integer)))
  DataPropertyDomain(:size :Item) DataPropertyRange(:size xsd:integer)
  DataPropertyDomain(:weight :Item) DataPropertyRange(:weight xsd:integer)
  DataPropertyDomain(:name :Item) DataPropertyRange(:name xsd:string) FunctionalDataProperty(:name)`;

const number = fc.integer({ min: 1, max: 4 });
const oneOf = fc.constantFrom;

const facts = fc.tuple(
  ...IDS.map((id) =>
    fc
      .tuple(
        fc.subarray(['Red', 'Big', 'Heavy'], { maxLength: 1 }),
        fc.array(fc.tuple(oneOf('link', 'near', 'near', 'in'), oneOf(...IDS)), { maxLength: 3 }),
        fc.array(fc.tuple(oneOf('size', 'weight'), number), { maxLength: 2 }),
        fc.subarray(TEXTS, { maxLength: 1 }),
      )
      .map(([classes, links, numbers, names]) => {
        const parts = [
          ...['Item', ...classes].map((name) => `a :${name}`),
          ...links.map(([property, to]) => `:${property} :${to}`),
          ...numbers.map(([property, n]) => `:${property} ${n}`),
          ...names.map((name) => `:name "${name}"`),
        ];
        return `:${id} ${parts.join(' ; ')} .`;
      }),
  ),
);

function fields(depth: number): fc.Arbitrary<string> {
  const leaves = oneOf('name', 'size', 'weight', 'label', 'types', 'links: link { totalCount }');
  if (depth === 0) return leaves;
  const list = fc
    .tuple(
      oneOf('link', 'linkInverse', 'far', 'in'),
      oneOf('', '', '(first: 1)', '(last: 1)', '(orderBy: { size: DESC })'),
      oneOf('', 'totalCount', 'atLeast', 'pageInfo { hasNextPage endCursor }'),
      oneOf('nodes { $ }', 'node { $ }', 'edges { cursor node { $ } }', '... { nodes { $ } }'),
      fields(depth - 1),
    )
    .map(([name, args, more, rows, inner]) => {
      const alias = name + args.replace(/\W/g, '');
      return `${alias}: ${name}${args} { complete ${more} ${rows.replace('$', `id ${inner}`)} }`;
    });
  const cast = fields(depth - 1).map((inner) => `as { big { id ${inner} } }`);
  const some = fc.array(fc.oneof(leaves, list, list, cast), { minLength: 1, maxLength: 2 });
  return some.map((parts) => parts.join(' '));
}

/** Each is asked with many arguments. */
const FILTERS = [
  '{ link: { some: { id: [$a] } } }',
  '{ link: { some: { link: { some: { id: [$a, $b] } } } } }',
  '{ id: [$a], far: { some: { id: [$b] } } }',
  '{ or: [{ size: { eq: $n } }, { name: { gte: $s } }] }',
  '{ size: { gte: $m, lte: $n }, not: { name: { in: [$s, "cy"] } } }',
  '{ weight: { gte: $n } }',
  '{ link: { some: { weight: { gt: $m } } } }',
  '{ linkInverse: { some: { size: { eq: $n }, name: { startsWith: $s } } } }',
];
const TYPES = { a: 'ID!', b: 'ID!', m: 'BigInt', n: 'BigInt', s: 'String!' };
const id = oneOf(...IDS, 'stranger').map((name) => `:${name}`);
const variables = fc.record({ a: id, b: id, m: number, n: number, s: oneOf(...TEXTS) });

function operation(field: string): string {
  const used = Object.entries(TYPES).filter(([name]) => field.includes(`$${name}`));
  return `query(${used.map(([name, type]) => `$${name}: ${type}`)}) { ${field} }`;
}

async function bothStores(axioms: string, turtle: string): Promise<Client[]> {
  const setup = { axioms, turtle, limits: { maxCost: false, maxDepth: false } } as const;
  return [await serve({ ...setup, store: await emptiedNeo4j() }), await serve(setup)];
}

/** How many statements gave the rows. */
async function agree(clients: Client[], query: string, given?: object): Promise<number> {
  const { data, errors, extensions } = await clients[0].post(query, given, { plan: true });
  const context = `${query} ${JSON.stringify(given)}`;
  expect([errors, data], context).toEqual([undefined, await clients[1].data(query, given)]);
  return extensions.plan.flatMap((step: { statements: string[] }) => step.statements).length;
}

const [FIRST, COUNT] = (process.env.ERGOQL_TEST_SEEDS ?? '1,1').split(',').map(Number);
const SEEDS = Array.from({ length: COUNT }, (_, at) => FIRST + at);

describe.skipIf(!NEO4J_URL)('one statement for a tree of fields', () => {
  test.each(SEEDS)('gives what the embedded store does, seed %i', async (seed) => {
    const [lines] = fc.sample(facts, { seed, numRuns: 1 });
    const clients = await bothStores(AXIOMS, lines.join('\n'));
    const trees = fc.sample(fields(2), { seed, numRuns: FILTERS.length });
    for (const [at, tree] of trees.entries()) {
      const list = `items(first: 4, where: ${FILTERS[at]}) { totalCount nodes { id ${tree} } }`;
      for (const given of fc.sample(variables, { seed: seed + at, numRuns: 6 })) {
        await agree(clients, operation(`${list} big(id: $a) { ${tree} }`), given);
      }
    }
  });

  test('leaves a long list to a statement of its own', async () => {
    const pupils = Array.from({ length: 150 }, (_, n) => `:big :has :p${n} . :p${n} :age ${n} .`);
    const turtle = `:big a :School . :small a :School ; :has :p1, :p0 . ${pupils.join(' ')}`;
    const clients = await bothStores('SubClassOf(:School :Place)', turtle);
    const has = 'has(first: 120) { totalCount nodes { id age hasInverse { nodes { id } } } }';
    expect(await agree(clients, `{ place(id: ":small") { ${has} } }`)).toBe(1);
    expect(await agree(clients, `{ places { nodes { ${has} } } }`)).toBe(2);
  });

  test('leaves a join to a statement that takes each owner once', async () => {
    const turtle = [1, 2, 3].map((n) => `:p${n} a :Person ; :worksFor :acme .`).join(' ');
    const axioms = `SubObjectPropertyOf(ObjectPropertyChain(:employs :worksFor) :shares)
      InverseObjectProperties(:employs :worksFor)`;
    const clients = await bothStores(axioms, turtle);
    const query = (field: string): string =>
      `{ people { nodes { worksFor { nodes { ${field} { nodes { id } } } } } } }`;
    expect(await agree(clients, query('employs'))).toBe(1);
    expect(await agree(clients, query('shares'))).toBe(2);
  });

  test('refuses a hidden field alone', async () => {
    const { post } = await serve({
      turtle: ':tom a :Cat ; rdfs:label "Tom" .',
      auth: { roles: { guest: { read: ['Cat'] } }, anonymous: ['guest'] },
      store: await emptiedNeo4j(),
    });
    const { data, errors = [] } = await post('{ cats { nodes { id label } } }');
    expect(data.cats.nodes).toEqual([{ id: 'tom', label: null }]);
    expect(errors.map(({ extensions }) => extensions.code)).toEqual(['FORBIDDEN']);
  });

  test('stays small where paths multiply', async () => {
    const names = Array.from({ length: 40 }, (_, n) => `:p${n}`);
    const turtle = names.map((name) => `${name} a :Person ; :knows ${names} .`).join('\n');
    const clients = await bothStores('ObjectPropertyRange(:knows :Person)', turtle);
    const tree = [1, 2, 3, 4, 5].reduce((inner) => `knows(first: 1) { nodes { ${inner} } }`, 'id');
    expect(await agree(clients, `{ people { nodes { ${tree} } } }`)).toBe(2);
  });
});
