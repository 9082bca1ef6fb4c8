import type { Reading, ReadOptions } from './reading.js';

/** Reads files and folders, in any of the syntaxes, as one knowledge base. */
export declare function readDocuments(
  paths: readonly string[],
  options?: ReadOptions,
): Promise<Reading>;
