import { readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { open } from 'lmdb';
import { expect, onTestFinished, test } from 'vitest';
import type { Fact } from '../../src/logic/facts.js';
import { BLOCK_ROWS } from '../../src/store/blocks.js';
import { LOG_LENGTH } from '../../src/store/embedded/medium.js';
import { openStore } from '../../src/store/open.js';
import type { Store } from '../../src/store/store.js';
import { folderWith } from '../support/folders.js';
import { EVERY_KIND, edit, fact, factsIn, NS, shown, shownDelta, source, typed } from './facts.js';

async function opened(folder?: string): Promise<Store> {
  const store = await openStore(folder);
  onTestFinished(() => store.close());
  return store;
}

function chain(length: number): Fact[] {
  return Array.from({ length }, (_, n) => fact('next', `n${n}`, `n${n + 1}`));
}

// The fixture stands for the stores that users have. Never write it anew.
test('reads and writes a store of format version 1', async () => {
  const fixture = (name: string): Buffer => readFileSync(new URL(name, import.meta.url));
  const folder = folderWith({ 'facts.mdb': gunzipSync(fixture('fixtures/format-1.mdb.gz')) });
  const expected: string[] = JSON.parse(
    gunzipSync(fixture('fixtures/format-1.json.gz')).toString(),
  );
  const store = await opened(folder);
  const snapshot = await store.snapshot();
  expect(await factsIn(snapshot)).toEqual(expected);
  expect(snapshot.revision).toBe(2);
  const delta = { added: ['Cat(kit)'], removed: ['Cat(tom)'] };
  expect(shownDelta(await snapshot.changesSince(1))).toEqual(delta);
  expect(await store.sources()).toMatchObject([{ id: 'zoo.rules', digest: 'v1' }]);
  expect(await store.readNote('key')).toBe('text');

  await store.load({ add: [], drop: ['zoo.rules'] });
  expect(await factsIn(await opened(folder))).toEqual(['Cat(kit)']);
});

test('refuses a newer format, and leaves it as it is', async () => {
  const folder = folderWith();
  const path = join(folder, 'facts.mdb');
  const db = open({ path, encoding: 'binary' });
  await db.put('format', Buffer.from('2'));
  await db.close();
  const before = readFileSync(path);
  await expect(openStore(folder)).rejects.toMatchObject({
    code: 'BAD_INPUT',
    message: `${folder}: The store has format version 2, and this ergoql reads version 1. Upgrade ergoql, or choose another store.`,
  });
  expect(readFileSync(path).equals(before)).toBe(true);
});

test('refuses a file that is no store, or only part of one', async () => {
  const garbage = folderWith({ 'facts.mdb': 'Dear diary' });
  await expect(openStore(garbage)).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });

  const folder = folderWith();
  const store = await opened(folder);
  await store.load({ add: [source('a', chain(20_000))], drop: [] });
  await store.close();
  const path = join(folder, 'facts.mdb');
  truncateSync(path, Math.floor(statSync(path).size / 2));
  await expect(openStore(folder)).rejects.toThrow(/cut short/);
});

test('takes a folder with a dot in its name, and refuses a file or a strange URL', async () => {
  const folder = folderWith({ file: '' });
  await opened(join(folder, 'deep/store.db'));
  expect(statSync(join(folder, 'deep/store.db')).isDirectory()).toBe(true);
  await expect(openStore(join(folder, 'file'))).rejects.toThrow(/must be a folder/);
  await expect(openStore('http://ann:secret@localhost')).rejects.toThrow(
    "The store's URL must start with neo4j:// or bolt://, not http://.",
  );
});

test('is unavailable once closed', async () => {
  const store = await opened(folderWith());
  await store.close();
  await expect(store.snapshot()).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
});

test('an old snapshot stays as it was, and shares the relations that did not change', async () => {
  const folder = folderWith();
  const [store, replica] = [await opened(folder), await opened(folder)];
  await store.load({ add: [source('a', EVERY_KIND)], drop: [] });
  const before = [await store.snapshot(), await replica.snapshot()];
  await edit(store, [fact('Cat', 'kit')], [fact('Cat', 'tom')]);
  const after = [await store.snapshot(), await replica.snapshot()];
  for (const side of [0, 1]) {
    expect(await factsIn(before[side])).toEqual(shown(EVERY_KIND));
    expect(await after[side].tuples(`${NS}owns/2`)).toBe(await before[side].tuples(`${NS}owns/2`));
  }
});

test('edits a relation of many blocks', async () => {
  const folder = folderWith();
  const facts = chain(BLOCK_ROWS * 3 + 1);
  const store = await opened(folder);
  await store.load({ add: [source('a', facts.slice(0, BLOCK_ROWS * 2))], drop: [] });
  await edit(store, facts.slice(BLOCK_ROWS));
  const goes = (_: Fact, n: number): boolean => n < BLOCK_ROWS || n % 1000 === 0;
  await edit(store, [], facts.filter(goes));
  const rest = shown(facts.filter((item, n) => !goes(item, n)));
  expect(await factsIn(store)).toEqual(rest);
  expect(await factsIn(await opened(folder))).toEqual(rest);
});

test('spells a value as the facts do now, whatever was asked, tried or removed', async () => {
  const store = await opened();
  const age = (text: string): Fact => fact('age', 'tom', typed(text, 'decimal'));
  const spelled = async (): Promise<unknown> => {
    const snapshot = await store.snapshot();
    return snapshot.dictionary.decodeRow((await snapshot.tuples(`${NS}age/2`)).slice(1));
  };
  (await store.snapshot()).dictionary.encode(typed('3', 'integer'));
  await edit(store, [age('3.0')]);
  const plan = async () => ({ add: [age('3.00')], remove: [age('3')] });
  await store.change({ plan, dryRun: true });
  expect(await spelled()).toEqual([typed('3.0', 'decimal')]);
  await store.change({ plan });
  expect(await spelled()).toEqual([typed('3.00', 'decimal')]);
});

test('the log is bounded', async () => {
  const store = await opened();
  for (const link of chain(LOG_LENGTH + 1)) await edit(store, [link]);
  const snapshot = await store.snapshot();
  expect((await snapshot.changesSince(1))?.added).toHaveLength(LOG_LENGTH);
  expect(await snapshot.changesSince(0)).toBeUndefined();
});

test('a slow load gets its turn among quick writes', async () => {
  const folder = folderWith();
  const [store, rival] = [await opened(folder), await opened(folder)];
  let loading = true;
  const accept = (): Promise<void> => sleep(30);
  const load = store.load({ add: [source('a', chain(3))], drop: [], accept }).finally(() => {
    loading = false;
  });
  let writes = 0;
  for (; loading; await sleep(1)) await edit(rival, [fact('Cat', `c${writes++}`)]);
  await load;
  expect(await factsIn(store)).toHaveLength(writes + 3);
});
