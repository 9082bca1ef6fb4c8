import { getStitchedSchemaFromSupergraphSdl } from '@graphql-tools/federation';
import { composeServices } from '@theguild/federation-composition';
import { parse, print } from 'graphql';
import { createSchema, createYoga } from 'graphql-yoga';
import { describe, expect, test } from 'vitest';
import { printSdl } from '../../src/index.js';
import { NS, serve } from '../support/gateway.js';
import { STORES } from '../support/stores.js';

const ORDER_TYPES = `
  type Query { orders: [Order!]! }
  type Order { number: Int!, supplier: Supplier }`;

const ORDERS_SDL = `
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
  ${ORDER_TYPES}
  type Supplier @key(fields: "id") { id: ID!, openOrders: Int! }`;

/** A second subgraph, which refers to suppliers and adds a field to them. */
const orders = createYoga({
  schema: createSchema({
    typeDefs: `${ORDER_TYPES}
      type Supplier { id: ID!, openOrders: Int! }
      scalar _Any
      union _Entity = Supplier
      extend type Query { _entities(representations: [_Any!]!): [_Entity]! }`,
    resolvers: {
      Query: {
        orders: () => [{ number: 1, supplier: { id: `${NS}acme` } }],
        _entities: (_root, { representations }) => representations,
      },
      Supplier: { openOrders: ({ id }) => (id === `${NS}acme` ? 1 : 0) },
    },
  }),
});

describe.each(STORES)('federation on $name', ({ name: store, fresh }) => {
  test('composes with another subgraph, and answers through a gateway', async () => {
    const { gateway, data } = await serve({
      axioms: 'ObjectPropertyDomain(:supplies :Supplier)',
      turtle: ':acme :supplies :bolts ; rdfs:label "Acme" .',
      federation: true,
      store: await fresh(),
    });
    const sdl = printSdl(gateway.schema);
    expect((await data('{ _service { sdl } }'))._service.sdl).toBe(sdl.replaceAll(NS, ''));
    const { errors, supergraphSdl } = composeServices([
      { name: 'facts', url: 'http://localhost/facts', typeDefs: parse(sdl) },
      { name: 'orders', url: 'http://localhost/orders', typeDefs: parse(ORDERS_SDL) },
    ]);
    expect(errors).toBeUndefined();

    const schema = getStitchedSchemaFromSupergraphSdl({
      supergraphSdl: supergraphSdl as string,
      onSubschemaConfig(config) {
        const subgraph = config.name === 'FACTS' ? gateway : orders;
        config.executor = async ({ document, variables }) =>
          (await subgraph.fetch(request(print(document), variables))).json();
      },
    });
    const response = await createYoga({ schema }).fetch(
      request(`{ orders { number supplier { label types } } suppliers { nodes { openOrders } } }`),
    );
    expect(await response.json()).toEqual({
      data: {
        orders: [{ number: 1, supplier: { label: 'Acme', types: ['Supplier'] } }],
        suppliers: { nodes: [{ openOrders: 1 }] },
      },
    });
  });

  test('500 entities take as many questions as 5, and a bad one fails alone', async () => {
    const ids = Array.from({ length: 500 }, (_, index) => `s${index}`);
    const turtle = ids.map((id) => `:${id} a :Supplier ; :name "${id}" .`).join('\n');
    const { post } = await serve({ turtle, federation: true, store: await fresh() });
    const query =
      'query($r: [_Any!]!) { _entities(representations: $r) { ... on Supplier { name } } }';
    const supplier = (id: string): object => ({ __typename: 'Supplier', id });
    for (const some of [ids.slice(0, 5), ids]) {
      const { data, extensions } = await post(query, { r: some.map(supplier) }, { plan: true });
      expect(data._entities).toEqual(some.map((id) => ({ name: [id] })));
      expect(extensions.plan).toHaveLength(store === 'neo4j' ? 1 : 2);
    }
    const { data, errors } = await post(query, { r: [supplier('s1'), supplier('nobody'), {}] });
    expect(data._entities).toEqual([{ name: ['s1'] }, null, null]);
    expect(errors).toMatchObject([{ path: ['_entities', 2], extensions: { code: 'BAD_INPUT' } }]);
  });
});

function request(query: string, variables?: object): Request {
  const headers = { 'content-type': 'application/json' };
  const body = JSON.stringify({ query, variables });
  return new Request('http://localhost/graphql', { method: 'POST', headers, body });
}
