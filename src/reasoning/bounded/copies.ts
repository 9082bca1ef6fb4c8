import type { DataRange } from '../../logic/axioms.js';
import { type Predicate, predicate } from '../../logic/facts.js';
import { sampleValues } from '../../logic/ranges.js';
import type { Iri } from '../../logic/terms.js';
import { XSD } from '../../logic/vocabulary.js';
import { X, Y } from '../normal/builder.js';
import {
  along,
  type Bound,
  type Clause,
  holdsOf,
  type NormalForm,
  type Premise,
  termsOf,
  variablesOf,
  type WithTerms,
} from '../normal/clauses.js';

export const FINITE: Iri = 'urn:ergoql:aux:bounded:finite';
export const SOUGHT: Iri = 'urn:ergoql:aux:bounded:sought';
export const COPIED: Iri = 'urn:ergoql:aux:bounded:copied';
export const COPIED_VALUE: Iri = 'urn:ergoql:aux:bounded:value';

const FINITE_TYPES = ['boolean', 'long', 'unsignedLong', 'float', 'double'].map(
  (name): DataRange => ({ kind: 'datatype', iri: XSD + name }),
);
/** A range with facets is known to be finite if it has fewer values than this. */
const MOST_LISTED = 1024;

/**
 * Says that the objects in `COPIED` can be repeated without end: none is named or must be finitely
 * many, and any object that counts one of them is repeated with it. Conversely, the tiles that occur
 * infinitely often in a model (Lukumbuzya 2024, section 6.3) unravel into such a set.
 */
export function copiedObjects({ atMost }: NormalForm, named: Iterable<Iri>): Clause[] {
  const copied = predicate(COPIED, 1);
  return [
    { body: [holdsOf(copied, X), holdsOf(predicate(FINITE, 1), X)], head: [] },
    ...[...named].map((iri) => ({ body: [holdsOf(copied, iri)], head: [] })),
    ...atMost
      .filter(({ data }) => !data)
      .map((bound) => ({ body: counting(bound, copied), head: [holdsOf(copied, X)] })),
  ];
}

/** The same for values: nothing counts one, and no finite range or given property has one. */
export function copiedValues(form: NormalForm, given: readonly Iri[]): Clause[] {
  const copied = predicate(COPIED_VALUE, 1);
  const finite = [...FINITE_TYPES, ...rangesIn(form).filter(isListed)];
  const bodies: Premise[][] = [
    ...form.atMost.filter(({ data }) => data).map((bound) => counting(bound, copied)),
    ...given.map((iri) => [holdsOf(predicate(iri, 2), X, Y), holdsOf(copied, Y)]),
    ...finite.map((range): Premise[] => [holdsOf(copied, Y), { kind: 'inRange', range, term: Y }]),
  ];
  return bodies.map((body) => ({ body, head: [] }));
}

/** Whether facets might leave a value that `copiedValues` allows with only finitely many peers. */
export function hasFacets(form: NormalForm): boolean {
  return rangesIn(form).some(({ kind }) => kind === 'restriction');
}

/** Whether copying keeps a clause true: it is about one object, one edge, or names alone. */
export function survivesCopying({ body, head }: Clause): boolean {
  if (body.some(({ kind }) => kind === 'named')) return true;
  const isBinary = (part: WithTerms): boolean => variablesOf([part]).size === 2;
  const { size } = variablesOf([...body, ...head]);
  const joined = body.some((part) => part.kind === 'atom' && isBinary(part));
  const merges = head.some((part) => part.kind === 'same' && isBinary(part));
  return size < 2 || (size === 2 && joined && !merges);
}

export function individualsOf({ clauses }: NormalForm): Set<Iri> {
  const terms = clauses.flatMap(({ body, head }) => [...body, ...head]).flatMap(termsOf);
  return new Set(terms.filter((term) => typeof term === 'string'));
}

function counting({ when, edge, filler }: Bound, copied: Predicate): Premise[] {
  return [holdsOf(when, X), along(edge, X, Y), holdsOf(filler, Y), holdsOf(copied, Y)];
}

function isListed(range: DataRange): boolean {
  return range.kind === 'oneOf' || sampleValues([range], MOST_LISTED).length < MOST_LISTED;
}

/** The enumerations and the ranges with facets. */
function rangesIn({ clauses }: NormalForm): DataRange[] {
  const leaves = (range: DataRange): DataRange[] => {
    if (range.kind === 'not') return leaves(range.operand);
    if ('operands' in range) return range.operands.flatMap(leaves);
    return range.kind === 'datatype' ? [] : [range];
  };
  return clauses
    .flatMap(({ body, head }) => [...body, ...head])
    .flatMap((part) => (part.kind === 'inRange' ? leaves(part.range) : []));
}
