import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Reply, Request, Shipment, WorkerData } from './protocol.js';

/** A base as the pool knows it: by identity. */
export interface PooledBase {
  readonly shipment: Shipment;
  /** About how many facts and clauses it has. */
  readonly size: number;
}

const MOST_BASES = 16;
/** A worker keeps older bases only while together they are smaller than this. */
const ROOM_FOR_OLDER_BASES = 100_000;
/** A base this small is not worth the loss of a large one. */
const SMALL_BASE = 10_000;

const ids = new WeakMap<PooledBase, number>();
let lastId = 0;

/** One worker, and the bases that it holds. It keeps the process alive only while it is busy. */
export class Thread {
  private readonly stop = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;
  /** The size of each base by its id, least recently used first. */
  private readonly bases = new Map<number, number>();

  /** `onEnd` hears of a worker that has failed or been ended. */
  constructor(onReply: (reply: Reply) => void, onEnd: (error?: Error) => void) {
    const workerData: WorkerData = { stop: this.stop };
    // Resolved through package.json, so that it is the built file wherever this one runs from.
    const file = createRequire(import.meta.url).resolve('#search-worker');
    this.worker = new Worker(file, { workerData, execArgv: [] });
    this.worker.on('message', (reply: Reply) => {
      this.worker.unref();
      onReply(reply);
    });
    this.worker.on('error', onEnd);
    this.worker.on('exit', () => onEnd());
  }

  holds(base: PooledBase): boolean {
    return this.bases.has(ids.get(base) ?? 0);
  }

  send(base: PooledBase, request: Pick<Request, 'call' | 'glossary' | 'deadline'>): void {
    const id = ids.get(base) ?? ++lastId;
    ids.set(base, id);
    const shipment = this.bases.delete(id) ? undefined : base.shipment;
    const forget = this.makeRoom(base.size);
    this.bases.set(id, base.size);
    Atomics.store(this.stop, 0, 0);
    this.worker.ref();
    this.worker.postMessage({ ...request, base: id, shipment, forget } satisfies Request);
  }

  /** Asks for a reply at once, with what is proved so far. */
  interrupt(): void {
    Atomics.store(this.stop, 0, 1);
  }

  end(): void {
    this.worker.unref();
    void this.worker.terminate();
  }

  private makeRoom(size: number): number[] {
    const forget: number[] = [];
    let [small, room] = [MOST_BASES, ROOM_FOR_OLDER_BASES];
    for (const [id, older] of [...this.bases].reverse()) {
      if (older < SMALL_BASE) {
        if (--small < 0) forget.push(id);
      } else if (size >= SMALL_BASE) {
        room -= older;
        if (room < 0) forget.push(id);
      }
    }
    for (const id of forget) this.bases.delete(id);
    return forget;
  }
}
