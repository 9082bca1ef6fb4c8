import { getIntrospectionQuery } from 'graphql';
import { describe, expect, test } from 'vitest';
import { only } from '../../src/server/access/veil.js';
import type { RoleOptions } from '../../src/server/options.js';
import { type Client, type Setup, serve } from '../support/gateway.js';
import { fetchFrom, withHeaders } from '../support/http.js';
import { STORES } from '../support/stores.js';

const CLINIC: Setup = {
  axioms: `
    SubClassOf(:Patient :Person) SubClassOf(:Inpatient :Patient) SubClassOf(:Staff :Person)
    DisjointClasses(:Patient :Visitor)
    ObjectPropertyDomain(:treatedBy :Patient) InverseObjectProperties(:treatedBy :treats)
    ObjectPropertyDomain(:knows :Person) ObjectPropertyRange(:visits :Patient)
    DataPropertyDomain(:salary :Staff) FunctionalDataProperty(:salary)
    DataPropertyDomain(:name :Person) DataPropertyDomain(:age :Person) FunctionalDataProperty(:age)`,
  turtle: `
    :ann a :Inpatient ; :name "Ann" ; :age 30 ; :treatedBy :bob ; :knows :bob ; rdfs:label "A" .
    :bob a :Staff ; :name "Bob" ; :salary 98765 .
    :cy :treatedBy :bob .`,
  federation: true,
};
const SECRETS = /patient|treat|salar|98765/i;
const ROLES: Record<string, RoleOptions> = {
  admin: { read: 'all', write: 'all' },
  clerk: { read: 'all', hide: ['Patient', 'treatedBy', 'salary'], write: 'all' },
  namer: { read: ['Person', 'name', 'age'], write: ['name'] },
  payroll: { read: ['Staff', 'salary'] },
  nobody: {},
};

const keyFor = (roles: string): string => `${roles}-0123456789abcdef`;

async function clinic(more: Setup = {}): Promise<(roles: string) => Client> {
  const holders = [...Object.keys(ROLES), 'namer+payroll'];
  const keys = holders.map((name) => [name, { key: keyFor(name), roles: name.split('+') }]);
  const auth = { roles: ROLES, keys: Object.fromEntries(keys) };
  const { gateway } = await serve({ ...CLINIC, auth, ...more });
  return (roles) => withHeaders(gateway, { 'x-api-key': keyFor(roles) });
}

const answer = (query: string, more = ''): string =>
  `{ reasoner { answer(query: ${JSON.stringify(query)} ${more}) { totalCount rows { values } } } }`;
const sparql = (query: string): string =>
  `{ reasoner { sparql(query: ${JSON.stringify(query)}) { rows { values } } } }`;
const change = (list: string, predicate: string, ...args: string[]): string =>
  `mutation { changeFacts(${list}: [{ predicate: "${predicate}", args: [${args}] }]) { added } }`;

describe.each(STORES)('on $name', ({ fresh }) => {
  test('a role gets what follows from hidden facts, and no word of them', async () => {
    const as = await clinic({ store: await fresh() });
    expect(await as('clerk').ids('people')).toEqual(['ann', 'bob', 'cy']);
    for (const query of [
      '{ individuals { nodes { id label types } } }',
      '{ people { nodes { why(class: Person) { certain because counterexample } } } }',
      '{ people { nodes { why(class: Visitor) { certain because counterexample } } } }',
      '{ _entities(representations: [{ __typename: "Person", id: "ann" }]) { ... on Person { types } } }',
      '{ reasoner { explain(query: "q(?x) :- Person(?x).", row: ["cy"]) { because } } }',
      sparql('SELECT * { ?s ?p ?o }'),
      sparql('SELECT * { ?s a ?class }'),
      change('add', 'Visitor', '{ id: "cy" }'),
      answer('q(?x) :- Person(?x). Visitor(?x) :- Person(?x).'),
      answer('q(?x) :- Pattient(?x).'),
      '{ _service { sdl } }',
      '{ pattients { totalCount } }',
      getIntrospectionQuery(),
    ]) {
      const [all, some] = await Promise.all(
        ['admin', 'clerk'].map(async (role) =>
          JSON.stringify(await as(role).post(query, {}, { plan: true })),
        ),
      );
      expect.soft(some, query).not.toMatch(SECRETS);
      expect.soft(all, query).toMatch(SECRETS);
    }
  });

  test('a role writes only what it lists, and deletes only what it sees', async () => {
    const as = await clinic({ store: await fresh() });
    await as('namer').data('mutation { updatePerson(id: "ann", set: { name: "Anne" }) { added } }');
    const both = 'mutation { updatePerson(id: "ann", set: { name: "X", age: 1 }) { added } }';
    expect(await as('namer').error(both)).toBe(
      'FORBIDDEN: Nothing was written, since you may not write age.',
    );
    expect(await as('namer').error('mutation { deletePerson(id: "ann") { removed } }')).toMatch(
      /^FORBIDDEN/,
    );
    expect(await as('payroll').error(change('add', 'Staff', '{ id: "cy" }'))).toBe(
      'FORBIDDEN: You may not write.',
    );
    const merge = change('add', 'owl:sameAs', '{ id: "ann" }', '{ id: "cy" }');
    expect(await as('clerk').error(merge)).toMatch(/^FORBIDDEN/);
    const ann = '{ person(id: "ann") { name age types } }';
    expect((await as('admin').data(ann)).person).toMatchObject({ name: ['Anne'], age: 30 });

    await as('clerk').data('mutation { deletePerson(id: "ann") { removed } }');
    expect((await as('admin').data(ann)).person).toEqual({
      name: [],
      age: null,
      types: ['Inpatient', 'Patient', 'Person'],
    });
  });
});

