import type { Work } from '../datalog/task.js';
import { memoise, pushTo } from '../normal/graph.js';
import type { Derivations, Node, Premise } from './derivations.js';
import type { FactId } from './facts.js';
import { Undecided } from './turns.js';

/** Facts in rising order. */
type Support = readonly FactId[];

/** Recursion can give exponentially many supports, so their memory is bounded. */
const MOST_NUMBERS = 20_000_000;
const STEPS_A_TURN = 512;

/** The supports of one atom, none of which contains another. */
class Label {
  readonly supports: Support[] = [];
  private readonly byFirst = new Map<FactId | undefined, Support[]>();

  add(support: Support): void {
    this.supports.push(support);
    pushTo(this.byFirst, support[0], support);
  }

  /** Whether some support is a subset of these facts. */
  covers(facts: Support): boolean {
    const isWithin = (support: Support): boolean => isSubset(support, facts);
    return this.byFirst.has(undefined) || facts.some((f) => this.byFirst.get(f)?.some(isWithin));
  }
}

/**
 * Reports each minimal set of facts from which the clash follows. Sets are passed up the
 * derivations as in an ATMS (de Kleer 1986), smallest first, so none is ever taken back.
 */
export function* findConflicts(
  graph: Derivations,
  clash: Node,
  report: (conflict: Support) => void,
): Work {
  const labelOf = memoise((_: Premise) => new Label());
  const readers = new Map<Premise, { head: Node; body: readonly Premise[] }[]>();
  const bySize: ({ premise: Premise; facts: Support }[] | undefined)[] = [];
  let [numbers, steps] = [0, 0];
  const isNew = (premise: Premise, facts: Support): boolean =>
    !labelOf(premise).covers(facts) && !labelOf(clash).covers(facts);
  const offer = (premise: Premise, facts: Support): void => {
    numbers += facts.length + 10;
    if (numbers > MOST_NUMBERS) throw new Undecided('There are too many conflicts to list.');
    const bucket = bySize[facts.length] ?? [];
    bySize[facts.length] = bucket;
    bucket.push({ premise, facts });
  };
  function* combine(head: Node, facts: Support, rest: readonly Premise[]): Work {
    if (++steps % STEPS_A_TURN === 0) yield;
    if (!isNew(head, facts)) return;
    if (rest.length === 0) return offer(head, facts);
    const others = rest.slice(1);
    for (const more of labelOf(rest[0]).supports) yield* combine(head, union(facts, more), others);
  }

  const { nodes, facts: asserted } = graph.behind([clash]);
  for (const fact of asserted) offer(~fact, [fact]);
  for (const head of nodes) {
    for (const body of graph.bodies[head]) {
      if (body.length === 0) offer(head, []);
      for (const premise of body) pushTo(readers, premise, { head, body });
    }
  }
  for (const bucket of bySize) {
    for (const { premise, facts } of bucket ?? []) {
      if (!isNew(premise, facts)) continue;
      labelOf(premise).add(facts);
      if (premise === clash) report(facts);
      for (const { head, body } of readers.get(premise) ?? []) {
        const rest = body.filter((other) => other !== premise);
        if (rest.every((other) => labelOf(other).supports.length > 0))
          yield* combine(head, facts, rest);
      }
    }
  }
}

function union(a: Support, b: Support): Support {
  return [...new Set([...a, ...b])].sort((x, y) => x - y);
}

function isSubset(small: Support, large: Support): boolean {
  let at = 0;
  for (const fact of large) if (fact === small[at]) at++;
  return at === small.length;
}
