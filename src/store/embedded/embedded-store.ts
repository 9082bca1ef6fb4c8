import { ErgoqlError } from '../../logic/errors.js';
import { type Block, BlockWriter, type Owner } from '../blocks.js';
import { netDelta } from '../delta.js';
import type { MemoryDictionary } from '../dictionary.js';
import { MemorySnapshot, type Patch } from '../memory.js';
import type { Change, Delta, Load, Source, Store } from '../store.js';
import { patchFor } from './edit.js';
import { type Commit, MAX_LOGGED_FACTS, type Medium } from './medium.js';
import { Turn } from './turn.js';

const MAX_ATTEMPTS = 100;
const SHORTEST_TURN_MS = 50;

/** Gives undefined if another process took the revision first. */
type Attempt<Result> = (before: MemorySnapshot) => Promise<Result | undefined>;

/**
 * Answers from snapshots in memory, and writes through to a medium. Writers in different processes
 * are optimistic (Kung and Robinson 1981): each checks its write against one revision, commits
 * only if that is still the newest, and else starts again. A killed writer thus holds no lock.
 */
export class EmbeddedStore implements Store {
  #newest: MemorySnapshot;
  #writes: Promise<unknown> = Promise.resolve();
  #closing?: Promise<void>;
  #closed = false;

  constructor(
    private readonly dictionary: MemoryDictionary,
    private readonly openMedium: Medium,
  ) {
    this.#newest = MemorySnapshot.empty(dictionary);
  }

  async snapshot(): Promise<MemorySnapshot> {
    const news = this.#medium.news();
    if (news) this.#publish(this.#patched(this.#newest, news.patch, news.revision));
    return this.#newest;
  }

  async sources(): Promise<Source[]> {
    return this.#medium.sources().sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  async load({ add, drop, accept }: Load): Promise<void> {
    const addSources = add.map(({ id, digest, theory }) => ({ id, digest, theory }));
    const leaving = new Set<Owner>([...drop, ...add.map(({ id }) => id)]);
    let fresh: Block[] | undefined;
    await this.#write(async (before) => {
      fresh ??= await this.#read(add);
      const blocks = [...before.relations.values()].flatMap((relation) => relation.blocks);
      const patch = { gone: blocks.filter(({ owner }) => leaving.has(owner)), fresh };
      const after = this.#patched(before, patch, before.revision + 1);
      await accept?.(after);
      return this.#commit(after, { patch, addSources, dropSources: drop }) || undefined;
    });
  }

  change({ plan, accept, dryRun }: Change): Promise<Delta & { readonly revision: number }> {
    return this.#write(async (before) => {
      const { patch, delta } = patchFor(before, await plan(before));
      const size = delta.added.length + delta.removed.length;
      if (size === 0) return { ...delta, revision: before.revision };
      const after = this.#patched(before, patch, before.revision + 1, delta);
      await accept?.(after, delta);
      if (dryRun) return { ...delta, revision: before.revision };
      const logged = size <= MAX_LOGGED_FACTS ? delta : undefined;
      if (!this.#commit(after, { patch, logged })) return undefined;
      return { ...delta, revision: after.revision };
    });
  }

  async readNote(key: string): Promise<string | undefined> {
    return this.#medium.readNote(key);
  }

  async writeNote(key: string, text: string): Promise<void> {
    this.#medium.writeNote(key, text);
  }

  /** Lets the writes that have begun finish first. */
  close(): Promise<void> {
    this.#closing ??= this.#writes.then(() => {
      this.#closed = true;
      return this.openMedium.close();
    });
    return this.#closing;
  }

  get #medium(): Medium {
    if (this.#closed) throw new ErgoqlError('STORE_UNAVAILABLE', 'The store is closed.');
    return this.openMedium;
  }

  /** Queues a write behind the others of this process. */
  #write<Result>(attempt: Attempt<Result>): Promise<Result> {
    const result = this.#writes.then(() => this.#repeat(attempt));
    this.#writes = result.catch(() => {});
    return result;
  }

  async #repeat<Result>(attempt: Attempt<Result>): Promise<Result> {
    const turn = new Turn(this.#medium);
    try {
      for (let count = 1; count <= MAX_ATTEMPTS; count++) {
        await turn.waitForOthers();
        const start = Date.now();
        const outcome = await attempt(await this.snapshot());
        if (outcome !== undefined) return outcome;
        turn.claim(3 * (Date.now() - start) + SHORTEST_TURN_MS);
      }
    } finally {
      turn.release();
    }
    const cause = `Other processes changed the store during each of ${MAX_ATTEMPTS} attempts`;
    throw new ErgoqlError('STORE_UNAVAILABLE', `${cause} to write. Nothing was changed.`);
  }

  async #read(sources: Load['add']): Promise<Block[]> {
    const blocks = new Map<string, Block[]>();
    for (const source of sources) {
      const writer = new BlockWriter(this.dictionary, source.id);
      for await (const batch of source.facts()) for (const fact of batch) writer.add(fact);
      blocks.set(source.id, writer.finish());
    }
    return [...blocks.values()].flat();
  }

  /** `last` is the change that leads to the revision. The log lacks it until the commit. */
  #patched(before: MemorySnapshot, patch: Patch, revision: number, last?: Delta): MemorySnapshot {
    return before.patched(patch, revision, this.#history(last));
  }

  #history(last?: Delta): (from: number, to: number) => Delta | undefined {
    return (from, to) => {
      const deltas: Delta[] = [];
      for (let revision = to; revision > from; revision--) {
        const delta = (revision === to && last) || this.#medium.logged(revision);
        if (!delta) return undefined;
        deltas.push(delta);
      }
      return netDelta(deltas.reverse());
    };
  }

  #commit(after: MemorySnapshot, commit: Omit<Commit, 'revision'>): boolean {
    const committed = this.#medium.commit({ ...commit, revision: after.revision });
    if (committed) this.#publish(after);
    return committed;
  }

  #publish(snapshot: MemorySnapshot): void {
    this.#newest = snapshot;
    snapshot.lendSpellings();
  }
}
