import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { launchNeo4j } from '../../scripts/neo4j/launch.mjs';
import { openStore } from '../../src/store/open.js';
import { factsIn } from '../store/facts.js';
import { folderWith } from '../support/folders.js';
import { NEO4J_URL, STORES } from '../support/stores.js';
import { ergoql, finished, PREFIXES, type Run, start, ZOO } from './run.js';

const MANY_CATS = Array.from({ length: 895 }, (_, n) => `:c${n} a :Cat .\n`).join('');

const FILES = {
  ...ZOO,
  'broken.ttl': `${PREFIXES}${MANY_CATS}:kit a ; .\n`,
  'typed.ttl': `${PREFIXES}${MANY_CATS}:kit :age "forty"^^xsd:integer .\n`,
  'cut.ttl.gz': gzipSync(PREFIXES + MANY_CATS).subarray(0, 1000),
  'clash.ttl': `${PREFIXES}${MANY_CATS}:tom a :Dog .\n`,
  'typo.yaml': 'ontology: [zoo.ttl]\nclosd: [Cat]\n',
  'name.yaml': 'ontology: [zoo.ttl]\nclosed: [Animl]\n',
};

function expectRefusal({ status, stdout, stderr }: Run, message: RegExp): void {
  expect(stderr).toMatch(message);
  expect(stderr.match(/^ergoql: /gm)).toHaveLength(1);
  expect(stderr).not.toMatch(/^\s+at |bug in ergoql/m);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
}

async function listening(): Promise<{ server: Server; port: number }> {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { server, port: (server.address() as AddressInfo).port };
}

test.each<[string[], RegExp]>([
  [['serve', 'zo.ttl'], /zo\.ttl: No such file or folder\./],
  [['serve'], /Nothing to work on/],
  [['serv'], /unknown command 'serv'\n\(Did you mean serve\?\)/],
  [['serve', '--prot', '1'], /unknown option '--prot'\n\(Did you mean --port\?\)/],
  [['serve', '--port', '70000'], /whole number from 0 to 65535/],
  [['check', '-c', 'none.yaml'], /none\.yaml: No such file\./],
  [['check', '-c', 'typo.yaml'], /typo\.yaml:2:1: .*"closd" is unknown\. Did you mean "closed"\?/],
  [['check', 'pets.ttl', '-c', 'name.yaml'], /"closed": Unknown .*"Animl"\. Did you mean "Animal"/],
  [['query', 'q(?x) :- Animl(?x).', 'zoo.ttl'], /1:10: .*"Animl"\. Did you mean "Animal"\?/],
  [['query', 'q(?x) :- Cat(?x', 'zoo.ttl'], /1:16: /],
  [['query', '{ cats { totalCount } }', 'zoo.ttl'], /For GraphQL, run "ergoql serve"/],
  [['load', 'zoo.ttl', '--store', 'pets.ttl'], /pets\.ttl: The store must be a folder/],
  [['export', '--store', 'nowhere'], /nowhere: This folder holds no store/],
  [['export', 'pets.ttl', '-o', 'no/out.rules'], /no\/out\.rules: Cannot write the file/],
])('refuses %j, and makes no store', async (args, message) => {
  const folder = folderWith(FILES);
  expectRefusal(await ergoql(folder, ...args), message);
  expect(readdirSync(folder).sort()).toEqual(Object.keys(FILES).sort());
});

describe.each(STORES)('on the $name store', ({ fresh }) => {
  test('a failed load leaves the store as it was', async () => {
    const folder = folderWith({ ...FILES, 'good.ttl': `${PREFIXES}:fido a :Dog .` });
    const place = String(await fresh());
    const load = (...args: string[]): Promise<Run> => ergoql(folder, 'load', ...args, '-s', place);
    expect((await load('zoo.ttl', 'pets.ttl')).status).toBe(0);

    expectRefusal(await load('good.ttl', 'broken.ttl'), /broken\.ttl:900:/);
    expectRefusal(await load('good.ttl', 'typed.ttl'), /typed\.ttl:900:\d+: .*forty/);
    expectRefusal(await load('good.ttl', 'cut.ttl.gz'), /cut\.ttl\.gz/);
    expectRefusal(await load('good.ttl', 'clash.ttl'), /inconsistent.*DisjointClasses\(Cat Dog\)/s);
    expectRefusal(await load('good.ttl', '--closed', 'Catt'), /Did you mean "Cat"\?/);
    expectRefusal(await load('--drop', join('old', 'pets.ttl')), /no such file\. Did you mean/);

    const store = await openStore(place);
    onTestFinished(() => store.close());
    expect(await factsIn(store)).toEqual(['Cat(tom)', 'Dog(rex)', 'nick(tom, "Tommy"@en)']);
    expect(await store.sources()).toHaveLength(2);
  });
});

test('refuses a busy port', async () => {
  const { port } = await listening();
  const run = await ergoql(folderWith(ZOO), 'serve', 'zoo.ttl', '--port', String(port));
  expectRefusal(run, new RegExp(`127.0.0.1:${port}: the port is in use`));
});

test('says that Neo4j is down, and shows no password', async () => {
  const { port } = await listening();
  const config = `store: { url: 'bolt://127.0.0.1:${port}', user: neo4j, password: sesame }`;
  const run = await ergoql(folderWith({ 'ergoql.yaml': config }), 'check');
  expectRefusal(run, new RegExp(`Neo4j.*127.0.0.1:${port}`));
  expect(run.stderr).not.toContain('sesame');
});

test.skipIf(!NEO4J_URL)(
  'says that Neo4j refuses the password, and hides it',
  async ({ skip }) => {
    const server = await launchNeo4j(0, { locked: true });
    if (!server) return skip('This machine cannot start a Neo4j of its own.');
    onTestFinished(server.stop);
    const env = { ERGOQL_STORE: server.url, NEO4J_USERNAME: 'neo4j', NEO4J_PASSWORD: 'sesame' };
    const run = await finished(start(folderWith(ZOO), ['load', 'zoo.ttl'], env));
    expectRefusal(run, /refused the user name or password/);
    expect(run.stderr).not.toContain('sesame');
  },
  400_000,
);
