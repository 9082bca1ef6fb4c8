import type { Axiom } from './axioms.js';
import type { Rule } from './rules.js';
import type { Constant, Iri } from './terms.js';

export type EntityKind =
  'class' | 'objectProperty' | 'dataProperty' | 'annotationProperty' | 'datatype';

export interface Declaration {
  readonly kind: EntityKind;
  readonly iri: Iri;
}

/** An annotation of a class, a property or the ontology. Those of individuals are facts. */
export interface Annotation {
  readonly subject: Iri;
  readonly property: Iri;
  readonly value: Constant;
}

/** All that files say besides their facts. It is plain JSON, so a store can keep it. */
export interface Theory {
  readonly axioms: readonly Axiom[];
  readonly rules: readonly Rule[];
  readonly declarations: readonly Declaration[];
  readonly annotations: readonly Annotation[];
  readonly prefixes: Readonly<Record<string, Iri>>;
  /** Prefixes to which merged theories gave different namespaces. */
  readonly contestedPrefixes?: readonly string[];
  /** The ontology and version IRIs that the files give themselves. */
  readonly names: readonly Iri[];
  readonly imports: readonly Iri[];
}

export const EMPTY_THEORY: Theory = {
  axioms: [],
  rules: [],
  declarations: [],
  annotations: [],
  prefixes: {},
  names: [],
  imports: [],
};

/** Where two theories give one prefix, the earlier keeps it. */
export function mergeTheories(theories: readonly Theory[]): Theory {
  const prefixes = Object.assign({}, ...theories.map((theory) => theory.prefixes).reverse());
  const contested = theories.flatMap((theory) => [
    ...(theory.contestedPrefixes ?? []),
    ...Object.keys(theory.prefixes).filter((name) => theory.prefixes[name] !== prefixes[name]),
  ]);
  return {
    axioms: theories.flatMap((theory) => theory.axioms),
    rules: theories.flatMap((theory) => theory.rules),
    declarations: theories.flatMap((theory) => theory.declarations),
    annotations: theories.flatMap((theory) => theory.annotations),
    prefixes,
    ...(contested.length > 0 && { contestedPrefixes: [...new Set(contested)] }),
    names: theories.flatMap((theory) => theory.names),
    imports: theories.flatMap((theory) => theory.imports),
  };
}
