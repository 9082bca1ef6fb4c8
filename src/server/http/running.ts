import { setMaxListeners } from 'node:events';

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

/** Undefined if the work takes longer. */
export async function within<Result>(
  milliseconds: number,
  work: Promise<Result>,
): Promise<Result | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(resolve, milliseconds, undefined);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
