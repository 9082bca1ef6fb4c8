import type { Fact } from '../../logic/facts.js';
import { append } from '../../logic/lists.js';
import type { Iri, Literal } from '../../logic/terms.js';
import { valueKey } from '../../logic/values.js';
import type { Home } from './catalog.js';
import type { Run, Values } from './connection.js';
import { digestOf, meaningKey, nodeKey } from './fact-nodes.js';
import { argumentType, type Layout } from './layout.js';
import { valuesIn } from './reader.js';

/** Gives each fact its home, and hears what a write has really changed. */
export interface Ledger {
  /** May be undefined only if the fact cannot be in the graph, and is not being added. */
  homeOf(fact: Fact, adding: boolean): Home | undefined;
  record(fact: Fact, home: Home, added: boolean): void;
  /** An individual now has just these values. */
  recordValues?(home: Home, values: readonly Literal[]): void;
  recordIndividual(iri: Iri, added: boolean): void;
}

/** Whether a fact stands for its own spelling, as in a file, or for every spelling of its values. */
export type Matching = 'spelling' | 'value';

type Placed = readonly [Fact, Home];

interface Batch {
  readonly adding: boolean;
  readonly matching: Matching;
  /** Labels and properties. */
  readonly bySubject: Map<Iri, Placed[]>;
  readonly relationships: Placed[];
  readonly nodes: Placed[];
  readonly individuals: Set<Iri>;
}

interface NodeState {
  readonly labels: readonly string[];
  readonly properties: Values;
}

const BLANK: NodeState = { labels: [], properties: {} };
const ENDS = `UNWIND range(0, size($rows) - 1) AS at WITH at, $rows[at] AS row
  MATCH (x) WHERE elementId(x) = row[0] MATCH (y) WHERE elementId(y) = row[2]`;

/**
 * Adds and removes facts within one transaction, which must hold the store's lock. Names go in as
 * parameters of dynamic labels and types, so a handful of plans serves every ontology.
 */
export class GraphWriter {
  /** Element ids, which are stable within a transaction. */
  readonly #ids = new Map<Iri, string>();
  readonly #maybeOrphans = new Set<Iri>();

  constructor(
    private readonly run: Run,
    private readonly layout: Layout,
    private readonly ledger: Ledger,
    /** The graph had no individuals, so none needs to be looked up. */
    private readonly wasEmpty = false,
  ) {}

