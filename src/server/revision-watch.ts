import type { State } from '../graphql/knowledge.js';

/** How soon a write by another process is noticed. */
const POLL_MS = 250;

export type RevisionListener = (state: State) => void;

/** Tells listeners of new revisions. It asks the store only while somebody listens. */
export class RevisionWatch {
  readonly #listeners = new Set<RevisionListener>();
  #timer?: NodeJS.Timeout;
  #polling = false;

  /** `poll` looks at the store, and is expected to `announce` what it finds. */
  constructor(private readonly poll: () => Promise<unknown>) {}

  add(listener: RevisionListener): () => void {
    // Wrapped, so that one function added twice is two subscriptions.
    const entry: RevisionListener = (state) => listener(state);
    this.#listeners.add(entry);
    this.#timer ??= setInterval(() => void this.#tick(), POLL_MS).unref();
    return () => {
      this.#listeners.delete(entry);
      if (this.#listeners.size === 0) this.stop();
    };
  }

  /** Listeners run later, so none can delay or fail the write that it hears of. */
  announce(state: State): void {
    for (const listener of this.#listeners) {
      setImmediate(() => this.#listeners.has(listener) && listener(state));
    }
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#listeners.clear();
  }

  async #tick(): Promise<void> {
    if (this.#polling) return;
    this.#polling = true;
    // Requests report a store that is down. The watch just tries again.
    await this.poll().catch(() => {});
    this.#polling = false;
  }
}
