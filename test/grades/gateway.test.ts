import { describe, expect, test } from 'vitest';
import { ergoql } from '../cli/run.js';
import { folderWith } from '../support/folders.js';
import { type Setup, serve } from '../support/gateway.js';
import { withHeaders } from '../support/http.js';
import { STORES } from '../support/stores.js';
import { COLUMNS, type Field, rounded, type Table, tableOf } from './ask.js';

const FIELDS = ['degrees', 'probabilities', 'bounds'] as const;
const MIXED = 'Tall(ann) @ 0.7. 0.3 :: Rich(ann). 0.5 :: Rich(bob).';
const QUERIES = {
  degrees: 'q(?x) :- Tall(?x).',
  probabilities: 'q(?x) :- Rich(?x).',
  bounds: 'q(?x) :- Rich(?x).',
};

const ask = (field: Field, query: string, selection = 'complete', more = ''): string =>
  `{ reasoner { ${field}(query: ${JSON.stringify(query)} ${more}) { ${selection} } } }`;

describe('bad input', () => {
  test.each([
    ['Tall(ann) @ 1.2.', 'A degree lies between 0 and 1, and 1.2 does not.'],
    ['1.5 :: rain().', 'A probability lies between 0 and 1, and 1.5 does not.'],
    ['[0.6, 0.4] :: rain().', 'The interval [0.6, 0.4] is empty.'],
  ])('%s is refused at start', async (program, message) => {
    await expect(serve({ program })).rejects.toMatchObject({
      code: 'BAD_INPUT',
      message: expect.stringContaining(message),
    });
  });

  const both = 'q(?x) :- Tall(?x), Rich(?x).';
  const rich = QUERIES.bounds;
  test.each<[Field, string, Setup, RegExp]>([
    ['degrees', 'q(?x) :- Tall(?x) @ 2.', {}, /A threshold lies between 0 and 1/],
    ['degrees', both, {}, /depends on :?Rich, which has a probability/],
    [
      'degrees',
      'q(?x) :- B(?x).',
      { program: 'A(a) @ 0.5. 0.5 :: B(?x) :- A(?x).' },
      /a rule with a probability/,
    ],
    ['degrees', 'q(?x) :- Tall(?x), not Tall(?x).', {}, /"not :?Tall\(\?x\)" has no degree/],
    ['degrees', rich, { program: 'Rich(ann).', minimize: ['Rich'] }, /with "minimize"/],
    ['probabilities', both, {}, /depends on :?Tall\(:?ann\), which has a degree/],
    ['probabilities', 'q(?x) :- Rich(?x) @ 0.5.', {}, /the query has "@"/],
    [
      'probabilities',
      rich,
      { program: '[0.2, 0.4] :: Rich(ann).' },
      /interval in \[0.2, 0.4\] :: :?Rich/,
    ],
    ['probabilities', rich, { program: '0.2 :: Rich(ann).', repairs: 'AR' }, /with "repairs"/],
    ['bounds', both, {}, /depends on :?Tall, which has degrees/],
    ['bounds', 'q(?x) :- Rich(?x), not Rich(bob).', {}, /with "not" in the rule/],
    ['bounds', rich, { closed: ['Rich'] }, /on :?Rich, which is closed/],
    ['bounds', rich, { program: '0.2 :: Rich(ann).', minimize: ['Rich'] }, /with "minimize"/],
  ])('%s of %s with %j', async (field, query, setup, cause) => {
    const error = await (await serve({ program: MIXED, ...setup })).error(ask(field, query));
    expect(error).toMatch(/^BAD_INPUT: /);
    expect(error).toMatch(cause);
  });

  test('choices that contradict each other are named', async () => {
    const client = await serve({
      program: '0.5 :: Red(s). 0.2 :: Green(s). :- Red(?x), Green(?x).',
    });
    expect(await client.error(ask('probabilities', 'q(?x) :- Red(?x).'))).toMatch(
      /^INCONSISTENT: .*probability 0.1\.[\s\S]*0.5 :: :?Red/,
    );
  });
});

