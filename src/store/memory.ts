import { type Fact, type Predicate, partsOf } from '../logic/facts.js';
import type { Iri } from '../logic/terms.js';
import { type Block, blocksOf, EDITS, isGraded, type RelationKey } from './blocks.js';
import { MemoryDictionary, type Spellings } from './dictionary.js';
import { IntList } from './int-list.js';
import { Relation } from './relation.js';
import type { Delta, PredicateSummary, Snapshot } from './store.js';

const BATCH_SIZE = 10_000;
const MAX_CALLED = 10;
const NO_TUPLES = new Int32Array(0);

/** What turns one snapshot into another. */
export interface Patch {
  readonly gone: readonly Block[];
  readonly fresh: readonly Block[];
}

/** The net change from one revision to a later one, if it is still known. */
export type History = (from: number, to: number) => Delta | undefined;

/** Facts held in this process. A patched snapshot shares every relation that the patch spares. */
export class MemorySnapshot implements Snapshot {
  readonly predicates = new Map<Predicate, PredicateSummary>();
  readonly hasSkolems: boolean;
  #individuals?: Int32Array;
  #spellings?: { readonly respelled: number; readonly byCode: Map<number, Spellings> };

  private constructor(
    readonly revision: number,
    readonly dictionary: MemoryDictionary,
    readonly relations: ReadonlyMap<RelationKey, Relation>,
    /** How often each term occurs in an ungraded fact. */
    private readonly uses: Int32Array,
    private readonly skolemUses: number,
    private readonly history?: History,
  ) {
    for (const [key, { summary }] of relations) {
      if (!isGraded(key)) this.predicates.set(key, summary);
    }
    this.hasSkolems = skolemUses > 0;
  }

  static empty(dictionary: MemoryDictionary): MemorySnapshot {
    return new MemorySnapshot(0, dictionary, new Map(), NO_TUPLES, 0);
  }

  patched(patch: Patch, revision: number, history?: History): MemorySnapshot {
    const { dictionary } = this;
    const uses = new Int32Array(dictionary.size);
    uses.set(this.uses);
    const skolemUses =
      this.skolemUses +
      countUses(patch.fresh, 1, uses, dictionary) +
      countUses(patch.gone, -1, uses, dictionary);
    const relations = this.#relationsAfter(patch);
    return new MemorySnapshot(revision, dictionary, relations, uses, skolemUses, history);
  }

  async tuples(predicate: Predicate): Promise<Int32Array> {
    return this.relations.get(predicate)?.tuples ?? NO_TUPLES;
  }

  async individuals(): Promise<Int32Array> {
    if (!this.#individuals) {
      const found = new IntList();
      for (let term = 0; term < this.uses.length; term++) {
        if (this.uses[term] > 0 && !this.dictionary.isLiteral(term)) found.push(term);
      }
      this.#individuals = found.toArray();
    }
    return this.#individuals;
  }

  async individualsCalled(localNames: readonly string[]): Promise<Map<string, Iri[]>> {
    const found = new Map<string, Iri[]>();
    for (const name of localNames) {
      const iris: Iri[] = [];
      for (const term of this.dictionary.called(name)) {
        if (this.uses[term] > 0) iris.push(this.dictionary.decode(term) as Iri);
        if (iris.length === MAX_CALLED) break;
      }
      found.set(name, iris.sort());
    }
    return found;
  }

  async classesOf(individuals: readonly Iri[]): Promise<(Iri[] | undefined)[]> {
    const terms = individuals.map((iri) => this.dictionary.find(iri) ?? -1);
    const classes = new Map<number, Iri[]>();
    for (const term of terms) if (this.uses[term] > 0) classes.set(term, []);
    const sorted = Int32Array.from(classes.keys()).sort();
    for (const relation of this.relations.values()) {
      if (relation.width !== 1 || isGraded(relation.key)) continue;
      const { iri, negated } = partsOf(relation.key);
      if (negated) continue;
      for (const block of relation.blocksNear(sorted)) {
        for (const term of block.terms) {
          const list = classes.get(term);
          if (list && list.at(-1) !== iri) list.push(iri);
        }
      }
    }
    return terms.map((term) => classes.get(term));
  }

