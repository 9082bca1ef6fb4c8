import { createHash } from 'node:crypto';
import { type Key, open, type RootDatabase } from 'lmdb';
import { badInput, ErgoqlError } from '../../logic/errors.js';
import type { Block } from '../blocks.js';
import type { MemoryDictionary } from '../dictionary.js';
import { IntList } from '../int-list.js';
import type { Patch } from '../memory.js';
import type { Delta, Source } from '../store.js';
import { isCutShort, prepareFolder } from './folder.js';
import { type Commit, LOG_LENGTH, type Medium } from './medium.js';

export const FORMAT_VERSION = 1;

const TERMS_PER_RECORD = 16_384;

interface Head {
  readonly revision: number;
  /** How many terms and blocks have ever been written, which numbers the next of each. */
  readonly terms: number;
  readonly blocks: number;
}

const EMPTY: Head = { revision: 0, terms: 0, blocks: 0 };

/**
 * An LMDB file. Integers are 32 bits wide and little-endian. Format version 1 has these records:
 *
 *     'format'            JSON: the version
 *     'head'              JSON: `Head`
 *     ['terms', first]    packed texts of the terms numbered from `first`; never changed
 *     ['block', number]   a length, JSON `[relation, owner, size]`, then the rows; never changed
 *     ['source', hash]    JSON: `Source`
 *     ['log', revision]   JSON: the `Delta` that led to the revision
 *     ['note', hash]      JSON: a text
 *
 * A process's dictionary also numbers constants that are never stored, so terms are renumbered on
 * their way in and out.
 */
export class Disk implements Medium {
  readonly #db: RootDatabase<Buffer>;
  #head = EMPTY;
  readonly #blocks = new Map<number, Block>();
  readonly #blockNumbers = new WeakMap<Block, number>();
  readonly #termOfStored = new IntList();
  /** Plus one, so that 0 means not stored. */
  readonly #storedOfTerm = new IntList();

