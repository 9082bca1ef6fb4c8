import { randomUUID } from 'node:crypto';
import { OutOfTime } from '../../../logic/deadline.js';
import { ErgoqlError } from '../../../logic/errors.js';
import type { Change, Delta, Load, Source, Store } from '../../store.js';
import type { Catalog } from '../catalog.js';
import { type Bookmark, type Connection, chained, type Run } from '../connection.js';
import { unavailable } from '../failures.js';
import { type Entry, Journal } from '../journal.js';
import type { Layout } from '../layout.js';
import { GraphSnapshot, type Memory } from '../snapshot.js';
import { TupleCache } from '../tuple-cache.js';
import { shared, Turns } from '../turns.js';
import { GraphWriter } from '../writer.js';
import { type Head, headOf, initialise, LOCK_HEAD, readCatalog, writeCatalog } from './head.js';
import { dropIndexesInTheWay, ensureIndexes } from './indexes.js';
import { INDEX_FROM, managedLayout } from './layout.js';
import { ManagedLedger } from './ledger.js';
import { isLogged, logWrite, MAX_LOGGED_FACTS } from './log.js';
import { loadSources, readSources, recordEdits } from './sources.js';
import { Staging } from './staging.js';
import { RevisionView } from './view.js';

/** Frees the lock of a gateway that has vanished in the middle of a write. */
const CHANGE_LIMIT_MS = 600_000;
/** A large load can stop the server for a long garbage collection. */
const LOAD_PATIENCE_MS = 120_000;

interface Revision {
  readonly snapshot: GraphSnapshot;
  readonly view: RevisionView;
}

/** The steps in which loads and changes differ. */
interface Write {
  readonly connection: Connection;
  readonly mayStage?: boolean;
  readonly journal: () => Journal;
  readonly timeoutMs?: number;
  edit(writer: GraphWriter, before: GraphSnapshot, run: Run): Promise<void>;
  /** Says whether to commit. */
  conclude(after: GraphSnapshot, entry: Entry | undefined, run: Run): Promise<boolean>;
}

interface Written {
  readonly entry?: Entry;
  readonly revision: number;
}

/**
 * A graph that ergoql writes. Each load or change is published by a transaction that first locks
 * the head node, so writers on all replicas take turns, and no reader sees a part of a write.
 */
export class ManagedStore implements Store {
  readonly #layout: Layout;
  readonly #memory: Memory = { tuples: new TupleCache() };
  readonly #writes = new Turns();
  readonly #refresh = shared(() => this.#lookForNews());
  #newest?: Revision;
  /** The last look found another replica's write, so the next one may well too. */
  #isRestless = false;

  private constructor(
    private readonly connection: Connection,
    private readonly tuning: { readonly indexFrom: number; readonly loadPatienceMs: number },
  ) {
    this.#layout = managedLayout(tuning.indexFrom);
  }

  static async open(
    connection: Connection,
    { indexFrom = INDEX_FROM, loadPatienceMs = LOAD_PATIENCE_MS },
  ): Promise<ManagedStore> {
    await initialise(connection);
    const store = new ManagedStore(connection, { indexFrom, loadPatienceMs });
    await store.#ensureIndexes(undefined, (await store.snapshot()).catalog);
    return store;
  }