  async gradedFacts(): Promise<Fact[]> {
    const graded = [...this.relations.values()].filter(({ key }) => isGraded(key));
    return graded.flatMap((relation) => [...relation.facts()]);
  }

  async factsAbout(individuals: readonly Iri[]): Promise<Fact[]> {
    const marked = new Uint8Array(this.dictionary.size);
    for (const iri of individuals) {
      const term = this.dictionary.find(iri);
      if (term !== undefined) marked[term] = 1;
    }
    return [...this.relations.values()].flatMap((relation) => [...relation.facts(marked)]);
  }

  async changesSince(revision: number): Promise<Delta | undefined> {
    if (revision === this.revision) return { added: [], removed: [] };
    return revision < this.revision ? this.history?.(revision, this.revision) : undefined;
  }

  async *facts(): AsyncIterable<readonly Fact[]> {
    let batch: Fact[] = [];
    for (const relation of this.relations.values()) {
      for (const fact of relation.facts()) {
        if (batch.push(fact) < BATCH_SIZE) continue;
        yield batch;
        batch = [];
      }
    }
    if (batch.length > 0) yield batch;
  }

  /** Makes the dictionary spell values as the facts here do. */
  lendSpellings(): void {
    this.dictionary.spellingsOf = (code) => this.#spellingsOf(code);
  }

  #spellingsOf(code: number): Spellings {
    const respelled = this.dictionary.respelled.size;
    if (this.#spellings?.respelled !== respelled)
      this.#spellings = { respelled, byCode: new Map() };
    let spellings = this.#spellings.byCode.get(code);
    if (!spellings) {
      const relations = [...this.relations.values()].filter(({ width }) => width > 1);
      spellings = new Map(relations.flatMap((relation) => [...(relation.spellingsOf(code) ?? [])]));
      this.#spellings.byCode.set(code, spellings);
    }
    return spellings;
  }

  #relationsAfter({ gone, fresh }: Patch): Map<RelationKey, Relation> {
    const leaving = new Set(gone);
    const touched = new Map<RelationKey, Block[]>();
    for (const { relation: key } of [...gone, ...fresh]) {
      if (touched.has(key)) continue;
      const blocks = this.relations.get(key)?.blocks ?? [];
      touched.set(
        key,
        blocks.filter((block) => !leaving.has(block)),
      );
    }
    for (const block of fresh) touched.get(block.relation)?.push(block);
    const relations = new Map(this.relations);
    for (const [key, blocks] of touched) {
      if (blocks.length === 0) relations.delete(key);
      else relations.set(key, new Relation(key, blocks, this.dictionary));
    }
    return relations;
  }
}

/** Adds `step` to `uses` for each term of the blocks, and gives the total added for skolems. */
function countUses(
  blocks: readonly Block[],
  step: number,
  uses: Int32Array,
  dictionary: MemoryDictionary,
): number {
  let skolems = 0;
  for (const { relation, terms } of blocks) {
    if (isGraded(relation)) continue;
    for (let at = 0; at < terms.length; at++) {
      uses[terms[at]] += step;
      if (dictionary.sortOf(terms[at]) === 'skolem') skolems += step;
    }
  }
  return skolems;
}

/** A snapshot of just these facts, with a dictionary of its own. */
export function snapshotOf(facts: Iterable<Fact>, revision = 0): Snapshot {
  const dictionary = new MemoryDictionary();
  const fresh = blocksOf(facts, dictionary, EDITS);
  const snapshot = MemorySnapshot.empty(dictionary).patched({ gone: [], fresh }, revision);
  snapshot.lendSpellings();
  return snapshot;
}
