import { type Predicate, predicate, predicateOf } from '../../logic/facts.js';
import { ANSWER, type Atom, type Condition, type Rule } from '../../logic/rules.js';
import { isVariable, type Term, variable } from '../../logic/terms.js';
import { DIFFERENT_FROM, SAME_AS, TOP_OBJECT_PROPERTY } from '../../logic/vocabulary.js';
import type { Writer } from '../normal/axioms.js';
import { X } from '../normal/builder.js';
import {
  type Clause,
  type Conclusion,
  holdsOf,
  nameOf,
  OBJECT,
  type PremiseOrWalk,
  substitute,
  variablesOf,
} from '../normal/clauses.js';

/** A rule as a clause, before its body is folded. */
export interface RuleClause extends Clause<PremiseOrWalk> {
  /** The first part of the head is what the rule concludes. The rest were `-p` in its body. */
  readonly defines?: Predicate;
}

/** The rule's clause, after one for each atom that it puts under `not`. */
export function translate(rule: Rule, writer: Writer): RuleClause[] {
  const extra: RuleClause[] = [];
  const body: PremiseOrWalk[] = [];
  const head = rule.head.map(conclusionOf);
  const single = variablesIn(rule.body).length <= 1;
  for (const condition of rule.body) {
    if (condition.kind === 'not')
      body.push(...notCertain(condition.condition, rule, writer, extra));
    else if (condition.kind !== 'atom' || !condition.negated)
      body.push(...premisesOf(condition, writer));
    else if (single || condition.args.length !== 1) head.push(conclusionOf(opposite(condition)));
    else body.push(holdsOf(complementOf(condition, writer, extra), ...condition.args));
  }
  const [first] = rule.head;
  if (first?.predicate === ANSWER) body.push(...first.args.filter(isVariable).map(rootGuard));
  // A weighted rule stands for its instances over individuals and literals, even at weight 1.
  if (rule.grade?.kind === 'probability')
    body.push(...variablesIn(rule.body).map(variable).map(rootGuard));
  const defines = rule.head.length === 1 && head[0].kind === 'atom' ? head[0].predicate : undefined;
  return [...extra, safe({ body, head, defines })];
}

export function rootGuard(term: Term): PremiseOrWalk {
  return { kind: 'root', term };
}

export function opposite(atom: Atom): Atom {
  return { ...atom, negated: !atom.negated };
}

export function conclusionOf(atom: Atom): Conclusion {
  const [left, right] = atom.args;
  if (atom.predicate === SAME_AS && !atom.negated) return { kind: 'same', left, right };
  if (atom.predicate === SAME_AS) return holdsOf(predicate(DIFFERENT_FROM, 2), left, right);
  if (atom.predicate === DIFFERENT_FROM && atom.negated) return { kind: 'same', left, right };
  return holdsOf(predicateOf(atom), ...atom.args);
}

export function premisesOf(
  condition: Exclude<Condition, { kind: 'not' }>,
  { roles, classes }: Writer,
): PremiseOrWalk[] {
  switch (condition.kind) {
    case 'atom': {
      const [left, right] = condition.args;
      const key = predicateOf(condition);
      if (condition.args.length !== 2) return [holdsOf(key, ...condition.args)];
      if (condition.predicate === TOP_OBJECT_PROPERTY)
        return condition.args.map((t) => holdsOf(OBJECT, t));
      if (condition.predicate === SAME_AS) return [{ kind: 'compare', operator: '=', left, right }];
      if (condition.predicate === DIFFERENT_FROM)
        return [{ kind: 'compare', operator: '!=', left, right }];
      return [roles.link({ predicate: key, inverse: false }, left, right)];
    }
    case 'member':
      return [classes.premise(condition.class, condition.term)];
    case 'path': {
      const automaton = roles.path(condition.path);
      const top = predicate(TOP_OBJECT_PROPERTY, 2);
      if (automaton.transitions.some((t) => t.predicate === top))
        classes.simple({ iri: TOP_OBJECT_PROPERTY });
      return [{ kind: 'walk', ...automaton, from: condition.from, to: condition.to }];
    }
    case 'named':
    case 'identified':
      return [{ kind: condition.kind === 'named' ? 'named' : 'individual', term: condition.term }];
    default:
      return [condition];
  }
}

/** A class that has at least what the atom's class lacks. */
function complementOf(atom: Atom, { out }: Writer, extra: RuleClause[]): Predicate {
  const key = predicate(atom.predicate, 1);
  return out.define(['complement', key], 1, (name) => {
    extra.push({ body: [holdsOf(OBJECT, X)], head: [holdsOf(name, X), holdsOf(key, X)] });
  });
}

/** Puts the condition's certain answers in a predicate of their own, and tests that. */
function notCertain(
  condition: Condition,
  rule: Rule,
  writer: Writer,
  extra: RuleClause[],
): PremiseOrWalk[] {
  const args = variablesIn([condition]).map(variable);
  const binds = !isAboutValues(condition);
  const body = [condition, ...(binds ? [] : rule.body.filter((part) => part.kind !== 'not'))];
  const name = writer.out.define(['certain', body], args.length, (table) => {
    const clauses = translate({ head: [{ kind: 'atom', predicate: ANSWER, args }], body }, writer);
    const last = clauses.pop() as RuleClause;
    const [answer, ...others] = last.head;
    extra.push(...clauses, {
      body: last.body,
      head: [{ ...answer, predicate: table } as Conclusion, ...others],
    });
  });
  return [...args.map(rootGuard), { kind: 'not', goal: holdsOf(name, ...args) }];
}

/** Such a condition has infinitely many answers, unless the rest of the body binds its variables. */
export function isAboutValues(condition: Condition): boolean {
  if (condition.kind === 'member') return condition.class.kind === 'data';
  return condition.kind === 'compare' || condition.kind === 'builtin';
}

export function variablesIn(conditions: readonly Condition[]): string[] {
  const names = conditions.flatMap((part) =>
    part.kind === 'not' ? variablesIn([part.condition]) : [...variablesOf([part])],
  );
  return [...new Set(names)];
}

/** Substitutes equalities away, and lets a variable that nothing binds range over all objects. */
export function safe(clause: RuleClause): RuleClause {
  const solved = withoutEqualities(clause);
  const bound = variablesOf(
    solved.body.filter(({ kind }) => kind === 'atom' || kind === 'walk' || kind === 'builtin'),
  );
  const free = [...variablesOf([...solved.body, ...solved.head])].filter(
    (name) => !bound.has(name),
  );
  return {
    ...solved,
    body: [...solved.body, ...free.map((name) => holdsOf(OBJECT, variable(name)))],
  };
}

function withoutEqualities(clause: RuleClause): RuleClause {
  for (const part of clause.body) {
    if (part.kind !== 'compare' || part.operator !== '=') continue;
    const [name, value] = isVariable(part.left)
      ? [part.left.name, part.right]
      : [nameOf(part.right), part.left];
    if (name === undefined) continue;
    return withoutEqualities({
      ...clause,
      body: clause.body.filter((other) => other !== part).map((p) => substitute(p, name, value)),
      head: clause.head.map((p) => substitute(p, name, value)),
    });
  }
  return clause;
}
