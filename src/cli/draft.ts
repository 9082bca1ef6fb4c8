/** Drafts an ontology and a layout from what a Neo4j database holds. */
import { type Iri, localName } from '../logic/terms.js';
import { OWL, RDFS, STANDARD_PREFIXES, XSD } from '../logic/vocabulary.js';
import type { Description } from '../store/neo4j/attached/describe.js';

export interface Draft {
  /** In Turtle. */
  readonly ontology: string;
  readonly layout: unknown;
  readonly classes: number;
  readonly properties: number;
}

type Kind = 'label' | 'relationship' | 'property';
/** The IRI for each label, type or key. */
type Table = ReadonlyMap<string, Iri>;
type Statement = readonly [predicate: string, objects: readonly Iri[]];

const BOOKKEEPING = /^_(Ergoql|GraphConfig|NsPrefDef|Map|n10s)/;

const DATATYPES: Readonly<Record<string, string>> = {
  STRING: 'string',
  INTEGER: 'integer',
  FLOAT: 'double',
  'FLOAT INTEGER': 'double',
  BOOLEAN: 'boolean',
  DATE: 'date',
};

/**
 * What the ontology says is true of the graph as it stands. Domains are only `domainIncludes`,
 * which places a field on a type and implies nothing.
 */
export function draft(graph: Description, namespace: Iri): Draft {
  const drafter = new Drafter(graph, namespace);
  const { labels, types, keys } = drafter;
  const prefixes = { '': namespace, owl: OWL, rdfs: RDFS, xsd: XSD, schema: 'https://schema.org/' };
  const blocks = [
    Object.entries(prefixes)
      .map(([prefix, iri]) => `@prefix ${prefix}: <${iri}> .`)
      .join('\n'),
    ...[...labels].map(([label, iri]) => turtle(iri, drafter.ofLabel(label), namespace)),
    ...[...types].map(([type, iri]) => turtle(iri, drafter.ofType(type), namespace)),
    ...[...keys].map(([key, iri]) => turtle(iri, drafter.ofKey(key), namespace)),
  ];
  return {
    ontology: `${blocks.join('\n\n')}\n`,
    layout: graph.iriOf ? 'neosemantics' : drafter.mapping(),
    classes: labels.size,
    properties: types.size + keys.size,
  };
}

class Drafter {
  readonly labels: Table;
  readonly types: Table;
  readonly keys: Table;
  readonly #taken = new Set<string>();
  readonly #links: Description['relationships'];
  readonly #values: Description['keys'];
  /** For each label, the others that all its nodes have, and more nodes besides. */
  readonly #wider = new Map<string, string[]>();

