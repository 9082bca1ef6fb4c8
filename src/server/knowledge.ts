import { createHash } from 'node:crypto';
import type { Knowledge, State, Write } from '../graphql/knowledge.js';
import { Deadline } from '../logic/deadline.js';
import { ErgoqlError } from '../logic/errors.js';
import { type Predicate, predicateOf } from '../logic/facts.js';
import { type Signature, type Sorts, signatureOf } from '../logic/signature.js';
import type { Theory } from '../logic/theory.js';
import { SAME_AS } from '../logic/vocabulary.js';
import { createReasoner } from '../reasoning/create-reasoner.js';
import { individualsCalled } from '../reasoning/grades/names.js';
import type { Semantics } from '../reasoning/reasoner.js';
import { requireMonotone } from '../reasoning/repairs/meaning.js';
import { requireProgram } from '../reasoning/resilient/checks.js';
import { openStore } from '../store/open.js';
import type { Delta, Snapshot, Store } from '../store/store.js';
import { Names } from '../syntax/names.js';
import { requireModel } from './consistency.js';
import type { Options } from './options.js';
import { type RevisionListener, RevisionWatch } from './revision-watch.js';
import { semanticsOf } from './semantics.js';
import { type Loading, type LoadPlan, type Log, planLoad } from './sources.js';
import { VERSION } from './version.js';

export type { Loading, Log };

/** Holds the last knowledge base and revision that were proved to have a model. */
const CONSISTENT_NOTE = 'consistent';

/** Opens the store, brings it up to date with the files, and checks that there is a model. */
export async function openKnowledge(
  options: Options,
  log: Log,
  loading?: Loading,
): Promise<StoredKnowledge> {
  const store = await openStore(options.store);
  try {
    return await loadKnowledge(store, await planLoad(store, options, log, loading), options, log);
  } catch (error) {
    await store.close();
    throw error;
  }
}

async function loadKnowledge(
  store: Store,
  plan: LoadPlan,
  options: Options,
  log: Log,
): Promise<StoredKnowledge> {
  const examine = async (snapshot: Snapshot): Promise<Examined> => {
    const knowledge = new StoredKnowledge(store, await basisOf(plan, options, snapshot));
    log.progress?.('Checking consistency');
    const deadline = Deadline.after(options.limits.timeoutMs);
    return { knowledge, ...(await knowledge.examine(snapshot, deadline)) };
  };
  let accepted: Examined | undefined;
  if (plan.add.length + plan.drop.length > 0) {
    const accept = async (snapshot: Snapshot): Promise<void> => {
      accepted = await examine(snapshot);
    };
    await store.load({ add: plan.add, drop: plan.drop, accept });
  }
  const { knowledge, state, doubts, proved } = accepted ?? (await examine(await store.snapshot()));
  await knowledge.adopt(state, proved);
  for (const sentence of state.reasoner.unused) log.warn(sentence);
  if (doubts.length > 0) {
    const effect = 'so answers are marked incomplete until that is settled';
    log.warn(`It is undecided whether the facts are consistent, ${effect}. ${doubts.join(' ')}`);
  }
  return knowledge;
}

/** All that stays the same from one revision to the next. */
interface Basis {
  readonly theory: Theory;
  readonly signature: Signature;
  readonly semantics: Semantics;
  /** Equal for two knowledge bases only if the same facts are consistent in both. */
  readonly fingerprint: string;
  readonly acceptsContradictions: boolean;
}

interface Check {
  readonly state: State;
  /** Whether this check, and no earlier one, found a model. */
  readonly proved: boolean;
  readonly doubts: readonly string[];
}

type Examined = Check & { readonly knowledge: StoredKnowledge };

async function basisOf(plan: LoadPlan, options: Options, snapshot: Snapshot): Promise<Basis> {
  const { theory, digests } = plan;
  const signature = signatureOf(theory, await storedSorts(snapshot));
  const names = namesOf({ theory, signature }, snapshot);
  const semantics = semanticsOf(options, names);
  if (semantics.repairs)
    requireMonotone({ theory, semantics, shorten: (iri) => names.shorten(iri) });
  // Another version may use axioms that this one cannot.
  const identity = JSON.stringify([VERSION, [...digests].sort(), semantics]);
  const fingerprint = createHash('sha256').update(identity).digest('hex');
  return { theory, signature, semantics, fingerprint, acceptsContradictions: !!options.repairs };
}

/** A predicate whose facts are all graded is in the signature too. */
async function storedSorts(snapshot: Snapshot): Promise<Map<Predicate, Sorts>> {
  const sorts = new Map<Predicate, Sorts>(snapshot.predicates);
  for (const fact of await snapshot.gradedFacts()) {
    const { individuals = false, literals = false } = sorts.get(predicateOf(fact)) ?? {};
    const last = typeof fact.args.at(-1);
    sorts.set(predicateOf(fact), {
      individuals: individuals || last === 'string',
      literals: literals || last === 'object',
    });
  }
  return sorts;
}

function namesOf(basis: Pick<Basis, 'theory' | 'signature'>, snapshot: Snapshot): Names {
  return new Names(basis.signature, basis.theory.prefixes, (localNames) =>
    individualsCalled(snapshot, localNames),
  );
}

/** An axiom that cannot be used blocks nothing: it has a warning, and marks the answers it affects. */
function doubtsOf(state: State, deadline: Deadline, refusal: string): Promise<readonly string[]> {
  return requireModel(state.reasoner, { deadline, usableOnly: true }, refusal);
}

