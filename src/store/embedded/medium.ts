import type { Patch } from '../memory.js';
import type { Delta, Source } from '../store.js';

/** How many revisions the change log reaches back. */
export const LOG_LENGTH = 1000;

/** A larger change is not logged, as a load is not: readers start afresh after it. */
export const MAX_LOGGED_FACTS = 10_000;

/** One step from a revision to the next. */
export interface Commit {
  readonly revision: number;
  readonly patch: Patch;
  readonly logged?: Delta;
  readonly dropSources?: readonly string[];
  readonly addSources?: readonly Source[];
}

/** Where an embedded store keeps what it must remember. */
export interface Medium {
  /** What others have written since this medium was last read or written, if anything. */
  news(): { readonly revision: number; readonly patch: Patch } | undefined;
  /** False, with nothing written, if another writer has taken the revision. */
  commit(commit: Commit): boolean;
  /** The change that led to a revision. */
  logged(revision: number): Delta | undefined;
  sources(): Source[];
  readNote(key: string): string | undefined;
  writeNote(key: string, text: string): void;
  close(): Promise<void>;
}

/** Keeps nothing past the process, so it costs nothing to open and leaves nothing behind. */
export class TemporaryMedium implements Medium {
  readonly #log = new Map<number, Delta>();
  readonly #sources = new Map<string, Source>();
  readonly #notes = new Map<string, string>();

  news(): undefined {
    return undefined;
  }

  commit({ revision, logged, dropSources = [], addSources = [] }: Commit): boolean {
    if (logged) this.#log.set(revision, logged);
    this.#log.delete(revision - LOG_LENGTH);
    for (const id of dropSources) this.#sources.delete(id);
    for (const source of addSources) this.#sources.set(source.id, source);
    return true;
  }

  logged(revision: number): Delta | undefined {
    return this.#log.get(revision);
  }

  sources(): Source[] {
    return [...this.#sources.values()];
  }

  readNote(key: string): string | undefined {
    return this.#notes.get(key);
  }

  writeNote(key: string, text: string): void {
    this.#notes.set(key, text);
  }

  async close(): Promise<void> {}
}
