import { type Axiom, type ClassExpression, namedClass, type Role } from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import { badInput } from '../../logic/errors.js';
import { predicate } from '../../logic/facts.js';
import { BUILT_IN_PREDICATES, type Signature } from '../../logic/signature.js';
import type { Iri } from '../../logic/terms.js';
import {
  ANY_LITERAL,
  NOTHING,
  SKOLEM_NAMESPACE,
  THING,
  TOP_OBJECT_PROPERTY,
} from '../../logic/vocabulary.js';
import { snapshotOf } from '../../store/memory.js';
import { conjoin, NO_CLAUSES } from '../normal/clauses.js';
import { usable } from '../plan/usable.js';
import { OPEN_WORLD, type Verdict } from '../reasoner.js';
import { NO_QUESTION, openSearch } from '../search/open-search.js';
import { axiomForm } from './axiom-form.js';
import {
  COPIED,
  COPIED_VALUE,
  copiedObjects,
  copiedValues,
  FINITE,
  hasFacets,
  individualsOf,
  SOUGHT,
  survivesCopying,
} from './copies.js';

export interface Ontology {
  readonly axioms: readonly Axiom[];
  readonly signature: Signature;
  readonly uniqueNames: boolean;
  readonly shorten: (iri: Iri) => string;
}

const WITNESS: Iri = `${SKOLEM_NAMESPACE}bounded`;
const ANY_VALUE: ClassExpression = { kind: 'data', range: { kind: 'datatype', iri: ANY_LITERAL } };
const NOT_LOCAL = 'Bounds are not decided where a property that chains imply is also counted.';
const FACETS = 'It is undecided whether the facets leave infinitely many values.';

/** The axioms that hold whatever the facts are. */
export function terminology(axioms: readonly Axiom[]): Axiom[] {
  return axioms.filter(({ kind }) => kind !== 'classAssertion' && kind !== 'differentIndividuals');
}

/**
 * Whether the predicate's size has a limit for any facts that list the given predicates. It has
 * unless it is infinite in a model where they are finite (Lukumbuzya 2024, Proposition 6.1.5).
 */
export async function bounded(
  ontology: Ontology,
  iri: Iri,
  given: readonly Iri[],
  deadline: Deadline,
): Promise<Verdict> {
  const { signature, shorten } = ontology;
  const stray = [iri, ...given].find((each) => membersOf(each, signature).length === 0);
  if (stray !== undefined) {
    throw badInput(`"bounded" takes classes and properties, and ${shorten(stray)} is neither.`);
  }
  if (given.includes(iri)) return { value: true, gaps: [], tier: 'search' };
  const members: ClassExpression = { kind: 'or', operands: membersOf(iri, signature) };
  const objects = await hasFewObjects(ontology, members, given, deadline);
  if (objects.value === false || !takesValues(iri, signature)) return objects;
  const role = { iri, data: true };
  const seed: ClassExpression = { kind: 'some', role, filler: namedClass(COPIED_VALUE) };
  const values = await hasNoCopies(ontology, seed, given, true, deadline);
  return values.value === true ? objects : values;
}

/** Whether a class expression is finite in each model where the given predicates are. */
export function hasFewObjects(
  ontology: Ontology,
  members: ClassExpression,
  given: readonly Iri[],
  deadline: Deadline,
): Promise<Verdict> {
  const seed: ClassExpression = { kind: 'and', operands: [members, namedClass(COPIED)] };
  return hasNoCopies(ontology, seed, given, false, deadline);
}

export function startOf(role: Role): ClassExpression {
  return { kind: 'some', role, filler: role.data ? ANY_VALUE : namedClass(THING) };
}

async function hasNoCopies(
  { axioms, signature, uniqueNames, shorten }: Ontology,
  seed: ClassExpression,
  given: readonly Iri[],
  ofValues: boolean,
  deadline: Deadline,
): Promise<Verdict> {
  const { axioms: kept, unused } = usable({ axioms, rules: [] });
  const whole = axiomForm([
    ...kept,
    { kind: 'classAssertion', class: namedClass(SOUGHT), individual: WITNESS },
    { kind: 'subClass', sub: namedClass(SOUGHT), sup: seed },
    ...given
      .flatMap((iri) => membersOf(iri, signature))
      .map((sub): Axiom => ({ kind: 'subClass', sub, sup: namedClass(FINITE) })),
  ]);
  const local = { ...whole, clauses: whole.clauses.filter(survivesCopying) };
  const named = [...individualsOf(local)].filter((iri) => iri !== WITNESS);
  const clauses = ofValues ? copiedValues(local, given) : copiedObjects(local, named);
  const search = openSearch({
    form: conjoin(local, { ...NO_CLAUSES, clauses }),
    semantics: { ...OPEN_WORLD, uniqueNames: uniqueNames || named.length < 2 },
    snapshot: snapshotOf([]),
  });
  // Without upper limits on neighbours, whatever has a model has a finite one.
  const mayNeedInfinity = given.length > 0 && local.atMost.some(({ data }) => !data);
  const { holds, gaps } = await (mayNeedInfinity
    ? search.withFiniteClass(predicate(FINITE, 1), deadline)
    : search.satisfiable(NO_QUESTION, deadline));
  if (!holds) return { value: holds === null ? null : true, gaps, tier: 'search' };
  const doubts = [
    ...unused.map((each) => each.describe(shorten)),
    ...(local.clauses.length < whole.clauses.length ? [NOT_LOCAL] : []),
    ...(ofValues && hasFacets(local) ? [FACETS] : []),
  ];
  return { value: doubts.length > 0 ? null : false, gaps: doubts, tier: 'search' };
}

/** The objects in a class, or at either end of a property. A punned name has both. */
function membersOf(iri: Iri, signature: Signature): ClassExpression[] {
  const isClass = signature.classes.has(iri) || iri === THING || iri === NOTHING;
  const joinsObjects = signature.objectProperties.has(iri) || iri === TOP_OBJECT_PROPERTY;
  return [
    ...(isClass ? [namedClass(iri)] : []),
    ...(joinsObjects ? [startOf({ iri }), startOf({ iri, inverse: true })] : []),
    ...(takesValues(iri, signature) ? [startOf({ iri, data: true })] : []),
  ];
}

function takesValues(iri: Iri, { dataProperties, annotationProperties }: Signature): boolean {
  if (BUILT_IN_PREDICATES.has(predicate(iri, 2))) return false;
  return dataProperties.has(iri) || annotationProperties.has(iri);
}
