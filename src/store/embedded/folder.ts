import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { badInput, ErgoqlError } from '../../logic/errors.js';

export const STORE_FILE = 'facts.mdb';

/** Makes the folder if need be, and gives the path of the store's file in it. */
export function prepareFolder(folder: string): string {
  if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw badInput('The store must be a folder, and this is a file.', { file: folder });
  }
  const file = join(folder, STORE_FILE);
  try {
    mkdirSync(folder, { recursive: true });
    for (const path of [folder, file, `${file}-lock`]) {
      if (existsSync(path)) accessSync(path, constants.R_OK | constants.W_OK);
    }
  } catch (error) {
    const cause = (error as Error).message;
    throw new ErgoqlError('STORE_UNAVAILABLE', `Cannot keep a store in ${folder}: ${cause}`);
  }
  return file;
}

const READ_ALL = `const [, lmdb, path] = process.argv;
  for (const _ of require(lmdb).open({ path, noSubdir: true, encoding: 'binary', readOnly: true }).getRange());`;

/**
 * Whether the end of the file is missing, as after a broken copy. Reading a mapped page that is not
 * there kills the process, and a sound file may lack its last pages if they are free. So a file
 * that looks short is read by a process that can be spared.
 */
export function isCutShort(file: string, expectedBytes: number): boolean {
  if (statSync(file).size >= expectedBytes) return false;
  const lmdb = createRequire(import.meta.url).resolve('lmdb');
  const probe = spawnSync(process.execPath, ['-e', READ_ALL, lmdb, file], { stdio: 'ignore' });
  return probe.signal === 'SIGBUS' || probe.signal === 'SIGSEGV';
}
