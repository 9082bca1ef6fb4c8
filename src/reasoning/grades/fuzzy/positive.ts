import type { Axiom, ClassExpression } from '../../../logic/axioms.js';
import { type Predicate, predicate, predicateOf } from '../../../logic/facts.js';
import type { Condition, Rule } from '../../../logic/rules.js';
import type { Theory } from '../../../logic/theory.js';
import { SAME_AS } from '../../../logic/vocabulary.js';
import { MERGE } from '../../horn/influence.js';
import { degreesIn, unsigned, weightOf } from '../graded-facts.js';

/** A theory in two parts. Only the second can tie a high degree to a low one. */
export interface Parted {
  /** The statements that use only minimum and maximum. It is the same object if they all do. */
  readonly positive: Theory;
  /** The predicates whose degrees the other statements can raise, with `MERGE` for equality. */
  readonly raised: ReadonlySet<Predicate>;
}

const known = new WeakMap<Theory, Parted>();

export function parted(theory: Theory): Parted {
  const result = known.get(theory) ?? part(theory);
  known.set(theory, result);
  return result;
}

/** Whether each atom, class and path of the rules holds to a degree that is a minimum or maximum. */
export function hasPositiveBodies(rules: readonly Rule[]): boolean {
  const holds = (condition: Condition): boolean => {
    if (condition.kind === 'not') return holds(condition.condition);
    if (condition.kind === 'member') return isPositive(condition.class);
    return condition.kind !== 'atom' || !condition.negated;
  };
  return rules.every(({ body, grade }) => grade?.kind !== 'degree' && body.every(holds));
}

function part(theory: Theory): Parted {
  const raised = new Set<Predicate>();
  const axioms = theory.axioms.filter((axiom) => {
    const sides = sidesOf(axiom);
    if (sides.every(([expression]) => isPositive(expression))) return true;
    for (const [expression, asserted] of sides) noteRaised(expression, asserted, raised);
    return false;
  });
  const rules = theory.rules.filter((rule) => {
    if (weightOf(rule) || isPlain(rule)) return true;
    noteRaisedByRule(rule, raised);
    return false;
  });
  const isWhole = axioms.length === theory.axioms.length && rules.length === theory.rules.length;
  return { positive: isWhole ? theory : { ...theory, axioms, rules }, raised };
}

function isPlain(rule: Rule): boolean {
  return (
    hasPositiveBodies([rule]) &&
    degreesIn([rule]).length === 0 &&
    rule.body.every(({ kind }) => kind !== 'not') &&
    rule.head.every(({ negated }) => !negated)
  );
}

function isPositive(expression: ClassExpression): boolean {
  if (expression.kind === 'not') return expression.operand.kind === 'data';
  if (['all', 'max', 'exactly'].includes(expression.kind)) return false;
  if ('operands' in expression) return expression.operands.every(isPositive);
  return !('filler' in expression) || isPositive(expression.filler);
}

/** Each class expression of the axiom, and whether it is concluded or is a condition. */
function sidesOf(axiom: Axiom): [ClassExpression, asserted: boolean][] {
  const bothWays = (classes: readonly ClassExpression[]): [ClassExpression, boolean][] =>
    [true, false].flatMap((way) => classes.map((each): [ClassExpression, boolean] => [each, way]));
  switch (axiom.kind) {
    case 'subClass':
      return [
        [axiom.sub, false],
        [axiom.sup, true],
      ];
    case 'equivalentClasses':
      return bothWays(axiom.classes);
    case 'disjointUnion':
      return bothWays([{ kind: 'class', iri: axiom.iri }, ...axiom.classes]);
    case 'disjointClasses':
      return axiom.classes.map((each) => [each, false]);
    case 'hasKey':
      return bothWays([axiom.class, { kind: 'oneOf', individuals: [] }]);
    default:
      return 'class' in axiom ? [[axiom.class, true]] : [];
  }
}

/** What it takes to make the expression true, or false. */
function noteRaised(expression: ClassExpression, asserted: boolean, into: Set<Predicate>): void {
  if (expression.kind === 'not') noteRaised(expression.operand, !asserted, into);
  else if (expression.kind === 'exactly') {
    for (const kind of ['min', 'max'] as const) noteRaised({ ...expression, kind }, asserted, into);
  } else if ('operands' in expression) {
    for (const operand of expression.operands) noteRaised(operand, asserted, into);
  } else if ('role' in expression) {
    const { kind, role } = expression;
    const needsEdge = asserted !== (kind === 'all' || kind === 'max');
    if (needsEdge) into.add(predicate(role.iri, 2));
    else if (kind === 'min' || kind === 'max') into.add(MERGE);
    if ('filler' in expression) noteRaised(expression.filler, asserted !== (kind === 'max'), into);
  } else if (asserted && expression.kind !== 'data') {
    into.add(expression.kind === 'class' ? predicate(expression.iri, 1) : MERGE);
  }
}

function noteRaisedByRule({ head, body }: Rule, into: Set<Predicate>): void {
  for (const part of head) {
    if (part.predicate === SAME_AS) into.add(MERGE);
    else if (!part.negated) into.add(predicateOf(part));
  }
  for (const part of body) {
    if (part.kind === 'member') noteRaised(part.class, false, into);
    else if (part.kind === 'compare' && part.operator === '!=') into.add(MERGE);
    else if (part.kind === 'atom' && part.negated) into.add(unsigned(predicateOf(part)));
  }
}
