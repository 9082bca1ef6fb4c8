import { badInput } from '../../../logic/errors.js';
import { type Fact, predicateOf } from '../../../logic/facts.js';
import { printFact } from '../../../logic/print.js';
import { type Iri, localName } from '../../../logic/terms.js';
import { type Catalog, type Home, homeKey, kindOf } from '../catalog.js';
import type { Journal } from '../journal.js';
import type { Ledger } from '../writer.js';
import type { Scheme } from './scheme.js';

export function refused(fact: Fact, adding: boolean, reason: string): Error {
  const shown = printFact(fact, localName);
  return badInput(`The attached graph cannot ${adding ? 'take' : 'lose'} ${shown}: ${reason}.`);
}

/** Finds each fact's home by the graph's own naming, and refuses a fact that has none. */
export class AttachedLedger implements Ledger {
  readonly #homes = new Map<string, Home>();

  constructor(
    private readonly catalog: Catalog,
    private readonly scheme: Scheme,
    private readonly journal: Journal,
  ) {}

  homeOf(fact: Fact, adding: boolean): Home | undefined {
    const [kind, predicate] = [kindOf(fact), predicateOf(fact)];
    const homes = this.catalog.homesOf(predicate);
    if (!adding && (homes.length === 0 || fact.grade)) return undefined;
    if (kind === 'node' || kind === 'graded' || kind === 'typing') {
      throw refused(fact, adding, 'it holds only classes, relationships and values');
    }
    const used = homes.filter((home) => home.kind === kind);
    const reason =
      used.length > 1 ? 'it keeps that under several names' : this.scheme.refusal(fact, adding);
    if (reason) throw refused(fact, adding, reason);
    if (used.length > 0 || !adding) return used[0];

    const name = this.scheme.nameOf(kind, fact.predicate);
    if (!name) throw refused(fact, adding, `it has no name for <${fact.predicate}>`);
    const blank = { count: 0, literals: 0, revision: 0, datatypes: [], traits: [] };
    const key = homeKey({ kind, predicate });
    if (!this.#homes.has(key)) this.#homes.set(key, { ...blank, kind, predicate, name });
    return this.#homes.get(key);
  }

  record(fact: Fact, _: Home, added: boolean): void {
    this.journal.record(fact, added);
  }

  recordIndividual(iri: Iri, added: boolean): void {
    for (const fact of this.scheme.impliedBy(iri)) this.journal.record(fact, added);
  }
}
