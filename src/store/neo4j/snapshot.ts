import { Deadline, OutOfTime } from '../../logic/deadline.js';
import { type Fact, type Predicate, predicateOf } from '../../logic/facts.js';
import { type Iri, localName } from '../../logic/terms.js';
import { spellingKey } from '../delta.js';
import type { MemoryDictionary } from '../dictionary.js';
import type { Delta, Errand, Retrieved, Snapshot } from '../store.js';
import type { Catalog } from './catalog.js';
import type { Run } from './connection.js';
import { StatementFailed } from './failures.js';
import { Inexact } from './forms.js';
import { GroupCache } from './group-cache.js';
import type { Layout } from './layout.js';
import { Preparer } from './query/prepare.js';
import { distinctFacts, GraphReader } from './reader.js';
import type { TupleCache } from './tuple-cache.js';

const MAX_CALLED = 10;
const BATCH_SIZE = 10_000;
/** Neo4j walks from each start anew, so Datalog takes over a closure that lasts longer than this. */
const CLOSURE_LIMIT_MS = 3000;

/** What was written after a snapshot's revision, which a read of the live graph must take back. */
export interface Drift {
  /** The facts that came or went since, by `spellingKey`, and whether the snapshot has each. */
  readonly facts: ReadonlyMap<string, { readonly fact: Fact; readonly had: boolean }>;
  readonly individuals: ReadonlyMap<Iri, boolean>;
}

/** What a store keeps from one revision to the next. */
export interface Memory {
  readonly tuples: TupleCache;
  /** Revisions up to this one may be of another history, as before a backup was restored. */
  abandoned?: number;
}

/** A snapshot's way to the graph. */
export interface View {
  read<Value>(
    work: (run: Run) => Promise<Value>,
    deadline?: Deadline,
  ): Promise<{ value: Value; drift?: Drift }>;
  changesSince(revision: number): Promise<Delta | undefined>;
  /** False while the facts are those of an open transaction. */
  readonly isCommitted: boolean;
}

/**
 * Neo4j has no snapshots: every statement sees the newest commits. This one reads the live graph
 * and then undoes what the log shows to be newer than its revision. An empty one reads nothing,
 * since the graph may hold a load that is not yet published.
 */
export class GraphSnapshot implements Snapshot {
  readonly revision: number;
  readonly predicates: Snapshot['predicates'];
  readonly hasSkolems: boolean;
  readonly dictionary: MemoryDictionary;
  readonly #tuples = new Map<Predicate, Promise<Int32Array>>();
  readonly #groups = new GroupCache();
  readonly #preparer: Preparer;
  /** The requests that have waited in vain for a closure, which none does twice. */
  readonly #impatient = new WeakSet<Deadline>();
  #individuals?: Int32Array;

  constructor(
    readonly catalog: Catalog,
    private readonly layout: Layout,
    private readonly memory: Memory,
    private readonly view: View,
  ) {
    this.revision = catalog.profile.revision;
    this.hasSkolems = catalog.profile.skolems > 0;
    this.predicates = catalog.predicates;
    this.dictionary = memory.tuples.dictionary;
    this.#preparer = new Preparer(catalog, layout);
  }

