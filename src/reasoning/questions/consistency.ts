import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import type { Constant } from '../../logic/terms.js';
import { Database } from '../datalog/database.js';
import { EQUALITY } from '../horn/named.js';
import { CLASH } from '../normal/clauses.js';
import { OUT_OF_TIME } from '../plan/evaluator.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import type { Plan } from '../plan/plan.js';
import type { Verdict } from '../reasoner.js';
import type { Satisfiability } from '../search/search.js';

/** Whether the axioms and rules that can be used have a model. */
export async function consistency(base: KnowledgeBase, deadline: Deadline): Promise<Verdict> {
  const plan = base.plan();
  const isExact = !plan.horn.isDoubtful(CLASH);
  if (plan.horn.isSound(CLASH)) {
    const horn = await hornConsistency(base, plan, isExact, deadline);
    if (isExact || horn.value !== true) return horn;
  }
  const { holds, gaps } = await hasModel(base, plan, deadline);
  return { value: holds, gaps, tier: 'search' };
}

/** Whether some preferred model satisfies the plan's statements. */
export async function hasModel(
  base: KnowledgeBase,
  plan: Plan,
  deadline: Deadline,
  describe?: readonly Constant[],
): Promise<Satisfiability> {
  const { search, question, gaps } = await base.searcher.pose(plan, deadline);
  const result = await search.satisfiable(question, deadline, describe);
  return gaps.length === 0 || result.holds === false ? result : { holds: null, gaps };
}

async function hornConsistency(
  base: KnowledgeBase,
  plan: Plan,
  isExact: boolean,
  deadline: Deadline,
): Promise<Verdict> {
  const goal = { plan, predicate: CLASH };
  const clashes = isExact
    ? await base
        .select({ rows: goal, limit: 1 }, deadline)
        .then((o) => ({ ...o, size: o.value[0].rows.length }))
    : await base.evaluator.rows(plan, CLASH, deadline).then((o) => ({ ...o, size: o.value.size }));
  const { tier, statements } = clashes;
  if (clashes.size > 0) return { value: false, gaps: [], tier, statements };
  const unused = base.unusedFor(goal);
  const gaps = clashes.gaps.filter((gap) => !unused.includes(gap));
  if (gaps.length > 0) return { value: null, gaps, tier };
  try {
    return { value: (await mergedNames(base, deadline)).length === 0, gaps: [], tier, statements };
  } catch (error) {
    if (error instanceof OutOfTime) return { value: null, gaps: [OUT_OF_TIME], tier };
    throw error;
  }
}

/** Two names that unique names keep apart but the rules have joined, if there are any. */
export async function mergedNames(
  { program, evaluator, snapshot }: KnowledgeBase,
  deadline: Deadline,
): Promise<number[]> {
  if (!program.semantics.uniqueNames || !program.horn.equates) return [];
  const derived = await (await evaluator.base()).equalities(deadline);
  const asserted = await new Database(snapshot, [], { equality: EQUALITY }).equalities(deadline);
  const { dictionary } = snapshot;
  const firstName = new Map<number, number>();
  for (const code of [
    ...(await snapshot.individuals()),
    ...program.individuals.map((iri) => dictionary.encode(iri)),
  ]) {
    if (dictionary.sortOf(code) !== 'name') continue;
    const other = firstName.get(derived.find(code)) ?? code;
    if (asserted.find(other) !== asserted.find(code)) return [other, code];
    firstName.set(derived.find(code), other);
  }
  return [];
}
