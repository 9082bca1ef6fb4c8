import { createHash } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { createGunzip } from 'node:zlib';
import { badInput, ErgoqlError } from '../logic/errors.js';
import { decode } from './encoding.js';
import { EXTENSIONS, extensionOf } from './formats.js';
import { blanksOf, type Input } from './input.js';
import { FREE_EXPANSION, MAX_GZIP_RATIO } from './limits.js';
import type { ReadOptions } from './reading.js';

export interface File extends Input {
  readonly id: string;
  /** Of its bytes. */
  readonly hash: string;
}

export const CATALOG = 'catalog-v001.xml';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EACCES: 'Permission to read it was denied.',
  EISDIR: 'This is a folder, where a file is expected.',
};

/** Replaces each folder by the files under it that have a known extension, in order of name. */
export async function listFiles(paths: readonly string[]): Promise<string[]> {
  const files: string[] = [];
  const visited = new Set<string>();
  const visit = async (folder: string): Promise<void> => {
    if (visited.size === visited.add(await realpath(folder)).size) return;
    for (const name of (await readdir(folder)).sort()) {
      if (/^(\.|~\$|node_modules$)/.test(name) || name === CATALOG) continue;
      const path = join(folder, name);
      if ((await stat(path).catch(() => undefined))?.isDirectory()) await visit(path);
      else if (EXTENSIONS.has(extensionOf(name))) files.push(path);
    }
  };
  for (const path of paths) {
    const before = files.length + visited.size;
    const count = files.length;
    try {
      if ((await stat(path)).isDirectory()) await visit(path);
      else files.push(path);
    } catch (error) {
      throw unreadable(error, path);
    }
    if (files.length === count && files.length + visited.size > before) {
      const known = [...EXTENSIONS.keys()].join(', ');
      throw badInput(`This folder has no file with a known extension (${known}).`, { file: path });
    }
  }
  return files;
}

export async function openFile(
  file: string,
  options: ReadOptions,
  warn: (message: string) => void,
): Promise<File> {
  const path = resolve(file);
  const id = options.idOf?.(path) ?? path;
  const hash = createHash('sha256');
  let bytes: () => AsyncIterable<Buffer>;
  try {
    const opened = await stat(path);
    // A pipe gives its bytes once only.
    const piped = opened.isFile() ? undefined : await readFile(path);
    bytes = () => (piped ? Readable.from([piped]) : unchangedBytes(file, opened));
    for await (const chunk of bytes()) hash.update(chunk);
  } catch (error) {
    throw unreadable(error, file);
  }
  const warnOfFile = (message: string): void => warn(`${file}: ${message}`);
  return {
    file,
    id,
    hash: hash.digest('hex').slice(0, 32),
    base: pathToFileURL(path).href,
    blanks: blanksOf(id),
    text: () =>
      decode(unzipped(bytes(), file), { file, encoding: options.encoding, warn: warnOfFile }),
    warn: warnOfFile,
  };
}

/** A file is read several times, and each pass must see the same bytes. */
async function* unchangedBytes(file: string, opened: Stats): AsyncGenerator<Buffer> {
  yield* createReadStream(file);
  const now = await stat(file);
  if (now.size !== opened.size || now.mtimeMs !== opened.mtimeMs) {
    throw badInput('The file changed while it was being read. Try again.', { file });
  }
}

/** Tells gzip by its first bytes, whatever the file is called. */
async function* unzipped(chunks: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  const iterator = chunks[Symbol.asyncIterator]();
  try {
    const first = await iterator.next();
    if (first.done) return;
    const all = async function* (): AsyncGenerator<Buffer> {
      for (let step: IteratorResult<Buffer> = first; !step.done; step = await iterator.next()) {
        yield step.value;
      }
    };
    if (first.value[0] !== 0x1f || first.value[1] !== 0x8b) return yield* all();
    const gunzip = createGunzip({ chunkSize: 1 << 16 });
    let size = 0;
    // An error on either side destroys the stream, and so reaches this loop.
    for await (const chunk of pipeline(all, gunzip, () => {})) {
      size += chunk.length;
      if (size > FREE_EXPANSION && size > MAX_GZIP_RATIO * gunzip.bytesWritten) {
        throw badInput(`It unpacks to over the limit of ${MAX_GZIP_RATIO} times its size.`, {
          file,
        });
      }
      yield chunk;
    }
  } catch (error) {
    throw unreadable(error, file);
  } finally {
    await iterator.return?.();
  }
}

function unreadable(error: unknown, file: string): unknown {
  if (error instanceof ErgoqlError || !(error instanceof Error) || !('code' in error)) return error;
  const code = String(error.code);
  if (code.startsWith('Z_'))
    return badInput(`The gzip data is damaged: ${error.message}.`, { file });
  return badInput(CAUSES[code] ?? `It cannot be read: ${error.message}`, { file });
}
