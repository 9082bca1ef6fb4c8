import { type Predicate, predicate } from '../../logic/facts.js';
import { isLiteral, type Term, variable } from '../../logic/terms.js';
import { SAME_AS } from '../../logic/vocabulary.js';
import type { DatalogAtom, DatalogRule, Goal } from '../datalog/program.js';
import { X, Y } from '../normal/builder.js';
import {
  along,
  type Bound,
  CLASH,
  type Clause,
  holdsOf,
  nameOf,
  OBJECT,
  type PremiseOrWalk,
} from '../normal/clauses.js';

export const EQUALITY: Predicate = predicate(SAME_AS, 2);

/** When two individuals may be one object. */
export interface Identity {
  readonly uniqueNames: boolean;
  /** Without unique names, or with blank nodes. */
  readonly mayMerge: boolean;
  /** Binary predicates whose second argument is always a value. */
  readonly valued: ReadonlySet<Predicate>;
}

/** The Datalog rule that applies a clause to individuals and literals, as far as one can. */
export interface NamedRule {
  readonly rule?: DatalogRule;
  /** Whether the rule says all that the clause says of them. */
  readonly exact: boolean;
}

export function namedRule(clause: Clause<PremiseOrWalk>, identity: Identity): NamedRule {
  const differ = (left: Term, right: Term): boolean =>
    !identity.mayMerge || [left, right].some((term) => isValue(term, clause.body, identity));
  const body: Goal[] = clause.body.filter((part) => part.kind !== 'root') as Goal[];
  const heads: DatalogAtom[] = [];
  for (const part of clause.head) {
    if (part.kind === 'atom') heads.push(part);
    else if (part.kind === 'inRange') body.push({ kind: 'not', goal: part });
    else if (differ(part.left, part.right)) body.push({ ...part, kind: 'compare', operator: '!=' });
    else heads.push(holdsOf(EQUALITY, part.left, part.right));
  }
  const unsure = clause.body.flatMap((part) =>
    part.kind === 'compare' && part.operator === '!=' && !differ(part.left, part.right)
      ? [part.left, part.right]
      : [],
  );
  if (heads.length > 1 || (unsure.length > 0 && !identity.uniqueNames)) return { exact: false };
  body.push(...unsure.map((term): Goal => ({ kind: 'named', term })));
  return { rule: { head: heads[0] ?? holdsOf(CLASH), body }, exact: unsure.length === 0 };
}

/** At most one neighbour, as a clause. */
export function atMostOne({ when, edge, filler }: Bound): Clause {
  const other = variable('z');
  const has = (key: Predicate, term: Term): DatalogAtom[] =>
    key === OBJECT ? [] : [holdsOf(key, term)];
  const body = [Y, other].flatMap((term) => [along(edge, X, term), ...has(filler, term)]);
  return { body: [...has(when, X), ...body], head: [{ kind: 'same', left: Y, right: other }] };
}

function isValue(term: Term, body: readonly PremiseOrWalk[], { valued }: Identity): boolean {
  const name = nameOf(term);
  if (name === undefined) return isLiteral(term);
  return body.some((part) => {
    if (part.kind === 'inRange') return nameOf(part.term) === name;
    return part.kind === 'atom' && valued.has(part.predicate) && nameOf(part.args[1]) === name;
  });
}