test.each<[string, Field, Setup, string, Table]>([
  [
    'weights and degrees that never meet',
    'degrees',
    { program: MIXED },
    QUERIES.degrees,
    { ann: [0.7] },
  ],
  [
    'a weight below 1 is no fact, and a weight of 1 is',
    'answer',
    { program: '0.9 :: A(a). 1 :: A(b).' },
    'q(?x) :- A(?x).',
    { b: [] },
  ],
  [
    'a bare name that only a graded fact has',
    'degrees',
    { program: 'A(<http://example.org/far#a>) @ 0.5.' },
    'q() :- A(a).',
    { '': [0.5] },
  ],
  [
    'a threshold of 0',
    'answer',
    { program: 'A(a) @ 0.5. B(b).' },
    'q(?x) :- A(?x) @ 0.',
    { a: [], b: [] },
  ],
  [
    'a degree between two thresholds',
    'answer',
    { program: 'A(a) @ 0.1.' },
    'q() :- A(a) @ 0.3. q() :- -A(a) @ 0.8.',
    {},
  ],
  [
    'a closed predicate has exactly its degrees',
    'degrees',
    { program: 'A(a) @ 0.3. B(b).', closed: ['A'] },
    'q(?x) :- -A(?x).',
    { a: [0.7], b: [1] },
  ],
  [
    'a weak edge to a functional value',
    'degrees',
    {
      axioms: 'FunctionalObjectProperty(:r) SubClassOf(:A ObjectSomeValuesFrom(:r :B))',
      program: 'A(a) @ 0.9. r(a, b) @ 0.1.',
    },
    'q(?x) :- B(?x).',
    { b: [0.9] },
  ],
  [
    'a value restriction that leads into a closed class',
    'degrees',
    {
      axioms:
        'SubClassOf(:E ObjectAllValuesFrom(:s :E)) SubClassOf(:E ObjectSomeValuesFrom(:s :B))',
      program: 'E(a). B(b) @ 0.5.',
      closed: ['E'],
    },
    'q(?x) :- B(?x).',
    { a: [1], b: [0.5] },
  ],
  [
    'a range reads as a rule',
    'degrees',
    { axioms: 'ObjectPropertyRange(:r :B)', program: 'r(a, b) @ 0.4.' },
    'q(?x) :- B(?x).',
    { b: [0.4] },
  ],
  [
    'literals with degrees',
    'degrees',
    { program: 'age(a, 70) @ 0.6. age(a, 30) @ 0.9.' },
    'q(?x, ?n) :- age(?x, ?n), ?n > 60.',
    { 'a 70': [0.6] },
  ],
  [
    'aliases share a degree',
    'degrees',
    { program: 'A(a) @ 0.6. owl:sameAs(a, b).' },
    'q(?x) :- A(?x).',
    { a: [0.6], b: [0.6] },
  ],
  [
    "a query's own graded fact",
    'degrees',
    { program: 'A(a) @ 0.6.' },
    'A(b) @ 0.2. q(?x) :- A(?x).',
    { a: [0.6], b: [0.2] },
  ],
  [
    'two weights on one fact',
    'probabilities',
    { program: '0.5 :: A(a). 0.2 :: A(a). 0 :: A(b).' },
    'q(?x) :- A(?x).',
    { a: [0.6] },
  ],
  [
    'no instance is about an unnamed object',
    'probabilities',
    {
      axioms: 'SubClassOf(:A ObjectSomeValuesFrom(:r :B))',
      program: 'A(a). A(c). r(c, b). B(b). 0.5 :: C(?x) :- r(?x, ?y), B(?y).',
    },
    'q(?x) :- C(?x).',
    { c: [0.5] },
  ],
  [
    'an instance for each literal',
    'probabilities',
    { program: 'age(a, 70). age(a, 80). age(a, 9). 0.5 :: Old(?x) :- age(?x, ?n), ?n > 60.' },
    'q(?x) :- Old(?x).',
    { a: [0.75] },
  ],
  [
    'an equality that is a choice',
    'probabilities',
    {
      axioms: 'FunctionalObjectProperty(:r)',
      program: 'r(a, b). 0.5 :: r(a, c). 0.4 :: A(b).',
      uniqueNames: false,
    },
    'q(?x) :- A(?x).',
    { b: [0.4], c: [0.2] },
  ],
  [
    'a closed predicate that is chosen',
    'probabilities',
    { program: '0.3 :: A(a). B(a).', closed: ['A'] },
    'q(?x) :- B(?x), -A(?x).',
    { a: [0.7] },
  ],
  [
    'defaults under choices',
    'probabilities',
    { program: 'Bird(t). 0.1 :: Odd(t). Flies(?x) | Odd(?x) :- Bird(?x).', minimize: ['Odd'] },
    'q(?x) :- Flies(?x).',
    { t: [0.9] },
  ],
  [
    'a weight on a rule of the query',
    'probabilities',
    { program: 'A(a).' },
    '0.4 :: q(?x) :- A(?x).',
    { a: [0.4] },
  ],
  [
    'an instance that only the query calls for',
    'bounds',
    { program: 'Car(c). [0.2, 0.5] :: late(?x) :- Bus(?x).' },
    'q(?x) :- Bus(?x), late(?x).',
    { c: [0, 0.5] },
  ],
  [
    'an unnamed object escapes the weights',
    'bounds',
    { program: 'Car(c). [0.2, 0.5] :: late(?x) :- Bus(?x).' },
    'q() :- Bus(?x), late(?x).',
    { '': [0, 1] },
  ],
  [
    'a body that holds by cases',
    'bounds',
    { program: 'A(a). B(?x) | C(?x) :- A(?x). 0.4 :: D(?x) :- B(?x). 0.6 :: D(?x) :- C(?x).' },
    'q(?x) :- D(?x).',
    { a: [rounded(6 / 19), rounded(13 / 19)] },
  ],
  [
    'a path of uncertain edges',
    'bounds',
    { program: '0.9 :: r(a, b). 0.8 :: r(b, c).' },
    'q() :- (r+)(a, c).',
    { '': [0.7, 1] },
  ],
  [
    'a comparison in a weighted rule',
    'bounds',
    { program: 'age(a, 70). age(b, 9). 0.5 :: Old(?x) :- age(?x, ?n), ?n > 60.' },
    'q(?x) :- Old(?x).',
    { a: [0.5, 0.5], b: [0, 1] },
  ],
  [
    'names that may be one object',
    'bounds',
    { program: '0.7 :: A(a). 0.2 :: A(b).', uniqueNames: false },
    'q() :- owl:sameAs(a, b).',
    { '': [0, 0.5] },
  ],
  [
    'a closed body',
    'bounds',
    { program: 'Bus(a). Car(c). 0.3 :: late(?x) :- Bus(?x).', closed: ['Bus'] },
    'q(?x) :- Bus(?x), late(?x).',
    { a: [0.3, 0.3] },
  ],
  [
    'a cause that all share',
    'bounds',
    { program: '0.5 :: rain(). Lawn(a). Lawn(b). 0.8 :: wet(?x) :- Lawn(?x), rain().' },
    'q() :- wet(a), wet(b).',
    { '': [0.3, 0.9] },
  ],
])('%s', async (_, field, setup, query, rows) => {
  expect(await tableOf(await serve(setup), field, query)).toEqual(rows);
});