test('no route takes a hidden name', async () => {
  const as = await clinic();
  const reasoner = (field: string): string => `{ reasoner { ${field} } }`;
  for (const query of [
    '{ patients { totalCount } }',
    '{ inpatients { totalCount } }',
    '{ people(where: { is: [Patient] }) { totalCount } }',
    '{ people(where: { not: { salary: { gt: 1 } } }) { totalCount } }',
    '{ people(where: { treats: { some: {} } }) { totalCount } }',
    '{ people(orderBy: [{ salary: ASC }]) { nodes { id } } }',
    '{ people(orderBy: [{ treatedByCount: ASC }]) { nodes { id } } }',
    '{ people { aggregate { salary { sum } } } }',
    '{ people { nodes { as { patient { id } } } } }',
    '{ _entities(representations: [{ __typename: "Patient", id: "ann" }]) { __typename } }',
    answer('q(?x) :- Patient(?x).'),
    answer('q(?x) :- Person(?x), not Patient(?x).'),
    answer('q(?x) :- (knows/^treatedBy)(?x, ?y).'),
    answer('q(?x) :- Person(?x). Patient(?x) | Staff(?x) :- Person(?x).'),
    sparql('SELECT ?v { ?x :salary ?v }'),
    reasoner('count(query: "q() :- Patient(?x).", counting: ["?x"]) { rows { atLeast } }'),
    reasoner('satisfiable(class: "Patient") { holds }'),
    reasoner('entails(axioms: "ClassAssertion(:Patient :ann)") { holds }'),
    reasoner('entails(axioms: "SubClassOf(ObjectOneOf(:ann) :Patient)") { holds }'),
    reasoner('containedIn(query: "q(?x) :- Patient(?x).", in: "q(?x) :- Person(?x).") { holds }'),
    change('remove', 'salary', '{ id: "bob" }', '{ value: "1" }'),
  ]) {
    expect.soft((await as('admin').post(query)).errors, query).toBeUndefined();
    const { data, errors = [] } = await as('clerk').post(query);
    expect.soft(errors.length, query).toBeGreaterThan(0);
    expect.soft(JSON.stringify(data ?? {}), query).not.toMatch(/\d|true|ann/);
  }
});

test('replies stay the same when only hidden values differ', async () => {
  const as = await clinic();
  const richer = await clinic({ turtle: `${CLINIC.turtle}`.replace('98765', '123456') });
  for (const query of [
    answer('q(?x, ?v) :- (name?)(?x, ?v).'),
    answer('q(?v) :- (name*)(?v, ?v).'),
    answer('q(?v) :- (^age/age?)(?v, ?w).'),
    answer('q(?v) :- owl:Thing(?v).'),
    answer('q(?v) :- age(cy, ?v).', 'mode: POSSIBLE'),
    answer('q(?v) :- -age(ann, ?v).'),
    answer('q(?v) :- owl:topDataProperty(?x, ?v).'),
    answer('q(?v) :- ?v = ?v.'),
    answer('q(?v) :- ?v > 0.'),
    answer('q(?v) :- -Person(?v).'),
    answer('q(?v) :- Person(?x), ?v != ?x.'),
    answer('q(?v) :- w(?v). w(?v) :- age(cy, ?v).', 'mode: POSSIBLE'),
    answer('q(?v) :- w(?v). w(?v) :- -age(ann, ?v).'),
    answer('q(?v) :- age(?x, ?v), not name(?x, ?v).', 'negation: PER_MODEL'),
    sparql('SELECT * { ?s :name* ?o }'),
    sparql('SELECT * { ?s !:name ?o }'),
  ]) {
    expect.soft(await as('clerk').post(query), query).toEqual(await richer('clerk').post(query));
  }
});

