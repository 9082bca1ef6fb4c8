import type { Transition } from '../datalog/program.js';
import { checkAllowance } from '../normal/allowance.js';
import { type Automaton, atomOf, edgeOf } from '../normal/automaton.js';
import { type Builder, X, Y } from '../normal/builder.js';
import { holdsOf, type PremiseOrWalk, reversed } from '../normal/clauses.js';
import type { Forest } from './forest.js';

/**
 * A class for each pair of states that a walk joins by leaving an object and coming back to it,
 * within its own tree (Bienvenu and Ortiz 2015, 6.3). Each is given as a transition that stays.
 */
export function loopsOf(automaton: Automaton, forest: Forest, out: Builder): Transition[] {
  const loops = new Map<string, Transition>();
  const id = out.define(['walk', automaton.transitions], 0, () => {});
  const add = (from: number, to: number, body: PremiseOrWalk[], belowOnly = false): void => {
    if (from === to) return;
    const predicate = out.define([id, from, to], 1, () => {});
    loops.set(`${from} ${to}`, { from, to, predicate, move: 'stay' });
    out.define([predicate, body], 0, () =>
      out.clauses.push({ body, head: [holdsOf(predicate, X)], belowOnly }),
    );
  };
  for (const t of automaton.transitions) {
    if (t.move === 'stay' || forest.hasSelfLoops) add(t.from, t.to, [atomOf(t, X, X)]);
  }
  const turns = turnsOf(automaton, forest);
  for (let size = -1; size !== loops.size; ) {
    size = loops.size;
    for (const [down, up] of turns) {
      const inner = loops.get(`${down.to} ${up.from}`);
      if (!inner && down.to !== up.from) continue;
      const there = inner ? [atomOf(inner, Y, Y)] : [];
      add(down.from, up.to, [atomOf(down, X, Y), ...there, atomOf(up, Y, X)], true);
    }
    for (const first of [...loops.values()]) {
      for (const second of [...loops.values()].filter(({ from }) => from === first.to)) {
        add(first.from, second.to, [atomOf(first, X, X), atomOf(second, X, X)]);
      }
    }
  }
  return [...loops.values()];
}

/** The pairs of transitions that can go down an edge to a witness and back up it. */
export function turnsOf({ transitions }: Automaton, forest: Forest): [Transition, Transition][] {
  const steps = transitions.filter(({ move }) => move !== 'stay');
  return steps.flatMap((down) => {
    checkAllowance();
    return steps
      .filter((up) => forest.allows([edgeOf(down), reversed(edgeOf(up))]))
      .map((up): [Transition, Transition] => [down, up]);
  });
}
