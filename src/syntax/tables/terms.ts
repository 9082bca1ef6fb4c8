import pluralize from 'pluralize';
import type { Axiom, ClassExpression, DataRange } from '../../logic/axioms.js';
import { badInput } from '../../logic/errors.js';
import { didYouMean } from '../../logic/suggest.js';
import { type Iri, isLiteral, localName } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import { ANY_LITERAL, LABEL, RDF, RDFS, SAME_AS, XSD } from '../../logic/vocabulary.js';
import { quoted } from '../input.js';
import { STRING } from '../literals.js';
import type { Names } from '../names.js';

/** Without case, accents, spaces or punctuation. */
export function loosely(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Finds classes or properties by the way a person would write their names or labels. */
export class LooseNames {
  private readonly byName = new Map<string, Set<Iri>>();
  private readonly byLabel = new Map<string, Set<Iri>>();

  constructor(
    private readonly names: Names,
    ontology: Theory,
    private readonly arity: 1 | 2,
  ) {
    const { classes, objectProperties, dataProperties, annotationProperties } = names.signature;
    const known =
      arity === 1
        ? classes
        : new Set([...objectProperties, ...dataProperties, ...annotationProperties]);
    const add = (map: Map<string, Set<Iri>>, text: string, iri: Iri): void => {
      map.set(loosely(text), (map.get(loosely(text)) ?? new Set<Iri>()).add(iri));
    };
    for (const iri of known) if (!iri.startsWith(RDFS)) add(this.byName, localName(iri), iri);
    for (const { subject, property, value } of ontology.annotations) {
      if (property === LABEL && known.has(subject) && isLiteral(value))
        add(this.byLabel, value.lexical, subject);
    }
    for (const iri of arity === 2 ? [LABEL, `${RDFS}comment`, `${RDFS}seeAlso`, SAME_AS] : []) {
      if (!this.byLabel.has(loosely(localName(iri)))) add(this.byLabel, localName(iri), iri);
    }
    this.byName.delete('');
    this.byLabel.delete('');
  }

  candidates(text: string): Iri[] {
    const full = /^(<[a-z][\w+.-]*:\S*>|[\w.-]*:(?!\/\/)\S+|[a-z]+:\/\/\S+)$/.test(text)
      ? this.spelledInFull(text)
      : undefined;
    if (full) return [full];
    const forms = this.arity === 1 ? [text, pluralize.singular(text)] : [text];
    for (const key of forms.map(loosely)) {
      const found = [...(this.byName.get(key) ?? this.byLabel.get(key) ?? [])];
      const exact = found.filter((iri) => localName(iri) === text);
      if (found.length > 0) return exact.length > 0 ? exact : found;
    }
    return [];
  }

  /** Whether the text names something that the knowledge base has. */
  knows(text: string): boolean {
    return this.candidates(text).some(
      (iri) =>
        this.byName.get(loosely(localName(iri)))?.has(iri) ||
        !text.includes(':') ||
        iri.startsWith(RDFS),
    );
  }

  find(text: string, advice = ''): Iri {
    const found = this.candidates(text);
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      const list = found
        .sort()
        .map((iri) => `<${iri}>`)
        .join(' or ');
      throw badInput(`${quoted(text)} is ambiguous: it may be ${list}. Use a prefix or the IRI.`);
    }
    const known = [...this.byName.values()].flatMap((iris) => [...iris].map(localName));
    throw badInput(
      `Unknown ${this.arity === 1 ? 'class' : 'property'} ${quoted(text)}.${didYouMean(text, known)}${advice}`,
    );
  }

  /** A full name stands for itself, declared or not. Its prefix may be in any case. */
  private spelledInFull(text: string): Iri | undefined {
    const prefix = text.slice(0, text.indexOf(':'));
    const known = Object.keys(this.names.prefixes);
    const match = known.includes(prefix)
      ? prefix
      : known.find((other) => other.toLowerCase() === prefix.toLowerCase());
    if (match === undefined && !/^<?[a-z][\w+.-]*:(\/\/|.*>$)|^urn:/.test(text)) return undefined;
    const iri = this.names.expand((match ?? prefix) + text.slice(prefix.length)) as Iri;
    const namespace = iri.slice(0, iri.length - localName(iri).length);
    const alike = [...(this.byName.get(loosely(localName(iri))) ?? [])].filter((other) =>
      other.startsWith(namespace),
    );
    return alike.length === 1 ? alike[0] : iri;
  }
}

/** The datatype that a property's cells are read as: that of its range, or a superproperty's. */
export function datatypeOf(property: Iri, axioms: readonly Axiom[]): Iri {
  const properties = new Set([property]);
  const found: Iri[] = [];
  for (const iri of properties) {
    for (const axiom of axioms) {
      if (axiom.kind === 'range' && axiom.role.iri === iri)
        found.push(...basesOf(axiom.class, axioms));
      if (axiom.kind === 'subProperty' && axiom.chain[0].iri === iri) properties.add(axiom.sup.iri);
      if (axiom.kind === 'equivalentProperties' && axiom.roles.some((role) => role.iri === iri)) {
        for (const role of axiom.roles) properties.add(role.iri);
      }
    }
  }
  return found[0] ?? STRING;
}

function basesOf(filler: ClassExpression, axioms: readonly Axiom[]): Iri[] {
  const ranges = new Set<DataRange>(filler.kind === 'data' ? [filler.range] : []);
  const bases: Iri[] = [];
  for (const range of ranges) {
    if ('operands' in range) for (const operand of range.operands) ranges.add(operand);
    if (range.kind === 'oneOf')
      bases.push(...range.values.slice(0, 1).map((value) => value.datatype));
    if (range.kind !== 'datatype' && range.kind !== 'restriction') continue;
    const iri = range.kind === 'datatype' ? range.iri : range.datatype;
    const definition = axioms.find(
      (axiom) => axiom.kind === 'datatypeDefinition' && axiom.iri === iri,
    );
    if (definition?.kind === 'datatypeDefinition') ranges.add(definition.range);
    else bases.push(iri);
  }
  // These have no spelling of their own, or need a language tag.
  return bases
    .filter((iri) => iri !== ANY_LITERAL)
    .map((iri) => (/#(real|rational)$/.test(iri) ? `${XSD}decimal` : iri))
    .map((iri) => (iri === `${RDF}PlainLiteral` || iri === `${RDF}langString` ? STRING : iri));
}