  constructor(
    private readonly graph: Description,
    private readonly namespace: Iri,
  ) {
    const groups = graph.nodes.map((group) => group.labels);
    this.labels = this.#table(
      'label',
      groups.flat().filter((label) => !BOOKKEEPING.test(label)),
    );
    const isMapped = (group: readonly string[]): boolean =>
      group.some((label) => this.labels.has(label) || (graph.iriOf && label === 'Resource'));
    this.#links = graph.relationships.filter(({ from, to }) => isMapped(from) && isMapped(to));
    this.#values = graph.keys.filter(({ labels }) => isMapped(labels));
    this.types = this.#table(
      'relationship',
      this.#links.map(({ type }) => type),
    );
    this.keys = this.#table(
      'property',
      this.#values.map(({ key }) => key),
    );
    for (const label of this.labels.keys()) {
      const others = new Set(groups.filter((group) => !group.includes(label)).flat());
      const shared = sharedBy(groups.filter((group) => group.includes(label)));
      this.#wider.set(
        label,
        shared.filter((other) => others.has(other) && this.labels.has(other)),
      );
    }
  }

  ofLabel(label: string): Statement[] {
    return [
      ['a', [`${OWL}Class`]],
      ['rdfs:subClassOf', this.#narrowest(this.#widerThan(label))],
    ];
  }

  ofType(type: string): Statement[] {
    const own = this.#links.filter((link) => link.type === type);
    return [
      ['a', [`${OWL}ObjectProperty`]],
      ['schema:domainIncludes', this.#widest(own.flatMap(({ from }) => from))],
      ['rdfs:range', this.#narrowest(sharedBy(own.map(({ to }) => to)))],
    ];
  }

  ofKey(key: string): Statement[] {
    const own = this.#values.filter((each) => each.key === key);
    const isSingle = own.every(({ type }) => !type.startsWith('LIST'));
    const held = new Set(own.map(({ type }) => type.replace(/^LIST<(.*)>$/, '$1')));
    held.delete('NOTHING');
    // A string that neosemantics wrote may carry a tag or a datatype.
    const isUnsure = this.graph.iriOf && held.has('STRING');
    const datatype = isUnsure ? undefined : DATATYPES[[...held].sort().join(' ')];
    return [
      ['a', [`${OWL}DatatypeProperty`, ...(isSingle ? [`${OWL}FunctionalProperty`] : [])]],
      ['schema:domainIncludes', this.#widest(own.flatMap(({ labels }) => labels))],
      ['rdfs:range', datatype ? [XSD + datatype] : []],
    ];
  }

  /** A label whose nodes all have a wider label with an id needs no id of its own. */
  mapping(): unknown {
    const { ids } = this.graph;
    const labels = [...this.labels].map(([label, iri]) => {
      const isNamed = this.#widerThan(label).some((other) => ids.has(other));
      const id = isNamed ? undefined : ids.get(label)?.key;
      return [label, id === undefined ? localName(iri) : { class: localName(iri), id }];
    });
    const shown = (table: Table): unknown =>
      Object.fromEntries([...table].map(([name, iri]) => [name, localName(iri)]));
    return {
      kind: 'graph',
      namespace: this.namespace,
      labels: Object.fromEntries(labels),
      types: shown(this.types),
      keys: shown(this.keys),
    };
  }

  #table(kind: Kind, names: readonly string[]): Table {
    const { iriOf } = this.graph;
    const entries = [...new Set(names)].sort().flatMap((name) => {
      const iri = iriOf ? iriOf(kind, name) : this.namespace + newName(kind, name, this.#taken);
      return iri && !iri.startsWith(OWL) && !iri.startsWith(RDFS) ? [[name, iri] as const] : [];
    });
    return new Map(entries);
  }

  #widerThan(label: string): readonly string[] {
    return this.#wider.get(label) ?? [];
  }

  #narrowest(labels: readonly string[]): Iri[] {
    const wider = new Set(labels.flatMap((label) => this.#widerThan(label)));
    return this.#classes(labels.filter((label) => !wider.has(label)));
  }

  #widest(labels: readonly string[]): Iri[] {
    const all = new Set(labels);
    return this.#classes(
      [...all].filter((label) => !this.#widerThan(label).some((l) => all.has(l))),
    );
  }

  #classes(labels: readonly string[]): Iri[] {
    return labels.toSorted().flatMap((label) => this.labels.get(label) ?? []);
  }
}

function sharedBy(groups: readonly (readonly string[])[]): string[] {
  return (groups[0] ?? []).filter((label) => groups.every((group) => group.includes(label)));
}

/** `ACTED_IN` becomes `actedIn`, and `order item` becomes `OrderItem` if it is a label. */
function newName(kind: Kind, name: string, taken: Set<string>): string {
  const isShouted = name === name.toUpperCase() && kind !== 'label';
  const words = (isShouted ? name.toLowerCase() : name).match(/[\p{L}\p{N}]+/gu) ?? [kind];
  const stem = words
    .map((word, at) =>
      at > 0 || kind === 'label' ? word.replace(/^./u, (c) => c.toUpperCase()) : word,
    )
    .join('');
  for (let number = 1; ; number++) {
    const candidate = number === 1 ? stem : `${stem}${number}`;
    if (taken.size < taken.add(candidate).size) return candidate;
  }
}

function turtle(subject: Iri, statements: readonly Statement[], namespace: Iri): string {
  const short = (iri: Iri): string => {
    const local = localName(iri);
    const spaces = Object.entries({ '': namespace, ...STANDARD_PREFIXES });
    const [prefix] = spaces.find(([, space]) => space + local === iri) ?? [];
    return prefix !== undefined && /^[A-Za-z]\w*$/.test(local) ? `${prefix}:${local}` : `<${iri}>`;
  };
  const said = statements
    .filter(([, objects]) => objects.length > 0)
    .map(([predicate, objects]) => `${predicate} ${objects.map(short).join(', ')}`);
  return `${short(subject)} ${said.join(' ;\n  ')} .`;
}
