import { setTimeout as sleep } from 'node:timers/promises';
import neo4j, { type Driver, type Result, type Session } from 'neo4j-driver';
import type { Deadline } from '../../logic/deadline.js';
import { badInput } from '../../logic/errors.js';
import { explained, Interrupted, unavailable } from './failures.js';
import { deferred, orFail, until } from './waiting.js';

export interface Address {
  readonly url: string;
  readonly user?: string;
  readonly password?: string;
  readonly database?: string;
}

export type Values = Readonly<Record<string, unknown>>;

/**
 * Runs a statement, and gives each record as a list of its fields. With `take`, records are handed
 * over as they arrive and none is kept; after a lost connection they come again from the first.
 */
export type Run = <Row extends unknown[]>(
  text: string,
  values?: Values,
  take?: (row: Row) => void,
) => Promise<Row[]>;

/** Names a committed transaction. Two reads that end at one bookmark saw the same graph. */
export type Bookmark = string | undefined;

export interface Reading {
  /** The server first catches up with this. */
  readonly after?: Bookmark;
  /** Ask the cluster's leader, which knows every acknowledged write. */
  readonly leader?: boolean;
  /** When it passes, the statement is stopped and `OutOfTime` is thrown. */
  readonly deadline?: Deadline;
}

/** How long a server may be silent before requests fail. */
const PATIENCE_MS = 10_000;
const PAUSES_MS = [0, 100, 400];

/** One database, through one pool of connections. No call waits long on a server that hangs. */
export class Connection {
  /** The URL without any password. */
  readonly address: string;
  /** Every statement goes to the server that takes the writes, so no read can lag. */
  isOneServer: boolean;
  readonly #newDriver: () => Driver;
  #driver: Driver;
  #database?: string;
  #closed = false;
  /** The one server has caught up with this, so it need not be sent again. */
  #reached: Bookmark;
  readonly #waiting = new Set<(reason: Error) => void>();
  #probing = false;

  constructor(
    private readonly target: Address,
    private readonly patienceMs = PATIENCE_MS,
  ) {
    const { url, user, password, database } = target;
    if (!URL.canParse(url)) throw badInput("The store's URL is not a valid URL.");
    const { protocol, host, search, username, password: inUrl } = new URL(url);
    const secret = password ?? decodeURIComponent(inUrl);
    const name = user ?? (decodeURIComponent(username) || 'neo4j');
    this.address = `${protocol}//${host}`;
    this.isOneServer = protocol.startsWith('bolt');
    this.#database = database;
    this.#newDriver = () =>
      neo4j.driver(this.address + search, secret ? neo4j.auth.basic(name, secret) : undefined, {
        useBigInt: true,
        fetchSize: -1,
        telemetryDisabled: true,
        connectionTimeout: patienceMs,
        notificationFilter: { minimumSeverityLevel: 'OFF' },
      });
    try {
      this.#driver = this.#newDriver();
    } catch (error) {
      throw badInput(`The store's URL cannot be used: ${(error as Error).message}`);
    }
  }

