import type { ClassExpression } from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import { predicate } from '../../logic/facts.js';
import { ANSWER, atom, type Query, type Rule } from '../../logic/rules.js';
import type { Iri } from '../../logic/terms.js';
import { X, Y } from '../normal/builder.js';
import { groupBy } from '../normal/graph.js';
import { TOP } from '../normal/sequent.js';
import { combined, type Goal, type KnowledgeBase } from '../plan/knowledge-base.js';
import type { Outcome } from '../reasoner.js';

/** The query's pairs, with unnamed objects too. */
const VALUE: Iri = 'urn:ergoql:query:value';
const MOST_UNNAMED = 64;

/** Starts from the values that are known to differ, and asks for one more until that fails. */
export async function atLeast(
  base: KnowledgeBase,
  query: Query,
  subjects: readonly Iri[],
  deadline: Deadline,
): Promise<Outcome<number[]>> {
  const pairs = { plan: base.plan(query), predicate: predicate(ANSWER, 2) };
  const named = await base.select(
    { rows: pairs, given: subjects, limit: 0, count: true },
    deadline,
  );
  const mayCoincide = base.program.mayMerge || base.program.equality !== undefined;
  const counts = named.value.map(({ count = 0 }) => (mayCoincide ? Math.min(count, 1) : count));
  const rules = query.rules.map(asValues);
  if (!mayCoincide && areAllNamed(base, rules)) return { ...named, value: counts };
  const outcomes: Outcome<unknown>[] = [named];
  let growing = subjects.map((_, index) => index);
  for (let round = 0; growing.length > 0; round++) {
    const batches = groupBy(growing, (index) => [counts[index] + 1]);
    growing = [];
    for (const [count, members] of batches) {
      const given = members.map((index) => subjects[index]);
      const enough = await base.select({ rows: withValues(base, rules, count), given }, deadline);
      const grown = members.filter((_, at) => enough.value[at].rows.length > 0);
      for (const index of grown) counts[index] = count;
      growing.push(...grown);
      outcomes.push(enough);
    }
    if (round < MOST_UNNAMED + Math.max(...named.value.map(({ count = 0 }) => count))) continue;
    outcomes.push({
      value: 0,
      gaps: [`Counting stops at ${MOST_UNNAMED} unnamed values.`],
      tier: 'search',
    });
    break;
  }
  return combined(counts, outcomes);
}

function asValues(rule: Rule): Rule {
  return {
    ...rule,
    head: rule.head.map((a) => (a.predicate === ANSWER ? { ...a, predicate: VALUE } : a)),
  };
}

function areAllNamed(base: KnowledgeBase, rules: readonly Rule[]): boolean {
  const { compiled, horn } = base.plan({ rules });
  const key = predicate(VALUE, 2);
  return (
    !compiled.definitions.has(key) && !compiled.unnamed.isAffected(key) && !horn.isDoubtful(key)
  );
}

function withValues(base: KnowledgeBase, rules: readonly Rule[], count: number): Goal {
  const enough: ClassExpression = { kind: 'min', count, role: { iri: VALUE }, filler: TOP };
  const body = [
    count === 1 ? atom(VALUE, X, Y) : ({ kind: 'member', class: enough, term: X } as const),
  ];
  return {
    plan: base.plan({ rules: [...rules, { head: [atom(ANSWER, X)], body }] }),
    predicate: predicate(ANSWER, 1),
  };
}
