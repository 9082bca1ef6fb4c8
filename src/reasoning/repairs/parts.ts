import { type Fact, type Predicate, partsOf, predicate, predicateOf } from '../../logic/facts.js';
import type { Iri } from '../../logic/terms.js';
import type { Dictionary, PredicateSummary, Snapshot } from '../../store/store.js';
import { groupBy, memoise } from '../normal/graph.js';
import { rowAt, rowsOf } from '../plan/rows.js';
import { type CodedFact, storedRows } from './facts.js';

/** All facts but these. Every individual stays, since a repair drops facts and not names. */
export function without(whole: Snapshot, dropped: readonly CodedFact[]): Snapshot {
  return new Part(whole, dropped, false);
}

/** These facts alone, and the individuals with these codes. */
export function only(
  whole: Snapshot,
  kept: readonly CodedFact[],
  individuals: Int32Array,
): Snapshot {
  return new Part(whole, kept, true, individuals);
}

/** Some of a snapshot's facts. It keeps the outline, so that the theory is not compiled again. */
class Part implements Snapshot {
  readonly revision: number;
  readonly dictionary: Dictionary;
  readonly predicates: ReadonlyMap<Predicate, PredicateSummary>;
  readonly hasSkolems: boolean;
  private readonly listed: ReadonlyMap<Predicate, readonly CodedFact[]>;
  private readonly known = new Map<Predicate, Int32Array>();
  private readonly keysOf = memoise(
    (key: Predicate) => new Set(this.listed.get(key)?.map(({ row }) => row.join())),
  );

  constructor(
    private readonly whole: Snapshot,
    listed: readonly CodedFact[],
    private readonly keepsListed: boolean,
    private readonly members?: Int32Array,
  ) {
    this.revision = whole.revision;
    this.dictionary = whole.dictionary;
    this.hasSkolems = whole.hasSkolems;
    this.listed = groupBy(listed, (fact) => [fact.predicate]);
    // A fact with no arguments is kept nowhere but in the outline.
    const stays = (key: Predicate): boolean => partsOf(key).arity > 0 || this.keeps(key, []);
    this.predicates = new Map([...whole.predicates].filter(([key]) => stays(key)));
  }

  async tuples(key: Predicate): Promise<Int32Array> {
    const data = this.known.get(key) ?? (await this.fetch(key));
    this.known.set(key, data);
    return data;
  }

  async individuals(): Promise<Int32Array> {
    return this.members ?? this.whole.individuals();
  }

  individualsCalled(localNames: readonly string[]): Promise<Map<string, Iri[]>> {
    return this.whole.individualsCalled(localNames);
  }

  async classesOf(individuals: readonly Iri[]): Promise<(Iri[] | undefined)[]> {
    const classes = await this.whole.classesOf(individuals);
    const members = this.members && new Set(this.members);
    return individuals.map((iri, index) => {
      const code = this.dictionary.encode(iri);
      if (members?.has(code) === false) return undefined;
      return classes[index]?.filter((name) => this.keeps(predicate(name, 1), [code]));
    });
  }

  gradedFacts(): Promise<Fact[]> {
    return this.whole.gradedFacts();
  }

  async factsAbout(individuals: readonly Iri[]): Promise<Fact[]> {
    return (await this.whole.factsAbout(individuals)).filter((fact) => this.has(fact));
  }

  async changesSince(): Promise<undefined> {
    return undefined;
  }

  async *facts(): AsyncIterable<readonly Fact[]> {
    for await (const batch of this.whole.facts()) yield batch.filter((fact) => this.has(fact));
  }

  private has(fact: Fact): boolean {
    const codes = fact.args.map((constant) => this.dictionary.encode(constant));
    return fact.grade !== undefined || this.keeps(predicateOf(fact), codes);
  }

  private keeps(key: Predicate, row: readonly number[] | Int32Array): boolean {
    return this.keysOf(key).has(row.join()) === this.keepsListed;
  }

  private async fetch(key: Predicate): Promise<Int32Array> {
    const listed = (this.listed.get(key) ?? []).map(({ row }) => row);
    if (this.keepsListed) return rowsOf(partsOf(key).arity, listed).data;
    const rows = await storedRows(this.whole, key);
    if (listed.length === 0) return rows.data;
    const firsts = new Set(listed.map((row) => row[0]));
    const data = new Int32Array(rows.data.length);
    let end = 0;
    for (let index = 0, at = 0; index < rows.size; index++, at += rows.arity) {
      if (firsts.has(rows.data[at]) && !this.keeps(key, rowAt(rows, index))) continue;
      for (let column = 0; column < rows.arity; column++) data[end++] = rows.data[at + column];
    }
    return data.slice(0, end);
  }
}
