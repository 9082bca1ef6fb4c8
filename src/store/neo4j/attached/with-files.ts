import { type Fact, type Predicate, partsOf } from '../../../logic/facts.js';
import { byIdentity } from '../../../logic/recent.js';
import type { Iri } from '../../../logic/terms.js';
import { retrieveBeside } from '../../beside.js';
import { spellingKey } from '../../delta.js';
import { snapshotOf } from '../../memory.js';
import type { Delta, PredicateSummary, Snapshot } from '../../store.js';
import { distinctFacts } from '../reader.js';
import type { GraphSnapshot } from '../snapshot.js';

/** An attached graph together with the facts of the gateway's files, which stay in memory. */
export class WithFiles implements Snapshot {
  readonly revision: number;
  readonly dictionary: GraphSnapshot['dictionary'];
  readonly predicates: Map<Predicate, PredicateSummary>;
  readonly hasSkolems: boolean;
  readonly retrieve: Snapshot['retrieve'];
  readonly #files: Snapshot;

  constructor(
    private readonly graph: GraphSnapshot,
    private readonly fileFacts: readonly Fact[],
  ) {
    this.#files = snapshotOf(fileFacts);
    this.retrieve = retrieveBeside(graph, {
      hasFacts: (key) => this.#files.predicates.has(key),
      individuals: () => individualsIn(fileFacts),
    });
    this.revision = graph.revision;
    this.dictionary = graph.dictionary;
    this.hasSkolems = graph.hasSkolems || this.#files.hasSkolems;
    this.predicates = new Map(graph.predicates);
    for (const [key, own] of this.#files.predicates) {
      const other = graph.predicates.get(key) ?? { count: 0, individuals: false, literals: false };
      this.predicates.set(key, {
        count: own.count + other.count,
        individuals: own.individuals || other.individuals,
        literals: own.literals || other.literals,
      });
    }
  }

  async tuples(predicate: Predicate): Promise<Int32Array> {
    const [stored, own] = [await this.graph.tuples(predicate), await this.#files.tuples(predicate)];
    if (own.length === 0) return stored;
    const { arity } = partsOf(predicate);
    const rows = new Map<string, number[]>();
    for (let at = 0; at < own.length; at += arity) {
      const args = this.#files.dictionary.decodeRow(own.subarray(at, at + arity));
      const row = this.dictionary.encodeRow(args);
      rows.set(row.join(), row);
    }
    for (let at = 0; at < stored.length; at += arity)
      rows.delete(stored.subarray(at, at + arity).join());
    const added = [...rows.values()].flat();
    const tuples = new Int32Array(stored.length + added.length);
    tuples.set(stored);
    tuples.set(added, stored.length);
    return tuples;
  }

  async individuals(): Promise<Int32Array> {
    const own = individualsIn(this.fileFacts).map((iri) => this.dictionary.encode(iri));
    return Int32Array.from(new Set([...(await this.graph.individuals()), ...own]));
  }

  async individualsCalled(localNames: readonly string[]): Promise<Map<string, Iri[]>> {
    const found = await this.graph.individualsCalled(localNames);
    for (const [name, iris] of await this.#files.individualsCalled(localNames)) {
      found.set(name, union(found.get(name), iris) ?? []);
    }
    return found;
  }

  async classesOf(individuals: readonly Iri[]): Promise<(Iri[] | undefined)[]> {
    const own = await this.#files.classesOf(individuals);
    return (await this.graph.classesOf(individuals)).map((classes, at) => union(classes, own[at]));
  }

  gradedFacts(): Promise<Fact[]> {
    return this.#files.gradedFacts();
  }

  async factsAbout(individuals: readonly Iri[]): Promise<Fact[]> {
    const own = await this.#files.factsAbout(individuals);
    return distinctFacts([...(await this.graph.factsAbout(individuals)), ...own]);
  }

  changesSince(revision: number): Promise<Delta | undefined> {
    return this.graph.changesSince(revision);
  }

  async *facts(): AsyncIterable<readonly Fact[]> {
    const own = new Set(this.fileFacts.map(spellingKey));
    for await (const batch of this.graph.facts())
      yield batch.filter((f) => !own.has(spellingKey(f)));
    yield* this.#files.facts();
  }
}

/** As in any snapshot, a graded fact makes no individual. */
const individualsIn = byIdentity((facts: readonly Fact[]): readonly Iri[] => {
  const terms = facts.flatMap(({ args, grade }) => (grade ? [] : args));
  return [...new Set(terms.filter((term) => typeof term === 'string'))];
});

function union(a: Iri[] | undefined, b: Iri[] | undefined): Iri[] | undefined {
  return a && b ? [...new Set([...a, ...b])] : (a ?? b);
}