  async add(facts: readonly Fact[], matching: Matching): Promise<void> {
    const batch = await this.#batchOf(facts, true, matching);
    const fresh = new Set([...batch.individuals].filter((iri) => !this.#ids.has(iri)));
    await this.#update(batch);
    await this.#create(fresh, batch);
    await this.#relate(batch.relationships, fresh);
    await this.#addNodes(batch);
  }

  async remove(facts: readonly Fact[], matching: Matching): Promise<void> {
    const batch = await this.#batchOf(facts, false, matching);
    await this.#update(batch);
    await this.#unrelate(batch.relationships);
    await this.#removeNodes(batch);
    for (const iri of batch.individuals) if (this.#ids.has(iri)) this.#maybeOrphans.add(iri);
  }

  /** Deletes the individuals of which no fact is left. The writer is of no use afterwards. */
  async finish(): Promise<void> {
    const rows = [...this.#maybeOrphans].map((iri) => {
      const { labels, properties } = this.layout.identify(iri);
      return [iri, this.#ids.get(iri), labels, Object.keys(properties)];
    });
    const deleted = await this.#unwind<[Iri]>(
      `UNWIND $rows AS row MATCH (x) WHERE elementId(x) = row[1]
        AND all(label IN labels(x) WHERE label IN row[2])
        AND all(key IN keys(x) WHERE key IN row[3]) AND NOT EXISTS { (x)--() }
      DELETE x RETURN row[0]`,
      rows,
    );
    for (const [iri] of deleted) this.ledger.recordIndividual(iri, false);
  }

  async #batchOf(facts: readonly Fact[], adding: boolean, matching: Matching): Promise<Batch> {
    const [bySubject, individuals] = [new Map<Iri, Placed[]>(), new Set<Iri>()];
    const batch: Batch = { adding, matching, bySubject, individuals, relationships: [], nodes: [] };
    for (const fact of facts) {
      const home = this.ledger.homeOf(fact, adding);
      if (!home) continue;
      if (home.kind === 'relationship') batch.relationships.push([fact, home]);
      else if (home.kind === 'node' || home.kind === 'graded') batch.nodes.push([fact, home]);
      else append(bySubject, fact.args[0] as Iri, [fact, home]);
      if (home.kind === 'graded') continue;
      for (const arg of fact.args) if (typeof arg === 'string') individuals.add(arg);
    }
    const unknown = this.wasEmpty ? [] : [...individuals].filter((iri) => !this.#ids.has(iri));
    const text = `UNWIND $rows AS iri ${this.layout.seek('x', 'iri')} RETURN iri, elementId(x)`;
    for (const [iri, id] of await this.#unwind<[Iri, string]>(text, unknown))
      this.#ids.set(iri, id);
    return batch;
  }

  async #create(iris: ReadonlySet<Iri>, batch: Batch): Promise<void> {
    const rows = [...iris].map((iri) => {
      const identity = this.layout.identify(iri);
      const { labels, properties } = this.#edited(BLANK, batch.bySubject.get(iri) ?? [], batch);
      this.ledger.recordIndividual(iri, true);
      return [[...identity.labels, ...labels], { ...properties, ...identity.properties }];
    });
    const text = `UNWIND $rows AS row CREATE (x:$(row[0])) SET x = row[1]
      RETURN collect(elementId(x))`;
    const [[ids] = [[]]] = await this.#unwind<[string[]]>(text, rows);
    for (const [at, iri] of [...iris].entries()) this.#ids.set(iri, ids[at]);
  }

  async #update(batch: Batch): Promise<void> {
    const subjects = [...batch.bySubject.keys()].filter((iri) => this.#ids.has(iri));
    const states = await this.#unwind<[Iri, string[], Values]>(
      `UNWIND $rows AS row MATCH (x) WHERE elementId(x) = row[1]
      RETURN row[0], labels(x), properties(x)`,
      subjects.map((iri) => [iri, this.#ids.get(iri)]),
    );
    const rows = states.flatMap(([iri, labels, properties]) => {
      const edit = this.#edited({ labels, properties }, batch.bySubject.get(iri) ?? [], batch);
      const isIdle = edit.labels.length === 0 && Object.keys(edit.properties).length === 0;
      return isIdle ? [] : [[this.#ids.get(iri), edit.labels, edit.properties]];
    });
    const text = `UNWIND $rows AS row MATCH (x) WHERE elementId(x) = row[0]
      SET x += row[2] ${batch.adding ? 'SET' : 'REMOVE'} x:$(row[1])`;
    await this.#unwind(text, rows);
  }

  /** The labels that come or go, and the properties that change. */
  #edited(state: NodeState, facts: readonly Placed[], batch: Batch): NodeState {
    const labels = new Set<string>();
    const byHome = new Map<Home, Fact[]>();
    for (const [fact, home] of facts) {
      if (home.kind === 'property') append(byHome, home, fact);
      else if (state.labels.includes(home.name) !== batch.adding && !labels.has(home.name)) {
        labels.add(home.name);
        this.ledger.record(fact, home, batch.adding);
      }
    }
    const properties = {};
    for (const [home, edits] of byHome) {
      const old = valuesIn(state.properties, home, this.layout);
      const values = this.#editedValues(old, edits, home, batch);
      if (values.length === old.length) continue;
      this.ledger.recordValues?.(home, values);
      Object.assign(properties, this.layout.encode(home, values));
    }
    return { labels: [...labels], properties };
  }

  #editedValues(old: Literal[], edits: readonly Fact[], home: Home, batch: Batch): Literal[] {
    const keyOf = batch.matching === 'value' ? valueKey : spellingOf;
    const valueIn = (fact: Fact): Literal => fact.args[1] as Literal;
    if (batch.adding) {
      const keys = new Set(old.map(keyOf));
      const isAlone = old.length === 0 && edits.length === 1;
      const added = isAlone ? edits : edits.filter((fact) => isNew(keys, keyOf(valueIn(fact))));
      for (const fact of added) this.ledger.record(fact, home, true);
      return [...old, ...added.map(valueIn)];
    }
    const unwanted = new Set(edits.map((fact) => keyOf(valueIn(fact))));
    const [{ predicate, args }] = edits;
    for (const value of old.filter((each) => unwanted.has(keyOf(each)))) {
      this.ledger.record({ predicate, args: [args[0], value] }, home, false);
    }
    return old.filter((value) => !unwanted.has(keyOf(value)));
  }

  /** A relationship of a node that this batch has made cannot be there yet. */
  async #relate(all: readonly Placed[], fresh: ReadonlySet<unknown>): Promise<void> {
    const [absent, unsure] = [[] as Placed[], [] as Placed[]];
    for (const placed of this.#distinctLinks(all)) {
      (placed[0].args.some((arg) => fresh.has(arg)) ? absent : unsure).push(placed);
    }
    const text = `${ENDS} AND EXISTS { (x)-[r]->(y) WHERE type(r) = row[1] } RETURN at`;
    const present = new Set((await this.#links(text, unsure)).map(([at]) => Number(at)));
    const added = absent.concat(unsure.filter((_, at) => !present.has(at)));
    await this.#links(`${ENDS} CREATE (x)-[:$(row[1])]->(y)`, added);
    for (const [fact, home] of added) this.ledger.record(fact, home, true);
  }

  async #unrelate(all: readonly Placed[]): Promise<void> {
    const known = all.filter(([{ args }]) => args.every((arg) => this.#ids.has(arg as Iri)));
    const links = this.#distinctLinks(known);
    const text = `${ENDS} MATCH (x)-[r]->(y) WHERE type(r) = row[1] DELETE r RETURN DISTINCT at`;
    for (const [at] of await this.#links(text, links)) {
      this.ledger.record(...links[Number(at)], false);
    }
  }

  #distinctLinks(all: readonly Placed[]): Placed[] {
    const seen = new Set<string>();
    return all.filter((placed) => isNew(seen, this.#linkOf(placed).join(' ')));
  }

  #linkOf([{ args }, home]: Placed): unknown[] {
    return [this.#ids.get(args[0] as Iri), home.name, this.#ids.get(args[1] as Iri)];
  }

  #links(text: string, links: readonly Placed[]): Promise<[bigint][]> {
    const rows = links.map((placed) => this.#linkOf(placed));
    return this.#unwind(text, rows);
  }

  async #addNodes({ nodes, matching }: Batch): Promise<void> {
    const keys = nodes.map(([fact]) => keyPrefix(fact, matching));
    const text = `UNWIND $rows AS key WITH key
      WHERE EXISTS { (f:_Fact) WHERE f.key STARTS WITH key } RETURN key`;
    const seen = new Set((await this.#unwind<[string]>(text, keys)).flat());
    const added = nodes.filter((_, at) => isNew(seen, keys[at]));
    const rows = added.map(([fact, home]) => {
      this.ledger.record(fact, home, true);
      const properties = { key: nodeKey(fact), fact: JSON.stringify(fact) };
      const about = fact.args.filter((arg) => typeof arg === 'string');
      // A graded fact makes nobody an individual, so it has no node to point to.
      if (fact.grade) return [home.name, { ...properties, ...fact.grade, about }, []];
      const links = fact.args.flatMap((arg, at) =>
        typeof arg === 'string' ? [[argumentType(at), this.#ids.get(arg)]] : [],
      );
      return [home.name, properties, links];
    });
    await this.#unwind(
      `UNWIND $rows AS row CREATE (f:_Fact:$(row[0])) SET f = row[1]
      WITH f, row UNWIND row[2] AS link MATCH (x) WHERE elementId(x) = link[1]
      CREATE (f)-[:$(link[0])]->(x)`,
      rows,
    );
  }

  async #removeNodes({ nodes, matching }: Batch): Promise<void> {
    const removed = await this.#unwind<[string]>(
      `UNWIND $rows AS key MATCH (f:_Fact) WHERE f.key STARTS WITH key
      WITH DISTINCT f, f.fact AS fact DETACH DELETE f RETURN fact`,
      nodes.map(([fact]) => keyPrefix(fact, matching)),
    );
    for (const [text] of removed) {
      const fact: Fact = JSON.parse(text);
      this.ledger.record(fact, this.ledger.homeOf(fact, false) as Home, false);
    }
  }

  async #unwind<Row extends unknown[]>(text: string, rows: readonly unknown[]): Promise<Row[]> {
    return rows.length === 0 ? [] : this.run(text, { rows });
  }
}

function isNew(seen: Set<string>, key: string): boolean {
  return seen.size < seen.add(key).size;
}

function spellingOf({ lexical, datatype, language }: Literal): string {
  return JSON.stringify([lexical, datatype, language]);
}

function keyPrefix(fact: Fact, matching: Matching): string {
  return matching === 'value' ? digestOf(meaningKey(fact)) : nodeKey(fact);
}
