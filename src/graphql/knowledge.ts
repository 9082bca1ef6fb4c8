import type { Deadline } from '../logic/deadline.js';
import type { Fact } from '../logic/facts.js';
import type { Signature } from '../logic/signature.js';
import type { Theory } from '../logic/theory.js';
import type { Reasoner, Semantics } from '../reasoning/reasoner.js';
import type { Delta, Snapshot } from '../store/store.js';
import type { Names } from '../syntax/names.js';

/** The knowledge base at one revision of its facts. */
export interface State {
  readonly snapshot: Snapshot;
  readonly reasoner: Reasoner;
  readonly names: Names;
}

/** Facts to write. Removals go first. */
export interface Edit {
  readonly add: readonly Fact[];
  readonly remove: readonly Fact[];
}

export interface Write {
  /** Runs while no other write can, and may run again. If it throws, nothing changes. */
  plan(before: State): Promise<Edit>;
  /** Bounds the check that the facts still have a model. */
  readonly deadline: Deadline;
  readonly dryRun?: boolean;
}

/** What the API needs of a knowledge base. */
export interface Knowledge {
  readonly theory: Theory;
  readonly signature: Signature;
  readonly semantics: Semantics;
  /** The newest state, or one that has been so after `since`, a time of `performance.now`. */
  current(since?: number): Promise<State>;
  /** A state that is likely to be the newest. Once it has been read, `current` may cost nothing. */
  guess(): State | undefined;
  /**
   * Atomic, and durable when it resolves. A write that leaves no model is refused as
   * `INCONSISTENT`, and one whose check runs out of time as `REASONING_INCOMPLETE`.
   */
  change(write: Write): Promise<Delta & { readonly revision: number }>;
  /** Calls the listener when the revision moves, on any replica. Gives a way to stop. */
  watch(listener: () => void): () => void;
  close(): Promise<void>;
}
