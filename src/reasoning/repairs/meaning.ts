import { badInput, type ErgoqlError } from '../../logic/errors.js';
import { printRule } from '../../logic/print.js';
import type { Query } from '../../logic/rules.js';
import type { Contents, KnowledgeBase } from '../plan/knowledge-base.js';
import { hasNot } from '../plan/strata.js';
import { separate } from '../questions/answer.js';
import type { Asking } from '../reasoner.js';

const NOT_MONOTONE = 'dropping a fact could then cause a contradiction, or a new conclusion';

/** Repairs are defined only where fewer facts never give more. */
export function requireMonotone({ theory, semantics, shorten }: Omit<Contents, 'snapshot'>): void {
  if (semantics.closed.length > 0) throw noMeaning('with "closed"', NOT_MONOTONE);
  if (semantics.minimize.length > 0) throw noMeaning('with "minimize"', NOT_MONOTONE);
  const rule = theory.rules.find(hasNot);
  if (rule) throw noMeaning(`with "not" in the rule ${printRule(rule, shorten)}`, NOT_MONOTONE);
}

/** A query under repairs asks for certain rows, and leaves the repairs as they are. */
export function requirePlain(base: KnowledgeBase, query: Query, asking: Asking): void {
  requireMonotone(base.contents);
  if (asking.mode === 'POSSIBLE')
    throw noMeaning('with the mode POSSIBLE', 'BRAVE gives the rows of some repair');
  if (asking.negation === 'PER_MODEL' && query.rules.some(hasNot))
    throw noMeaning('with the negation PER_MODEL', 'use NOT_CERTAIN');
  const [rule] = separate(query, base.program).statements;
  if (!rule) return;
  const text = printRule(rule, base.contents.shorten);
  throw noMeaning(`with the query's rule ${text}`, 'it would change which facts conflict');
}

export function noMeaning(what: string, why: string): ErgoqlError {
  return badInput(`"repairs" has no defined meaning ${what}: ${why}.`);
}
