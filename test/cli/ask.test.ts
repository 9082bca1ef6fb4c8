import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { ergoql, ZOO } from './run.js';

const ask = (...args: string[]) =>
  ergoql(folderWith(ZOO), 'ask', ...args, 'zoo.ttl', 'pets.ttl', '--quiet');

test('ask prints the result of any question as JSON', async () => {
  const run = await ask('count', '--with', 'query=q() :- Animal(?x).', '--with', 'counting=?x');
  expect({ ...run, stdout: JSON.parse(run.stdout) }).toEqual({
    status: 0,
    stderr: '',
    stdout: { variables: [], rows: [{ values: [], atLeast: 2 }], complete: true },
  });
});

test.each([
  [['cout'], 'There is no question "cout". Did you mean "count"?'],
  [['count', '--with', 'query=q() :- Animal(?x).'], '"count" needs --with counting=….'],
  [
    ['count', '--with', 'query=q() :- Animal(?x).', '--with', 'counting=?pet'],
    '?pet is counted, but a rule for q lacks it.',
  ],
  [
    ['containedIn', '--with', 'query=q() :- Cat(?x).', '--with', 'in=q(?x) :- Cat(?x).'],
    'The queries have 0 and 1 columns, and must have as many.',
  ],
])('ask %j says what is wrong', async (args, message) => {
  expect(await ask(...args)).toEqual({
    status: 1,
    stdout: '',
    stderr: `ergoql: error: ${message}\n`,
  });
});
