import type { Predicate } from '../../logic/facts.js';
import { OBJECT } from '../normal/clauses.js';
import { groupBy } from '../normal/graph.js';
import { type Dependency, dependenciesOf, type Facts } from './coded.js';
import type { CodedForm } from './problem.js';

export interface Interest {
  readonly facts: Facts;
  readonly closed: readonly Predicate[];
  /** Predicates whose extensions matter. */
  readonly watched: readonly Predicate[];
  /** Predicates that may hold with nothing to derive them. */
  readonly free: readonly Predicate[];
}

/**
 * The clauses and bounds that can bear on the watched predicates. Any model of these becomes a
 * model of the rest if what nothing derives is made empty, and what nothing reads is made to hold
 * everywhere: bottom and top locality (Cuenca Grau, Horrocks, Kazakov and Sattler 2008).
 */
export function relevantItems(form: CodedForm, interest: Interest): Set<Dependency['item']> {
  const { facts, closed, watched, free } = interest;
  const stored = [...facts].flatMap(([key, { size }]) => (size > 0 ? [key] : []));
  const live = saturate(
    dependenciesOf(form),
    [OBJECT, ...stored, ...free],
    ({ reads }) => reads,
    ({ writes }) => writes,
    ({ reads }, known) => reads.every((key) => known.has(key)),
  );
  const needed = saturate(
    live,
    [...closed, ...watched],
    ({ writes }) => writes,
    ({ reads }) => reads.filter((key) => key !== OBJECT),
    ({ item, writes }, known) => {
      const isKnown = (key: Predicate): boolean => known.has(key);
      if ('body' in item) return writes.every(isKnown);
      return writes.length === 0 || item.count > 1 || item.data || writes.some(isKnown);
    },
  );
  return new Set(needed.map(({ item }) => item));
}

/** The least set of dependencies that are ready, given the start and what these ones yield. */
function saturate(
  all: readonly Dependency[],
  start: readonly Predicate[],
  waitsFor: (dependency: Dependency) => readonly Predicate[],
  yields: (dependency: Dependency) => readonly Predicate[],
  isReady: (dependency: Dependency, known: ReadonlySet<Predicate>) => boolean,
): Dependency[] {
  const waiting = groupBy(all, waitsFor);
  const known = new Set(start);
  const ready = new Set<Dependency>();
  const pending = [...all];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (ready.has(next) || !isReady(next, known)) continue;
    ready.add(next);
    for (const key of yields(next)) {
      if (known.has(key)) continue;
      known.add(key);
      for (const other of waiting.get(key) ?? []) pending.push(other);
    }
  }
  return all.filter((dependency) => ready.has(dependency));
}
