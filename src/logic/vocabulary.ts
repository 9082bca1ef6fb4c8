export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const RDFS = 'http://www.w3.org/2000/01/rdf-schema#';
export const OWL = 'http://www.w3.org/2002/07/owl#';
export const XSD = 'http://www.w3.org/2001/XMLSchema#';

export const THING = `${OWL}Thing`;
export const NOTHING = `${OWL}Nothing`;
export const SAME_AS = `${OWL}sameAs`;
export const DIFFERENT_FROM = `${OWL}differentFrom`;
export const TOP_OBJECT_PROPERTY = `${OWL}topObjectProperty`;
export const BOTTOM_OBJECT_PROPERTY = `${OWL}bottomObjectProperty`;
export const TOP_DATA_PROPERTY = `${OWL}topDataProperty`;
export const BOTTOM_DATA_PROPERTY = `${OWL}bottomDataProperty`;
export const ANY_LITERAL = `${RDFS}Literal`;
export const LABEL = `${RDFS}label`;

export const SKOLEM_NAMESPACE = 'urn:ergoql:blank:';
/** The default namespace when neither the options nor the files give one. */
export const FALLBACK_NAMESPACE = 'urn:ergoql:name:';

export const STANDARD_PREFIXES: Readonly<Record<string, string>> = {
  rdf: RDF,
  rdfs: RDFS,
  owl: OWL,
  xsd: XSD,
};
