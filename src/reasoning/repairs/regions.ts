import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { shrinking } from '../horn/supports.js';
import { KnowledgeBase } from '../plan/knowledge-base.js';
import { listRows } from '../plan/rows.js';
import { type CodedFact, type FactId, type FactNumbers, storedRows } from './facts.js';
import { only } from './parts.js';
import { pause } from './turns.js';

/** Facts that are reasoned about together, some of which are in question. */
export class Region {
  readonly open: FactId[] = [];
  private readonly fixed: CodedFact[] = [];

  /** Without `individuals`, it has those that its facts mention. */
  constructor(
    private readonly base: KnowledgeBase,
    private readonly numbers: FactNumbers,
    facts: readonly CodedFact[],
    isOpen: (fact: CodedFact) => boolean,
    readonly individuals = individualsIn(base, facts),
  ) {
    for (const fact of facts) {
      if (isOpen(fact)) this.open.push(numbers.idOf(fact.predicate, fact.row));
      else this.fixed.push(fact);
    }
  }

  /** The knowledge base that has just these of the facts in question. */
  keeping(kept: Iterable<FactId>): KnowledgeBase {
    const { contents } = this.base;
    const facts = [...this.fixed, ...[...kept].map((id) => this.numbers.coded(id))];
    const snapshot = only(contents.snapshot, facts, this.individuals);
    return new KnowledgeBase({ ...contents, snapshot });
  }
}

function individualsIn({ snapshot }: KnowledgeBase, facts: readonly CodedFact[]): Int32Array {
  const codes = new Set(facts.flatMap(({ row }) => [...row]));
  return Int32Array.from(codes).filter((code) => snapshot.dictionary.sortOf(code) !== 'literal');
}

export async function factsOf(
  { snapshot }: KnowledgeBase,
  predicates: Iterable<Predicate>,
  deadline: Deadline,
): Promise<CodedFact[]> {
  const facts: CodedFact[] = [];
  for (const predicate of predicates) {
    await pause(deadline);
    for (const row of listRows(await storedRows(snapshot, predicate)))
      facts.push({ predicate, row });
  }
  return facts;
}

/** A minimal subset of the facts that passes a monotone test, which they pass. */
export async function minimal(
  facts: readonly FactId[],
  passes: (some: readonly FactId[]) => Promise<boolean>,
): Promise<FactId[]> {
  const steps = shrinking(facts);
  let step = steps.next();
  while (!step.done) step = steps.next(await passes(step.value));
  return step.value;
}
