import type { DataRange } from '../../../logic/axioms.js';
import type { Operator } from '../../../logic/rules.js';
import { type Constant, isLiteral } from '../../../logic/terms.js';
import type { Home } from '../catalog.js';

/** A formula in the graph's own terms. Its arguments are all variables. */
export type Goal = Leaf | Compound;

export type Leaf = Shape & { readonly args: readonly string[] };

export type Shape =
  /** Any of the labels; a relationship of any of the types; a value; a link to a class's node. */
  | { readonly kind: 'label' | 'link' | 'value' | 'typing'; readonly homes: readonly Home[] }
  | { readonly kind: 'reach'; readonly homes: readonly Home[]; readonly bothWays: boolean }
  | { readonly kind: 'oneOf'; readonly constants: readonly Constant[] }
  | { readonly kind: 'inRange'; readonly range: DataRange }
  | { readonly kind: 'compare'; readonly operator: Exclude<Operator, '!='> }
  | { readonly kind: 'individual' | 'named' };

export interface Compound {
  /** `not` has one part. */
  readonly kind: 'and' | 'or' | 'not';
  readonly parts: readonly Goal[];
}

/** A goal that knows which of its variables also occur outside it. The others are its own. */
export type Scoped = (Leaf | (Omit<Compound, 'parts'> & { readonly parts: readonly Scoped[] })) & {
  readonly free: readonly string[];
};

/** A relation with its goal. */
export interface Lowered {
  readonly columns: readonly string[];
  readonly goal: Scoped;
}

export function combine(kind: 'and' | 'or', operands: readonly Goal[]): Goal {
  const parts = operands.flatMap((part) => (part.kind === kind ? part.parts : part));
  const decisive = parts.find((part) => 'parts' in part && part.parts.length === 0);
  return decisive ?? (parts.length === 1 ? parts[0] : { kind, parts });
}

export function truth(holds: boolean): Goal {
  return { kind: holds ? 'and' : 'or', parts: [] };
}

export function leavesIn(goal: Goal): Leaf[] {
  return 'parts' in goal ? goal.parts.flatMap(leavesIn) : [goal];
}

export function variablesIn(goal: Goal): Set<string> {
  return new Set(leavesIn(goal).flatMap((leaf) => leaf.args));
}

export function scoped(goal: Goal, outside: ReadonlySet<string>): Scoped {
  const free = [...variablesIn(goal)].filter((name) => outside.has(name));
  if (!('parts' in goal)) return { ...goal, free };
  const shared = new Set(free);
  if (goal.kind === 'and') {
    const seen = new Set<string>();
    for (const name of goal.parts.flatMap((part) => [...variablesIn(part)])) {
      (seen.has(name) ? shared : seen).add(name);
    }
  }
  return { kind: goal.kind, parts: goal.parts.map((part) => scoped(part, shared)), free };
}

/** Whether the goal only tests one variable against constants. */
export function isFilter(goal: Goal): boolean {
  const isTest = ({ kind }: Leaf): boolean => kind === 'oneOf' || kind === 'inRange';
  return leavesIn(goal).every(isTest) && variablesIn(goal).size === 1;
}

/** Whether the goal only reads stored facts, so that each step of its work gives a row. */
export function isDirect(goal: Goal): boolean {
  if (goal.kind === 'or') return goal.parts.every(isDirect);
  return 'homes' in goal && goal.kind !== 'reach';
}

/** The variables that the goal ties to stored facts or to literals, given some that are so already. */
export function anchored(goal: Goal, given: ReadonlySet<string>): Set<string> {
  const found = new Set(given);
  switch (goal.kind) {
    case 'and':
      for (let size = -1; size < found.size; ) {
        size = found.size;
        for (const part of goal.parts) for (const name of anchored(part, found)) found.add(name);
      }
      return found;
    case 'or': {
      const [first = found, ...rest] = goal.parts.map((part) => anchored(part, given));
      return new Set([...first].filter((name) => rest.every((other) => other.has(name))));
    }
    case 'label':
    case 'link':
    case 'value':
    case 'typing':
      return new Set([...given, ...goal.args]);
    case 'oneOf':
      return goal.constants.every(isLiteral) ? found.add(goal.args[0]) : found;
    default: {
      const joins = goal.kind === 'reach' || (goal.kind === 'compare' && goal.operator === '=');
      return joins && goal.args.some((name) => given.has(name))
        ? new Set([...given, ...goal.args])
        : found;
    }
  }
}

/** Whether each variable that is the own of some part is anchored there. */
export function isAnchoredWithin(goal: Scoped): boolean {
  if (goal.kind === 'or' || goal.kind === 'not') return goal.parts.every(isAnchoredWithin);
  const own = 'parts' in goal ? goal.parts.flatMap((part) => part.free) : goal.args;
  if ('parts' in goal && !goal.parts.every(isAnchoredWithin)) return false;
  if (own.every((name) => goal.free.includes(name))) return true;
  const found = anchored(goal, new Set(goal.free));
  return own.every((name) => found.has(name));
}

/** A label that every row has. */
export function smallestLabel(goal: Scoped): Home | undefined {
  const labels = (goal.kind === 'and' ? goal.parts : [goal]).flatMap((part) =>
    part.kind === 'label' && part.homes.length === 1 && part.args[0] === goal.free[0]
      ? part.homes.filter((home) => !home.traits.includes('partial'))
      : [],
  );
  return labels.sort((a, b) => a.count - b.count)[0];
}
