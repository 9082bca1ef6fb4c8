import type { Constant, Iri, Literal } from './terms.js';

/** An object property, its inverse, or a data property. */
export interface Role {
  readonly iri: Iri;
  readonly inverse?: boolean;
  /** The values are literals. */
  readonly data?: boolean;
}

export interface Facet {
  readonly facet: Iri;
  readonly value: Literal;
}

export type DataRange =
  | { readonly kind: 'datatype'; readonly iri: Iri }
  | { readonly kind: 'restriction'; readonly datatype: Iri; readonly facets: readonly Facet[] }
  | { readonly kind: 'oneOf'; readonly values: readonly Literal[] }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly DataRange[] }
  | { readonly kind: 'not'; readonly operand: DataRange };

/**
 * An OWL 2 class expression. `data` is the filler of a restriction on a data property, and occurs
 * nowhere else in an axiom. An unqualified cardinality has `owl:Thing` or `rdfs:Literal` there.
 */
export type ClassExpression =
  | { readonly kind: 'class'; readonly iri: Iri }
  | { readonly kind: 'data'; readonly range: DataRange }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly ClassExpression[] }
  | { readonly kind: 'not'; readonly operand: ClassExpression }
  | { readonly kind: 'oneOf'; readonly individuals: readonly Iri[] }
  | { readonly kind: 'some' | 'all'; readonly role: Role; readonly filler: ClassExpression }
  | { readonly kind: 'hasValue'; readonly role: Role; readonly value: Constant }
  | { readonly kind: 'self'; readonly role: Role }
  | {
      readonly kind: 'min' | 'max' | 'exactly';
      readonly count: number;
      readonly role: Role;
      readonly filler: ClassExpression;
    };

export type Characteristic =
  | 'functional'
  | 'inverseFunctional'
  | 'reflexive'
  | 'irreflexive'
  | 'symmetric'
  | 'asymmetric'
  | 'transitive';

/**
 * The logical axioms of OWL 2 DL, but for the assertions that are plain facts (see `Fact`).
 * `unsupported` keeps what has no meaning in OWL 2 DL, with the names that it may bear on.
 */
export type Axiom =
  | { readonly kind: 'subClass'; readonly sub: ClassExpression; readonly sup: ClassExpression }
  | {
      readonly kind: 'equivalentClasses' | 'disjointClasses';
      readonly classes: readonly ClassExpression[];
    }
  | {
      readonly kind: 'disjointUnion';
      readonly iri: Iri;
      readonly classes: readonly ClassExpression[];
    }
  | { readonly kind: 'subProperty'; readonly chain: readonly Role[]; readonly sup: Role }
  | {
      readonly kind: 'equivalentProperties' | 'disjointProperties';
      readonly roles: readonly Role[];
    }
  | { readonly kind: 'inverseProperties'; readonly first: Role; readonly second: Role }
  | { readonly kind: 'domain' | 'range'; readonly role: Role; readonly class: ClassExpression }
  | { readonly kind: Characteristic; readonly role: Role }
  | { readonly kind: 'hasKey'; readonly class: ClassExpression; readonly roles: readonly Role[] }
  | { readonly kind: 'datatypeDefinition'; readonly iri: Iri; readonly range: DataRange }
  | { readonly kind: 'classAssertion'; readonly class: ClassExpression; readonly individual: Iri }
  | { readonly kind: 'differentIndividuals'; readonly individuals: readonly Iri[] }
  | {
      readonly kind: 'unsupported';
      readonly text: string;
      readonly reason: string;
      readonly mentions: readonly Iri[];
    };

export function namedClass(iri: Iri): ClassExpression {
  return { kind: 'class', iri };
}

export function inverseOf(role: Role): Role {
  return role.inverse ? { iri: role.iri } : { iri: role.iri, inverse: true };
}
