import { randomUUID } from 'node:crypto';
import type { Deadline } from '../../../logic/deadline.js';
import { ErgoqlError } from '../../../logic/errors.js';
import type { Fact } from '../../../logic/facts.js';
import { mergeTheories } from '../../../logic/theory.js';
import type { Change, Delta, Load, Snapshot, Source, Store } from '../../store.js';
import type { Catalog } from '../catalog.js';
import { type Bookmark, type Connection, chained, type Run } from '../connection.js';
import { meaningKey } from '../fact-nodes.js';
import { Journal } from '../journal.js';
import type { Layout } from '../layout.js';
import { GraphSnapshot } from '../snapshot.js';
import { TupleCache } from '../tuple-cache.js';
import { shared, Turns } from '../turns.js';
import { GraphWriter } from '../writer.js';
import { AttachedLedger, refused } from './ledger.js';
import { hasIriIndex, neosemanticsScheme } from './neosemantics.js';
import type { LayoutOptions } from './options.js';
import { propertyGraphScheme } from './property-graph.js';
import type { Scheme } from './scheme.js';
import { survey } from './survey.js';
import { AttachedValues } from './values.js';
import { WithFiles } from './with-files.js';

const LOCK_CONSTRAINT = `CREATE CONSTRAINT ergoql_lock IF NOT EXISTS
  FOR (n:_ErgoqlLock) REQUIRE n.key IS UNIQUE`;
/** Keeps the stamps of the latest writes, so that one which is tried again can find itself. */
const LOCK = `MERGE (lock:_ErgoqlLock {key: "store"})
  SET lock.stamps = [$stamp] + coalesce(lock.stamps, [])[..100] RETURN $stamp IN tail(lock.stamps)`;

type Files = ReadonlyMap<string, Source & { readonly facts: readonly Fact[] }>;

/** The graph as one survey found it. */
interface Sighting {
  readonly scheme: Scheme;
  readonly layout: Layout;
  readonly catalog: Catalog;
  readonly snapshot: Snapshot;
}

/**
 * A graph that another program writes. It has no revisions, so the store watches Neo4j's bookmark,
 * which every commit moves, and surveys the graph again when it has. Files and notes stay in memory.
 */
export class AttachedStore implements Store {
  readonly #memory = { tuples: new TupleCache() };
  readonly #notes = new Map<string, string>();
  readonly #turns = new Turns();
  readonly #refresh = shared(() => this.#turns.take(() => this.#lookForNews()));
  #files: Files = new Map();
  #revision = 0;
  #newest?: Sighting & { readonly bookmark: Bookmark };
  /** When the newest sighting was last known to be true. */
  #confirmedAt = Number.NEGATIVE_INFINITY;

  private constructor(
    private readonly connection: Connection,
    private readonly options: LayoutOptions,
  ) {}

  static async open(connection: Connection, options: LayoutOptions): Promise<AttachedStore> {
    if (options.writable) await connection.run(LOCK_CONSTRAINT);
    return new AttachedStore(connection, options);
  }

