import type { Predicate } from '../../../logic/facts.js';
import type { Iri } from '../../../logic/terms.js';
import { leavesOf, predicatesOf, type Retrieval, termsOf } from '../../retrieval.js';
import type { Catalog } from '../catalog.js';
import { anchored, isAnchoredWithin, type Lowered } from './goals.js';
import { lower } from './lower.js';

/** All that is known of a retrieval before it is paged. */
export interface Analysed extends Lowered {
  readonly predicates: ReadonlySet<Predicate>;
  readonly hasClosure: boolean;
  readonly listsIndividuals: boolean;
  /** The individuals that must have a node for the goal to be exact. */
  readonly needed: readonly Iri[];
}

export function analyse(retrieval: Retrieval, catalog: Catalog): Analysed {
  const lowered = { columns: retrieval.columns, goal: lower(retrieval, catalog) };
  const kinds = new Set(leavesOf(retrieval.formula).map((leaf) => leaf.kind));
  const needed = neededNodes(lowered, retrieval);
  return {
    ...lowered,
    needed,
    predicates: new Set(predicatesOf(retrieval.formula)),
    hasClosure: kinds.has('reach'),
    listsIndividuals: needed.length > 0 || kinds.has('individual') || kinds.has('named'),
  };
}

export function isEmpty({ goal }: Lowered): boolean {
  return goal.kind === 'or' && goal.parts.length === 0;
}

/**
 * A variable ranges over nodes. Where no stored fact ties it down, that is exact only if every
 * individual that it could otherwise be has a node.
 */
function neededNodes(lowered: Lowered, retrieval: Retrieval): Iri[] {
  const tied = anchored(lowered.goal, new Set());
  const areAllTied = lowered.columns.every((name) => tied.has(name));
  if (isEmpty(lowered) || (areAllTied && isAnchoredWithin(lowered.goal))) return [];
  const mentioned = termsOf(retrieval.formula).filter((term) => typeof term === 'string');
  return [...retrieval.individuals, ...mentioned];
}
