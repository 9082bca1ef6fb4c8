import { createWriteStream, existsSync, statSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { badInput } from '../../logic/errors.js';
import { printFact } from '../../logic/print.js';
import type { Iri } from '../../logic/terms.js';
import { type Log, planLoad } from '../../server/sources.js';
import { isUrl, openStore } from '../../store/open.js';
import type { Snapshot } from '../../store/store.js';
import { type Flags, holdsStore, optionsFor } from '../settings.js';
import { counted, print, terminalLog } from '../terminal.js';

interface ExportFlags extends Flags {
  readonly output?: string;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: IRIs exclude exactly these
const NOT_IN_IRI = /[\u0000- <>"{}|\\^`]/g;

/** Neither changes a store nor reasons, so it can rescue the facts of an inconsistent one. */
export async function exportFacts(files: string[], flags: ExportFlags): Promise<void> {
  const options = await optionsFor(files, flags, 'read');
  if (typeof options.store === 'string' && !isUrl(options.store) && !holdsStore(options.store)) {
    throw badInput('This folder holds no store.', { file: options.store });
  }
  const log = terminalLog(flags);
  const store = await openStore(options.store);
  try {
    // An attached graph keeps files in memory only, and takes names and datatypes from them.
    const isAttached = typeof options.store === 'object' && options.store.layout !== undefined;
    if (options.store === undefined || isAttached)
      await store.load(await planLoad(store, options, log));
    const chunks = textOf(await store.snapshot(), log);
    if (flags.output !== undefined) await writeWhole(flags.output, chunks);
    else for await (const chunk of chunks) await print(chunk);
  } finally {
    await store.close();
  }
}

/** Every name is a full IRI, so that the text means the same beside any ontology. */
async function* textOf(snapshot: Snapshot, log: Log): AsyncIterable<string> {
  let count = 0;
  for await (const batch of snapshot.facts()) {
    yield batch.map((fact) => `${printFact(fact, inBrackets)}.\n`).join('');
    count += batch.length;
    log.progress?.(`Exporting: ${counted(count, 'fact')}`);
  }
}

function inBrackets(iri: Iri): string {
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `<${iri.replace(NOT_IN_IRI, escaped)}>`;
}

/** A failed export must not leave half a file in place of an earlier, whole one. */
async function writeWhole(file: string, chunks: AsyncIterable<string>): Promise<void> {
  const isSpecial = existsSync(file) && !statSync(file).isFile();
  const draft = isSpecial ? file : `${file}.${process.pid}.part`;
  try {
    const output = createWriteStream(draft, { flush: !isSpecial });
    if (file.endsWith('.gz')) await pipeline(chunks, createGzip(), output);
    else await pipeline(chunks, output);
    if (!isSpecial) await rename(draft, file);
  } catch (error) {
    if (!isSpecial) await rm(draft, { force: true }).catch(() => {});
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw badInput(`Cannot write the file: ${error.message.split(',')[0]}.`, { file });
  }
}
