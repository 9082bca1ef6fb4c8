import type { Fact, Predicate } from '../logic/facts.js';
import type { Sorts } from '../logic/signature.js';
import type { Theory } from '../logic/theory.js';
import type { IndividualsCalled, Prefixes } from './names.js';

export interface StoredDocument {
  readonly id: string;
  /** Covers the file's bytes, and whatever other files and options made of them. */
  readonly digest: string;
  readonly theory: Theory;
}

export interface Document extends StoredDocument {
  /** May be called again. */
  facts(): AsyncIterable<readonly Fact[]>;
}

/** What reading needs of a store. A `Store` fits. */
export interface Shelf {
  sources(): Promise<readonly StoredDocument[]>;
  snapshot(): Promise<{
    readonly predicates: ReadonlyMap<Predicate, Sorts>;
    readonly individualsCalled: IndividualsCalled;
  }>;
  readNote(key: string): Promise<string | undefined>;
  writeNote(key: string, text: string): Promise<void>;
}

/** Settles what a CSV or TSV file leaves open. */
export interface TableOptions {
  readonly separator?: string;
  readonly decimal?: '.' | ',';
  readonly dates?: 'DMY' | 'MDY';
  /** The earliest year that two digits may mean. */
  readonly firstYear?: number;
  /** Names of columns to leave out. */
  readonly ignore?: readonly string[];
}

export interface ReadOptions {
  /** With a store, nothing is parsed while the files and options are those of the last reading. */
  readonly store?: Shelf;
  /** They override the files' own in rules and tables. */
  readonly prefixes?: Prefixes;
  /** Declarations that hold besides the files', such as those of stored files that are not listed. */
  readonly background?: Theory;
  /** Lets `not` be recursive, as a resilient program may. */
  readonly unstratified?: boolean;
  /** For files that are not Unicode and do not declare their encoding. */
  readonly encoding?: string;
  readonly csv?: TableOptions;
  /** A file's id in the store, given its absolute path. Default: that path. */
  readonly idOf?: (path: string) => string;
  /** Called now and then while a file is first scanned. */
  readonly onProgress?: (file: string, facts: number) => void;
}

export interface Reading {
  /** Every file in order, with those that folders and catalogs brought. */
  readonly documents: readonly StoredDocument[];
  /** Those that the store lacks, or holds in another version: the `add` of a load. */
  readonly changed: readonly Document[];
  /** Of all the documents, with the prefixes of the options. */
  readonly theory: Theory;
  /** Sentences for the user, such as on an unresolved import. */
  readonly warnings: readonly string[];
}
