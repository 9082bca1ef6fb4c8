import { partsOf } from '../logic/facts.js';
import { append } from '../logic/lists.js';
import { BUILT_IN_ANNOTATIONS, Mentions, type Signature, type Sorts } from '../logic/signature.js';
import type { Iri } from '../logic/terms.js';
import type { EntityKind, Theory } from '../logic/theory.js';
import {
  ANY_LITERAL,
  BOTTOM_DATA_PROPERTY,
  BOTTOM_OBJECT_PROPERTY,
  OWL,
  RDF,
  THING,
  TOP_DATA_PROPERTY,
  TOP_OBJECT_PROPERTY,
  XSD,
} from '../logic/vocabulary.js';

const DATATYPES = [
  ANY_LITERAL,
  ...['real', 'rational'].map((name) => OWL + name),
  ...['PlainLiteral', 'langString', 'XMLLiteral', 'HTML', 'JSON'].map((name) => RDF + name),
];

/** What all the documents together say about which name is a class, a datatype or a property. */
export class Kinds {
  /** Classes, properties, datatypes and ontologies: what annotations are about. */
  readonly terms = new Set<Iri>();
  /** Properties that some axiom or rule speaks of. */
  readonly constrained = new Set<Iri>();
  /** The predicates of facts, with the sorts of their values. */
  readonly used = new Map<Iri, Sorts>();
  /** SWRL's. */
  readonly variables = new Set<Iri>();
  private readonly declared: Record<EntityKind, Set<Iri>> = {
    class: new Set(),
    objectProperty: new Set([TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY]),
    dataProperty: new Set([TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY]),
    annotationProperty: new Set(BUILT_IN_ANNOTATIONS),
    datatype: new Set(DATATYPES),
  };
  private readonly ranges = new Map<Iri, Iri[]>();
  private readonly links = new Map<Iri, Iri[]>();
  private readonly guesses = new Map<Iri, boolean>();

  static of(signature: Signature): Kinds {
    const kinds = new Kinds();
    for (const iri of signature.classes) kinds.declare('class', iri);
    for (const iri of signature.objectProperties) kinds.declare('objectProperty', iri);
    for (const iri of signature.dataProperties) kinds.declare('dataProperty', iri);
    for (const iri of signature.annotationProperties) kinds.declare('annotationProperty', iri);
    return kinds;
  }

  declare(kind: EntityKind, iri: Iri): void {
    this.declared[kind].add(iri);
    this.terms.add(iri);
  }

  /** Takes each name in a theory to be what it is declared or used as. */
  learn(theory: Theory): void {
    for (const { kind, iri } of theory.declarations) this.declare(kind, iri);
    const { objects, data } = this.learnTerms(theory);
    for (const iri of objects) this.declare('objectProperty', iri);
    for (const iri of data) this.declare('dataProperty', iri);
  }

  /** As `learn`, but leaves the kinds open, since they may have been guessed. */
  learnTerms(theory: Theory): Mentions {
    const mentions = new Mentions();
    for (const axiom of theory.axioms) mentions.axiom(axiom);
    for (const rule of theory.rules) mentions.rule(rule);
    for (const { iri, arity } of [...mentions.predicates].map(partsOf)) {
      this.terms.add(iri);
      if (arity === 2) this.constrained.add(iri);
    }
    for (const { iri } of theory.declarations) this.terms.add(iri);
    for (const iri of theory.names) this.terms.add(iri);
    return mentions;
  }

  observe(predicate: Iri, sorts: Sorts): void {
    const known = this.used.get(predicate) ?? sorts;
    this.used.set(predicate, {
      individuals: known.individuals || sorts.individuals,
      literals: known.literals || sorts.literals,
    });
  }

  /** Some of the property's values are in this class or datatype. */
  hint(property: Iri, range: Iri): void {
    append(this.ranges, property, range);
  }

  hintSort(property: Iri, data: boolean): void {
    this.hint(property, data ? ANY_LITERAL : THING);
  }

  /** The two properties are of one kind. */
  link(first: Iri, second: Iri): void {
    append(this.links, first, second);
    append(this.links, second, first);
  }

  is(kind: EntityKind, iri: Iri): boolean {
    return this.declared[kind].has(iri) || (kind === 'datatype' && iri.startsWith(XSD));
  }

  /** Whether it is known as an object or a data property. */
  isTyped(iri: Iri): boolean {
    return this.is('objectProperty', iri) || this.is('dataProperty', iri);
  }

  isAnnotation(iri: Iri): boolean {
    return this.is('annotationProperty', iri) && !this.isTyped(iri);
  }

  /** Goes by the declaration, else the ranges, else related properties, else the facts. */
  isData(property: Iri): boolean {
    return this.stated(property) ?? this.guesses.get(property) ?? this.guess(property);
  }

  private stated(property: Iri): boolean | undefined {
    if (this.isTyped(property)) return !this.is('objectProperty', property);
    return this.ranges.get(property)?.every((range) => this.is('datatype', range));
  }

  private guess(property: Iri): boolean {
    const group = new Set([property]);
    const evidence: boolean[] = [];
    for (const member of group) {
      for (const other of this.links.get(member) ?? []) {
        if (this.isAnnotation(other)) continue;
        const data = this.stated(other);
        if (data === undefined) group.add(other);
        else evidence.push(data);
      }
    }
    if (evidence.length === 0) {
      for (const member of group) {
        const sorts = this.used.get(member);
        if (sorts) evidence.push(sorts.literals && !sorts.individuals);
      }
    }
    const data = evidence.length > 0 && evidence.every(Boolean);
    for (const member of group) this.guesses.set(member, data);
    return data;
  }
}
