/** Tells the data in an RDF graph from an ontology that was imported along with it. */
import type { Iri } from '../../../logic/terms.js';
import { DIFFERENT_FROM, OWL, RDF, RDFS, SAME_AS, THING } from '../../../logic/vocabulary.js';

export const BLANK_NODE = 'bnode://';
export const TYPE = `${RDF}type`;
export const NAMED_INDIVIDUAL = `${OWL}NamedIndividual`;
export const SCHEMA_NAMESPACES = [RDF, RDFS, OWL, 'http://www.w3.org/2003/11/swrl#'];

const names = (namespace: Iri, list: string): Iri[] => list.split(' ').map((n) => namespace + n);

/** Those that may be said of individuals. */
export const DATA_TERMS: readonly Iri[] = [
  ...[THING, NAMED_INDIVIDUAL, SAME_AS, DIFFERENT_FROM, `${RDF}value`],
  ...names(RDFS, 'label comment seeAlso isDefinedBy'),
];

/** Both ends of these are parts of an ontology. */
export const SCHEMA_LINKS: readonly Iri[] = [
  `${RDF}rest`,
  ...names(RDFS, 'subClassOf subPropertyOf domain range'),
  ...names(OWL, 'equivalentClass equivalentProperty disjointWith inverseOf complementOf imports'),
  ...names(OWL, 'onProperty onClass someValuesFrom allValuesFrom versionIRI'),
];

/** For the modes that keep only local names. */
export const SCHEMA_CLASSES: readonly Iri[] = [
  ...names(OWL, 'Class Ontology Restriction Axiom AllDifferent AllDisjointClasses'),
  ...names(OWL, 'ObjectProperty DatatypeProperty AnnotationProperty FunctionalProperty'),
  ...names(OWL, 'TransitiveProperty SymmetricProperty InverseFunctionalProperty'),
  `${RDF}Property`,
  `${RDFS}Datatype`,
];

export function isSchemaTerm(iri: Iri): boolean {
  return SCHEMA_NAMESPACES.some((space) => iri.startsWith(space)) && !DATA_TERMS.includes(iri);
}

/** The class that an `rdf:type` says an individual is in; undefined for one that marks an ontology. */
export function classOfType(iri: Iri): Iri | undefined {
  if (iri === NAMED_INDIVIDUAL) return THING;
  return isSchemaTerm(iri) || iri.startsWith(BLANK_NODE) ? undefined : iri;
}
