import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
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
