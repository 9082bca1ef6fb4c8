import type { Predicate } from '../../logic/facts.js';
import type { Term } from '../../logic/terms.js';
import type { DatalogAtom, Transition, Walk } from '../datalog/program.js';
import { type Edge, holdsOf } from './clauses.js';
import { groupBy, pushTo, reachable } from './graph.js';

/** A set of walks. Paths, role chains and transitive roles all become one. */
export type Automaton = Pick<Walk, 'transitions' | 'initial' | 'final'>;

export function singleStep(edge: Edge): Automaton {
  const move = edge.inverse ? 'backward' : 'forward';
  return {
    transitions: [{ from: 0, to: 1, predicate: edge.predicate, move }],
    initial: [0],
    final: [1],
  };
}

export function singleTest(predicate: Predicate): Automaton {
  return { transitions: [{ from: 0, to: 1, predicate, move: 'stay' }], initial: [0], final: [1] };
}

const OPPOSITE = { forward: 'backward', backward: 'forward', stay: 'stay' } as const;

/** The same walks, read from their other end. States keep their numbers. */
export function backwards({ transitions, initial, final }: Automaton): Automaton {
  return {
    transitions: transitions.map((t) => ({ ...t, from: t.to, to: t.from, move: OPPOSITE[t.move] })),
    initial: final,
    final: initial,
  };
}

export function edgeOf(transition: Transition): Edge {
  return { predicate: transition.predicate, inverse: transition.move === 'backward' };
}

/** The atom that lets a walk at `here` take the transition to `there`. */
export function atomOf({ predicate, move }: Transition, here: Term, there: Term): DatalogAtom {
  if (move === 'stay') return holdsOf(predicate, here);
  return move === 'forward' ? holdsOf(predicate, here, there) : holdsOf(predicate, there, here);
}

/** Drops the states that no accepted walk passes through. */
export function trimmed({ transitions, initial, final }: Automaton): Automaton {
  const out = groupBy(transitions, (t) => [t.from]);
  const into = groupBy(transitions, (t) => [t.to]);
  const early = reachable(initial, (state) => out.get(state)?.map((t) => t.to));
  const late = reachable(final, (state) => into.get(state)?.map((t) => t.from));
  return {
    transitions: transitions.filter((t) => early.has(t.from) && late.has(t.to)),
    initial: initial.filter((state) => late.has(state)),
    final: final.filter((state) => early.has(state)),
  };
}

/** Joins automata by empty moves (Thompson 1968), between a start 0 and an end 1. */
export class AutomatonBuilder {
  private size = 2;
  private readonly transitions: Transition[] = [];
  private readonly empty = new Map<number, number[]>();

  state(): number {
    return this.size++;
  }

  skip(from: number, to: number): void {
    pushTo(this.empty, from, to);
  }

  insert(from: number, part: Automaton, to: number): void {
    const base = this.size;
    this.size += 1 + Math.max(0, ...statesOf(part));
    for (const t of part.transitions) {
      this.transitions.push({ ...t, from: base + t.from, to: base + t.to });
    }
    for (const state of part.initial) this.skip(from, base + state);
    for (const state of part.final) this.skip(base + state, to);
  }

  chain(from: number, parts: readonly Automaton[], to: number): void {
    let here = from;
    for (const part of parts) {
      const next = this.state();
      this.insert(here, part, next);
      here = next;
    }
    this.skip(here, to);
  }

  /** The result has the one initial state 0, which no transition enters. */
  build(): Automaton {
    const out = groupBy(this.transitions, (t) => [t.from]);
    const transitions: Transition[] = [];
    const final: number[] = [];
    for (const from of new Set([0, ...this.transitions.map((t) => t.to)])) {
      const near = [...reachable([from], (state) => this.empty.get(state))];
      if (near.includes(1)) final.push(from);
      for (const t of near.flatMap((state) => out.get(state) ?? []))
        transitions.push({ ...t, from });
    }
    return merged(trimmed({ transitions, initial: [0], final }));
  }
}

/** The same walks, from one initial state that no transition enters. */
export function withFreshStart(automaton: Automaton): Automaton {
  const builder = new AutomatonBuilder();
  builder.insert(0, automaton, 1);
  return builder.build();
}

export function statesOf({ transitions, initial, final }: Automaton): number[] {
  return [...new Set([...initial, ...final, ...transitions.flatMap((t) => [t.from, t.to])])];
}

/** Merges bisimilar states, but for the start, by partition refinement. */
function merged(automaton: Automaton): Automaton {
  const states = statesOf(automaton);
  const out = groupBy(automaton.transitions, (t) => [t.from]);
  let block = numbered(states, (s) => (s === 0 ? 'start' : `${automaton.final.includes(s)}`));
  const label = (t: Transition): string => `${t.move} ${t.predicate} ${block.get(t.to)}`;
  for (let count = -1; count !== new Set(block.values()).size; ) {
    count = new Set(block.values()).size;
    block = numbered(
      states,
      (s) => `${block.get(s)} ${[...new Set(out.get(s)?.map(label))].sort()}`,
    );
  }
  const of = (state: number): number => block.get(state) as number;
  const distinct = new Map(automaton.transitions.map((t) => [`${of(t.from)} ${label(t)}`, t]));
  return {
    transitions: [...distinct.values()].map((t) => ({ ...t, from: of(t.from), to: of(t.to) })),
    initial: automaton.initial.map(of),
    final: [...new Set(automaton.final.map(of))],
  };
}

function numbered(states: number[], keyOf: (state: number) => string): Map<number, number> {
  const groups = [...groupBy(states, (state) => [keyOf(state)]).values()];
  return new Map(groups.flatMap((group, index) => group.map((state) => [state, index] as const)));
}
