import { type Fact, partsOf } from '../../logic/facts.js';
import { type Constant, type Iri, type Literal, localName } from '../../logic/terms.js';
import { spellingKey } from '../delta.js';
import type { Catalog, Home } from './catalog.js';
import type { Run, Values } from './connection.js';
import { anyName, quote, where } from './cypher.js';
import type { Layout } from './layout.js';

/** The values of a property among a node's properties. */
export function valuesIn(properties: Values, home: Home, layout: Layout): Literal[] {
  const key = layout.keysOf(home).find((each) => Object.hasOwn(properties, each));
  return key === undefined ? [] : literalsOf(properties[key], home, layout);
}

/** An attached graph may repeat a value in a list. As in Cypher, bytes are a list of integers. */
function literalsOf(stored: unknown, home: Home, layout: Layout): Literal[] {
  const list = stored instanceof Int8Array ? Array.from(stored, BigInt) : stored;
  const values = Array.isArray(list) ? [...new Set(list)] : [list];
  return values.filter(isThere).map((value) => layout.decode(home, value));
}

/**
 * What a write deletes while a statement runs may still be matched, and its properties are then
 * null. The snapshot restores such facts from the log.
 */
function isThere(value: unknown): boolean {
  return value !== null;
}

function isWhole({ args }: Fact): boolean {
  return args.every(isThere);
}

export function distinctFacts(facts: readonly Fact[]): Fact[] {
  return [...new Map(facts.map((fact) => [spellingKey(fact), fact])).values()];
}

/** Reads facts out of a graph. */
export class GraphReader {
  constructor(
    private readonly run: Run,
    private readonly layout: Layout,
    private readonly catalog: Catalog,
  ) {}

  async factsInAll(homes: readonly Home[]): Promise<Fact[]> {
    const facts: Fact[] = [];
    await this.streamFacts(homes, (fact) => facts.push(fact));
    return distinctFacts(facts);
  }

  /** Hands over each fact as it arrives, perhaps more than once. */
  async streamFacts(homes: readonly Home[], take: (fact: Fact) => void): Promise<void> {
    for (const home of homes) await this.#stream(home, (fact) => isWhole(fact) && take(fact));
  }

