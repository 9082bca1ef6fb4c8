import { groupBy, reachable } from '../normal/graph.js';
import { type Game, type GroundRule, NO_HEAD } from './game.js';
import { cyclesOf } from './stable.js';

/** Rules that respond together, with the outputs and the open atoms that they mention. */
export interface Part {
  readonly rules: readonly GroundRule[];
  readonly outputs: readonly number[];
  readonly open: readonly number[];
}

/**
 * Splits a program (Lifschitz and Turner 1994). Once the plan and the environment are fixed, it has
 * a response if each part has one. Parts that no open atom bears on are left out.
 */
export function partsOf({ rules, outputs, open }: Game): Part[] {
  const cycles = cyclesOf(rules, (literal) => literal > 0);
  const ties = ({ head, body }: GroundRule): number[] => {
    const isTie = (literal: number): boolean =>
      outputs.has(Math.abs(literal))
        ? cycles.get(literal) === cycles.get(head)
        : !open.has(Math.abs(literal));
    return [head, ...body.filter(isTie).map(Math.abs)].filter((atom) => atom !== NO_HEAD);
  };
  const unvisited = groupBy(rules, ties);
  const neighbours = (rule: GroundRule): GroundRule[] =>
    ties(rule).flatMap((atom) => {
      const users = unvisited.get(atom) ?? [];
      unvisited.delete(atom);
      return users;
    });
  const placed = new Set<GroundRule>();
  const parts: Part[] = [];
  for (const start of rules) {
    if (placed.has(start)) continue;
    const own = [...reachable([start], neighbours)];
    for (const rule of own) placed.add(rule);
    const atoms = [...new Set(own.flatMap(({ head, body }) => [head, ...body.map(Math.abs)]))];
    parts.push({
      rules: own,
      outputs: atoms.filter((atom) => outputs.has(atom)),
      open: atoms.filter((atom) => open.has(atom)),
    });
  }
  return parts.filter((part) => part.open.length > 0);
}
