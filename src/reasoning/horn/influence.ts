import type { Predicate } from '../../logic/facts.js';
import {
  CLASH,
  type Clause,
  type NormalForm,
  OBJECT,
  type PremiseOrWalk,
} from '../normal/clauses.js';
import { pushTo, reachable } from '../normal/graph.js';
import { predicatesRead } from '../normal/unnamed.js';

/** Stands for two objects turning out to be one, which gives each what the other has. */
export const MERGE: Predicate = 'merge/0';

export function negatedIn({ body }: Clause<PremiseOrWalk>): Predicate[] {
  return body.flatMap((part) => (part.kind === 'not' ? [part.goal.predicate] : []));
}

/** What the clause can make true. */
export function effectsOf({ head }: Clause<PremiseOrWalk>): Predicate[] {
  if (head.length === 0) return [CLASH];
  return head.map((part) =>
    part.kind === 'atom' ? part.predicate : part.kind === 'same' ? MERGE : CLASH,
  );
}

/** Which predicates can make which others true. */
export class Influence {
  private readonly next = new Map<Predicate, Predicate[]>();

  constructor(
    form: NormalForm<PremiseOrWalk>,
    private readonly closed: ReadonlySet<Predicate>,
    private readonly parent?: Influence,
  ) {
    for (const clause of form.clauses) {
      this.add([...predicatesRead(clause.body), ...negatedIn(clause)], effectsOf(clause));
    }
    for (const { when, edge, filler } of form.atLeast) {
      this.add([when, MERGE], filler === OBJECT ? [edge.predicate] : [edge.predicate, filler]);
    }
    for (const { when, edge, filler, data } of form.atMost) {
      const witnessed = !data || form.atLeast.some((bound) => bound.data);
      this.add([when, edge.predicate, filler], [witnessed ? MERGE : CLASH]);
    }
    this.add([MERGE], [CLASH]);
  }

  /** The sources and all that they bear on. Nothing adds to a closed predicate: it only clashes. */
  from(sources: Iterable<Predicate>): Set<Predicate> {
    const open = (key: Predicate): Predicate => (this.closed.has(key) ? CLASH : key);
    return reachable([...sources].map(open), (key) => this.after(key).map(open));
  }

  private add(causes: readonly Predicate[], effects: readonly Predicate[]): void {
    for (const cause of causes) for (const effect of effects) pushTo(this.next, cause, effect);
  }

  private after(key: Predicate): Predicate[] {
    return [...(this.next.get(key) ?? []), ...(this.parent?.after(key) ?? [])];
  }
}
