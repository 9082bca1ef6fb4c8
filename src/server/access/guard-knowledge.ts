import type { Knowledge, State, Write } from '../../graphql/knowledge.js';
import { byIdentity } from '../../logic/recent.js';
import { Names } from '../../syntax/names.js';
import { guardReasoner } from './guard-reasoner.js';
import type { Permissions } from './permissions.js';
import { forbidden, only, Veil } from './veil.js';

/** The knowledge base as one kind of caller reads and writes it. */
export function guardKnowledge(
  knowledge: Knowledge,
  permissions: Permissions,
  names: Names,
  /** Why a caller who may write nothing is refused. */
  readOnly: string,
): Knowledge {
  const veil = permissions.readsAll ? undefined : new Veil(permissions, names);
  const guarded = byIdentity((state: State) => (veil ? guardState(state, veil) : state));
  const checked =
    (plan: Write['plan']): Write['plan'] =>
    async (before) => {
      const edit = await plan(guarded(before));
      const denied = [...edit.remove, ...edit.add].find((f) => !permissions.writes(f.predicate));
      if (!denied) return edit;
      const name = before.names.shorten(denied.predicate);
      throw forbidden(`Nothing was written, since you may not write ${name}.`);
    };
  return {
    theory: knowledge.theory,
    signature: veil?.signature ?? knowledge.signature,
    semantics: knowledge.semantics,
    current: async (since) => guarded(await knowledge.current(since)),
    guess() {
      const state = knowledge.guess();
      return state && guarded(state);
    },
    async change(write) {
      if (!permissions.writesAny) throw forbidden(readOnly);
      const plan = checked(write.plan);
      // What the plan throws repeats the caller's own words, and scrubbing it would confirm a guess.
      let own: unknown;
      const remember = (error: unknown): never => {
        own = error;
        throw error;
      };
      try {
        return await knowledge.change({ ...write, plan: (before) => plan(before).catch(remember) });
      } catch (error) {
        throw veil && error !== own ? veil.error(error) : error;
      }
    },
    watch: (listener) => knowledge.watch(() => listener()),
    close: () => knowledge.close(),
  };
}

function guardState(state: State, veil: Veil): State {
  const { snapshot, names } = state;
  return {
    reasoner: guardReasoner(state, veil),
    names: new Names(veil.signature, names.prefixes, names.individualsCalled),
    snapshot: only(snapshot, {
      revision: snapshot.revision,
      factsAbout: async (individuals) =>
        (await snapshot.factsAbout(individuals)).filter((fact) =>
          veil.permissions.reads(fact.predicate),
        ),
    }),
  };
}
