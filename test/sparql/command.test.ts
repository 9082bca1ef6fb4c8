import { expect, test } from 'vitest';
import { ergoql, ZOO } from '../cli/run.js';
import { folderWith } from '../support/folders.js';

test('ergoql query takes SPARQL, and leaves the cell of an unbound variable empty', async () => {
  const query = 'SELECT ?x ?nick { ?x a :Animal OPTIONAL { ?x :nick ?nick } } ORDER BY DESC(?x)';
  const run = await ergoql(
    folderWith(ZOO),
    'query',
    query,
    'zoo.ttl',
    'pets.ttl',
    '--quiet',
    '--format',
    'csv',
  );
  const stdout = 'x,nick\nhttp://example.org/zoo#tom,Tommy\nhttp://example.org/zoo#rex,\n';
  expect(run).toEqual({ status: 0, stdout, stderr: '' });
});
