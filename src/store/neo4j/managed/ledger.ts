import { type Fact, predicateOf } from '../../../logic/facts.js';
import { type Iri, isSkolem, type Literal, localName } from '../../../logic/terms.js';
import {
  Catalog,
  type Home,
  homeKey,
  kindOf,
  MISORDERED,
  type Profile,
  type Trait,
} from '../catalog.js';
import { isOpaque, isPlain } from '../codes.js';
import type { Journal } from '../journal.js';
import type { Ledger } from '../writer.js';
import { INDIVIDUAL, IRI } from './layout.js';

/** A value of this many UTF-16 units, and its entry, surely fit the key of an index. */
const LONG_VALUE = 500;
const MAX_NAME_LENGTH = 100;

interface Draft extends Home {
  count: number;
  revision: number;
  literals: number;
  datatypes: Iri[];
  traits: Trait[];
  span: Iri[];
}

/** Keeps the catalog true through one write, and names the homes of new predicates. */
export class ManagedLedger implements Ledger {
  readonly #homes = new Map<string, Home>();
  readonly #drafts = new Map<string, Draft>();
  #names?: Set<string>;
  readonly #profile: { -readonly [Key in keyof Profile]: Profile[Key] };

  constructor(
    before: Catalog,
    private readonly journal: Journal,
  ) {
    for (const home of before.homes) this.#homes.set(homeKey(home), home);
    const { revision, individuals, skolems, hasMisorderedIris } = before.profile;
    this.#profile = { revision: revision + 1, individuals, skolems, hasMisorderedIris };
  }

  homeOf(fact: Fact, adding: boolean): Home | undefined {
    const [kind, predicate] = [kindOf(fact), predicateOf(fact)];
    const key = homeKey({ kind, predicate });
    let draft = this.#drafts.get(key);
    if (draft) return draft;
    const old = this.#homes.get(key);
    if (!old && !adding) return undefined;
    const name = old?.name ?? this.#newName(fact, kind);
    const revision = old?.revision ?? this.#profile.revision;
    const blank = { count: 0, literals: 0, datatypes: [], traits: [], span: [] };
    draft = {
      ...blank,
      ...(old?.count && structuredClone(old)),
      kind,
      predicate,
      name,
      revision,
    } as Draft;
    this.#drafts.set(key, draft);
    return draft;
  }

  record(fact: Fact, home: Home, added: boolean): void {
    const draft = home as Draft;
    const step = added ? 1 : -1;
    draft.count += step;
    draft.revision = this.#profile.revision;
    if (typeof fact.args.at(-1) === 'object') draft.literals += step;
    this.journal.record(fact, added);
    if (!added) return;
    const hasSpan = home.kind !== 'node' && home.kind !== 'graded';
    fact.args.forEach((arg, at) => {
      if (typeof arg !== 'string') include(draft.datatypes, arg.datatype);
      else if (hasSpan) widen(draft.span, at * 2, arg);
    });
  }

  recordValues(home: Home, values: readonly Literal[]): void {
    if (values.length === 0) return;
    const { traits } = home as Draft;
    const arePlain = values.every(isPlain);
    include(traits, arePlain ? 'plain' : 'coded');
    if (values.length > 1) include(traits, 'many');
    if (!arePlain && values.some(isOpaque)) include(traits, 'opaque');
    if (values.some(({ lexical }) => lexical.length > LONG_VALUE)) include(traits, 'long');
  }

  recordIndividual(iri: Iri, added: boolean): void {
    this.#profile.individuals += added ? 1 : -1;
    if (isSkolem(iri)) this.#profile.skolems += added ? 1 : -1;
    this.#profile.hasMisorderedIris ||= MISORDERED.test(iri);
    this.journal.recordIndividual(iri, added);
  }

  catalog(): Catalog {
    return new Catalog(this.#profile, [...new Map([...this.#homes, ...this.#drafts]).values()]);
  }

  /** The local name, made safe to type and numbered if it is taken. Ours alone start with `_`. */
  #newName({ predicate, negated }: Fact, kind: Home['kind']): string {
    this.#names ??= new Set([
      `label ${INDIVIDUAL}`,
      `property ${IRI}`,
      // Its exact values would be kept under the key of the individual's own local name.
      'property localName',
      ...[...this.#homes.values()].map((home) => `${namespaceOf(home.kind)} ${home.name}`),
    ]);
    const letters = [...localName(predicate).replace(/[^\p{L}\p{N}_]/gu, '_')];
    const safe = letters.slice(0, MAX_NAME_LENGTH).join('').replace(/^_+/, '') || 'unnamed';
    const stem = `${kind === 'graded' ? 'graded_' : ''}${negated ? 'not_' : ''}${safe}`;
    for (let number = 1; ; number++) {
      const name = number === 1 ? stem : `${stem}_${number}`;
      const key = `${namespaceOf(kind)} ${name}`;
      if (this.#names.size < this.#names.add(key).size) return name;
    }
  }
}

function namespaceOf(kind: Home['kind']): string {
  return kind === 'node' || kind === 'graded' ? 'label' : kind;
}

function include<Item>(list: Item[], item: Item): void {
  if (!list.includes(item)) list.push(item);
}

function widen(span: Iri[], at: number, iri: Iri): void {
  if (!(span[at] <= iri)) span[at] = iri;
  if (!(span[at + 1] >= iri)) span[at + 1] = iri;
}
