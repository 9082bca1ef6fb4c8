import { type Fact, type Predicate, partsOf } from '../../logic/facts.js';
import type { Iri } from '../../logic/terms.js';
import { retrieveBeside } from '../../store/beside.js';
import type { Dictionary, PredicateSummary, Snapshot } from '../../store/store.js';
import { Relation } from '../datalog/relation.js';
import { groupBy, memoise } from '../normal/graph.js';
import { listRows } from '../plan/rows.js';
import { type CodedFact, storedRows } from '../repairs/facts.js';

/** A relation: the facts that a snapshot has for `from`, and the first `count` of the rows. */
export interface Layer {
  readonly from: Predicate;
  readonly rows: readonly Int32Array[];
  readonly count: number;
}

/** The snapshot with more facts, whose individuals it gains too. */
export function withFacts(base: Snapshot, facts: readonly CodedFact[]): Snapshot {
  if (facts.length === 0) return base;
  const layers = new Map<Predicate, Layer>();
  for (const [from, some] of groupBy(facts, ({ predicate }) => [predicate]))
    layers.set(from, { from, rows: some.map(({ row }) => row), count: some.length });
  return new Overlay(base, layers, individualsIn(facts, base.dictionary));
}

export function individualsIn(facts: readonly CodedFact[], dictionary: Dictionary): Set<number> {
  const codes = new Set<number>();
  for (const { row } of facts) {
    for (const code of row) if (dictionary.sortOf(code) !== 'literal') codes.add(code);
  }
  return codes;
}

/** A snapshot with some relations added or replaced. Each is put together when it is first read. */
export class Overlay implements Snapshot {
  readonly revision: number;
  readonly dictionary: Dictionary;
  readonly predicates: Map<Predicate, PredicateSummary>;
  readonly hasSkolems: boolean;
  readonly retrieve: Snapshot['retrieve'];
  readonly tuples = memoise((key: Predicate) => this.fetch(key));
  private members: Int32Array | undefined;

  constructor(
    private readonly base: Snapshot,
    private readonly layers: ReadonlyMap<Predicate, Layer>,
    private readonly newcomers: ReadonlySet<number> = new Set(),
  ) {
    const { dictionary } = base;
    this.revision = base.revision;
    this.dictionary = dictionary;
    this.predicates = new Map(base.predicates);
    for (const [key, layer] of layers) this.predicates.set(key, this.summaryOf(layer));
    this.hasSkolems =
      base.hasSkolems || [...newcomers].some((code) => dictionary.sortOf(code) === 'skolem');
    this.retrieve = retrieveBeside(base, {
      hasFacts: (key) => layers.has(key),
      individuals: () => Array.from(newcomers, (code) => dictionary.decode(code) as Iri),
    });
  }

  async individuals(): Promise<Int32Array> {
    if (this.newcomers.size === 0) return this.base.individuals();
    this.members ??= Int32Array.from(
      new Set([...(await this.base.individuals()), ...this.newcomers]),
    );
    return this.members;
  }

  individualsCalled(localNames: readonly string[]): Promise<Map<string, Iri[]>> {
    return this.base.individualsCalled(localNames);
  }

  async classesOf(individuals: readonly Iri[]): Promise<(Iri[] | undefined)[]> {
    const codes = individuals.map((iri) => this.dictionary.encode(iri));
    const classes = (await this.base.classesOf(individuals)).map((list, index) =>
      list || this.newcomers.has(codes[index]) ? new Set(list) : undefined,
    );
    for (const key of this.layers.keys()) {
      const { iri, arity, negated } = partsOf(key);
      if (arity !== 1 || negated) continue;
      const members = await this.memberSet(key);
      for (const [index, code] of codes.entries()) if (members.has(code)) classes[index]?.add(iri);
    }
    return classes.map((set) => set && [...set]);
  }

  async gradedFacts(): Promise<Fact[]> {
    return [];
  }

  async factsAbout(individuals: readonly Iri[]): Promise<Fact[]> {
    const codes = new Set(individuals.map((iri) => this.dictionary.encode(iri)));
    const own = await this.ownFacts((row) => row.some((code) => codes.has(code)));
    return [...(await this.base.factsAbout(individuals)), ...own];
  }

  async changesSince(): Promise<undefined> {
    return undefined;
  }

  async *facts(): AsyncIterable<readonly Fact[]> {
    yield* this.base.facts();
    yield await this.ownFacts(() => true);
  }

  private readonly memberSet = memoise(async (key: Predicate) => new Set(await this.tuples(key)));

  private async ownFacts(keeps: (row: Int32Array) => boolean): Promise<Fact[]> {
    const facts: Fact[] = [];
    for (const [key, { from, rows, count }] of this.layers) {
      const { iri, negated } = partsOf(key);
      const own = from === key ? rows.slice(0, count) : listRows(await storedRows(this, key));
      for (const row of own.filter(keeps)) {
        const args = this.dictionary.decodeRow(row);
        facts.push({ predicate: iri, args, ...(negated && { negated }) });
      }
    }
    return facts;
  }

  private summaryOf({ from, rows, count }: Layer): PredicateSummary {
    const below = this.base.predicates.get(from);
    const endsIn = (literal: boolean): boolean =>
      rows.some(
        (row, index) =>
          index < count &&
          row.length > 0 &&
          (this.dictionary.sortOf(row[row.length - 1]) === 'literal') === literal,
      );
    return {
      count: count + (below?.count ?? 0),
      individuals: below?.individuals || endsIn(false),
      literals: below?.literals || endsIn(true),
    };
  }

  private async fetch(key: Predicate): Promise<Int32Array> {
    const layer = this.layers.get(key);
    if (!layer) return this.base.tuples(key);
    const below = await storedRows(this.base, layer.from);
    if (layer.count === 0 || below.arity === 0) return below.data;
    const relation = Relation.empty(below.arity);
    Relation.of(below).scan((tuple) => relation.add(tuple));
    for (let index = 0; index < layer.count; index++) relation.add(layer.rows[index]);
    const { arity, size, data } = relation.table();
    return data.slice(0, arity * size);
  }
}
