import type { Predicate } from '../../logic/facts.js';

/** Atoms are numbered from 1. A literal is an atom's number, negative under `not`. */
export interface GroundRule {
  /** `NO_HEAD` in a constraint. */
  readonly head: number;
  readonly body: readonly number[];
}

export const NO_HEAD = 0;

/** An output atom that the ontology sees. */
export interface Seen {
  readonly atom: number;
  /** Whether making it true can break an axiom. */
  readonly read: boolean;
  /** Whether making it false can. */
  readonly written: boolean;
}

/** A ground resilient program, as a worker gets it. Each atom is open, or the head of a rule. */
export interface Game {
  readonly atoms: number;
  readonly rules: readonly GroundRule[];
  readonly outputs: ReadonlySet<number>;
  readonly open: ReadonlySet<number>;
  readonly seen: readonly Seen[];
  /** Plans that agree on these outputs count as one. */
  readonly shown: readonly number[];
  /** How many plans are wanted. One more is sought for a while, to tell whether that was all. */
  readonly limit: number;
}

export interface Plans {
  /** The shown atoms of each. */
  readonly plans: readonly (readonly number[])[];
  /** Whether the limit may have left some out. */
  readonly more: boolean;
  readonly gaps: readonly string[];
}

/** The nullary predicate that holds in a model of the ontology just when the atom does. */
export function mirrorOf(atom: number): Predicate {
  return `urn:ergoql:aux:resilient:atom${atom}/0`;
}

export function holdsIn(atoms: ReadonlySet<number>, literal: number): boolean {
  return atoms.has(Math.abs(literal)) === literal > 0;
}

/** What a set of true atoms says of each of some atoms. */
export function literalsOf(atoms: Iterable<number>, truth: ReadonlySet<number>): number[] {
  return [...atoms].map((atom) => (truth.has(atom) ? atom : -atom));
}
