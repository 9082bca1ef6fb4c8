import { ErgoqlError } from '../../logic/errors.js';

const MINUTE_MS = 60_000;
const MOST_CLIENTS = 100_000;

/**
 * A token bucket for each client, which holds a minute's requests. Only the time at which it will
 * be full again is kept (the generic cell rate algorithm, ITU-T I.371).
 */
export class RateLimit {
  private readonly fullAt = new Map<string, number>();

  constructor(
    private readonly perMinute: number | false,
    private readonly clock: () => number = () => performance.now(),
  ) {}

  take(client: string): void {
    if (this.perMinute === false) return;
    const [now, interval] = [this.clock(), MINUTE_MS / this.perMinute];
    const debt = Math.max(0, (this.fullAt.get(client) ?? now) - now);
    const wait = debt - Math.max(0, MINUTE_MS - interval);
    // Rounding must not cost the last request of a burst.
    if (wait > interval / 1000) throw this.refusal(wait);
    this.fullAt.delete(client);
    this.fullAt.set(client, now + debt + interval);
    for (const [stalest, time] of this.fullAt) {
      if (time > now && this.fullAt.size <= MOST_CLIENTS) break;
      this.fullAt.delete(stalest);
    }
  }

  private refusal(waitMs: number): ErgoqlError {
    const message = `A client may send ${this.perMinute} requests a minute (limits.rate).`;
    const http = { status: 429, headers: { 'retry-after': `${Math.ceil(waitMs / 1000)}` } };
    return new ErgoqlError('LIMIT_EXCEEDED', message, { http });
  }
}
