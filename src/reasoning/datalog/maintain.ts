import type { Predicate } from '../../logic/facts.js';
import type { Coding } from './conditions.js';
import { Fixpoint, type Relations, withoutGoal } from './fixpoint.js';
import { atomIn, isAtom } from './goals.js';
import { type Difference, Relation } from './relation.js';
import type { Stage } from './stages.js';
import type { Work } from './task.js';

/** Changes smaller than this are always worth following. */
const SMALL_CHANGE = 256;

/**
 * A stage's relations after its inputs have changed, by deletion and rederivation (Gupta, Mumick
 * and Subrahmanian 1993). `before` holds the earlier inputs and results, and stays as it is.
 * Undefined if so much has changed that starting again is cheaper.
 */
export function* maintain(
  stage: Stage,
  before: Relations,
  inputs: Relations,
  coding: Coding,
): Work<Relations | undefined> {
  const earlier = (predicate: Predicate): Relation => before.get(predicate) as Relation;
  const changes = new Map<Predicate, Difference>();
  let changed = 0;
  let total = 0;
  for (const [predicate, relation] of inputs) {
    total += relation.size;
    if (relation === earlier(predicate)) continue;
    const change = relation.since(earlier(predicate));
    changed += change.added.size + change.removed.size;
    changes.set(predicate, change);
    yield;
  }
  if (changed > SMALL_CHANGE + total / 4) return undefined;
  const forEachDerived = (make: (predicate: Predicate) => Relation): Relations =>
    new Map([...stage.derives.keys()].map((predicate) => [predicate, make(predicate)]));
  if (changed === 0) return forEachDerived(earlier);

  const doubtful = forEachDerived((predicate) => Relation.empty(earlier(predicate).arity));
  const deletion = new Fixpoint(stage, before, doubtful, coding);
  yield* fireOnChanges(stage, deletion, changes, 'removed');
  yield* deletion.saturate();

  const results = forEachDerived((predicate) => earlier(predicate).nextVersion());
  for (const [predicate, result] of results) {
    doubtful.get(predicate)?.scan((tuple) => result.remove(tuple));
  }
  const insertion = new Fixpoint(stage, inputs, results, coding);
  for (const rule of stage.rules) {
    const relation = doubtful.get(rule.head.predicate) as Relation;
    if (relation.size > 0) yield* insertion.fire(rule, { args: rule.head.args, relation });
  }
  yield* fireOnChanges(stage, insertion, changes, 'added');
  yield* insertion.saturate();

  // Keeping the very same object tells the stages above that nothing has changed.
  return forEachDerived((predicate) => {
    const result = results.get(predicate) as Relation;
    const lost = (doubtful.get(predicate) as Relation).size;
    return lost === 0 && result.size === earlier(predicate).size ? earlier(predicate) : result;
  });
}

/** Fires each rule on the matches that use a changed tuple: one that came, or one that went. */
function* fireOnChanges(
  stage: Stage,
  fixpoint: Fixpoint,
  changes: ReadonlyMap<Predicate, Difference>,
  side: keyof Difference,
): Work {
  const opposite = side === 'added' ? 'removed' : 'added';
  for (const rule of stage.rules) {
    for (const [position, goal] of rule.body.entries()) {
      const atom = atomIn(goal);
      const change = atom && changes.get(atom.predicate);
      if (!change) continue;
      const relation = change[isAtom(goal) ? side : opposite];
      yield* fixpoint.fire(withoutGoal(rule, position), { args: atom.args, relation });
    }
  }
}