describe.each(STORES)('on the $name store', ({ fresh }) => {
  test('the derived schema asks for degree 1', async () => {
    const client = await serve({
      axioms: 'SubClassOf(:Cat :Pet) ClassAssertion(:Pet :rex)',
      program:
        'Cat(tom) @ 1. Cat(rex) @ 0.6. Cat(kit) @ 0. Odd(?x) :- Cat(?x). Odd(?x) :- -Cat(?x).',
      store: await fresh(),
    });
    expect(await client.ids('odds')).toEqual(['tom']);
    const { individual } = await client.data('{ individual(id: "rex") { types } }');
    expect(individual.types).toEqual(['Pet']);
  });

  test('a write is checked against degrees, and is seen by the next question', async () => {
    const program = 'Hot(tea) @ 0.6. -Hot(ice) @ 0.3. Drink(?x) :- Hot(?x), Wet(?x).';
    const client = await serve({ program, store: await fresh() });
    const add = (predicate: string, id: string): string =>
      `mutation { changeFacts(add: [{ predicate: "${predicate}", args: [{ id: "${id}" }] }]) { revision } }`;
    expect(await client.error(add('Hot', 'ice'))).toMatch(/^INCONSISTENT[\s\S]*Hot/);
    expect(await tableOf(client, 'degrees', 'q(?x) :- Drink(?x).')).toEqual({});
    await client.data(add('Wet', 'tea'));
    expect(await tableOf(client, 'degrees', 'q(?x) :- Drink(?x).')).toEqual({ tea: [0.6] });
  });
});

