import type { Axiom } from '../../logic/axioms.js';
import type { Predicate } from '../../logic/facts.js';
import type { Rule } from '../../logic/rules.js';
import { conjoin, NO_CLAUSES, type NormalForm } from '../normal/clauses.js';
import { draftOntology, vocabularyOf } from '../normal/normalise.js';
import { withoutWalks } from '../rules/walks.js';

export interface Extras {
  readonly rules?: readonly Rule[];
  /** The predicates that have facts. */
  readonly stored?: readonly Predicate[];
  /** Properties that must have an edge for each pair that chains imply. */
  readonly explicit?: readonly Predicate[];
}

/** Clauses for the search tier that assume nothing of where unnamed objects stand. */
export function axiomForm(
  axioms: readonly Axiom[],
  { rules = [], stored = [], explicit = [] }: Extras = {},
): NormalForm {
  const draft = draftOntology(vocabularyOf(axioms), axioms, rules, stored, explicit);
  return withoutWalks(conjoin(draft.out, { ...NO_CLAUSES, clauses: draft.rules }), 'w');
}