/** A theory over a store, with one reasoner for the newest revision. */
export class StoredKnowledge implements Knowledge {
  readonly theory: Theory;
  readonly signature: Signature;
  readonly semantics: Semantics;
  readonly #watch = new RevisionWatch(() => this.current());
  #newest?: State;

  constructor(
    readonly store: Store,
    private readonly basis: Basis,
  ) {
    this.theory = basis.theory;
    this.signature = basis.signature;
    this.semantics = basis.semantics;
  }

  async current(since?: number): Promise<State> {
    return this.#stateAt(await this.store.snapshot(since));
  }

  guess(): State | undefined {
    return this.#newest?.snapshot === this.store.guess?.() ? this.#newest : undefined;
  }

  async change({ plan, deadline, dryRun }: Write): Promise<Delta & { readonly revision: number }> {
    let accepted: State | undefined;
    const result = await this.store.change({
      dryRun,
      plan: async (before) => {
        accepted = undefined;
        const known = this.#newest?.snapshot === before ? this.#newest : undefined;
        return plan(known ?? this.#stateOf(before, await this.#isNoted(before)));
      },
      accept: async (after, { added }) => {
        accepted = this.#stateOf(after, false);
        await this.#requireProgram(accepted, deadline);
        if (this.basis.acceptsContradictions) {
          // No repair may drop these under unique names, so they can leave none.
          if (added.some(({ predicate }) => predicate === SAME_AS))
            await accepted.reasoner.conflicts({ deadline });
          return;
        }
        const refusal = 'The write would make the knowledge base inconsistent.';
        const doubts = await doubtsOf(accepted, deadline, refusal);
        if (doubts.length === 0) return;
        const cause = 'Nothing was written, since it is undecided whether the write is consistent.';
        throw new ErgoqlError('REASONING_INCOMPLETE', `${cause} ${doubts.join(' ')}`);
      },
    });
    if (accepted?.snapshot.revision === result.revision && !dryRun) {
      await this.adopt(accepted, !this.basis.acceptsContradictions);
    }
    return result;
  }

  /** Calls the listener with each newer state that this process sees. Gives a way to stop. */
  watch(listener: RevisionListener): () => void {
    return this.#watch.add(listener);
  }

  async close(): Promise<void> {
    this.#watch.stop();
    await this.store.close();
  }

  /** The check at start, which a note of an earlier one spares. */
  async examine(snapshot: Snapshot, deadline: Deadline): Promise<Check> {
    const noted = await this.#isNoted(snapshot);
    const state = this.#stateOf(snapshot, noted);
    await this.#requireProgram(state, deadline);
    if (noted) return { state, proved: false, doubts: [] };
    if (this.basis.acceptsContradictions) {
      const { gaps } = await state.reasoner.conflicts({ deadline, usableOnly: true });
      return { state, proved: false, doubts: gaps };
    }
    const refusal = 'The knowledge base is inconsistent.';
    const doubts = await doubtsOf(state, deadline, refusal);
    return { state, proved: doubts.length === 0, doubts };
  }

  /** Takes a state whose facts are now stored, so that reads reuse what its check worked out. */
  async adopt(state: State, proved: boolean): Promise<void> {
    this.#advance(state);
    if (!proved) return;
    // The facts are stored by now. A lost note costs one more check, and must not fail the write.
    await this.store.writeNote(CONSISTENT_NOTE, this.#noteFor(state.snapshot)).catch(() => {});
  }

  async #stateAt(snapshot: Snapshot): Promise<State> {
    if (this.#newest?.snapshot === snapshot) return this.#newest;
    const noted = await this.#isNoted(snapshot);
    // The revision goes back when a backup is restored, and then the store stays with the lower one.
    const isRestored =
      snapshot.revision <= (this.#newest?.snapshot.revision ?? -1) &&
      snapshot === (await this.store.snapshot());
    if (this.#newest?.snapshot === snapshot) return this.#newest;
    if (isRestored) this.#newest = undefined;
    const state = this.#stateOf(snapshot, noted);
    this.#advance(state);
    return state;
  }

  #advance(state: State): void {
    const known = this.#newest?.snapshot.revision ?? -1;
    if (state.snapshot.revision >= known) this.#newest = state;
    if (state.snapshot.revision > known) this.#watch.announce(state);
  }

  #stateOf(snapshot: Snapshot, knownConsistent: boolean): State {
    const { theory, semantics } = this;
    const names = namesOf(this, snapshot);
    const shorten = (iri: string): string => names.shorten(iri);
    const earlier = this.#newest?.reasoner;
    const reasoner = createReasoner({
      theory,
      semantics,
      snapshot,
      shorten,
      knownConsistent,
      earlier,
    });
    return { snapshot, reasoner, names };
  }

  async #requireProgram({ snapshot, names }: State, deadline: Deadline): Promise<void> {
    const { theory, semantics } = this;
    if (!semantics.resilient) return;
    const half = Deadline.after(deadline.remaining / 2, deadline.signal);
    await requireProgram(
      { theory, semantics, snapshot, shorten: (iri) => names.shorten(iri) },
      half,
    );
  }

  async #isNoted(snapshot: Snapshot): Promise<boolean> {
    return (await this.store.readNote(CONSISTENT_NOTE)) === this.#noteFor(snapshot);
  }

  #noteFor({ revision }: Snapshot): string {
    return `${this.basis.fingerprint} ${revision}`;
  }
}