describe.each(FIELDS)('%s', (field) => {
  test('comes in pages', async () => {
    const facts = ['c', 'a', 'b'].map((name) => `Tall(${name}) @ 0.5. 0.5 :: Rich(${name}).`);
    const client = await serve({ program: facts.join(' ') });
    const page = async (more: string, count = '') => {
      const selection = `${count} rows { values } pageInfo { hasNextPage endCursor }`;
      return (await client.data(ask(field, QUERIES[field], selection, more))).reasoner[field];
    };
    const first = await page('first: 2');
    expect(first).toMatchObject({
      rows: [{ values: ['a'] }, { values: ['b'] }],
      pageInfo: { hasNextPage: true },
    });
    const after = `after: "${first.pageInfo.endCursor}"`;
    const last = { rows: [{ values: ['c'] }], pageInfo: { hasNextPage: false } };
    expect(await page(after)).toMatchObject(last);
    expect(await page(after, 'totalCount')).toMatchObject({ ...last, totalCount: 3 });
  });

  test('names nothing that a role may not read', async () => {
    const key = 'clerk-0123456789abcdef';
    const auth = {
      roles: { clerk: { read: 'all' as const, hide: ['Tall', 'Rich'] } },
      keys: { clerk: { key, roles: ['clerk'] } },
    };
    const program = `${MIXED} Big(?x) :- Tall(?x). Known(?x) :- Rich(?x).`;
    const client = withHeaders((await serve({ program, auth })).gateway, { 'x-api-key': key });
    expect(await client.error(ask(field, QUERIES[field]))).toMatch(/^(BAD_INPUT|FORBIDDEN)/);
    expect(await client.error(ask(field, 'q(?x) :- Big(?x), Known(?x).'))).not.toMatch(/Tall|Rich/);
    const query = `q(?x) :- ${field === 'degrees' ? 'Big' : 'Known'}(?x).`;
    expect(await tableOf(client, field, query)).toHaveProperty('ann');
  });

  test('is a question of the command', async () => {
    const folder = folderWith({ 'mixed.rules': MIXED });
    const run = await ergoql(
      folder,
      'ask',
      field,
      'mixed.rules',
      '--with',
      `query=${QUERIES[field]}`,
    );
    const [row] = JSON.parse(run.stdout).rows;
    const right = { degrees: [0.7], probabilities: [0.3], bounds: [0.3, 0.3] }[field];
    expect(COLUMNS[field].map((column) => row[column])).toEqual(right);
  });
});

test.each(['probabilities', 'bounds'] as const)('%s says so when time runs out', async (field) => {
  const names = Array.from({ length: 40 }, (_, index) => `n${index}`);
  const edges = names.flatMap((from) => names.map((to) => `0.1 :: link(${from}, ${to}).`));
  const client = await serve({ program: edges.join('\n'), limits: { timeoutMs: 300 } });
  const reply = await client.post(
    ask(field, 'q() :- (link+)(n0, n1).', 'complete rows { values }'),
  );
  expect(reply.data.reasoner[field]).toEqual({ complete: false, rows: [] });
  expect(reply.errors?.map(({ extensions }) => extensions.code)).toEqual(['REASONING_INCOMPLETE']);
});