  /** Another pool to the same database. The caller must close it. */
  withPatience(patienceMs: number): Connection {
    return new Connection({ ...this.target, database: this.#database }, patienceMs);
  }

  /** Also learns the name of the home database, which saves the driver from asking each time. */
  async verify(): Promise<void> {
    const rows = await this.run<[string, string, string]>(
      'CALL dbms.components() YIELD name, versions, edition RETURN name, versions[0], edition',
    );
    const [, version = '', edition] = rows.find(([name]) => name === 'Neo4j Kernel') ?? [];
    this.isOneServer ||= edition === 'community';
    const [major, minor] = version.split(/\D/).map(Number);
    if (major < 5 || (major === 5 && minor < 26)) {
      throw unavailable(`Neo4j at ${this.address} is ${version}; ergoql needs 5.26 or later.`);
    }
    this.#database ??= (await this.run<[string]>('CALL db.info() YIELD name RETURN name'))[0][0];
  }

  /** A statement on the leader, in a transaction of its own. It must be safe to repeat. */
  readonly run: Run = async (text, values = {}, take?) =>
    (await this.read(text, values, { leader: true }, take)).rows;

  read<Row extends unknown[]>(
    text: string,
    values: Values,
    { after, leader, deadline }: Reading,
    take?: (row: Row) => void,
  ): Promise<{ rows: Row[]; bookmark: Bookmark }> {
    const bookmark = this.isOneServer && after === this.#reached ? undefined : after;
    return this.#retry(leader ? 'WRITE' : 'READ', bookmark, async (session) => {
      const result = untraced(() =>
        session.run(text, values, transactionConfig(deadline?.remaining)),
      );
      const rows = await until(this.#watch(rowsOf(result, take)), deadline);
      this.#reached = after ?? this.#reached;
      return { rows, bookmark: bookmarkOf(session) };
    });
  }

  /**
   * Runs `work` in a transaction, which is undone unless it calls `commit`. It runs again if the
   * connection is lost, also during the commit, so it must find out whether it has taken effect.
   */
  write<Value>(
    work: (run: Run, commit: () => Promise<Bookmark>) => Promise<Value>,
    timeoutMs?: number,
  ): Promise<Value> {
    return this.#retry('WRITE', undefined, async (session) => {
      const transaction = await this.#watch(session.beginTransaction(transactionConfig(timeoutMs)));
      // Once a transaction has failed, the driver blames each later call and not the cause.
      let failure: unknown;
      const step = async <Outcome>(start: () => Promise<Outcome>): Promise<Outcome> => {
        if (failure) throw failure;
        return this.#watch(start()).catch((error) => {
          failure ??= error;
          throw failure;
        });
      };
      return work(
        (text, values, take) => step(() => rowsOf(transaction.run(text, values), take)),
        () => step(() => transaction.commit()).then(() => bookmarkOf(session)),
      );
    });
  }

  /** For work that is always quick, so that one dead connection does not hold it. */
  promptly<Value>(work: Promise<Value>): Promise<Value> {
    return orFail(work, this.patienceMs, () => this.#silence());
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#abandon(unavailable('The store is closed.'));
  }

  async #retry<Value>(
    defaultAccessMode: 'READ' | 'WRITE',
    bookmarks: Bookmark,
    work: (session: Session) => Promise<Value>,
  ): Promise<Value> {
    for (let attempt = 0; ; attempt++) {
      if (this.#closed) throw unavailable('The store is closed.');
      const database = this.#database;
      const session = this.#driver.session({ database, defaultAccessMode, bookmarks });
      try {
        return await work(session);
      } catch (error) {
        if (!(error instanceof Interrupted) || attempt === PAUSES_MS.length) throw error;
      } finally {
        session.close().catch(() => {});
      }
      await sleep(PAUSES_MS[attempt]);
    }
  }

  /** A statement may rightly be slow, so a long wait only prompts a look at the server's health. */
  #watch<Value>(work: PromiseLike<Value>): Promise<Value> {
    const { promise, resolve, reject } = deferred<Value>();
    const timer = setInterval(() => this.#probe(), this.patienceMs / 5);
    this.#waiting.add(reject);
    work.then(resolve, (error) => reject(explained(error, this.address)));
    return promise.finally(() => {
      clearInterval(timer);
      this.#waiting.delete(reject);
    });
  }

  async #probe(): Promise<void> {
    if (this.#probing) return;
    this.#probing = true;
    const driver = this.#newDriver();
    try {
      const greeting = driver.getServerInfo({ database: this.#database });
      await orFail(greeting, this.patienceMs * 0.8, () => this.#silence());
    } catch {
      if (!this.#closed) void this.#abandon(this.#silence());
    } finally {
      this.#probing = false;
      driver.close().catch(() => {});
    }
  }

  /** Fails every call that waits, and drops their connections so that the server frees their locks. */
  async #abandon(reason: Error): Promise<void> {
    const driver = this.#driver;
    if (!this.#closed) this.#driver = this.#newDriver();
    for (const reject of this.#waiting) reject(reason);
    await this.promptly(driver.close()).catch(() => {});
  }

  #silence(): Error {
    return unavailable(`Neo4j at ${this.address} does not answer.`);
  }
}

/** The driver formats a stack trace for every statement, which is a tenth of a short one's time. */
function untraced(run: () => Result): Result {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return run();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

function transactionConfig(timeoutMs = Number.POSITIVE_INFINITY): { timeout?: number } {
  return Number.isFinite(timeoutMs) ? { timeout: Math.max(1, Math.ceil(timeoutMs)) } : {};
}

function bookmarkOf(session: Session): Bookmark {
  return session.lastBookmarks().at(-1);
}

function rowsOf<Row>(result: Result, take?: (row: Row) => void): Promise<Row[]> {
  const rows: Row[] = [];
  return new Promise((resolve, onError) => {
    result.subscribe({
      onNext: (record) => {
        const row = [...record.values()] as Row;
        // An error that reached the driver would break its connection.
        try {
          if (take) take(row);
          else rows.push(row);
        } catch (error) {
          onError(error);
        }
      },
      onCompleted: () => resolve(rows),
      onError,
    });
  });
}

/** Statements in turn, each of which sees at least what the one before it saw. */
export function chained(
  connection: Connection,
  start: Bookmark,
  reading: Omit<Reading, 'after'>,
): { run: Run; bookmark: Bookmark; wasUsed: boolean } {
  const chain = {
    bookmark: start,
    wasUsed: false,
    async run<Row extends unknown[]>(
      text: string,
      values: Values = {},
      take?: (row: Row) => void,
    ): Promise<Row[]> {
      const result = await connection.read(
        text,
        values,
        { ...reading, after: chain.bookmark },
        take,
      );
      chain.bookmark = result.bookmark;
      chain.wasUsed = true;
      return result.rows;
    },
  };
  return chain;
}
