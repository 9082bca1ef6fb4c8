import type { Predicate } from '../../logic/facts.js';
import { atomOf, isAtom, isBound, isReady, termsOf, variablesOf } from './goals.js';
import type { DatalogAtom, DatalogRule, Goal } from './program.js';

/** Lists the values of the first column that a caller asks about. */
export const GIVEN: Predicate = '#given/1';

const MAGIC = '#magic ';

/** Past so many rewritten rules, predicates are computed whole, and kept. */
const RULE_BUDGET = 400;

export interface Demand {
  /** The rules of a predicate that is better computed only where it is needed. */
  rulesOnDemand(predicate: Predicate): readonly DatalogRule[] | undefined;
  /** Whether demand reaches into negated atoms, which can break stratification. */
  readonly narrowNegation: boolean;
}

/** Whether the predicate lists what is asked about, and so is likely to be small. */
export function isDemand(predicate: Predicate): boolean {
  return predicate === GIVEN || predicate.startsWith(MAGIC);
}

/**
 * Magic sets (Beeri and Ramakrishnan 1991). Bindings start at constants and at `GIVEN`, and pass
 * sideways through a body. An atom that they reach reads a copy of its predicate, whose rules fire
 * for those bindings alone.
 */
export function restrictToDemand(rules: readonly DatalogRule[], demand: Demand): DatalogRule[] {
  const result: DatalogRule[] = [];
  const pending = [...rules];
  const copies = new Set<Predicate>();

  function restrict(atom: DatalogAtom, before: readonly Goal[]): DatalogAtom {
    const definition = demand.rulesOnDemand(atom.predicate);
    if (!definition) return atom;
    const bound = variablesOf(before);
    const pattern = atom.args.map((term) => isBound(term, bound));
    const copy = `#${pattern.map((known) => (known ? 'b' : 'f')).join('')} ${atom.predicate}`;
    const magicOf = ({ args }: DatalogAtom): DatalogAtom =>
      atomOf(
        MAGIC + copy,
        args.filter((_, column) => pattern[column]),
      );
    if (!copies.has(copy)) {
      if (pending.length - rules.length + definition.length > RULE_BUDGET) return atom;
      copies.add(copy);
      for (const { head, body } of definition) {
        pending.push({ head: atomOf(copy, head.args), body: [magicOf(head), ...body] });
      }
    }
    result.push({ head: magicOf(atom), body: [...before] });
    return atomOf(copy, atom.args);
  }

  function rewrite({ head, body }: DatalogRule): DatalogRule {
    const reached = body.filter((goal) => isAtom(goal) && isDemand(goal.predicate));
    const rest = body.filter((goal) => !reached.includes(goal));
    const bound = variablesOf(reached);
    for (
      let next = nextGoal(rest, bound, demand);
      next >= 0;
      next = nextGoal(rest, bound, demand)
    ) {
      const [goal] = rest.splice(next, 1);
      reached.push(isAtom(goal) ? restrict(goal, reached) : goal);
      variablesOf([goal], bound);
    }
    const last = rest.map((goal): Goal => {
      if (goal.kind !== 'not' || !isAtom(goal.goal) || !demand.narrowNegation) return goal;
      if (!goal.goal.args.some((term) => isBound(term, bound))) return goal;
      return { kind: 'not', goal: restrict(goal.goal, reached) };
    });
    return { head, body: [...reached, ...last] };
  }

  for (const rule of pending) result.push(rewrite(rule));
  return copies.size === 0 ? [...rules] : result;
}

/** Of the goals that bindings reach: tests first, then atoms that are there, then the others. */
function nextGoal(goals: readonly Goal[], bound: ReadonlySet<string>, demand: Demand): number {
  let best = -1;
  let bestRank = Number.POSITIVE_INFINITY;
  goals.forEach((goal, position) => {
    const terms = termsOf(goal);
    const known = terms.filter((term) => isBound(term, bound)).length;
    if (goal.kind === 'not' || known === 0 || !isReady(goal, bound)) return;
    const costly = goal.kind === 'walk' || (isAtom(goal) && demand.rulesOnDemand(goal.predicate));
    const rank = (known === terms.length ? 0 : 2) + (costly ? 1 : 0);
    if (rank < bestRank) [best, bestRank] = [position, rank];
  });
  return best;
}
