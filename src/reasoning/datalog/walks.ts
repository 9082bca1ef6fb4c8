import type { Predicate } from '../../logic/facts.js';
import { isVariable, type Term, variable } from '../../logic/terms.js';
import {
  atomOf,
  connected,
  evaluable,
  type Fresh,
  INDIVIDUAL,
  isAtom,
  mentions,
  variablesOf,
} from './goals.js';
import type { DatalogAtom, DatalogRule, Goal, Transition, Walk } from './program.js';

export interface WalkSetting {
  readonly fresh: Fresh;
  /** A guess at how many tuples the predicate has. */
  sizeOf(predicate: Predicate): number;
  /** Whether a rule's atoms may narrow the walks that it negates, which can break stratification. */
  readonly narrowNegation: boolean;
}

/** A way to evaluate a walk, from its `from` end. */
interface Departure {
  readonly walk: Walk;
  /** The goals that say where it starts. They leave the rule, and `seed` stands for them. */
  readonly context: readonly Goal[];
  readonly rest: readonly Goal[];
  /** The variables of the context and the start that the rest of the rule needs. */
  readonly needed: readonly string[];
  /** Those that ride along the walk. With none, each object is visited once for each state. */
  readonly carried: readonly string[];
  readonly starts: number;
}

/**
 * Replaces each walk by linear rules with a predicate for each state of its automaton. The goals
 * around one end are folded into the first step, as in factoring (Naughton, Ramakrishnan, Sagiv and
 * Ullman 1989), so that no pair of ends is listed unless the rule needs both.
 */
export function expandWalks(rules: readonly DatalogRule[], setting: WalkSetting): DatalogRule[] {
  const expanded: DatalogRule[] = [];
  const pending = [...rules];
  for (const rule of pending) {
    const goal = rule.body.find((each) => (each.kind === 'not' ? each.goal : each).kind === 'walk');
    if (!goal) {
      expanded.push(rule);
      continue;
    }
    const others = { head: rule.head, body: rule.body.filter((each) => each !== goal) };
    const parts =
      goal.kind === 'not'
        ? nameNegated(goal.goal as Walk, others, setting)
        : expand(goal as Walk, others, setting);
    for (const part of parts) pending.push(part);
  }
  return expanded;
}

function mayBeEmpty(walk: Walk): boolean {
  return walk.empty !== 'nowhere';
}

function nameNegated(walk: Walk, { head, body }: DatalogRule, setting: WalkSetting): DatalogRule[] {
  const ends = variablesOf([walk]);
  const name = atomOf(setting.fresh(), [...ends].map(variable));
  const narrowing = body.filter(
    (goal) => setting.narrowNegation && isAtom(goal) && mentions(goal, ends),
  );
  const tests: Goal[] = [{ kind: 'not', goal: name }];
  if (mayBeEmpty(walk)) {
    tests.push({ kind: 'compare', operator: '!=', left: walk.from, right: walk.to });
  }
  return [
    { head: name, body: [...narrowing, { ...walk, empty: 'nowhere' }] },
    { head, body: [...body, ...tests] },
  ];
}

function expand(walk: Walk, others: DatalogRule, setting: WalkSetting): DatalogRule[] {
  const options = [walk, reversed(walk)].map((each) => departure(each, others, setting));
  const needsStart = mayBeEmpty(walk) && walk.empty !== 'individuals';
  const isLoose = ({ walk, context }: Departure): boolean =>
    isVariable(walk.from) && context.length === 0;
  // The empty walk reaches an end that nothing else mentions.
  if (needsStart && options.some((each) => isLoose(each) && each.needed.length === 0)) {
    return [others];
  }
  const [best] = options.sort(
    (a, b) =>
      (needsStart ? Number(isLoose(a)) - Number(isLoose(b)) : 0) ||
      a.carried.length - b.carried.length ||
      a.starts - b.starts,
  );
  return rulesOf(best, others.head, setting.fresh);
}

