import { isVariable, type Term } from '../../logic/terms.js';
import { atomOf, evaluable, INDIVIDUAL, isAtom, isBound, mapTerms, variablesOf } from './goals.js';
import type { DatalogAtom, DatalogRule, Goal, Walk } from './program.js';

/**
 * Makes the meaning of each goal independent of the others, so that later rewritings may add and
 * move goals: `=` no longer binds, `individual` and `named` only test, and each walk says where it
 * may be empty.
 */
export function normalize(rule: DatalogRule): DatalogRule {
  if (rule.body.every(isAtom)) return rule;
  const { head, body } = substituteEquals({ head: rule.head, body: rule.body.map(simplify) });
  return { head, body: bindRest(body) };
}

function simplify(goal: Goal): Goal {
  if (goal.kind === 'walk' && !goal.initial.some((state) => goal.final.includes(state))) {
    return { ...goal, empty: 'nowhere' };
  }
  if (goal.kind !== 'not') return goal;
  const inner = simplify(goal.goal);
  return inner.kind === 'not' ? inner.goal : { kind: 'not', goal: inner };
}

function substituteEquals(rule: DatalogRule): DatalogRule {
  const values = new Map<string, Term>();
  const resolve = (term: Term): Term => {
    let value = term;
    while (isVariable(value) && values.has(value.name)) value = values.get(value.name) as Term;
    return value;
  };
  const rest = rule.body.filter((goal) => {
    if (goal.kind !== 'compare' || goal.operator !== '=') return true;
    const sides = [resolve(goal.left), resolve(goal.right)];
    const [left, right] = isVariable(sides[0]) ? sides : sides.reverse();
    if (!isVariable(left)) return true;
    if (!isVariable(right) || right.name !== left.name) values.set(left.name, right);
    return false;
  });
  return {
    head: mapTerms(rule.head, resolve) as DatalogAtom,
    body: rest.map((goal) => mapTerms(goal, resolve)),
  };
}

/** Lets a walk, or else the list of individuals, bind what nothing else does. */
function bindRest(goals: readonly Goal[]): Goal[] {
  const body = [...goals];
  for (;;) {
    const bound = variablesOf(evaluable(body));
    const loose = body.findIndex((goal) => goal.kind === 'walk' && !isBound(goal.from, bound));
    const unlisted = body.find(
      (goal) => (goal.kind === 'individual' || goal.kind === 'named') && !isBound(goal.term, bound),
    );
    if (loose >= 0) body[loose] = { ...(body[loose] as Walk), empty: 'individuals' };
    else if (unlisted && 'term' in unlisted) body.push(atomOf(INDIVIDUAL, [unlisted.term]));
    else return body;
  }
}
