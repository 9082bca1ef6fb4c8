import { type Grade, type Predicate, partsOf, predicate, predicateOf } from '../../logic/facts.js';
import type { Condition, Rule } from '../../logic/rules.js';
import { BUILT_IN_PREDICATES } from '../../logic/signature.js';
import type { Snapshot } from '../../store/store.js';
import type { CodedFact } from '../repairs/facts.js';

export type Weight = Extract<Grade, { kind: 'probability' }>;

export interface FuzzyFact extends CodedFact {
  readonly degree: number;
}

export interface WeightedFact extends CodedFact {
  readonly weight: Weight;
}

/** A store's graded facts, by what their grade makes of them. */
export interface GradedFacts {
  /** Of degree or probability 1, and so like any other fact. */
  readonly sure: CodedFact[];
  /** Of a degree below 1, the greatest first. */
  readonly fuzzy: FuzzyFact[];
  readonly weighted: WeightedFact[];
}

const loaded = new WeakMap<Snapshot, Promise<GradedFacts>>();

export function gradedFactsOf(snapshot: Snapshot): Promise<GradedFacts> {
  let facts = loaded.get(snapshot);
  if (!facts) {
    facts = load(snapshot);
    loaded.set(snapshot, facts);
    facts.catch(() => loaded.delete(snapshot));
  }
  return facts;
}

async function load(snapshot: Snapshot): Promise<GradedFacts> {
  const facts: GradedFacts = { sure: [], fuzzy: [], weighted: [] };
  for (const fact of await snapshot.gradedFacts()) {
    const { grade } = fact;
    const predicate = predicateOf(fact);
    const row = new Int32Array(fact.args.length);
    for (const [index, arg] of fact.args.entries()) row[index] = snapshot.dictionary.encode(arg);
    if (grade?.kind === 'probability' && grade.lower < 1)
      facts.weighted.push({ predicate, row, weight: grade });
    else if (grade?.kind !== 'degree' || grade.degree === 1) facts.sure.push({ predicate, row });
    else if (grade.degree > 0 && isCrisp(predicate)) facts.sure.push({ predicate, row });
    else facts.fuzzy.push({ predicate, row, degree: grade.degree });
  }
  facts.fuzzy.sort((a, b) => b.degree - a.degree);
  return facts;
}

/** Equality, and the other built-in predicates, have no degree but 0 and 1. */
export function isCrisp(key: Predicate): boolean {
  return BUILT_IN_PREDICATES.has(unsigned(key));
}

export function unsigned(key: Predicate): Predicate {
  const { iri, arity } = partsOf(key);
  return predicate(iri, arity);
}

/** The rule's probability, unless it is certain. */
export function weightOf({ grade }: Rule): Weight | undefined {
  return grade?.kind === 'probability' && grade.lower < 1 ? grade : undefined;
}

/** The thresholds and degrees that the rules mention. */
export function degreesIn(rules: readonly Rule[]): number[] {
  const inCondition = (condition: Condition): number[] => {
    if (condition.kind === 'not') return inCondition(condition.condition);
    return condition.kind === 'atom' && condition.threshold !== undefined
      ? [condition.threshold]
      : [];
  };
  return rules.flatMap(({ body, grade }) => [
    ...body.flatMap(inCondition),
    ...(grade?.kind === 'degree' ? [grade.degree] : []),
  ]);
}
