import type { Fact } from '../logic/facts.js';
import { columnsOf, relationKeyOf } from './blocks.js';
import type { Delta } from './store.js';

/** Equal for two facts exactly when they are spelled alike. */
export function spellingKey(fact: Fact): string {
  const columns = columnsOf(fact).map((column) =>
    typeof column === 'string' ? column : [column.lexical, column.datatype, column.language],
  );
  return JSON.stringify([relationKeyOf(fact), columns]);
}

/** What a run of changes comes to: a fact that came and went again is in neither list. */
export function netDelta(deltas: readonly Delta[]): Delta {
  const added = new Map<string, Fact>();
  const removed = new Map<string, Fact>();
  for (const delta of deltas) {
    for (const fact of delta.removed) {
      const key = spellingKey(fact);
      if (!added.delete(key)) removed.set(key, fact);
    }
    for (const fact of delta.added) {
      const key = spellingKey(fact);
      if (!removed.delete(key)) added.set(key, fact);
    }
  }
  return { added: [...added.values()], removed: [...removed.values()] };
}