  constructor(
    private readonly folder: string,
    private readonly dictionary: MemoryDictionary,
  ) {
    const path = prepareFolder(folder);
    // With overlapping syncs, a commit would return before the disk has it.
    this.#db = this.#guarded(() =>
      open({ path, noSubdir: true, encoding: 'binary', overlappingSync: false, maxReaders: 1024 }),
    );
    try {
      this.#guarded(() => this.#checkLength(path));
      this.#checkFormat();
    } catch (error) {
      void this.#db.close();
      throw error;
    }
  }

  news(): { revision: number; patch: Patch } | undefined {
    return this.#reading(() => {
      const head = this.#get<Head>('head') ?? EMPTY;
      if (head.revision === this.#head.revision) return undefined;
      this.#readTerms();
      const patch = this.#readBlocks();
      this.#head = head;
      return { revision: head.revision, patch };
    });
  }

  commit(commit: Commit): boolean {
    const { revision, patch } = commit;
    const before = this.#head;
    if (revision !== before.revision + 1) return false;
    const terms = this.#numberTerms(patch.fresh);
    const head = {
      revision,
      terms: before.terms + terms.length,
      blocks: before.blocks + patch.fresh.length,
    };
    let committed = false;
    try {
      committed = this.#writing(() => {
        if ((this.#get<Head>('head') ?? EMPTY).revision !== before.revision) return false;
        this.#writeFacts(terms, patch);
        this.#writeRest(commit);
        this.#put('head', head);
        return true;
      });
    } finally {
      if (committed) this.#adopt(head, terms, patch);
      else for (const term of terms) this.#storedOfTerm.set(term, 0);
    }
    return committed;
  }

  logged(revision: number): Delta | undefined {
    return this.#guarded(() => this.#get(['log', revision]));
  }

  sources(): Source[] {
    const range = { start: ['source', ''], end: ['source', '~'] };
    return this.#reading(() =>
      Array.from(this.#db.getRange(range), ({ value }) => JSON.parse(value.toString())),
    );
  }

  readNote(key: string): string | undefined {
    return this.#reading(() => this.#get(hashed('note', key)));
  }

  writeNote(key: string, text: string): void {
    this.#writing(() => this.#put(hashed('note', key), text));
  }

  close(): Promise<void> {
    return this.#db.close();
  }

  #checkLength(path: string): void {
    const { lastPageNumber, pageSize } = this.#db.getStats() as Record<string, number>;
    if (isCutShort(path, (lastPageNumber + 1) * pageSize)) {
      throw new Error('its file is cut short. Restore it from a backup, or load the files anew.');
    }
  }

  #checkFormat(): void {
    const version =
      this.#reading(() => this.#get<number>('format')) ??
      this.#writing(() => {
        if (this.#get('format') === undefined) this.#put('format', FORMAT_VERSION);
        return this.#get<number>('format');
      });
    if (version === FORMAT_VERSION) return;
    const cause = `The store has format version ${version}, and this ergoql reads version`;
    const advice = 'Upgrade ergoql, or choose another store.';
    throw badInput(`${cause} ${FORMAT_VERSION}. ${advice}`, { file: this.folder });
  }

  #readTerms(): void {
    for (const { value } of this.#db.getRange(numbered('terms', this.#termOfStored.length))) {
      for (const term of this.dictionary.unpack(value)) {
        this.#termOfStored.push(term);
        this.#storedOfTerm.set(term, this.#termOfStored.length);
      }
    }
  }

  #readBlocks(): Patch {
    const numberIn = (key: Key): number => (key as [string, number])[1];
    const added = Array.from(
      this.#db.getRange(numbered('block', this.#head.blocks)),
      ({ key, value }) => [numberIn(key), unpackBlock(value, this.#termOfStored)] as const,
    );
    const live = new Set(Array.from(this.#db.getKeys(numbered('block', 0)), numberIn));
    const gone = [...this.#blocks].filter(([number]) => !live.has(number));
    for (const [number] of gone) this.#blocks.delete(number);
    for (const [number, block] of added) this.#remember(number, block);
    return { gone: gone.map(([, block]) => block), fresh: added.map(([, block]) => block) };
  }

  /** Numbers the blocks' terms that the file lacks, and lists them. */
  #numberTerms(blocks: readonly Block[]): number[] {
    const lacking = new Uint8Array(this.dictionary.size);
    let [least, greatest] = [lacking.length, -1];
    for (const { terms } of blocks) {
      for (let at = 0; at < terms.length; at++) {
        const term = terms[at];
        if (this.#storedOfTerm.get(term) !== 0) continue;
        lacking[term] = 1;
        least = Math.min(least, term);
        greatest = Math.max(greatest, term);
      }
    }
    // In the dictionary's order, which keeps an individual's neighbours near it after a restart.
    const terms: number[] = [];
    for (let term = least; term <= greatest; term++) {
      if (lacking[term]) this.#storedOfTerm.set(term, this.#head.terms + terms.push(term));
    }
    return terms;
  }

  #writeFacts(terms: readonly number[], { gone, fresh }: Patch): void {
    for (let at = 0; at < terms.length; at += TERMS_PER_RECORD) {
      const packed = this.dictionary.pack(terms.slice(at, at + TERMS_PER_RECORD));
      this.#db.putSync(['terms', this.#head.terms + at], packed);
    }
    for (const block of gone) this.#db.removeSync(['block', this.#numberOf(block)]);
    fresh.forEach((block, index) => {
      this.#db.putSync(['block', this.#head.blocks + index], packBlock(block, this.#storedOfTerm));
    });
  }

  #writeRest({ revision, logged, dropSources = [], addSources = [] }: Commit): void {
    for (const id of dropSources) this.#db.removeSync(hashed('source', id));
    for (const source of addSources) this.#put(hashed('source', source.id), source);
    if (logged) this.#put(['log', revision], logged);
    if (revision > LOG_LENGTH) this.#db.removeSync(['log', revision - LOG_LENGTH]);
  }

  #adopt(head: Head, terms: readonly number[], { gone, fresh }: Patch): void {
    for (const term of terms) this.#termOfStored.push(term);
    for (const block of gone) this.#blocks.delete(this.#numberOf(block));
    for (const [index, block] of fresh.entries()) this.#remember(this.#head.blocks + index, block);
    this.#head = head;
  }

  #remember(number: number, block: Block): void {
    this.#blocks.set(number, block);
    this.#blockNumbers.set(block, number);
  }

  #numberOf(block: Block): number {
    const number = this.#blockNumbers.get(block);
    if (number === undefined) throw new Error('A patch drops a block that was never stored.');
    return number;
  }

  #get<Value>(key: Key): Value | undefined {
    const bytes = this.#db.getBinary(key);
    return bytes && JSON.parse(bytes.toString());
  }

  #put(key: Key, value: unknown): void {
    this.#db.putSync(key, Buffer.from(JSON.stringify(value)));
  }

  /** Synchronous reads share one transaction, which must be renewed to see other processes. */
  #reading<Result>(read: () => Result): Result {
    return this.#guarded(() => {
      this.#db.resetReadTxn();
      return read();
    });
  }

  /** Only the synchronous kind of transaction undoes its writes when it throws. */
  #writing<Result>(write: () => Result): Result {
    return this.#guarded(() => this.#db.transactionSync(write));
  }

  #guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      throw new ErgoqlError('STORE_UNAVAILABLE', `The store in ${this.folder} failed: ${cause}`);
    }
  }
}

function numbered(kind: string, from: number): { start: Key; end: Key } {
  return { start: [kind, from], end: [kind, Number.MAX_SAFE_INTEGER] };
}

/** LMDB's keys are short, and a path or a note's key need not be. */
function hashed(kind: string, name: string): Key {
  return [kind, createHash('sha256').update(name).digest('hex')];
}

function packBlock({ relation, owner, size, terms }: Block, storedOfTerm: IntList): Buffer {
  const header = Buffer.from(JSON.stringify([relation, owner, size]));
  const start = 4 + header.length;
  const packed = Buffer.allocUnsafe(start + 4 * terms.length);
  packed.writeUInt32LE(header.length);
  header.copy(packed, 4);
  const rows = new DataView(packed.buffer, packed.byteOffset + start);
  for (let at = 0; at < terms.length; at++) {
    rows.setInt32(4 * at, storedOfTerm.get(terms[at]) - 1, true);
  }
  return packed;
}

function unpackBlock(packed: Buffer, termOfStored: IntList): Block {
  const start = 4 + packed.readUInt32LE();
  const [relation, owner, size] = JSON.parse(packed.toString('utf8', 4, start));
  const rows = new DataView(packed.buffer, packed.byteOffset + start);
  const terms = new Int32Array((packed.length - start) / 4);
  for (let at = 0; at < terms.length; at++) {
    terms[at] = termOfStored.get(rows.getInt32(4 * at, true));
  }
  return { relation, owner, size, terms };
}