function reversed(walk: Walk): Walk {
  const opposite = { forward: 'backward', backward: 'forward', stay: 'stay' } as const;
  const transitions = walk.transitions.map(
    ({ from, to, predicate, move }): Transition => ({
      from: to,
      to: from,
      predicate,
      move: opposite[move],
    }),
  );
  const { initial, final, from, to } = walk;
  return { ...walk, transitions, initial: final, final: initial, from: to, to: from };
}

/** The states that one step or more can reach. */
function enteredStates({ initial, transitions }: Walk): Set<number> {
  const entered = new Set<number>();
  const reached = new Set(initial);
  for (const state of reached) {
    for (const { from, to } of transitions) {
      if (from !== state) continue;
      entered.add(to);
      reached.add(to);
    }
  }
  return entered;
}

function departure(walk: Walk, { head, body }: DatalogRule, setting: WalkSetting): Departure {
  const start = isVariable(walk.from) ? [walk.from.name] : [];
  const context = connected(evaluable(body), start);
  const rest = body.filter((goal) => !context.includes(goal));
  const used = variablesOf([head, ...rest]);
  if (isVariable(walk.to)) used.add(walk.to.name);
  const needed = [...variablesOf(context, new Set(start))].filter((name) => used.has(name));
  const reachesEnd = isVariable(walk.to) && needed.includes(walk.to.name);
  const carried = needed.length > 1 || reachesEnd ? start : needed;
  let starts = start.length === 0 ? 0 : Number.MAX_VALUE;
  for (const { predicate, args } of context.filter(isAtom)) {
    starts = Math.min(starts, args.every(isVariable) ? setting.sizeOf(predicate) : 1);
  }
  return { walk, context, rest, needed, carried, starts };
}

function rulesOf(way: Departure, head: DatalogAtom, fresh: Fresh): DatalogRule[] {
  const { walk, context, rest, needed, carried } = way;
  const name = fresh();
  // The rule may itself be a step of another walk, so these are named after this one.
  const [current, next] = [variable(` here ${name}`), variable(` next ${name}`)];
  const at = (state: number | 'end', term: Term): DatalogAtom =>
    atomOf(`${name} ${state}`, [...carried.map(variable), term]);
  const rules: DatalogRule[] = [];
  const seed: DatalogAtom[] = [];
  if (context.length > 0 && isVariable(walk.from)) {
    seed.push(atomOf(name, [...new Set([walk.from.name, ...needed])].map(variable)));
    rules.push({ head: seed[0], body: context });
  }
  const entered = enteredStates(walk);
  for (const transition of walk.transitions) {
    const step = (before: readonly DatalogAtom[], here: Term): void => {
      const { predicate, move, to } = transition;
      const args = { forward: [here, next], backward: [next, here], stay: [here] }[move];
      const body = [...before, atomOf(predicate, args)];
      rules.push({ head: at(to, move === 'stay' ? here : next), body });
    };
    if (walk.initial.includes(transition.from)) step(seed, walk.from);
    if (entered.has(transition.from)) step([at(transition.from, current)], current);
  }
  for (const state of walk.final) {
    if (entered.has(state)) rules.push({ head: at('end', current), body: [at(state, current)] });
  }
  if (mayBeEmpty(walk)) {
    const listed = walk.empty === 'individuals' ? [atomOf(INDIVIDUAL, [walk.from])] : [];
    rules.push({ head: at('end', walk.from), body: [...seed, ...listed] });
  }
  if (!mayBeEmpty(walk) && !walk.final.some((state) => entered.has(state))) {
    // No walk ends anywhere, but the predicate must be defined.
    rules.push({ head: at('end', current), body: [at('end', current)] });
  }
  const rejoined = needed.every((each) => carried.includes(each)) ? [] : seed;
  rules.push({ head, body: [...rejoined, at('end', walk.to), ...rest] });
  return rules;
}
