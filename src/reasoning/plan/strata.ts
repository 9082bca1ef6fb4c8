import { type Predicate, predicateOf } from '../../logic/facts.js';
import type { Rule } from '../../logic/rules.js';
import { effectsOf, Influence, negatedIn } from '../horn/influence.js';
import { conjoin, NO_CLAUSES } from '../normal/clauses.js';
import type { Draft } from '../normal/normalise.js';
import { type Statements, type Unused, unusedRule } from './usable.js';

/** Sets aside the rules whose `not` depends on what they conclude, by way of the ontology too. */
export function withoutCycles(
  statements: Statements,
  draft: (statements: Statements) => Draft,
  closed: ReadonlySet<Predicate>,
  unused: Unused[],
): Statements {
  if (!statements.rules.some(hasNot)) return statements;
  const { out, rules } = draft(statements);
  const influence = new Influence(conjoin(out, { ...NO_CLAUSES, clauses: rules }), closed);
  const circular = rules.filter((clause) => {
    const negated = negatedIn(clause);
    const effects = negated.length > 0 ? influence.from(effectsOf(clause)) : new Set();
    return negated.some((key) => effects.has(key));
  });
  const heads = new Set(circular.flatMap(effectsOf));
  const isCircular = (rule: Rule): boolean =>
    hasNot(rule) && rule.head.some((a) => heads.has(predicateOf(a)));
  const reason = 'what it puts under "not" depends on what it concludes.';
  unused.push(...statements.rules.filter(isCircular).map((rule) => unusedRule(rule, reason)));
  return { ...statements, rules: statements.rules.filter((rule) => !isCircular(rule)) };
}

export function hasNot({ body }: Rule): boolean {
  return body.some(({ kind }) => kind === 'not');
}