  async snapshot(): Promise<Snapshot> {
    const isFresh = performance.now() - this.#confirmedAt < this.options.refreshMs;
    return ((isFresh && this.#newest) || (await this.#refresh())).snapshot;
  }

  async sources(): Promise<Source[]> {
    const sources = [...this.#files.values()].map(({ id, digest, theory }) => ({
      id,
      digest,
      theory,
    }));
    return sources.sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  load({ add, drop, accept }: Load): Promise<void> {
    return this.#turns.take(async () => {
      const files = new Map([...this.#files].filter(([id]) => !drop.includes(id)));
      for (const source of add) {
        const batches: (readonly Fact[])[] = [];
        for await (const batch of source.facts()) batches.push(batch);
        files.set(source.id, { ...source, facts: batches.flat() });
      }
      const [startedAt, bookmark] = [performance.now(), await this.#bookmark()];
      const sighting = await this.#sight(files, () => this.#readerAt(bookmark));
      await accept?.(sighting.snapshot);
      [this.#files, this.#newest, this.#confirmedAt] = [
        files,
        { ...sighting, bookmark },
        startedAt,
      ];
    });
  }

  async change(change: Change): Promise<Delta & { readonly revision: number }> {
    if (!this.options.writable) {
      const advice = 'Set store.layout.writable to allow writes.';
      throw new ErgoqlError('FORBIDDEN', `The attached graph is read-only. ${advice}`);
    }
    const stamp = randomUUID();
    let inDoubt: (Delta & { readonly revision: number }) | undefined;
    return this.#turns.take(() =>
      this.connection.write(async (run, commit) => {
        const [[isDone]] = await run<[boolean]>(LOCK, { stamp });
        if (isDone && inDoubt) return inDoubt;
        const before = await this.#lookForNews();
        const delta = await this.#edit(run, before, await change.plan(before.snapshot));
        const unchanged = { ...delta, revision: before.snapshot.revision };
        if (delta.added.length + delta.removed.length === 0) return unchanged;
        let reader = run;
        const { snapshot } = await this.#sight(this.#files, () => reader, false);
        await change.accept?.(snapshot, delta);
        if (change.dryRun) return unchanged;
        inDoubt = { ...delta, revision: snapshot.revision };
        this.#confirmedAt = Number.NEGATIVE_INFINITY;
        reader = this.#readerAt(await commit());
        // Other programs take no lock, so the graph may hold more than this write saw.
        return { ...delta, revision: (await this.#lookForNews()).snapshot.revision };
      }),
    );
  }

  async readNote(key: string): Promise<string | undefined> {
    return this.#notes.get(key);
  }

  async writeNote(key: string, text: string): Promise<void> {
    this.#notes.set(key, text);
  }

  close(): Promise<void> {
    return this.#turns.take(() => this.connection.close());
  }

  async #bookmark(): Promise<Bookmark> {
    const { connection } = this;
    return (await connection.promptly(connection.read('RETURN 1', {}, { leader: true }))).bookmark;
  }

  #readerAt(bookmark: Bookmark, deadline?: Deadline): Run {
    return chained(this.connection, bookmark, { deadline }).run;
  }

  async #lookForNews(): Promise<Sighting> {
    const [startedAt, bookmark] = [performance.now(), await this.#bookmark()];
    if (!this.#newest || !bookmark || bookmark !== this.#newest.bookmark) {
      const sighting = await this.#sight(this.#files, (deadline) =>
        this.#readerAt(bookmark, deadline),
      );
      this.#newest = { ...sighting, bookmark };
    }
    this.#confirmedAt = startedAt;
    return this.#newest;
  }

  async #sight(
    files: Files,
    reader: (deadline?: Deadline) => Run,
    isCommitted = true,
  ): Promise<Sighting> {
    const { options } = this;
    const theory = mergeTheories([...files.values()].map((file) => file.theory));
    const scheme = await (options.kind === 'graph'
      ? propertyGraphScheme(reader(), options)
      : neosemanticsScheme(reader(), theory, await hasIriIndex(this.connection.run)));
    const values = new AttachedValues(theory, scheme);
    const layout: Layout = {
      ...scheme.nodes,
      keysOf: (home) => [home.name],
      decode: (home, stored) => values.decode(home, stored),
      encode: (home, literals) => values.encode(home, literals),
      columnOf: (home) => values.columnOf(home),
    };
    const catalog = await survey(reader(), scheme, values, ++this.#revision);
    const graph = new GraphSnapshot(catalog, layout, this.#memory, {
      isCommitted,
      read: async (work, deadline) => ({ value: await work(reader(deadline)) }),
      changesSince: async () => undefined,
    });
    const facts = [...files.values()].flatMap((file) => file.facts);
    return {
      scheme,
      layout,
      catalog,
      snapshot: facts.length > 0 ? new WithFiles(graph, facts) : graph,
    };
  }

  async #edit(
    run: Run,
    { scheme, layout, catalog }: Sighting,
    { add, remove }: Awaited<ReturnType<Change['plan']>>,
  ): Promise<Delta> {
    const inFiles = new Set(
      [...this.#files.values()].flatMap((file) => file.facts.map(meaningKey)),
    );
    const stuck = remove.find((fact) => inFiles.has(meaningKey(fact)));
    if (stuck) throw refused(stuck, false, 'a file asserts it');
    const journal = new Journal();
    const writer = new GraphWriter(run, layout, new AttachedLedger(catalog, scheme, journal));
    await writer.remove(remove, 'value');
    await writer.add(
      add.filter((fact) => !inFiles.has(meaningKey(fact))),
      'value',
    );
    // A node of a plain graph always has a class, so it stays an individual.
    if (this.options.kind === 'neosemantics') await writer.finish();
    const { added = [], removed = [] } = journal.entry() ?? {};
    return { added, removed };
  }
}