  async snapshot(since = Number.POSITIVE_INFINITY): Promise<GraphSnapshot> {
    const known = this.#newest;
    return (known && known.view.confirmedAt > since ? known : await this.#refresh()).snapshot;
  }

  guess(): GraphSnapshot | undefined {
    return !this.#isRestless && this.#newest?.view.isProvable ? this.#newest.snapshot : undefined;
  }

  sources(): Promise<Source[]> {
    return readSources(this.connection.run);
  }

  async load(load: Load): Promise<void> {
    const connection = this.connection.withPatience(this.tuning.loadPatienceMs);
    await this.#write({
      connection,
      mayStage: true,
      journal: () => new Journal(MAX_LOGGED_FACTS),
      edit: (writer, before, run) => loadSources(run, writer, load, before.revision + 1),
      async conclude(after) {
        await load.accept?.(after);
        return true;
      },
    }).finally(() => connection.close());
  }

  async change({ plan, accept, dryRun }: Change): Promise<Delta & { readonly revision: number }> {
    const { entry, revision } = await this.#write({
      connection: this.connection,
      journal: () => new Journal(),
      timeoutMs: CHANGE_LIMIT_MS,
      async edit(writer, before) {
        const { add, remove } = await plan(before);
        await writer.remove(remove, 'value');
        await writer.add(add, 'value');
      },
      async conclude(after, written, run) {
        const delta = deltaOf(written);
        if (delta.added.length + delta.removed.length === 0) return false;
        await accept?.(after, delta);
        if (!dryRun) await recordEdits(run, delta, after.revision);
        return !dryRun;
      },
    });
    return { ...deltaOf(entry), revision };
  }

  async readNote(key: string): Promise<string | undefined> {
    const text = 'MATCH (n:_Note {key: $key}) RETURN n.text';
    return (await this.connection.run<[string]>(text, { key }))[0]?.[0];
  }

  async writeNote(key: string, text: string): Promise<void> {
    await this.connection.run('MERGE (n:_Note {key: $key}) SET n.text = $text', { key, text });
  }

  /** Lets the writes that have begun finish first. */
  close(): Promise<void> {
    return this.#writes.take(() => this.connection.close());
  }

  async #lookForNews(): Promise<Revision> {
    const known = this.#newest;
    const head = await known?.view.head().catch((error) => {
      // A database that was restored or replaced does not know the bookmark.
      known.view.bookmark = undefined;
      throw error;
    });
    this.#isRestless = head?.stamp !== this.#newest?.view.stamp;
    if (known && head?.stamp === known.view.stamp) return known;
    if (this.#newest && head?.stamp === this.#newest.view.stamp) return this.#newest;

    const chain = chained(this.connection, undefined, { leader: true });
    const since = known && { catalog: known.snapshot.catalog, stamp: known.view.stamp };
    const { catalog, stamp, isContinued } = await readCatalog(chain.run, since);
    const view = new RevisionView(this.connection, catalog.profile.revision, stamp);
    view.bookmark = chain.bookmark;
    if (known && !isContinued) this.#abandon(known.snapshot.revision);
    return this.#publish({ snapshot: this.#snapshotOf(catalog, view), view }, known);
  }

  /** The log does not lead on from what was known, so nothing may be updated from it. */
  #abandon(revision: number): void {
    // Every history starts from the same empty store.
    if (revision === 0) return;
    this.#memory.tuples.clear();
    this.#memory.abandoned = Math.max(revision, this.#memory.abandoned ?? 0);
  }

  #snapshotOf(catalog: Catalog, view: RevisionView): GraphSnapshot {
    return new GraphSnapshot(catalog, this.#layout, this.#memory, view);
  }

  /** Keeps what was published meanwhile, unless this is later. */
  #publish(revision: Revision, replaced: Revision | undefined): Revision {
    const newest = this.#newest;
    const isLater = !newest || revision.snapshot.revision > newest.snapshot.revision;
    this.#newest = isLater || newest === replaced ? revision : newest;
    return this.#newest;
  }

  #write(write: Write): Promise<Written> {
    return this.#writes.take(async () => {
      const before = this.#newest?.snapshot.catalog;
      for (;;) {
        try {
          const written = await this.#transact(write);
          await this.#ensureIndexes(before, (this.#newest as Revision).snapshot.catalog);
          return written;
        } catch (error) {
          if (!(await dropIndexesInTheWay(this.connection.run, error))) throw error;
        }
      }
    });
  }

  async #transact(write: Write): Promise<Written> {
    const stamp = randomUUID();
    /** An attempt that got as far as its commit, which may or may not have taken effect. */
    let inDoubt: Written | undefined;
    const attempt = async (run: Run, commit: () => Promise<Bookmark>): Promise<Written> => {
      const head = headOf(await run<[Head]>(LOCK_HEAD));
      if (inDoubt && (await isLogged(run, stamp))) return inDoubt;
      inDoubt = undefined;
      const known = this.#newest?.view.stamp === head.stamp ? this.#newest : await this.#refresh();
      const staging = await stagingFor(write, known.snapshot.catalog, run);
      let after: (Revision & { entry?: Entry }) | undefined;
      try {
        after = await this.#edit(write, known.snapshot, stamp, run, staging);
        const { snapshot, view, entry } = after;
        if (!(await write.conclude(snapshot, entry, run)))
          return { entry, revision: head.revision };
        await writeCatalog(run, snapshot.catalog, stamp);
        await logWrite(run, snapshot.revision, stamp, entry);
        inDoubt = { entry, revision: snapshot.revision };
        await staging?.finish(run);
        view.committed(await commit());
        this.#publish({ snapshot, view }, known);
        return inDoubt;
      } catch (error) {
        // What cannot be swept away now, the next write will.
        if (!inDoubt && !isUnavailable(error)) await staging?.abandon().catch(() => {});
        throw error;
      } finally {
        after?.view.undone();
      }
    };
    return write.connection.write(attempt, write.timeoutMs).catch((error) => {
      if (error instanceof OutOfTime) throw unavailable('The write took too long, and was undone.');
      if (!inDoubt || !isUnavailable(error)) throw error;
      throw unavailable(`${error.message} The write was stored whole or not at all.`);
    });
  }

  /** Applies the write, and gives the revision that it would make. */
  async #edit(
    write: Write,
    before: GraphSnapshot,
    stamp: string,
    run: Run,
    staging?: Staging,
  ): Promise<Revision & { entry?: Entry }> {
    const journal = write.journal();
    const ledger = new ManagedLedger(before.catalog, journal);
    const wasEmpty = before.catalog.profile.individuals === 0;
    const writer = new GraphWriter(staging?.run ?? run, this.#layout, ledger, wasEmpty);
    await write.edit(writer, before, run);
    await writer.finish();
    const [catalog, entry] = [ledger.catalog(), journal.entry()];
    const pending = { run: staging ? write.connection.run : run, delta: entry };
    const view = new RevisionView(this.connection, catalog.profile.revision, stamp, pending);
    return { snapshot: this.#snapshotOf(catalog, view), view, entry };
  }

  /** An index only makes reads faster, so a failure here does not fail the write before it. */
  async #ensureIndexes(before: Catalog | undefined, after: Catalog): Promise<void> {
    await ensureIndexes(this.connection.run, [before, after], this.tuning.indexFrom).catch(
      () => {},
    );
  }
}

function deltaOf(entry: Entry | undefined): Delta {
  return { added: entry?.added ?? [], removed: entry?.removed ?? [] };
}

/** Any write to an empty store first clears away a load that was cut short. */
async function stagingFor(write: Write, before: Catalog, run: Run): Promise<Staging | undefined> {
  if (!before.isEmpty || !(write.mayStage || (await Staging.isBegun(run)))) return undefined;
  const staging = await Staging.begin(write.connection, run);
  if (write.mayStage) return staging;
  await staging.finish(staging.run);
  return undefined;
}

function isUnavailable(error: unknown): boolean {
  return error instanceof ErgoqlError && error.code === 'STORE_UNAVAILABLE';
}
