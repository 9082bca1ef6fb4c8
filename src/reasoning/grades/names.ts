import { type Iri, localName } from '../../logic/terms.js';
import type { Snapshot } from '../../store/store.js';
import { groupBy } from '../normal/graph.js';
import { type GradedFacts, gradedFactsOf } from './graded-facts.js';
import { individualsIn } from './overlay.js';

const indexes = new WeakMap<GradedFacts, Map<string, Iri[]>>();

/** Like the snapshot's own method, with the individuals that only graded facts mention. */
export async function individualsCalled(
  snapshot: Snapshot,
  localNames: readonly string[],
): Promise<Map<string, Iri[]>> {
  const { dictionary } = snapshot;
  const facts = await gradedFactsOf(snapshot);
  let index = indexes.get(facts);
  if (!index) {
    const codes = individualsIn([...facts.sure, ...facts.fuzzy, ...facts.weighted], dictionary);
    const iris = Array.from(codes, (code) => dictionary.decode(code) as Iri);
    index = groupBy(iris, (iri) => [localName(iri)]);
    indexes.set(facts, index);
  }
  const found = await snapshot.individualsCalled(localNames);
  for (const name of localNames) {
    const more = index.get(name);
    if (more) found.set(name, [...new Set([...(found.get(name) ?? []), ...more])].sort());
  }
  return found;
}