test("a query's own predicate does not stand for the hidden one of that name", async () => {
  const clerk = (await clinic())('clerk');
  const { reasoner } = await clerk.data(answer('q(?x) :- Patient(?x). Patient(?x) :- Staff(?x).'));
  expect(reasoner.answer.rows).toEqual([{ values: ['bob'] }]);
});

test('an explanation is whole if the role may read all of it, and is withheld otherwise', async () => {
  const as = await clinic({
    axioms: 'SubClassOf(:Staff :Person) SubClassOf(:Patient :Person)',
    turtle: ':bob a :Staff ; :name "B" ; :age 1 ; :salary 1 ; :treatedBy :bob . :ann a :Patient .',
  });
  const why = async (id: string): Promise<unknown> =>
    (await as('clerk').data(`{ individual(id: "${id}") { why(class: Person) { because } } }`))
      .individual.why.because;
  expect(await why('bob')).toHaveLength(2);
  expect(await why('ann')).toEqual(['The reasons involve statements that you may not read.']);
});

test('a refused write keeps its code, and its reasons if they can be read', async () => {
  const clerk = (await clinic())('clerk');
  expect(await clerk.error(change('add', 'Visitor', '{ id: "cy" }'))).toMatch(/^INCONSISTENT/);
  const older = change('add', 'age', '{ id: "ann" }', '{ value: "31", datatype: "xsd:integer" }');
  expect(await clerk.error(older)).toMatch(/^INCONSISTENT.*FunctionalDataProperty/s);
});

test('roles add up, and a list shows nothing else', async () => {
  const as = await clinic();
  const query = '{ staff(id: "bob") { name salary types } }';
  expect(await as('namer+payroll').data(query)).toEqual({
    staff: { name: ['Bob'], salary: 98765, types: ['Person', 'Staff'] },
  });
  expect((await as('payroll').post(query)).errors?.[0].message).toMatch('field "name"');
  expect(await as('namer').error('{ person(id: "ann") { label } }')).toMatch(/^FORBIDDEN/);
  expect(await as('nobody').data('{ individual(id: "bob") { types } }')).toEqual({
    individual: { types: [] },
  });
});

test('a subscription tells nothing of hidden changes', async () => {
  const as = await clinic();
  const next = await as('clerk').subscribe('subscription { people { entered { id types } } }');
  await as('admin').data(change('add', 'Patient', '{ id: "bob" }'));
  await as('admin').data(change('add', 'Patient', '{ id: "dee" }'));
  expect((await next())?.data).toEqual({ people: { entered: [{ id: 'dee', types: ['Person'] }] } });
  const hidden = 'subscription { answer(query: "q(?x) :- Patient(?x).") { totalCount } }';
  const refused = await (await as('clerk').subscribe(hidden))();
  expect(refused?.errors?.[0].message).toMatch('Unknown class "Patient"');
});

test('/sparql and GraphiQL obey the same roles', async () => {
  const as = await clinic();
  const path = `/sparql?${new URLSearchParams({ query: 'SELECT * { ?s ?p ?o }' })}`;
  const text = async (role: string): Promise<string> =>
    (await fetchFrom(as(role).gateway, path)).text();
  expect(await text('admin')).toMatch('98765');
  expect(await text('clerk')).toMatch('Bob');
  expect(await text('clerk')).not.toMatch(SECRETS);

  const { gateway } = await serve({ ...CLINIC, auth: { roles: ROLES } });
  expect((await fetchFrom(gateway, path)).status).toBe(401);
  const page = await fetchFrom(gateway, '/graphql', { headers: { accept: 'text/html' } });
  expect(page.status).toBe(200);
  expect((await page.text()).includes('example.org/test')).toBe(false);
});

test('a method that the guard does not know is refused', () => {
  const guarded = only({ known: () => 1, added: () => 2 }, { known: () => 3 });
  expect(guarded.known()).toBe(3);
  expect(() => guarded.added()).toThrow('only for those who may read everything');
});

test.each<[RoleOptions, string]>([
  [
    { read: 'all', hide: ['salry'] },
    '"auth.roles.a.hide": Unknown predicate "salry". Did you mean',
  ],
  [{ read: ['name'], write: ['age'] }, 'may not read age, so it cannot write it'],
])('refuses the role %j', async (a, message) => {
  await expect(serve({ ...CLINIC, auth: { roles: { a } } })).rejects.toThrow(message);
});