  #stream(home: Home, take: (fact: Fact) => void): Promise<unknown> {
    const { run, layout } = this;
    const { iri: predicate } = partsOf(home.predicate);
    const name = quote(home.name);
    const isPartial = home.traits.includes('partial');
    const only = (...nodes: string[]): string =>
      where(isPartial ? nodes.map((node) => layout.isIndividual(node)) : []);
    const [x, y] = [layout.iriOf('x'), layout.iriOf('y')];
    switch (home.kind) {
      case 'label':
      case 'typing': {
        const pattern = home.kind === 'label' ? `(x:${name})` : layout.typing?.('x', home, '$iri');
        const text = `MATCH ${pattern}${only('x')} RETURN ${x}`;
        return run<[Iri]>(text, { iri: home.target ?? null }, (args) => take({ predicate, args }));
      }
      case 'relationship': {
        const text = `MATCH (x)-[:${name}]->(y)${only('x', 'y')}
          WITH x, collect(DISTINCT y) AS ys RETURN ${x}, [y IN ys | ${y}]`;
        return run<[Iri, Iri[]]>(text, {}, ([subject, objects]) => {
          for (const object of objects) take({ predicate, args: [subject, object] });
        });
      }
      case 'property': {
        const values = layout.keysOf(home).map((key) => `x.${quote(key)}`);
        const found = where([`x.${name} IS NOT NULL`, layout.isIndividual('x')]);
        const text = `MATCH (x:${layout.labels})${found} RETURN ${x}, coalesce(${values})`;
        return run<[Iri, unknown]>(text, {}, ([subject, stored]) => {
          for (const value of literalsOf(stored, home, layout))
            take({ predicate, args: [subject, value] });
        });
      }
      default:
        return run<[string]>(`MATCH (f:${name}) RETURN f.fact`, {}, ([text]) => {
          if (isThere(text)) take(JSON.parse(text));
        });
    }
  }

  async individuals(): Promise<Iri[]> {
    const { labels, isIndividual, iriOf } = this.layout;
    const text = `MATCH (x:${labels})${where([isIndividual('x')])} RETURN ${iriOf('x')}`;
    return (await this.run<[Iri]>(text)).map(([iri]) => iri).filter(isThere);
  }

  async individualsCalled(names: readonly string[], limit: number): Promise<Map<string, Iri[]>> {
    const text = `UNWIND $names AS name CALL (name) {
        ${this.layout.seekCalled('x', 'name')} RETURN ${this.layout.iriOf('x')} AS iri LIMIT $limit
      } RETURN iri`;
    const found = new Map(names.map((name) => [name, [] as Iri[]]));
    const values = { names: [...found.keys()], limit: BigInt(limit) };
    const iris = (await this.run<[Iri]>(text, values)).flat().filter(isThere);
    for (const iri of iris) found.get(localName(iri))?.push(iri);
    return found;
  }

  /** Leaves out the IRIs that are no individuals. */
  async classesOf(iris: readonly Iri[]): Promise<Map<Iri, Iri[]>> {
    const typings = this.catalog.ofKind('typing');
    const known = new Map(typings.map((home) => [home.target, partsOf(home.predicate).iri]));
    const types = typings.length > 0 ? `[(x)-[:${quote(typings[0].name)}]->(c) | c.uri]` : '[]';
    const rows = await this.#each<[string[], Iri[]]>(iris, `labels(x), ${types}`);
    return new Map(
      rows.map(([iri, labels, targets]) => {
        const labelled = labels.flatMap((label) => this.#predicates('label', label));
        return [iri, [...new Set([...labelled, ...targets.flatMap((c) => known.get(c) ?? [])])]];
      }),
    );
  }

  /** A fact that mentions several of the individuals comes once for each. */
  async factsAbout(iris: readonly Iri[]): Promise<Fact[]> {
    const facts: Fact[] = [];
    const add = (predicates: readonly Iri[], ...args: Constant[]): void => {
      if (args.every(isThere)) for (const predicate of predicates) facts.push({ predicate, args });
    };
    for (const [iri, classes] of await this.classesOf(iris)) add(classes, iri);

    const { isIndividual, iriOf } = this.layout;
    const other = `(y)${where([isIndividual('y')])} | [type(r), ${iriOf('y')}]`;
    const nodes = this.catalog.ofKind('node').length > 0 ? '[(x)<--(f:_Fact) | f.fact]' : '[]';
    const columns = `properties(x), [(x)-[r]->${other}], [(x)<-[r]-${other}], ${nodes}`;
    type Links = [string, Iri][];
    const rows = await this.#each<[Values, Links, Links, string[]]>(iris, columns);
    for (const [iri, properties, outgoing, incoming, texts] of rows) {
      for (const home of Object.keys(properties).flatMap((k) =>
        this.catalog.named('property', k),
      )) {
        const predicates = [partsOf(home.predicate).iri];
        for (const value of valuesIn(properties, home, this.layout)) add(predicates, iri, value);
      }
      for (const [type, object] of outgoing)
        add(this.#predicates('relationship', type), iri, object);
      for (const [type, source] of incoming)
        add(this.#predicates('relationship', type), source, iri);
      for (const text of texts.filter(isThere)) facts.push(JSON.parse(text));
    }

    const graded = this.catalog.ofKind('graded').map((home) => home.name);
    if (graded.length === 0) return facts;
    const text = `MATCH (f:${anyName(graded)}) WHERE any(iri IN f.about WHERE iri IN $iris) RETURN f.fact`;
    return facts.concat(parsed(await this.run(text, { iris })));
  }

  #predicates(kind: Home['kind'], name: string): Iri[] {
    return this.catalog.named(kind, name).map((home) => partsOf(home.predicate).iri);
  }

  #each<Row extends unknown[]>(iris: readonly Iri[], columns: string): Promise<[Iri, ...Row][]> {
    const text = `UNWIND $iris AS iri ${this.layout.seek('x', 'iri')} RETURN iri, ${columns}`;
    return this.run(text, { iris: [...new Set(iris)] });
  }
}

function parsed(rows: readonly [string][]): Fact[] {
  return rows.flatMap(([text]) => (isThere(text) ? [JSON.parse(text)] : []));
}
