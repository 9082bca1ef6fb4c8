import { placeholderFor } from '../../logic/placeholders.js';
import { byIdentity } from '../../logic/recent.js';
import type { Condition, Query } from '../../logic/rules.js';
import { type Constant, isLiteral, isSkolem, isVariable, type Term } from '../../logic/terms.js';
import { valueKey } from '../../logic/values.js';
import { mapTerms, termsOf } from '../normal/clauses.js';
import type { Plan } from '../plan/plan.js';
import type { Program } from '../plan/program.js';

export interface Template {
  readonly query: Query;
  /** What its placeholders stand for. */
  readonly args: readonly Constant[];
}

/**
 * Renames, one to one, the constants that the program does not mention. No axiom or rule can tell
 * two of those apart, so the query is rewritten in the same way for all. Undefined for a query with
 * a condition that may hide constants.
 */
export function templateOf(query: Query, program: Program): Template | undefined {
  if (!query.rules.every(({ body }) => body.every(isPlain))) return undefined;
  const args: Constant[] = [];
  const placeholders = new Map<string, Constant>();
  const rename = (term: Term): Term => {
    if (isVariable(term)) return term;
    const key = isLiteral(term) ? valueKey(term) : term;
    const isKnown = isLiteral(term)
      ? valuesIn(program).has(key)
      : isSkolem(term) || program.signature.individuals.has(term);
    if (isKnown) return term;
    if (!placeholders.has(key)) placeholders.set(key, placeholderFor(term, args.push(term) - 1));
    return placeholders.get(key) as Constant;
  };
  const renamed = (part: Condition): Condition =>
    part.kind === 'not' ? { ...part, condition: renamed(part.condition) } : mapTerms(part, rename);
  const rules = query.rules.map((rule) => ({
    ...rule,
    head: rule.head.map((atom) => mapTerms(atom, rename)),
    body: rule.body.map(renamed),
  }));
  return { query: { ...query, rules }, args };
}

/**
 * Whether the plan holds for any literals in the place of its placeholders. It does not if it has
 * made a data range of one, to compare with what is known of an unnamed value.
 */
export const isGeneric = byIdentity(({ compiled }: Plan): boolean =>
  compiled.form.clauses.every(({ body }) => body.every(({ kind }) => kind !== 'inRange')),
);

function isPlain(condition: Condition): boolean {
  if (condition.kind === 'not') return isPlain(condition.condition);
  return condition.kind !== 'member' && condition.kind !== 'builtin';
}

const valuesIn = byIdentity(({ compiled: { form, definitions } }: Program): Set<string> => {
  const clauses = [...form.clauses, ...[...definitions.values()].flat()];
  const terms = clauses.flatMap(({ body, head }) => [...body, ...head]).flatMap(termsOf);
  return new Set(terms.filter(isLiteral).map(valueKey));
});