  tuples(predicate: Predicate): Promise<Int32Array> {
    let tuples = this.#tuples.get(predicate);
    if (!tuples) {
      tuples = this.memory.tuples.tuples(predicate, {
        version: Math.max(-1, ...this.catalog.homesOf(predicate).map((home) => home.revision)),
        isCommitted: this.view.isCommitted,
        changesSince: (revision) => this.changesSince(revision),
        stream: (take) => this.#stream(predicate, take),
        facts: () => this.#factsOf(predicate),
      });
      this.#tuples.set(predicate, tuples);
      tuples.catch(() => this.#tuples.delete(predicate));
    }
    return tuples;
  }

  async individuals(): Promise<Int32Array> {
    if (this.catalog.isEmpty) return new Int32Array(0);
    if (!this.#individuals) {
      const { value, drift } = await this.#read((reader) => reader.individuals());
      const iris = rewoundIndividuals(value, drift, () => true);
      this.#individuals = Int32Array.from(iris, (iri) => this.dictionary.encode(iri));
    }
    return this.#individuals;
  }

  async individualsCalled(localNames: readonly string[]): Promise<Map<string, Iri[]>> {
    if (localNames.length === 0 || this.catalog.isEmpty) {
      return new Map(localNames.map((name) => [name, []]));
    }
    // Some that are found may be too new, or may only end like the name.
    const limit = MAX_CALLED * 10;
    const { value, drift } = await this.#read((r) => r.individualsCalled(localNames, limit));
    for (const [name, iris] of value) {
      const called = rewoundIndividuals(iris, drift, (iri) => localName(iri) === name);
      value.set(name, called.sort().slice(0, MAX_CALLED));
    }
    return value;
  }

  async classesOf(individuals: readonly Iri[]): Promise<(Iri[] | undefined)[]> {
    if (individuals.length === 0 || this.catalog.isEmpty) return individuals.map(() => undefined);
    const { value, drift } = await this.#read((reader) => reader.classesOf(individuals));
    for (const [iri, had] of drift?.individuals ?? []) {
      if (!had) value.delete(iri);
      else if (!value.has(iri)) value.set(iri, []);
    }
    for (const { fact, had } of drift?.facts.values() ?? []) {
      const [iri] = fact.args;
      if (fact.args.length !== 1 || fact.negated || fact.grade || typeof iri !== 'string') continue;
      const others = value.get(iri)?.filter((other) => other !== fact.predicate);
      if (others) value.set(iri, had ? [...others, fact.predicate] : others);
    }
    return individuals.map((iri) => value.get(iri));
  }

  async gradedFacts(): Promise<Fact[]> {
    const homes = this.catalog.ofKind('graded');
    if (homes.length === 0) return [];
    const { value, drift } = await this.#read((reader) => reader.factsInAll(homes));
    return rewound(value, drift, (fact) => fact.grade !== undefined);
  }

  async factsAbout(individuals: readonly Iri[]): Promise<Fact[]> {
    if (individuals.length === 0 || this.catalog.isEmpty) return [];
    const { value, drift } = await this.#read((reader) => reader.factsAbout(individuals));
    const wanted = new Set<unknown>(individuals);
    return rewound(distinctFacts(value), drift, ({ args }) => args.some((arg) => wanted.has(arg)));
  }

  async changesSince(revision: number): Promise<Delta | undefined> {
    if (revision <= (this.memory.abandoned ?? -1)) return undefined;
    if (revision === this.revision) return { added: [], removed: [] };
    return revision < this.revision ? this.view.changesSince(revision) : undefined;
  }

  async *facts(): AsyncIterable<readonly Fact[]> {
    for (const predicate of [...this.predicates.keys(), undefined]) {
      const facts = await (predicate ? this.#factsOf(predicate) : this.gradedFacts());
      for (let at = 0; at < facts.length; at += BATCH_SIZE) yield facts.slice(at, at + BATCH_SIZE);
    }
  }

  retrieve(errand: Errand, deadline: Deadline): Promise<Retrieved | undefined> {
    return this.#groups.retrieve(errand, (missing) => this.#retrieve(missing, deadline));
  }

  async #retrieve(errand: Errand, deadline: Deadline): Promise<Retrieved | undefined> {
    deadline.check();
    if (this.catalog.isEmpty) return undefined;
    const query = this.#preparer.prepare(errand);
    // A statement within a write cannot be stopped without ending the write.
    const takesClosure = this.view.isCommitted && !this.#impatient.has(deadline);
    if (!query || (query.hasClosure && !takesClosure)) return undefined;
    const share = Math.min(deadline.remaining / 2, CLOSURE_LIMIT_MS);
    const limit = query.hasClosure ? Deadline.after(share, deadline.signal) : deadline;
    try {
      const { value, drift } = await this.view.read((run) => query.execute(run, errand), limit);
      if (!value || (drift && query.isChangedBy(drift))) return undefined;
      return { groups: value.read(!drift), statements: value.statements };
    } catch (error) {
      if (error instanceof OutOfTime && query.hasClosure) {
        if (deadline !== Deadline.NEVER) this.#impatient.add(deadline);
        return undefined;
      }
      // Besides inputs that Cypher cannot take, a newer write may have turned a single value into
      // a list, and Neo4j's planner may fail.
      if (error instanceof Inexact || error instanceof StatementFailed) return undefined;
      throw error;
    }
  }

  async #stream(predicate: Predicate, take: (fact: Fact) => void): Promise<Delta | undefined> {
    const homes = this.catalog.homesOf(predicate);
    const { drift } = await this.#read((reader) => reader.streamFacts(homes, take));
    if (!drift) return undefined;
    const touched = [...drift.facts.values()];
    return {
      added: touched.flatMap(({ fact, had }) => (had ? [fact] : [])),
      removed: touched.flatMap(({ fact, had }) => (had ? [] : [fact])),
    };
  }

  async #factsOf(predicate: Predicate): Promise<Fact[]> {
    const homes = this.catalog.homesOf(predicate);
    if (homes.length === 0) return [];
    const { value, drift } = await this.#read((reader) => reader.factsInAll(homes));
    return rewound(value, drift, (fact) => !fact.grade && predicateOf(fact) === predicate);
  }

  #read<Value>(
    work: (reader: GraphReader) => Promise<Value>,
  ): Promise<{ value: Value; drift?: Drift }> {
    return this.view.read((run) => work(new GraphReader(run, this.layout, this.catalog)));
  }
}

function rewound(facts: Fact[], drift: Drift | undefined, wanted: (f: Fact) => boolean): Fact[] {
  const touched = [...(drift?.facts.values() ?? [])].filter(({ fact }) => wanted(fact));
  if (touched.length === 0) return facts;
  const kept = facts.filter((fact) => !drift?.facts.has(spellingKey(fact)));
  return kept.concat(touched.filter(({ had }) => had).map(({ fact }) => fact));
}

function rewoundIndividuals(
  iris: Iri[],
  drift: Drift | undefined,
  wanted: (iri: Iri) => boolean,
): Iri[] {
  if (!drift) return iris;
  const gone = [...drift.individuals].filter(([iri, had]) => had && wanted(iri));
  return iris.filter((iri) => !drift.individuals.has(iri)).concat(gone.map(([iri]) => iri));
}
