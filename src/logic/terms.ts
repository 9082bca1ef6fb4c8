import { SKOLEM_NAMESPACE, XSD } from './vocabulary.js';

/** A full IRI. As a term, it is the individual of that name. */
export type Iri = string;

/** A data value as it was spelled. A tagged string has the datatype `rdf:langString`. */
export interface Literal {
  readonly kind: 'literal';
  readonly lexical: string;
  readonly datatype: Iri;
  readonly language?: string;
}

export interface Variable {
  readonly kind: 'variable';
  /** Without the question mark. */
  readonly name: string;
}

export type Constant = Iri | Literal;
export type Term = Constant | Variable;

const STRING = `${XSD}string`;

export function literal(lexical: string, datatype: Iri = STRING): Literal {
  return { kind: 'literal', lexical, datatype };
}

export function variable(name: string): Variable {
  return { kind: 'variable', name };
}

export function isVariable(term: Term): term is Variable {
  return typeof term !== 'string' && term.kind === 'variable';
}

export function isLiteral(term: Term): term is Literal {
  return typeof term !== 'string' && term.kind === 'literal';
}

/** Whether the IRI stands for a blank node: a row like any other, but not bound by unique names. */
export function isSkolem(iri: Iri): boolean {
  return iri.startsWith(SKOLEM_NAMESPACE);
}

/** What follows the last `#`, `/` or `:`. */
export function localName(iri: Iri): string {
  const cut = Math.max(iri.lastIndexOf('#'), iri.lastIndexOf('/'));
  return iri.slice((cut < 0 ? iri.lastIndexOf(':') : cut) + 1);
}
