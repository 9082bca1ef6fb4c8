import type { Predicate } from '../logic/facts.js';
import { byIdentity } from '../logic/recent.js';
import { type Along, mapAlong } from '../logic/selection.js';
import type { Iri } from '../logic/terms.js';
import { predicatesOf, type Retrieval } from './retrieval.js';
import type { Snapshot } from './store.js';

/** What a snapshot has in memory, on top of a store's facts. */
export interface Extra {
  hasFacts(predicate: Predicate): boolean;
  individuals(): readonly Iri[];
}

/** The store can still answer whatever none of the extra facts bears on. */
export function retrieveBeside(base: Snapshot, extra: Extra): Snapshot['retrieve'] {
  if (!base.retrieve) return undefined;
  // Statements and pages are kept by the identity of what these two give.
  const widened = byIdentity((retrieval: Retrieval): Retrieval | undefined => {
    if (predicatesOf(retrieval.formula).some(extra.hasFacts)) return undefined;
    return {
      columns: retrieval.columns,
      formula: retrieval.formula,
      get individuals() {
        return [...retrieval.individuals, ...extra.individuals()];
      },
    };
  });
  const widenedAlong = byIdentity((along: Along<Retrieval>) => mapAlong(along, widened));
  return async (errand, deadline) => {
    const rows = widened(errand.rows);
    const keys = (errand.order ?? []).map(({ values }) => widened(values));
    if (!rows || keys.includes(undefined)) return undefined;
    const order = errand.order?.map((key, at) => ({ ...key, values: keys[at] as Retrieval }));
    const along = errand.along && widenedAlong(errand.along);
    return base.retrieve?.({ ...errand, rows, order, along }, deadline);
  };
}
