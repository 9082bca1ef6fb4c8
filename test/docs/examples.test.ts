import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'vitest';
import { blocksOf } from './blocks.js';
import { Reader } from './reader.js';

const inRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const PAGES = ['README.md', ...readdirSync(inRoot('docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, blocks: blocksOf(readFileSync(inRoot(path), 'utf8')) }))
  .filter(({ blocks }) => blocks.length > 0);

test.concurrent.for(PAGES)('the examples of $path work', async ({ path, blocks }, context) => {
  const folder = mkdtempSync(join(tmpdir(), 'ergoql-docs-'));
  const reader = new Reader(folder, context.expect);
  context.onTestFinished(async () => {
    await reader.close();
    rmSync(folder, { recursive: true });
  });
  for (const source of ['examples/supply-chain', 'test/docs/files'])
    cpSync(inRoot(source), folder, {
      recursive: true,
      filter: (file) => !file.endsWith('.ergoql'),
    });
  for (const block of blocks) {
    await reader.follow(block).catch((error: Error) => {
      error.message = `${path}:${block.line}: ${error.message}`;
      throw error;
    });
  }
});
