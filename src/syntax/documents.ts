import { createHash } from 'node:crypto';
import type { Fact } from '../logic/facts.js';
import type { Iri } from '../logic/terms.js';
import { mergeTheories, type Theory } from '../logic/theory.js';
import { FALLBACK_NAMESPACE } from '../logic/vocabulary.js';
import { Draft } from './draft.js';
import { type File, listFiles, openFile } from './files.js';
import { parserFor, type Syntax, syntaxOf } from './formats.js';
import { Imports } from './imports.js';
import { Kinds } from './kinds.js';
import { readNamed } from './named.js';
import type { Document, Reading, ReadOptions, StoredDocument } from './reading.js';

/** Raise it when the same files come to be read differently, so that stores read them again. */
const READER_VERSION = 1;
const NOTE = 'reading';

/** What the store remembers of the last reading. */
interface Memory {
  /** Names the digests that it vouches for, so it is harmless if their load failed. */
  readonly stamp?: string;
  readonly warnings?: readonly string[];
  /** Every default namespace so far. */
  readonly namespaces: readonly Iri[];
}

interface Entry {
  readonly file: File;
  /** The store's version, if it came from the same bytes. */
  readonly stored?: StoredDocument;
  syntax?: Syntax;
  draft?: Draft;
}

/** Reads files and folders, in any of the syntaxes, as one knowledge base. */
export async function readDocuments(
  paths: readonly string[],
  options: ReadOptions = {},
): Promise<Reading> {
  const warnings = new Set<string>();
  const { entries, unresolved } = await gather(paths, options, (text) => warnings.add(text));
  const result = (documents: StoredDocument[], changed: Document[]): Reading => {
    const theory = mergeTheories(documents.map((document) => document.theory));
    const prefixes = { ...theory.prefixes, ...options.prefixes };
    return {
      documents,
      changed,
      theory: { ...theory, prefixes },
      warnings: [...warnings, ...unresolved],
    };
  };

  const stored = entries.flatMap((entry) => entry.stored ?? []);
  const last: Memory = JSON.parse((await options.store?.readNote(NOTE)) ?? '{"namespaces":[]}');
  if (entries.length === 0) return result([], []);
  if (stored.length === entries.length && last.stamp === stampOf(stored, options)) {
    for (const message of last.warnings ?? []) warnings.add(message);
    return result(stored, []);
  }

  for (const entry of entries) await scan(entry, options);
  const documents = await interpret(entries, options, last.namespaces);

  const changed = documents.filter(({ digest }, index) => digest !== entries[index].stored?.digest);
  const reading = result(documents, changed);
  const memory: Memory = {
    stamp: stampOf(documents, options),
    warnings: [...warnings],
    namespaces: [
      ...new Set([...last.namespaces, reading.theory.prefixes[''] ?? FALLBACK_NAMESPACE]),
    ],
  };
  await options.store?.writeNote(NOTE, JSON.stringify(memory));
  return reading;
}

/** Opens the files, and those that their catalogs give for their imports. */
async function gather(
  paths: readonly string[],
  options: ReadOptions,
  warn: (message: string) => void,
): Promise<{ entries: Entry[]; unresolved: string[] }> {
  const sources = new Map((await options.store?.sources())?.map((source) => [source.id, source]));
  const entries = new Map<string, Entry>();
  const imports = new Imports(options.background?.names ?? []);
  for (let next = await listFiles(paths); next.length > 0; next = await imports.fromCatalogs()) {
    for (const path of next) {
      const file = await openFile(path, options, warn);
      if (entries.has(file.id)) continue;
      const source = sources.get(file.id);
      const entry: Entry = {
        file,
        stored: source?.digest.startsWith(file.hash) ? source : undefined,
      };
      entries.set(file.id, entry);
      if (!entry.stored) await scan(entry, options);
      imports.add(file, entry.stored?.theory ?? entry.draft?.content);
    }
  }
  return { entries: [...entries.values()], unresolved: imports.unresolved() };
}

async function scan(entry: Entry, options: ReadOptions): Promise<void> {
  if (entry.syntax) return;
  entry.syntax = await syntaxOf(entry.file);
  if (entry.syntax === 'rules' || entry.syntax === 'table') return;
  const parser = await parserFor(entry.syntax);
  entry.draft = await Draft.scan(entry.file, parser, options.onProgress);
}

/** OWL and RDF come first: rules and tables use their names. */
async function interpret(
  entries: readonly Entry[],
  options: ReadOptions,
  pastNamespaces: readonly Iri[],
): Promise<Document[]> {
  const drafts = entries.flatMap((entry) => entry.draft ?? []);
  const kinds = new Kinds();
  if (options.background) kinds.learn(options.background);
  Draft.settle(drafts, kinds);
  const filesIn = (syntax: Syntax): File[] =>
    entries.filter((entry) => entry.syntax === syntax).map((entry) => entry.file);
  const named = await readNamed(filesIn('rules'), filesIn('table'), drafts, {
    ...options,
    pastNamespaces,
  });

  return entries.map(({ file, draft }) => {
    for (const message of draft?.content.warnings ?? []) file.warn(message);
    const read = named.get(file);
    const theory: Theory = read?.theory ?? (draft as Draft).content.theory;
    const facts = (): AsyncIterable<readonly Fact[]> => (read ?? (draft as Draft)).facts();
    // Which assertions of an OWL file are facts shows in its theory.
    const outcome = digestOf([READER_VERSION, theory, read?.factsDigest, options.encoding]);
    return { id: file.id, digest: `${file.hash}-${outcome}`, theory, facts };
  });
}

function stampOf(documents: readonly StoredDocument[], options: ReadOptions): string {
  const { prefixes, background, unstratified, encoding, csv } = options;
  const files = documents.map(({ id, digest }) => [id, digest]);
  return digestOf([READER_VERSION, files, prefixes, background, unstratified, encoding, csv]);
}

function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);
}
