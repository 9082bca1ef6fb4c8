import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { badInput, type Position } from '../logic/errors.js';
import { isUrl } from '../store/open.js';
import { decodeText } from '../syntax/encoding.js';
import { type OptionPath, type Options, parseOptions } from './options.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'No such file.',
  EISDIR: 'This is a folder, not a configuration file.',
  EACCES: 'This user may not read the file.',
};

/** Reads an `ergoql.yaml`. Its paths are relative to its own folder. */
export async function readConfig(file: string): Promise<Options> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw badInput(CAUSES[error.code ?? ''] ?? error.message, { file });
  });
  const lineCounter = new LineCounter();
  const document = parseDocument(await decodeText(bytes, { file }), {
    lineCounter,
    prettyErrors: false,
  });
  const positionAt = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  const [fault] = document.errors;
  if (fault) throw badInput(`${fault.message}.`, positionAt(fault.pos[0]));

  const options = parseOptions(valueIn(document, file), (path) =>
    positionAt(offsetOf(document, path)),
  );
  const inFolder = (path: string): string => resolve(dirname(file), path);
  const { ontology, data, rules, store } = options;
  return {
    ...options,
    ontology: ontology.map(inFolder),
    data: data.map(inFolder),
    rules: rules.map(inFolder),
    store: typeof store === 'string' && !isUrl(store) ? inFolder(store) : store,
  };
}

function valueIn(document: Document, file: string): unknown {
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    // An alias with no anchor, or so many aliases that they would fill the memory.
    throw badInput(`${(error as Error).message}.`, { file });
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  // A key whose entries are all commented out says nothing, but an empty `auth` is a mistake.
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, key === 'auth' ? item : (item ?? undefined)]),
  );
}

/** Where the last key of the path that the file has stands. */
function offsetOf(document: Document, path: OptionPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step)
      : undefined;
    const item = isSeq(node) ? node.items[Number(step)] : undefined;
    const shown = pair?.key ?? item;
    if (!isNode(shown)) break;
    offset = shown.range?.[0] ?? offset;
    node = pair?.value ?? item;
  }
  return offset;
}
