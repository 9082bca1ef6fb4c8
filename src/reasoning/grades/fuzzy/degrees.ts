import type { Deadline } from '../../../logic/deadline.js';
import { badInput } from '../../../logic/errors.js';
import { type Predicate, predicate, predicateOf } from '../../../logic/facts.js';
import { printCondition } from '../../../logic/print.js';
import { ANSWER, atom, type Condition, type Query, type Rule } from '../../../logic/rules.js';
import { isVariable, type Term, variable } from '../../../logic/terms.js';
import { KnowledgeBase } from '../../plan/knowledge-base.js';
import { listRows } from '../../plan/rows.js';
import { goalOf } from '../../questions/answer.js';
import type { CodedFact } from '../../repairs/facts.js';
import { pause, Undecided } from '../../repairs/turns.js';
import { variablesIn } from '../../rules/translate.js';
import { predicatesIn } from '../../rules/views.js';
import { degreesIn } from '../graded-facts.js';
import { withFacts } from '../overlay.js';
import { queryFor, type Scores } from '../scores.js';
import type { Cuts, Fuzzy } from './fuzzy.js';
import type { Ranks } from './ranks.js';
import { widestDerivations } from './widest.js';

const FILTER = 'urn:ergoql:query:filter';

/** Finds the greatest degree to which each row is certain. A row is added once its degree is final. */
export async function degrees(
  fuzzy: Fuzzy,
  query: Query,
  deadline: Deadline,
  scores: Scores<number>,
): Promise<void> {
  requireThresholdsUnderNot(query, fuzzy.base.contents.shorten);
  const rowsAt = (cuts: Cuts, level: number): Promise<Int32Array[]> =>
    certainRows(cuts, query, level, deadline, scores);
  if (!fuzzy.isLevelwise(query)) {
    const { rules } = query;
    const cuts = showsIndividual(query) ? await fuzzy.rankedCuts(rules) : fuzzy.allCuts(rules);
    const { ladder } = cuts.cutter;
    const values = cuts.cutter.levels.map((level) => ladder.degreeAt(level));
    return fromTheTop(values, (index) => rowsAt(cuts, index + 1), scores, cuts.ranks);
  }
  const { support } = fuzzy;
  requireNone(support.unusedFor(goalOf(support, query)));
  if (await byDerivations(fuzzy, query, deadline, scores)) return;
  const values = [...new Set([1, ...fuzzy.base.facts.map(({ degree }) => degree)])];
  const rising = values.filter((degree) => degree > 0).reverse();
  const rowsOfDegree = (index: number): Promise<Int32Array[]> => {
    const cuts = fuzzy.fewCuts(query.rules, rising[index]);
    return rowsAt(cuts, cuts.cutter.ladder.levelOf(rising[index]));
  };
  return fromTheTop(rising, rowsOfDegree, scores);
}

/** Whether each row has the subject of one of its atoms, and so tells which island it comes from. */
function showsIndividual({ rules }: Query): boolean {
  const answers = rules.filter(({ head }) => head[0].predicate === ANSWER);
  const views = new Set(rules.map(({ head }) => head[0].predicate));
  return answers.every(({ head, body }) => {
    const shown = variablesIn(head);
    const isShown = (term?: Term): boolean =>
      !!term && isVariable(term) && shown.includes(term.name);
    return body.some(
      (part) => part.kind === 'atom' && !views.has(part.predicate) && isShown(part.args[0]),
    );
  });
}

function requireThresholdsUnderNot({ rules }: Query, shorten: (iri: string) => string): void {
  for (const part of rules.flatMap(({ body }) => body)) {
    if (part.kind !== 'not' || predicatesIn(part).length === 0) continue;
    if (part.condition.kind === 'atom' && part.condition.threshold !== undefined) continue;
    throw badInput(
      `"${printCondition(part, shorten)}" has no degree. Give an atom under "not" a threshold, or use "-" for one minus its degree.`,
    );
  }
}

/** A row that is missed at one level would get too low a degree at another. */
function requireNone(gaps: readonly string[]): void {
  if (gaps.length > 0) throw new Undecided(gaps.join(' '));
}

