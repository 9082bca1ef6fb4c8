import { once } from 'node:events';
import { readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../src/store/open.js';
import { EVERY_KIND, factsIn, shown, source } from '../store/facts.js';
import { folderWith } from '../support/folders.js';
import { STORES } from '../support/stores.js';
import { ergoql, finished, PREFIXES, start, ZOO } from './run.js';

const ANIMALS = 'q(?x) :- Animal(?x).';

test('--help lists the commands, and each explains its flags', async () => {
  const { status, stdout } = await ergoql('.', '--help');
  expect(status).toBe(0);
  for (const name of ['serve', 'query', 'load', 'export', 'check', 'schema']) {
    expect(stdout).toContain(`\n  ${name} `);
  }
  expect((await ergoql('.', 'load', '--help')).stdout).toContain('--drop <file>');
});

test('query prints inferred rows, and leaves nothing behind', async () => {
  const folder = folderWith(ZOO);
  const child = start(folder, ['query', '-', 'zoo.ttl', 'pets.ttl', '--quiet'], { TMPDIR: folder });
  const run = await finished(child, ANIMALS);
  expect(run).toEqual({ status: 0, stdout: 'x\n---\nrex\ntom\n', stderr: '' });
  expect(readdirSync(folder).sort()).toEqual(['pets.ttl', 'zoo.ttl']);
});

test('load, query and drop share the store of a configuration, wherever it moves', async () => {
  const root = folderWith({
    'old/zoo.ttl': ZOO['zoo.ttl'],
    'old/pets.ttl': ZOO['pets.ttl'],
    'old/ergoql.yaml': 'ontology: [zoo.ttl]\ndata: [pets.ttl]\n',
    'more.ttl': `${PREFIXES}:kit a :Cat .`,
  });
  const loaded = await ergoql(root, 'load', 'more.ttl', '--config', 'old/ergoql.yaml');
  expect(loaded.stdout).toContain('holds 3 files at revision 1.');

  const folder = join(root, 'new');
  renameSync(join(root, 'old'), folder);
  const kept = await ergoql(folder, 'query', ANIMALS, '--quiet');
  expect(kept.stdout).toBe('x\n---\nkit\nrex\ntom\n');
  expect(kept.stderr).toMatch(/^ergoql: warning: \S+more.ttl is no longer listed[^\n]*\n$/);

  const advice = kept.stderr.trim().split('run: ergoql ')[1].split(' ');
  expect((await ergoql(root, ...advice)).stdout).toContain('holds 2 files at revision 2.');
  const dropped = await ergoql(folder, 'query', ANIMALS, '--quiet');
  expect(dropped).toEqual({ status: 0, stdout: 'x\n---\nrex\ntom\n', stderr: '' });
});

test('unrelated files get stores of their own, and ERGOQL_STORE names another', async () => {
  const folder = folderWith({ 'a/zoo.ttl': ZOO['zoo.ttl'], 'b/zoo.ttl': ZOO['pets.ttl'] });
  await ergoql(folder, 'load', 'a/zoo.ttl');
  await ergoql(folder, 'load', 'b/zoo.ttl');
  await finished(start(folder, ['load', 'a', 'b'], { ERGOQL_STORE: 'both' }));
  expect(readdirSync(join(folder, '.ergoql')).filter((name) => /^zoo-/.test(name))).toHaveLength(2);
  const { stdout } = await ergoql(folder, 'query', ANIMALS, '--store', 'both');
  expect(stdout).toBe('x\n---\nrex\ntom\n');
});

test('serve prints its URL, answers there, and stops on a signal', async () => {
  const child = start(folderWith(ZOO), ['serve', 'zoo.ttl', 'pets.ttl', '--port', '0']);
  onTestFinished(() => void child.kill('SIGKILL'));
  const url = String(await once(child.stdout, 'data')).trim();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/graphql$/);
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: '{ animals { totalCount } }' }),
  });
  expect(await response.json()).toEqual({ data: { animals: { totalCount: 2 } } });
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('schema prints SDL that builds', async () => {
  const { stdout } = await ergoql(folderWith(ZOO), 'schema', 'zoo.ttl');
  expect(buildSchema(stdout).getQueryType()?.getFields()).toHaveProperty('cats');
});

test('check names a class that can have no members, and why', async () => {
  const folder = folderWith(ZOO);
  writeFileSync(join(folder, 'odd.ttl'), `${PREFIXES}:CatDog rdfs:subClassOf :Cat, :Dog .`);
  const { status, stdout } = await ergoql(folder, 'check', '.');
  expect(status).toBe(0);
  expect(stdout).toContain('Consistent.\nCatDog can have no members.\n');
  expect(stdout).toContain('  DisjointClasses(Cat Dog)\n');
  expect(stdout).not.toContain('Animal');
});

test.each(STORES)('export and load carry every fact to $name and back', async ({ fresh }) => {
  const folder = folderWith();
  const first = await openStore(join(folder, 'first'));
  await first.load({ add: [source('a', EVERY_KIND)], drop: [] });
  await first.close();
  const middle = String(await fresh());
  for (const args of [
    ['export', '--store', 'first', '--output', 'out.rules.gz'],
    ['load', 'out.rules.gz', '--store', middle],
    ['export', '--store', middle, '--output', 'back.rules'],
    ['load', 'back.rules', '--store', 'last'],
  ]) {
    const { status, stderr } = await ergoql(folder, ...args);
    expect(status, stderr).toBe(0);
  }
  const last = await openStore(join(folder, 'last'));
  onTestFinished(() => last.close());
  expect(await factsIn(last)).toEqual(shown(EVERY_KIND));
});
