import type { Predicate } from '../../logic/facts.js';
import { isVariable, type Term } from '../../logic/terms.js';
import { atomOf, basePart, columnVariables, isAtom, readsOf } from './goals.js';
import type { DatalogAtom, DatalogRule, Transition, Walk } from './program.js';

type Move = Pick<Transition, 'predicate' | 'move'>;

const BEFORE = 0;
const AFTER = 1;

/**
 * Restates a binary predicate as a walk, if its recursive rules are all left-linear, right-linear
 * or transitive chains. Magic sets alone would still build much of
 * such a closure, while a walk from one end is linear. The other rules move to a predicate `base`:
 *
 *     p(x, z) :- l(x, y), p(y, z).   p(x, z) :- p(x, y), r(y, z).       p is  l* / base / r*
 *     p(x, z) :- p(x, y), p(y, z).                                      and that repeated
 */
export function asWalk(
  predicate: Predicate,
  rules: readonly DatalogRule[],
): { walk: DatalogRule; base: DatalogRule[] } | undefined {
  if (!predicate.endsWith('/2')) return undefined;
  const name = basePart(predicate);
  const base: DatalogRule[] = [];
  const transitions: Transition[] = [{ from: BEFORE, to: AFTER, predicate: name, move: 'forward' }];
  let states = 2;
  let transitive = false;
  for (const rule of rules) {
    if (!readsOf(rule).includes(predicate)) {
      base.push({ head: atomOf(name, rule.head.args), body: rule.body });
      continue;
    }
    const moves = chainOf(rule);
    const own = moves?.filter((each) => each.predicate === predicate) ?? [];
    if (!moves || own.some(({ move }) => move !== 'forward')) return undefined;
    if (moves.length === 2 && own.length === 2) {
      transitive = true;
      continue;
    }
    if (own.length !== 1 || (moves[0] !== own[0] && moves.at(-1) !== own[0])) return undefined;
    const home = moves[0] === own[0] ? AFTER : BEFORE;
    const loop = moves.filter((each) => each !== own[0]);
    let from = home;
    for (const [position, move] of loop.entries()) {
      const to = position === loop.length - 1 ? home : states++;
      transitions.push({ from, to, ...move });
      from = to;
    }
  }
  if (base.length === 0 || base.length === rules.length) return undefined;
  for (const transition of transitive ? [...transitions] : []) {
    if (transition.from === BEFORE) transitions.push({ ...transition, from: AFTER });
  }
  const [from, to] = columnVariables(2);
  const ends = { initial: [BEFORE], final: [AFTER], from, to };
  const walk: Walk = { kind: 'walk', transitions, ...ends, empty: 'nowhere' };
  return { walk: { head: atomOf(predicate, [from, to]), body: [walk] }, base };
}

function namesOf(terms: readonly Term[]): string[] {
  return terms.filter(isVariable).map(({ name }) => name);
}

/** The body as moves from the head's first variable to its second, if it is such a simple path. */
function chainOf({ head, body }: DatalogRule): Move[] | undefined {
  if (head.args.length !== 2 || !body.every(isAtom)) return undefined;
  if (![head, ...body].every(({ args }) => args.every(isVariable))) return undefined;
  const [start, end] = namesOf(head.args);
  const rest = new Set<DatalogAtom>(body);
  const visited = new Set([start]);
  const moves: Move[] = [];
  for (let here = start; ; ) {
    const touching = [...rest].filter(({ args }) => namesOf(args).includes(here));
    for (const atom of touching) rest.delete(atom);
    const tests = touching.filter(({ args }) => args.length === 1);
    for (const { predicate } of tests) moves.push({ predicate, move: 'stay' });
    const steps = touching.filter(({ args }) => args.length !== 1);
    if (here === end) return steps.length === 0 && rest.size === 0 ? moves : undefined;
    if (steps.length !== 1 || steps[0].args.length !== 2) return undefined;
    const [left, right] = namesOf(steps[0].args);
    moves.push({ predicate: steps[0].predicate, move: left === here ? 'forward' : 'backward' });
    here = left === here ? right : left;
    if (visited.has(here)) return undefined;
    visited.add(here);
  }
}
