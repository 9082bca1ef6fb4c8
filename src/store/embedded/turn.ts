import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Medium } from './medium.js';

const NOTE = 'turn';
const POLL_MS = 5;
const LONGEST_MS = 120_000;

/**
 * Keeps a slow writer from losing to quick ones for ever: it asks them to wait for a while. This is
 * only a courtesy. Safety rests on the revision, and the turn of a killed writer just runs out.
 */
export class Turn {
  readonly #id = randomUUID();

  constructor(private readonly medium: Medium) {}

  async waitForOthers(): Promise<void> {
    while (this.#holder() !== undefined && this.#holder() !== this.#id) await sleep(POLL_MS);
  }

  claim(milliseconds: number): void {
    if ((this.#holder() ?? this.#id) !== this.#id) return;
    this.medium.writeNote(NOTE, `${this.#id} ${Date.now() + Math.min(milliseconds, LONGEST_MS)}`);
  }

  release(): void {
    try {
      if (this.#holder() === this.#id) this.medium.writeNote(NOTE, '');
    } catch {
      // The write may be stored by now, so it must not fail for this.
    }
  }

  #holder(): string | undefined {
    const [id, until] = this.medium.readNote(NOTE)?.split(' ') ?? [];
    // More than the longest turn is left only if the clock was set back.
    const left = Number(until) - Date.now();
    return left > 0 && left <= LONGEST_MS ? id : undefined;
  }
}
