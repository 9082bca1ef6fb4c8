import type { Position } from '../../logic/errors.js';
import { BUILT_IN_ANNOTATIONS } from '../../logic/signature.js';
import { type Constant, type Iri, isSkolem } from '../../logic/terms.js';
import {
  DIFFERENT_FROM,
  NOTHING,
  OWL,
  RDF,
  RDFS,
  SAME_AS,
  type SKOLEM_NAMESPACE,
  THING,
  XSD,
} from '../../logic/vocabulary.js';
import type { Content } from '../content.js';
import { detach } from '../input.js';
import { SWRL } from '../owl/swrl.js';

/** The skolem IRI of a blank node. */
type Blank = `${typeof SKOLEM_NAMESPACE}${string}`;

export interface Triple {
  readonly subject: Iri;
  /** As `termOf` spells it. */
  readonly key: string;
  readonly predicate: Iri;
  readonly object: Constant;
  readonly at: Position;
  /** Whether it has been given a meaning. */
  used: boolean;
}

const RESERVED = Object.entries({ owl: OWL, rdf: RDF, rdfs: RDFS, swrl: SWRL });
const FACET = /#((min|max)(Inclusive|Exclusive|Length)|length|pattern|(total|fraction)Digits)$/;
const PLACEMENT = /^https?:\/\/schema\.org\/((?:domain|range)Includes)$/;

/** Reserved words that are as good as any other class or property. */
const ORDINARY = new Set([
  ...BUILT_IN_ANNOTATIONS,
  ...[SAME_AS, DIFFERENT_FROM, THING, NOTHING, `${RDFS}member`, `${RDFS}Container`],
  ...['top', 'bottom'].flatMap((end) => [`${OWL}${end}ObjectProperty`, `${OWL}${end}DataProperty`]),
  ...['value', 'subject', 'predicate', 'object', 'Statement', 'Bag', 'Seq', 'Alt'].map(
    (name) => RDF + name,
  ),
]);

/** Spells a word that gives RDF its structure as `owl:Class` and so on; undefined for any other. */
export function termOf(iri: Constant): string | undefined {
  if (typeof iri !== 'string' || ORDINARY.has(iri) || iri.startsWith(`${RDF}_`)) return undefined;
  const found = RESERVED.find(([, namespace]) => iri.startsWith(namespace));
  if (found) return `${found[0]}:${iri.slice(found[1].length)}`;
  if (iri.startsWith(XSD) && FACET.test(iri)) return `xsd:${iri.slice(XSD.length)}`;
  return PLACEMENT.test(iri) ? iri.replace(PLACEMENT, 'schema:$1') : undefined;
}

export function isBlank(node: Constant): node is Blank {
  return typeof node === 'string' && isSkolem(node);
}

/** Holds the triples that spell out axioms. Plain assertions pass through to the facts. */
export class Graph {
  readonly triples: Triple[] = [];
  private readonly bySubject = new Map<Iri, Triple[]>();
  private readonly seen = new Set<string>();
  private readonly terms = new Map<Iri, string | null>();

  constructor(
    private readonly content: Content,
    private readonly locate: () => Position,
  ) {}

  add(subject: Iri, predicate: Iri, object: Constant): void {
    const { content } = this;
    const key = this.term(predicate);
    if (key === null) {
      content.facts.push({ predicate, args: [subject, object] });
      return;
    }
    if (key === 'rdf:type' && typeof object === 'string' && !isSkolem(object)) {
      const type = this.term(object);
      if (type === null || type === 'owl:NamedIndividual' || type === 'rdfs:Resource') {
        content.facts.push({ predicate: type === null ? object : THING, args: [subject] });
        return;
      }
    }
    this.keep(
      detach(subject),
      key,
      predicate,
      typeof object === 'string' ? detach(object) : { ...object, lexical: detach(object.lexical) },
    );
  }

  private keep(subject: Iri, key: string, predicate: Iri, object: Constant): void {
    const { content } = this;
    if (key === 'rdf:type' && object === `${OWL}Ontology` && !isBlank(subject))
      content.names.push(subject);
    const identity = `${subject} ${key} ${typeof object === 'string' ? object : JSON.stringify([object.lexical, object.datatype, object.language])}`;
    if (this.seen.size === this.seen.add(identity).size) return;
    if (typeof object === 'string' && (key === 'owl:imports' || key === 'owl:versionIRI')) {
      (key === 'owl:imports' ? content.imports : content.names).push(object);
      return;
    }
    const triple = { subject, key, predicate, object, at: this.locate(), used: false };
    this.triples.push(triple);
    if (!this.bySubject.get(subject)?.push(triple)) this.bySubject.set(subject, [triple]);
  }

  about(subject: Constant): readonly Triple[] {
    return (typeof subject === 'string' && this.bySubject.get(subject)) || [];
  }

  /** The objects, without using the triples up. */
  peek(subject: Constant, key: string): Constant[] {
    return this.about(subject).flatMap((triple) => (triple.key === key ? [triple.object] : []));
  }

  /** The objects; their triples count as used. */
  take(subject: Constant, key: string): Constant[] {
    for (const triple of this.about(subject)) if (triple.key === key) triple.used = true;
    return this.peek(subject, key);
  }

  hasType(subject: Constant, ...types: string[]): boolean {
    return this.peek(subject, 'rdf:type').some((type) => types.includes(termOf(type) ?? ''));
  }

  /** The cells of a list; undefined if it forks, loops or does not end. */
  cells(head: Constant): { node: Iri; item: Constant }[] | undefined {
    const cells = new Map<Iri, Constant>();
    for (let node = head; node !== `${RDF}nil`; ) {
      const [items, rests] = [this.peek(node, 'rdf:first'), this.peek(node, 'rdf:rest')];
      if (typeof node !== 'string' || cells.has(node) || items.length !== 1 || rests.length !== 1)
        return undefined;
      cells.set(node, items[0]);
      node = rests[0];
    }
    return [...cells].map(([node, item]) => ({ node, item }));
  }

  private term(iri: Iri): string | null {
    let term = this.terms.get(iri);
    if (term === undefined) {
      term = termOf(iri) ?? null;
      this.terms.set(iri, term);
    }
    return term;
  }
}
