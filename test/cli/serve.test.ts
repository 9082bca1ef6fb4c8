import { once } from 'node:events';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { start, ZOO } from './run.js';

const PATIENTLY = { timeout: 60_000 };

test('--watch reloads, keeps the old schema over a broken file, and logs in JSON', async () => {
  const config = 'ontology: [zoo.ttl]\ndata: [pets.ttl]\n';
  const folder = folderWith({ ...ZOO, 'ergoql.yaml': config });
  const child = start(folder, ['serve', '--watch', '--log', 'json', '--port', '0']);
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const url = String(await once(child.stdout, 'data')).trim();
  const post = async (query: string): Promise<unknown> => {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query }) });
    return response.ok ? (await response.json()).data : response.status;
  };
  const pets = (): Promise<unknown> => post('{ pets { totalCount } }');
  await post('mutation { createCat(id: "kit") { stored } }');

  appendFileSync(join(folder, 'zoo.ttl'), ' :Cat rdfs:subClassOf :Pet .');
  await expect.poll(pets, PATIENTLY).toEqual({ pets: { totalCount: 2 } });

  writeFileSync(join(folder, 'zoo.ttl'), `${ZOO['zoo.ttl']} :Cat rdfs:subClassOf .`);
  await expect.poll(() => log, PATIENTLY).toMatch(/Not reloaded.*zoo.ttl:\d+:\d+/);
  await post('mutation { createCat(id: "max") { stored } }');
  expect(await pets()).toEqual({ pets: { totalCount: 3 } });

  writeFileSync(join(folder, 'zoo.ttl'), `${ZOO['zoo.ttl']} :Dog rdfs:subClassOf :Pet .`);
  await expect.poll(pets, PATIENTLY).toEqual({ pets: { totalCount: 1 } });
  appendFileSync(join(folder, 'ergoql.yaml'), 'auth: { roles: {} }\n');
  await expect.poll(pets, PATIENTLY).toBe(401);

  child.kill('SIGTERM');
  expect(await once(child, 'close')).toEqual([0, null]);
  const entries = log
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(entries).toContainEqual(expect.objectContaining({ level: 'info', operation: 'mutation' }));
});
