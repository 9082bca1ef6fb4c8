import { setMaxListeners } from 'node:events';
import { within } from '../../logic/deadline.js';

/** The requests that have no response yet, so that a stop can wait for them and then cancel them. */
export class Running {
  private readonly requests = new Map<AbortController, Promise<unknown>>();

  get count(): number {
    return this.requests.size;
  }

  /** The work's signal aborts when the client leaves, also after the response has begun. */
  async run<Result>(
    { signal }: Request,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    const controller = new AbortController();
    // Each statement that the request has under way listens.
    setMaxListeners(0, controller.signal);
    if (signal.aborted) controller.abort();
    else signal.addEventListener('abort', () => controller.abort(), { once: true });
    const result = work(controller.signal);
    this.requests.set(controller, result);
    try {
      return await result;
    } finally {
      this.requests.delete(controller);
    }
  }

  /** A cancelled request gets a moment to reply with the rows that it has proved. */
  async finish(graceMs: number): Promise<void> {
    await within(graceMs, Promise.allSettled(this.requests.values()));
    for (const controller of this.requests.keys()) controller.abort();
    await within(LAST_WORD_MS, Promise.allSettled(this.requests.values()));
  }
}

const LAST_WORD_MS = 2000;
