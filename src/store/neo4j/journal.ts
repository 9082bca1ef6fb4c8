import type { Fact } from '../../logic/facts.js';
import type { Iri } from '../../logic/terms.js';
import { netDelta } from '../delta.js';
import type { Delta } from '../store.js';

/** What one write did, with the individuals that it brought and took away. */
export interface Entry extends Delta {
  readonly born: readonly Iri[];
  readonly died: readonly Iri[];
}

/** Lists what a write changes, and gives up past a number of facts. */
export class Journal {
  readonly #steps: { added: Fact[]; removed: Fact[] }[] = [];
  readonly #born = new Set<Iri>();
  readonly #died: Iri[] = [];
  #size = 0;

  constructor(private readonly limit = Number.POSITIVE_INFINITY) {}

  record(fact: Fact, added: boolean): void {
    if (++this.#size > this.limit) return;
    this.#steps.push(added ? { added: [fact], removed: [] } : { added: [], removed: [fact] });
  }

  recordIndividual(iri: Iri, added: boolean): void {
    if (this.#size > this.limit) return;
    if (added) this.#born.add(iri);
    else if (!this.#born.delete(iri)) this.#died.push(iri);
  }

  entry(): Entry | undefined {
    if (this.#size > this.limit) return undefined;
    return { ...netDelta(this.#steps), born: [...this.#born], died: this.#died };
  }
}
