import type { Deadline } from '../../../logic/deadline.js';
import { netDelta } from '../../delta.js';
import type { Delta } from '../../store.js';
import { type Bookmark, type Connection, chained, type Run } from '../connection.js';
import { unavailable } from '../failures.js';
import type { Drift, View } from '../snapshot.js';
import { until } from '../waiting.js';
import { type Head, headOf, READ_HEAD } from './head.js';
import { driftOf, entriesBetween } from './log.js';
import { Staging } from './staging.js';

/** A restored backup may repeat a bookmark, but no database is stopped and restored this fast. */
const TRUST_MS = 1000;

/** A write that is still open, with what it has done unless that is large. */
interface Pending {
  readonly run: Run;
  readonly delta?: Delta;
}

/** The way to one revision: through its transaction until that commits, and by the log after. */
export class RevisionView implements View {
  /** At or after the commit of the revision. */
  bookmark: Bookmark;
  /** The revision was still the newest at this bookmark. */
  #current: Bookmark;
  /** It was still the newest at some moment after this time of `performance.now`. */
  confirmedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly connection: Connection,
    private readonly revision: number,
    readonly stamp: string,
    private pending?: Pending,
  ) {}

  get isCommitted(): boolean {
    return this.pending === undefined;
  }

  /** Whether a read that starts now and ends at the known bookmark shows that nothing is newer. */
  get isProvable(): boolean {
    return this.connection.isOneServer && performance.now() - this.confirmedAt < TRUST_MS;
  }

  committed(bookmark: Bookmark): void {
    this.pending = undefined;
    this.bookmark = bookmark;
  }

  /** Lets what still uses the snapshot fail, in place of the driver's complaint. */
  undone(): void {
    const run = (): Promise<never> => Promise.reject(unavailable('The write was not kept.'));
    this.pending &&= { ...this.pending, run };
  }

  /** Asks the leader, which knows of every write that any replica has acknowledged. */
  async head(after = this.bookmark): Promise<Head> {
    const { connection } = this;
    const start = performance.now();
    const reading = connection.read<[Head]>(READ_HEAD, {}, { after, leader: true });
    const { rows, bookmark } = await connection.promptly(reading);
    const head = headOf(rows);
    if (head.stamp !== this.stamp) return head;
    // The bookmark is taken after the read, so it proves something only if it has not moved.
    if (bookmark === after) this.#current = bookmark;
    this.bookmark = bookmark;
    this.confirmedAt = Math.max(this.confirmedAt, start);
    return head;
  }

  /** A read that ends where the revision is known to be the newest needs no second look. */
  async read<Value>(
    work: (run: Run) => Promise<Value>,
    deadline?: Deadline,
  ): Promise<{ value: Value; drift?: Drift }> {
    if (this.pending) return { value: await until(work(this.pending.run), deadline) };
    const chain = chained(this.connection, this.bookmark, { deadline });
    const [start, isProof] = [performance.now(), this.isProvable];
    const value = await work(chain.run);
    if (!chain.wasUsed) return { value };
    if (chain.bookmark && chain.bookmark === this.#current) {
      if (isProof) this.confirmedAt = Math.max(this.confirmedAt, start);
      return { value };
    }
    const head = await this.head(chain.bookmark);
    if (head.stamp === this.stamp) return { value };
    const { run } = chained(this.connection, chain.bookmark, { leader: true });
    const isStaged = head.individuals === 0 && (await Staging.isBegun(run));
    const entries =
      head.revision > this.revision &&
      !isStaged &&
      (await entriesBetween(run, this.revision, head.revision));
    if (!entries) throw unavailable('The store was reloaded during the request. Send it again.');
    return { value, drift: driftOf(entries) };
  }

  async changesSince(revision: number): Promise<Delta | undefined> {
    const { pending } = this;
    const run = pending?.run ?? chained(this.connection, this.bookmark, {}).run;
    const entries = await entriesBetween(run, revision, this.revision - (pending ? 1 : 0));
    if (!entries || !pending) return entries && netDelta(entries);
    return pending.delta && netDelta([...entries, pending.delta]);
  }
}
