import type { Deadline } from '../logic/deadline.js';
import type { Fact, Predicate } from '../logic/facts.js';
import type { Fetch, Group } from '../logic/selection.js';
import type { Constant, Iri } from '../logic/terms.js';
import type { Theory } from '../logic/theory.js';
import type { Retrieval } from './retrieval.js';

/**
 * Codes constants as small integers from 0. Literals of one value share a code. A code never
 * changes while the store is open.
 */
export interface Dictionary {
  /** One more than the greatest code. */
  readonly size: number;
  /** Gives a new constant a code, in memory only. */
  encode(constant: Constant): number;
  find(constant: Constant): number | undefined;
  decode(code: number): Constant;
  /** Decodes a row, spelling each literal as it was asserted of an individual in that row. */
  decodeRow(codes: ArrayLike<number>): Constant[];
  sortOf(code: number): 'name' | 'skolem' | 'literal';
}

export interface PredicateSummary {
  /** How many facts it has, or more. */
  readonly count: number;
  /** Whether the last argument is an individual in some fact, and a literal in some. */
  readonly individuals: boolean;
  readonly literals: boolean;
}

/** The asserted facts at one revision. Graded facts are left out unless a method says otherwise. */
export interface Snapshot {
  readonly revision: number;
  readonly dictionary: Dictionary;
  /** Every predicate that has facts. */
  readonly predicates: ReadonlyMap<Predicate, PredicateSummary>;
  /** The predicate's distinct facts, end to end. The caller must not change the array. */
  tuples(predicate: Predicate): Promise<Int32Array>;
  /** Every individual that some fact mentions. */
  individuals(): Promise<Int32Array>;
  /** For each local name, some of the individuals that have it: all of them, up to ten. */
  individualsCalled(localNames: readonly string[]): Promise<Map<string, Iri[]>>;
  /** The asserted classes of each individual; undefined for one that no fact mentions. */
  classesOf(individuals: readonly Iri[]): Promise<(Iri[] | undefined)[]>;
  /** Whether a fact mentions a blank node. */
  readonly hasSkolems: boolean;
  gradedFacts(): Promise<Fact[]>;
  /** Every fact that mentions one of the individuals, as it was spelled. */
  factsAbout(individuals: readonly Iri[]): Promise<Fact[]>;
  /** The net change since an earlier revision; undefined if the store's log does not reach it. */
  changesSince(revision: number): Promise<Delta | undefined>;
  /** Every fact as it was spelled, graded ones too, in batches. */
  facts(): AsyncIterable<readonly Fact[]>;
  /**
   * Runs a rewritten query where the facts are. A store whose tuples are in this process needs
   * none. Undefined means that the store cannot answer this one exactly.
   */
  retrieve?(errand: Errand, deadline: Deadline): Promise<Retrieved | undefined>;
}

export interface Errand extends Fetch<Retrieval> {
  /** What the placeholders in its rows stand for. */
  readonly args?: readonly Constant[];
}

export interface Retrieved {
  readonly groups: readonly Group[];
  /** What was sent to the store. */
  readonly statements: readonly string[];
}

/** A file whose facts the store holds. */
export interface Source {
  readonly id: string;
  readonly digest: string;
  /** The rest of the file, so that an unchanged one is never parsed again. */
  readonly theory: Theory;
}

export interface Load {
  /** Each replaces the source of the same id. A fact stays while any source asserts it. */
  readonly add: readonly (Source & { facts(): AsyncIterable<readonly Fact[]> })[];
  readonly drop: readonly string[];
  /** Sees the facts as they would be. If it throws, the store stays as it was. */
  readonly accept?: (snapshot: Snapshot) => Promise<void>;
}

/** Facts that came and went. No fact is in both lists. */
export interface Delta {
  readonly added: readonly Fact[];
  readonly removed: readonly Fact[];
}

/** An edit made through the API. It outlives restarts, and reloads of unchanged files. */
export interface Change {
  /**
   * Says what to do, given the newest facts; removals go first. It runs while no other write can,
   * on any replica, and may run again if the store retries.
   */
  plan(before: Snapshot): Promise<{ add: readonly Fact[]; remove: readonly Fact[] }>;
  /** Sees the facts as they would be. If it throws, the store stays as it was. */
  readonly accept?: (after: Snapshot, delta: Delta) => Promise<void>;
  readonly dryRun?: boolean;
}

export interface Store {
  /**
   * The newest facts. The same object comes back until the revision moves. With `since`, a time of
   * `performance.now`, it is enough that they were the newest at some later moment.
   */
  snapshot(since?: number): Promise<Snapshot>;
  /** Facts that are likely to be the newest, if reading them can prove so and spare a trip. */
  guess?(): Snapshot | undefined;
  sources(): Promise<Source[]>;
  /** All or nothing, and durable when it resolves. Moves the revision. */
  load(load: Load): Promise<void>;
  /** All or nothing, and durable when it resolves. An empty delta leaves the revision alone. */
  change(change: Change): Promise<Delta & { readonly revision: number }>;
  /** Small texts kept beside the facts, such as what was checked at which revision. */
  readNote(key: string): Promise<string | undefined>;
  writeNote(key: string, text: string): Promise<void>;
  close(): Promise<void>;
}