async function certainRows(
  { reasoner: { base }, cutter }: Cuts,
  query: Query,
  level: number,
  deadline: Deadline,
  scores: Scores<number>,
): Promise<Int32Array[]> {
  await pause(deadline);
  const goal = goalOf(base, cutter.query(query, level));
  const { value, gaps, tier } = await base.searcher.certain(goal.plan, goal.predicate, deadline);
  requireNone([...gaps, ...base.unusedFor(goal)]);
  if (tier === 'search') scores.tier = tier;
  return listRows(value);
}

/** Fewer rows reach each higher degree, so a stretch with as many at both ends needs no look. */
async function fromTheTop(
  rising: readonly number[],
  rowsAt: (index: number) => Promise<Int32Array[]>,
  scores: Scores<number>,
  ranks?: Ranks,
): Promise<void> {
  const settle = (rows: readonly Int32Array[], index: number): void => {
    if (rising[index] === 0) return;
    for (const row of rows) {
      if (!scores.has(row)) scores.add(row, ranks?.degreeOf(row, rising[index]) ?? rising[index]);
    }
  };
  /** All rows that reach `high` have been settled, and there are `count` of them. */
  const between = async (
    low: number,
    rows: readonly Int32Array[],
    high: number,
    count: number,
  ): Promise<void> => {
    if (rows.length === count) return;
    if (high - low === 1) return settle(rows, low);
    const middle = (low + high) >> 1;
    const reaching = await rowsAt(middle);
    await between(middle, reaching, high, count);
    await between(low, rows, middle, reaching.length);
  };
  await between(0, await rowsAt(0), rising.length, 0);
}

/** Each filter becomes a table of the rows that pass it, unless unnamed objects may pass it too. */
async function byDerivations(
  fuzzy: Fuzzy,
  query: Query,
  deadline: Deadline,
  scores: Scores<number>,
): Promise<boolean> {
  const { base, support } = fuzzy;
  const report = (row: Int32Array, degree: number): void => scores.add(row, degree);
  if (degreesIn(query.rules).length === 0)
    return widestDerivations(base, support, query, deadline, report);
  if (!hasRootedFilters(query, support)) return false;
  const cuts = fuzzy.fewCuts(query.rules);
  const tables: CodedFact[] = [];
  let count = 0;
  const tabulated = async (part: Condition): Promise<Condition> => {
    if (part.kind === 'not') return { ...part, condition: await tabulated(part.condition) };
    if (!isFilter(part)) return part;
    const inner = queryFor([part], query.rules);
    const name = `${FILTER}${count++}`;
    const key = predicate(name, inner.variables.length);
    for (const row of await certainRows(cuts, inner, cuts.cutter.ladder.top, deadline, scores))
      tables.push({ predicate: key, row });
    return atom(name, ...inner.variables.map(variable));
  };
  const rules: Rule[] = [];
  for (const rule of query.rules) {
    const body: Condition[] = [];
    for (const part of rule.body) body.push(await tabulated(part));
    rules.push({ ...rule, body });
  }
  const [sure, all] = [base, support].map(({ contents }) => ({
    ...contents,
    snapshot: withFacts(contents.snapshot, tables),
  }));
  const filtered = { ...query, rules };
  const whole = new KnowledgeBase(all);
  return widestDerivations({ ...base, contents: sure }, whole, filtered, deadline, report);
}

function isFilter(part: Condition): boolean {
  return part.kind === 'atom' && part.threshold !== undefined;
}

function hasRootedFilters({ rules }: Query, { program }: KnowledgeBase): boolean {
  const views = new Set<Predicate>(rules.flatMap(({ head }) => head.map(predicateOf)));
  const { form, unnamed } = program.compiled;
  const isRooted = (part: Condition, { head }: Rule): boolean => {
    const shown = head[0].predicate === ANSWER ? variablesIn(head) : [];
    if (form.atLeast.length === 0 || variablesIn([part]).every((name) => shown.includes(name)))
      return true;
    const isStored = (key: Predicate): boolean =>
      !views.has(key) && !program.compiled.definitions.has(key);
    return predicatesIn(part).every((key) => isStored(key) && !unnamed.isAffected(key));
  };
  return rules.every((rule) => rule.body.filter(isFilter).every((part) => isRooted(part, rule)));
}
