import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readConfig } from '../../src/server/config.js';
import { parseOptions } from '../../src/server/options.js';
import { folderWith } from '../support/folders.js';

test('fills in defaults, and takes its own result again', () => {
  const options = parseOptions({ ontology: 'zoo.ttl', limits: { rate: false } });
  expect(options).toMatchObject({
    ontology: ['zoo.ttl'],
    data: [],
    uniqueNames: true,
    limits: { rate: false, timeoutMs: 30_000 },
  });
  expect(parseOptions(options)).toEqual(options);
});

test.each<[unknown, string]>([
  [{ minimise: [] }, 'The option "minimise" is unknown. Did you mean "minimize"?'],
  [{ limits: { timeoutMS: 1 } }, '"limits.timeoutMS" is unknown. Did you mean "timeoutMs"?'],
  [{ store: { url: 'bolt://h', pasword: '' } }, '"store.pasword" is unknown. Did you mean'],
  [{ store: { uri: 'bolt://h' } }, '"store.uri" is unknown. Did you mean "url"?'],
  [{ store: 7 }, '"store" must be a folder, a Neo4j URL, or a map with a url.'],
  [{ limits: { rate: -1 } }, '"limits.rate" must be a positive number, or false for no limit.'],
  [{ prefer: ['A', 'B'] }, '"prefer.0" must be a pair of classes, such as [A, B].'],
  [{ repairs: 'ar' }, '"repairs" must be AR, IAR or BRAVE.'],
  [{ auth: null }, '"auth" must be a map with roles, or false.'],
  [{ auth: { role: {} } }, '"auth.role" is unknown. Did you mean "roles"?'],
  [{ auth: { roles: { a: { hid: [] } } } }, '"auth.roles.a.hid" is unknown. Did you mean "hide"?'],
  [{ auth: { roles: { guest: {} }, anonymous: 'gest' } }, 'role "gest". Did you mean "guest"?'],
  [{ auth: { roles: {}, jwt: {} } }, '"auth.jwt" needs either "secret" or "jwks".'],
  [{ auth: { roles: {}, jwt: { jwks: 'https://id.example/keys' } } }, 'needs "audience"'],
  [{ auth: { roles: {}, jwt: { jwks: 'http://id.example', audience: 'a' } } }, 'an https URL'],
  [{ http: { origins: 'https://app.example/' } }, '"http.origins.0" must be an origin'],
  [{ data: [1] }, '"data.0" must be a text.'],
  ['zoo.ttl', 'The options must be a map of keys to values.'],
])('refuses %j', (input, message) => {
  expect(() => parseOptions(input)).toThrow(message);
});

const CONFIG = '# Größe\r\nontology: [../Größe.ttl]\r\nclosed:\r\nstore: db\r\n';

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${CONFIG}`)],
  ['UTF-16', Buffer.from(`\ufeff${CONFIG}`, 'utf16le')],
  ['Windows-1252', Buffer.from(CONFIG, 'latin1')],
])('reads a file in %s, with paths relative to it', async (_, bytes) => {
  const folder = folderWith({ 'conf/ergoql.yaml': bytes });
  expect(await readConfig(join(folder, 'conf/ergoql.yaml'))).toMatchObject({
    ontology: [join(folder, 'Größe.ttl')],
    closed: [],
    store: join(folder, 'conf/db'),
  });
});

test.each([
  ['data: []\nlimits:\n  rate: 1\n  maxDeph: 3\n', ':4:3: The option "limits.maxDeph" is unknown.'],
  ['data:\n  - a.ttl\n  - 7\n', ':3:5: The option "data.1" must be a text.'],
  ['data: []\ndata: []\n', ':2:1: Map keys must be unique.'],
  ['data: *nothing\n', ': Unresolved alias'],
])('points into %j', async (text, message) => {
  const file = join(folderWith({ 'ergoql.yaml': text }), 'ergoql.yaml');
  await expect(readConfig(file)).rejects.toThrow(file + message);
});
