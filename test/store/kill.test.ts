import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { openStore } from '../../src/store/open.js';
import { folderWith } from '../support/folders.js';
import { randomFrom } from './facts.js';

const WRITER = fileURLToPath(new URL('writer.mjs', import.meta.url));
const LOAD_SIZE = 5000;

interface Acknowledged {
  readonly kind: string;
  readonly id: string;
  readonly revision: number;
}

/** Kills some milliseconds after some acknowledgements, so that a slow machine gets as far. */
async function writeUntilKilled(
  folder: string,
  name: string,
  { writes, ms }: { writes: number; ms: number },
): Promise<Acknowledged[]> {
  const child = spawn(process.execPath, [WRITER, folder, name, String(LOAD_SIZE)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
    const isDue = output.split('\n').length - 2 >= writes;
    if (isDue) setTimeout(() => child.kill('SIGKILL'), ms);
  });
  expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
  const lines = output.split('\n').slice(1, -1);
  return lines.map((line) => {
    const [kind, id, revision] = line.split(' ');
    return { kind, id, revision: Number(revision) };
  });
}

async function expectWhole(folder: string, acknowledged: readonly Acknowledged[]): Promise<void> {
  const store = await openStore(folder);
  const snapshot = await store.snapshot();
  const [file] = await store.sources();
  await store.close();
  const column = async (key: string, width = 1): Promise<unknown[]> => {
    const codes = (await snapshot.tuples(key)).filter((_, at) => at % width === 0);
    return Array.from(codes, (code) => snapshot.dictionary.decode(code)).sort();
  };

  const written = await column('urn:Left/1');
  const stored = new Set(written);
  expect(acknowledged.filter(({ kind, id }) => kind === 'write' && !stored.has(id))).toEqual([]);
  expect(acknowledged.filter(({ revision }) => revision > snapshot.revision)).toEqual([]);
  expect(await column('urn:Right/1')).toEqual(written);
  expect(await column('urn:Token/1')).toHaveLength(Math.min(1, written.length));

  if (acknowledged.some(({ kind }) => kind === 'load')) expect(file).toBeDefined();
  expect(await column('urn:row/2', 2)).toEqual(file ? Array(LOAD_SIZE).fill(file.digest) : []);
}

test('50 kills of rival writers lose no acknowledged write, and leave none half stored', async () => {
  const folder = folderWith();
  const below = randomFrom(1);
  const acknowledged: Acknowledged[] = [];
  for (let round = 0; round < 25; round++) {
    const rivals = ['a', 'b'].map((side) =>
      writeUntilKilled(folder, side + round, { writes: below(6), ms: below(50) }),
    );
    acknowledged.push(...(await Promise.all(rivals)).flat());
    await expectWhole(folder, acknowledged);
  }
  expect(new Set(acknowledged.map(({ kind }) => kind))).toEqual(new Set(['write', 'load']));
}, 400_000);
