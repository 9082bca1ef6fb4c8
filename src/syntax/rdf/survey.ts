import type { Constant, Iri } from '../../logic/terms.js';
import type { EntityKind } from '../../logic/theory.js';
import type { Kinds } from '../kinds.js';
import { type Graph, isBlank, termOf } from './graph.js';

/** The types that declare a name. `rdf:Property` leaves its kind open. */
export const DECLARING: ReadonlyMap<string, EntityKind> = new Map([
  ['owl:Class', 'class'],
  ['rdfs:Class', 'class'],
  ['owl:Restriction', 'class'],
  ['owl:DeprecatedClass', 'class'],
  ['rdfs:Datatype', 'datatype'],
  ['owl:DataRange', 'datatype'],
  ['owl:ObjectProperty', 'objectProperty'],
  ['owl:DatatypeProperty', 'dataProperty'],
  ['owl:AnnotationProperty', 'annotationProperty'],
  ['owl:OntologyProperty', 'annotationProperty'],
]);

const OBJECT_ONLY = /^owl:(Transitive|Symmetric|Asymmetric|Reflexive|Irreflexive)Property$/;
const FILLERS = ['owl:someValuesFrom', 'owl:allValuesFrom', 'owl:onClass', 'owl:onDataRange'];

/** Tells `kinds` what the graph declares, and what it suggests of undeclared properties. */
export function survey(graph: Graph, kinds: Kinds): void {
  const hint = (property: Iri, range: Constant): void => {
    if (typeof range !== 'string' || termOf(range) === 'rdfs:Resource') return;
    if (!isBlank(range)) kinds.hint(property, range);
    else kinds.hintSort(property, isDataRange(graph, kinds, range));
  };
  const itemsOf = (list: Constant): Iri[] =>
    (graph.cells(list) ?? []).flatMap(({ item }) => (typeof item === 'string' ? [item] : []));

  for (const { subject, key, object } of graph.triples) {
    if (typeof object !== 'string') continue;
    switch (key) {
      case 'rdf:type': {
        const type = termOf(object) ?? '';
        const kind = DECLARING.get(type);
        if (kind && !isBlank(subject)) kinds.declare(kind, subject);
        if (OBJECT_ONLY.test(type)) kinds.hintSort(subject, false);
        if (type === 'swrl:Variable') kinds.variables.add(subject);
        break;
      }
      case 'rdfs:range':
        hint(subject, object);
        break;
      case 'rdfs:subPropertyOf':
      case 'owl:equivalentProperty':
      case 'owl:propertyDisjointWith':
        kinds.link(subject, object);
        break;
      case 'owl:inverseOf':
        for (const property of [subject, object]) kinds.hintSort(property, false);
        break;
      case 'owl:propertyChainAxiom':
        for (const property of [subject, ...itemsOf(object)]) kinds.hintSort(property, false);
        break;
      case 'owl:onDatatype':
      case 'owl:datatypeComplementOf':
        if (!isBlank(subject)) kinds.declare('datatype', subject);
        break;
      case 'owl:onProperty':
        for (const filler of FILLERS.flatMap((name) => graph.peek(subject, name)))
          hint(object, filler);
        for (const value of graph.peek(subject, 'owl:hasValue'))
          kinds.hintSort(object, typeof value !== 'string');
        break;
    }
  }
}

/** Whether a node plainly stands for a set of literals. A set's first member speaks for it. */
export function isDataRange(graph: Graph, kinds: Kinds, start: Constant): boolean {
  const visited = new Set<Constant>();
  for (let node: Constant | undefined = start; node !== undefined && !visited.has(node); ) {
    visited.add(node);
    if (typeof node !== 'string') return true;
    if (!isBlank(node)) return kinds.is('datatype', node);
    if (graph.hasType(node, 'rdfs:Datatype', 'owl:DataRange')) return true;
    const triples = graph.about(node);
    if (triples.some(({ key }) => key === 'owl:onDatatype' || key === 'owl:datatypeComplementOf'))
      return true;
    const set: Constant | undefined = triples.find(({ key }) =>
      /^owl:(oneOf|unionOf|intersectionOf)$/.test(key),
    )?.object;
    node = set === undefined ? undefined : graph.peek(set, 'rdf:first')[0];
  }
  return false;
}
