import { basename, relative, resolve, sep } from 'node:path';
import { badInput } from '../logic/errors.js';
import { didYouMean } from '../logic/suggest.js';
import { EMPTY_THEORY, mergeTheories, type Theory } from '../logic/theory.js';
import { isUrl } from '../store/open.js';
import type { Load, Source, Store } from '../store/store.js';
import { type Document, readDocuments } from '../syntax/index.js';
import type { RequestEntry } from './http/exchange.js';
import type { Options } from './options.js';

/** Where warnings go. A pino logger fits. */
export interface Log {
  warn(message: string): void;
  /** Told of each request when its response begins. */
  request?(entry: RequestEntry): void;
  /** Told often, during a long load, how far it has come. */
  progress?(message: string): void;
}

/** How to treat the files that the store already holds. */
export interface Loading {
  /** Counts them as listed, so that the listed files add to them. So does listing no file at all. */
  readonly keepStored?: boolean;
  /** Paths of those to forget, with their facts. */
  readonly drop?: readonly string[];
}

export interface LoadPlan extends Pick<Load, 'add' | 'drop'> {
  readonly theory: Theory;
  /** The digests of the files that the theory comes from. */
  readonly digests: readonly string[];
}

export function filesOf({ ontology, data, rules }: Options): string[] {
  return [...ontology, ...rules, ...data];
}

/** Compares the listed files with the stored ones, and says what to load. */
export async function planLoad(
  store: Store,
  options: Options,
  log: Log,
  { keepStored, drop: dropPaths = [] }: Loading = {},
): Promise<LoadPlan> {
  const files = filesOf(options);
  const stored = await store.sources();
  const idOf = await identifier(store, options, stored);
  const drop = dropPaths.map((path) => storedId(path, idOf, stored));
  const staying = stored.filter(({ id }) => !drop.includes(id));
  const listed = files.map((path) => idOf(resolve(path)));
  const isListed = (id: string): boolean =>
    listed.some((path) => id === path || id.startsWith(path + sep));
  const keeps = keepStored || files.length === 0;
  const background = keeps ? staying.filter(({ id }) => !isListed(id)) : [];

  const reading = await readDocuments(files, {
    store,
    idOf,
    prefixes: options.prefixes,
    encoding: options.encoding,
    csv: options.csv,
    unstratified: options.resilient !== undefined,
    ...(background.length > 0 && { background: theoryOf(background) }),
    onProgress: (file, facts) => log.progress?.(progressOf('Reading', file, facts)),
  });
  for (const warning of reading.warnings) log.warn(warning);

  const read = new Set(reading.documents.map(({ id }) => id));
  const clash = drop.find((id) => read.has(id));
  if (clash) throw badInput('This file is still listed, so it cannot be dropped.', { file: clash });
  const unlisted = staying.filter(({ id }) => !read.has(id));
  if (!keeps) for (const { id } of unlisted) log.warn(unlistedWarning(id, options));
  const kept = keeps ? unlisted : [];
  const prefixes = { ...EMPTY_THEORY, prefixes: options.prefixes };
  const theories =
    files.length > 0 ? [reading.theory, theoryOf(kept)] : [theoryOf(kept), reading.theory];
  return {
    theory: mergeTheories([prefixes, ...theories]),
    digests: [...reading.documents, ...kept].map(({ digest }) => digest),
    add: reading.changed.map((document) => withProgress(document, log)),
    drop,
  };
}

function theoryOf(sources: readonly Source[]): Theory {
  return mergeTheories(sources.map(({ theory }) => theory));
}

/**
 * A file's id is its absolute path. An embedded store remembers the folders that it has been in,
 * so that a file which moved along with it keeps its id and is not loaded a second time.
 */
async function identifier(
  store: Store,
  { store: option }: Options,
  stored: readonly Source[],
): Promise<(path: string) => string> {
  if (typeof option !== 'string' || isUrl(option)) return (path) => path;
  const home = resolve(option);
  const homes: string[] = JSON.parse((await store.readNote('homes')) ?? '[]');
  if (!homes.includes(home)) await store.writeNote('homes', JSON.stringify([home, ...homes]));
  const ids = new Set(stored.map(({ id }) => id));
  return (path) => {
    const earlier = homes.map((old) => resolve(old, relative(home, path)));
    return [path, ...earlier].find((id) => ids.has(id)) ?? path;
  };
}

function storedId(path: string, idOf: (path: string) => string, stored: readonly Source[]): string {
  const id = idOf(resolve(path));
  const ids = stored.map((source) => source.id);
  if (ids.includes(id)) return id;
  const namesake = ids.find((other) => basename(other) === basename(id));
  const hint = namesake ? ` Did you mean "${namesake}"?` : didYouMean(id, ids);
  throw badInput(`The store holds no such file.${hint}`, { file: path });
}

function unlistedWarning(id: string, { store }: Options): string {
  const address = typeof store === 'object' ? store.url : (store ?? '');
  const place = isUrl(address) ? address.replace(/\/\/.*@/, '//') : resolve(address);
  const command = `ergoql load --drop ${shellWord(id)} --store ${shellWord(place)}`;
  return `${id} is no longer listed, but the store keeps its facts. To drop them, run: ${command}`;
}

function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

function withProgress(document: Document, log: Log): Load['add'][number] {
  const { id, digest, theory } = document;
  async function* facts(): ReturnType<Document['facts']> {
    let count = 0;
    for await (const batch of document.facts()) {
      count += batch.length;
      log.progress?.(progressOf('Loading', id, count));
      yield batch;
    }
  }
  return { id, digest, theory, facts };
}

function progressOf(step: string, file: string, facts: number): string {
  return `${step} ${basename(file)}: ${facts.toLocaleString('en-US')} fact${facts === 1 ? '' : 's'}`;
}
