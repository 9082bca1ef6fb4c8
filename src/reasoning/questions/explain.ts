import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { ANSWER, atom, type Query, type Rule } from '../../logic/rules.js';
import type { Constant, Iri } from '../../logic/terms.js';
import { CLASH } from '../normal/clauses.js';
import { OUT_OF_TIME } from '../plan/evaluator.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import { rowAt } from '../plan/rows.js';
import type { Asking, Explanation, Outcome } from '../reasoner.js';
import { answer } from './answer.js';
import { consistency, hasModel, mergedNames } from './consistency.js';
import { describeModel } from './counterexample.js';
import { reasonsFor } from './reasons.js';

const ROW: Iri = 'urn:ergoql:query:row';

/** What cannot all hold, in a knowledge base with no model. Empty if time runs out. */
export async function conflict(base: KnowledgeBase, deadline: Deadline): Promise<string[]> {
  const clashes = async (part: KnowledgeBase): Promise<boolean | null> => {
    const { value } = await consistency(part, deadline);
    return value === null ? null : !value;
  };
  const find = async (): Promise<string[]> =>
    reasonsFor(base, await whereItClashes(base, deadline), clashes, deadline);
  return (await inTime(find())) ?? [];
}

export async function explain(
  base: KnowledgeBase,
  query: Query,
  row: readonly Constant[],
  asking: Asking,
): Promise<Outcome<Explanation>> {
  const { deadline } = asking;
  const rules = query.rules.map(asRow);
  const ofRow: Query = {
    variables: [],
    rules: [...rules, { head: [atom(ANSWER)], body: [atom(ROW, ...row)] }],
  };
  const ask = async (part: KnowledgeBase): Promise<Outcome<boolean | null>> => {
    const outcome = await answer(part, { rows: ofRow }, { ...asking, mode: 'CERTAIN' });
    const isRow = outcome.value[0].rows.length > 0;
    return {
      ...outcome,
      value: isRow || (outcome.gaps.length > 0 ? null : false),
      gaps: isRow ? [] : outcome.gaps,
    };
  };
  const verdict = await ask(base);
  const seeds = base.plan(ofRow).individuals;
  if (verdict.value === null) return { ...verdict, value: { certain: null } };
  if (verdict.value) {
    const because = await inTime(
      reasonsFor(base, seeds, async (part) => (await ask(part)).value, deadline),
    );
    return { ...verdict, value: { certain: true, because }, gaps: because ? [] : [OUT_OF_TIME] };
  }
  const refuted = base.plan({ rules: [...rules, { head: [], body: [atom(ROW, ...row)] }] });
  const { model, gaps } = await hasModel(base, refuted, deadline, seeds);
  const counterexample = model && describeModel(base, model, seeds);
  return { value: { certain: false, counterexample }, gaps, tier: 'search' };
}

function asRow(rule: Rule): Rule {
  const rename = <Part extends Rule['body'][number]>(part: Part): Part =>
    part.kind === 'atom' && part.predicate === ANSWER ? { ...part, predicate: ROW } : part;
  return { head: rule.head.map(rename), body: rule.body.map(rename) };
}

/** Individuals at which the Horn part finds a contradiction. */
async function whereItClashes(base: KnowledgeBase, deadline: Deadline): Promise<Iri[]> {
  if (!base.program.horn.isSound(CLASH)) return [];
  const database = await base.evaluator.base();
  let codes: Iterable<number> = await mergedNames(base, deadline);
  for (const rule of database.rulesFor(CLASH)) {
    const instances = await database.instances(rule, deadline);
    if (instances.size === 0) continue;
    codes = rowAt(instances, 0);
    break;
  }
  return [...codes]
    .map((code) => base.snapshot.dictionary.decode(code))
    .filter((c) => typeof c === 'string');
}

async function inTime<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  }
}
