import type { Deadline } from '../../logic/deadline.js';
import { ErgoqlError } from '../../logic/errors.js';
import type { Glossary } from './constants.js';
import { OUT_OF_TIME } from './problem.js';
import type { Call, Reply } from './protocol.js';
import { type PooledBase, Thread } from './thread.js';

export type { PooledBase };

export interface PoolLimits {
  readonly threads: number;
  /** How many calls may wait. */
  readonly queue: number;
}

const TICK_MS = 20;
/** How long a call waits for a busy worker before another is started or given its base. */
const PATIENCE_MS = 150;
const FIRST_TURN_MS = 500;
/** What loading a base may take, for each of its facts. */
const LOADING_MS = 0.02;
/** After its deadline, how long a worker has to reply, and then how long until it is ended. */
const GRACE_MS = 1500;
const HUNG_MS = 10_000;
const IDLE_MS = 30_000;

const TOO_BUSY = 'Too many questions are waiting for the search tier.';
const OUT_OF_MEMORY = 'The search ran out of memory.';

interface Job {
  readonly base: PooledBase;
  readonly call: Call;
  readonly glossary: Glossary;
  readonly deadline: Deadline;
  readonly resolve: (reply: Reply | string) => void;
  readonly reject: (error: Error) => void;
  /** When it last began to wait or to run. */
  since: number;
  /** How often it has had to make way. */
  turns: number;
  /** The reply with which it last made way. */
  partial?: Reply;
}

interface Seat {
  readonly thread: Thread;
  job?: Job;
  interruptedAt?: number;
  idleTimer?: NodeJS.Timeout;
}

/**
 * Runs calls in worker threads. When all are busy, a call that has had its turn makes way for one
 * that has had fewer, and starts again later with twice as long, so hard calls stall no easy one.
 */
export class WorkerPool {
  private readonly seats = new Set<Seat>();
  private waiting: Job[] = [];
  private ticker: NodeJS.Timeout | undefined;

  constructor(private readonly limits: PoolLimits = { threads: 3, queue: 1000 }) {}

  /** The worker's reply, or a sentence on why there is none. */
  run(
    base: PooledBase,
    call: Call,
    glossary: Glossary,
    deadline: Deadline,
  ): Promise<Reply | string> {
    if (this.waiting.length >= this.limits.queue) {
      return Promise.reject(new ErgoqlError('LIMIT_EXCEEDED', TOO_BUSY));
    }
    return new Promise((resolve, reject) => {
      const job = { base, call, glossary, deadline, resolve, reject, since: Date.now(), turns: 0 };
      this.waiting.push(job);
      this.schedule();
    });
  }

  private schedule(): void {
    const now = Date.now();
    for (const seat of this.seats) this.supervise(seat, now);
    this.waiting.sort((a, b) => a.turns - b.turns);
    this.waiting = this.waiting.filter((job) => !this.place(job, now));
    const busy = [...this.seats].some((seat) => seat.job);
    if (busy || this.waiting.length > 0)
      this.ticker ??= setInterval(() => this.schedule(), TICK_MS);
    else {
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
  }

  private supervise(seat: Seat, now: number): void {
    const { job } = seat;
    if (!job || job.deadline.remaining > 0) return;
    const waited = now - this.interrupt(seat, now);
    if (waited > GRACE_MS) job.resolve(job.partial ?? OUT_OF_TIME);
    if (waited > HUNG_MS) this.dismiss(seat);
  }

  /** Whether the job has left the queue. */
  private place(job: Job, now: number): boolean {
    if (job.deadline.remaining === 0) {
      job.resolve(job.partial ?? OUT_OF_TIME);
      return true;
    }
    const seat = this.seatFor(job, now);
    if (!seat) {
      this.makeWay(job, now);
      return false;
    }
    clearTimeout(seat.idleTimer);
    seat.job = job;
    job.since = now;
    const { call, glossary, deadline } = job;
    seat.thread.send(job.base, { call, glossary, deadline: deadline.at });
    return true;
  }

  private seatFor({ base, since }: Job, now: number): Seat | undefined {
    const seats = [...this.seats];
    const holders = seats.filter(({ thread }) => thread.holds(base));
    const ready = holders.find((seat) => !seat.job);
    if (ready) return ready;
    // A worker that is getting through its calls is quicker than a second copy of the base.
    const patience = PATIENCE_MS + base.size * LOADING_MS;
    const isBrisk = ({ job }: Seat): boolean => now - Math.max(job?.since ?? 0, since) < patience;
    if (holders.some(isBrisk)) return undefined;
    const idle = seats.find((seat) => !seat.job);
    if (idle || seats.some(isBrisk)) return idle;
    return seats.length < this.limits.threads ? this.open() : undefined;
  }

  private makeWay(job: Job, now: number): void {
    const seats = [...this.seats];
    const isFreeing = ({ job, interruptedAt }: Seat): boolean =>
      !job || (interruptedAt !== undefined && now - interruptedAt < GRACE_MS);
    if (seats.length < this.limits.threads || seats.some(isFreeing)) return;
    const overdue = seats.find(({ job: running, interruptedAt }) => {
      if (!running || interruptedAt !== undefined || running.turns < job.turns) return false;
      // However long its turn, a call that was already too hard once yields to a new one soon.
      const doublings = job.turns === 0 ? Math.min(running.turns, 1) : running.turns;
      return (
        now - running.since > (FIRST_TURN_MS + running.base.size * LOADING_MS) * 2 ** doublings
      );
    });
    if (overdue) this.interrupt(overdue, now);
  }

  /** Returns when it was first interrupted. */
  private interrupt(seat: Seat, now: number): number {
    seat.thread.interrupt();
    seat.interruptedAt ??= now;
    return seat.interruptedAt;
  }

  private open(): Seat {
    const seat: Seat = {
      thread: new Thread(
        (reply) => this.finish(seat, reply),
        (error) => this.fail(seat, error),
      ),
    };
    this.seats.add(seat);
    return seat;
  }

  private finish(seat: Seat, reply: Reply): void {
    const { job, interruptedAt } = seat;
    seat.job = undefined;
    seat.interruptedAt = undefined;
    if (job && interruptedAt !== undefined && reply.result.gaps.length > 0) {
      job.partial = rowsIn(reply) >= rowsIn(job.partial) ? reply : job.partial;
      job.turns++;
      job.since = Date.now();
      this.waiting.push(job);
    } else job?.resolve(reply);
    seat.idleTimer = setTimeout(() => this.seats.size > 1 && this.dismiss(seat), IDLE_MS).unref();
    this.schedule();
  }

  private fail(seat: Seat, error: (Error & { code?: string }) | undefined): void {
    if (!this.seats.delete(seat)) return;
    clearTimeout(seat.idleTimer);
    if (error?.code === 'ERR_WORKER_OUT_OF_MEMORY') seat.job?.resolve(OUT_OF_MEMORY);
    else seat.job?.reject(error ?? new Error('A search worker ended in the middle of a call.'));
    this.schedule();
  }

  private dismiss(seat: Seat): void {
    this.seats.delete(seat);
    seat.job = undefined;
    seat.thread.end();
  }
}

function rowsIn(reply: Reply | undefined): number {
  if (reply && 'plans' in reply.result) return reply.result.plans.length;
  return reply && 'rows' in reply.result ? reply.result.rows.size : 0;
}
