import { partsOf } from '../../logic/facts.js';
import { ANSWER, type Atom, atom, type Condition, type Query } from '../../logic/rules.js';
import type { Iri } from '../../logic/terms.js';
import type { DatalogAtom } from '../datalog/program.js';
import { X, Y } from '../normal/builder.js';
import { along, type Bound, holdsOf } from '../normal/clauses.js';
import { groupBy } from '../normal/graph.js';
import { combined, type KnowledgeBase } from '../plan/knowledge-base.js';
import { goalOf } from '../questions/answer.js';
import { atLeast, havingValues, witnessBounds } from '../questions/at-least.js';
import { MOST_UNNAMED, TOO_MANY_UNNAMED } from '../questions/count.js';
import type { Outcome } from '../reasoner.js';
import { isTraceable, type Reading } from './diagnosis.js';
import { withTables } from './negation.js';
import { selectRepaired } from './questions.js';
import { disputedRows, repairedRows, traceRows } from './rows.js';
import { gapsOf, Undecided } from './turns.js';
import { holds } from './verdicts.js';

/** For each subject, the greatest n such that it has n values in every repair, or in some. */
export async function atLeastRepaired(
  reading: Reading,
  asked: Query,
  subjects: readonly Iri[],
): Promise<Outcome<number[]>> {
  const { value: query, ...tables } = await withTables(reading, asked, repairedRows);
  if (tables.gaps.length > 0) return { ...tables, value: subjects.map(() => 0) };
  const lower = await atLeast(reading.core, query, subjects, reading.deadline);
  if (reading.gaps.length + lower.gaps.length > 0) return lower;
  const counts = [...lower.value];
  const outcomes: Outcome<unknown>[] = [lower];
  const climb = async (): Promise<void> => {
    const most = await ceilings(reading, query, subjects, counts);
    for (let growing = [...subjects.keys()]; growing.length > 0; ) {
      const batches = groupBy(growing, (index) =>
        counts[index] < (most?.[index] ?? Number.POSITIVE_INFINITY) ? [counts[index] + 1] : [],
      );
      growing = [];
      for (const [count, members] of batches) {
        if (!most && members.some((index) => count > lower.value[index] + MOST_UNNAMED))
          throw new Undecided(TOO_MANY_UNNAMED);
        const given = members.map((index) => subjects[index]);
        const enough = await selectRepaired(reading, { rows: havingValues(query, count), given });
        const grown = members.filter((_, at) => enough.value[at].rows.length > 0);
        for (const index of grown) counts[index] = count;
        growing.push(...grown);
        outcomes.push(enough);
      }
    }
  };
  const gaps = await gapsOf(climb());
  return combined(counts, [...outcomes, { ...lower, gaps }]);
}

/**
 * For a Horn property: raises the counts to the number of named values, and gives the most that
 * witnesses could make of that.
 */
async function ceilings(
  reading: Reading,
  query: Query,
  subjects: readonly Iri[],
  counts: number[],
): Promise<number[] | undefined> {
  const bounds = witnessBounds(reading.whole, query);
  if (!bounds || !isTraceable(goalOf(reading.whole, query), reading.merges)) return undefined;
  const most = await namedCounts(reading, query, subjects);
  for (const [index, count] of most.entries()) counts[index] = Math.max(counts[index], count);
  for (const bound of bounds) {
    const unmet = await mayNeedWitness(reading, bound, subjects);
    for (const index of subjects.keys()) if (unmet[index]) most[index] += bound.count;
  }
  return most;
}

async function namedCounts(
  reading: Reading,
  query: Query,
  subjects: readonly Iri[],
): Promise<number[]> {
  const { core, deadline } = reading;
  const given = Int32Array.from(subjects, (iri) => core.snapshot.dictionary.encode(iri));
  const { plan, predicate } = goalOf(core, query);
  const { value: sure, gaps } = await core.evaluator.rows(plan, predicate, deadline, given);
  if (gaps.length > 0) throw new Undecided(gaps.join(' '));
  const counts = new Map(Array.from(given, (code) => [code, 0]));
  const raise = (code: number, by: number): unknown =>
    counts.set(code, (counts.get(code) ?? 0) + by);
  for (let index = 0; index < sure.size; index++) raise(sure.data[2 * index], 1);
  const rows = await disputedRows(reading, query, sure, given);
  const { graph, goals } = await traceRows(reading, query, rows);
  for (const [code, members] of groupBy(rows.keys(), (index) => [rows[index][0]])) {
    const thresholds = graph.counter(members.map((index) => goals[index]));
    let [low, high] = [0, thresholds.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (await holds({ ...reading, graph }, thresholds[middle])) low = middle + 1;
      else high = middle;
    }
    raise(code, low);
  }
  return Array.from(given, (code) => counts.get(code) ?? 0);
}

/** Whether some repair may give the subject the bound's class, and no named neighbour to meet it. */
async function mayNeedWitness(
  { whole, core, deadline }: Reading,
  { when, edge, filler, count }: Bound,
  subjects: readonly Iri[],
): Promise<boolean[]> {
  const asAtom = ({ predicate, args }: DatalogAtom): Atom => atom(partsOf(predicate).iri, ...args);
  const matches = async (base: KnowledgeBase, body: Condition[]): Promise<boolean[]> => {
    const rows = goalOf(base, { variables: ['x'], rules: [{ head: [atom(ANSWER, X)], body }] });
    const { value, gaps } = await base.select({ rows, given: subjects }, deadline);
    if (gaps.length > 0) throw new Undecided(gaps.join(' '));
    return value.map((group) => group.rows.length > 0);
  };
  const needs = await matches(whole, [asAtom(holdsOf(when, X))]);
  if (count > 1) return needs;
  const neighbour = [along(edge, X, Y), holdsOf(filler, Y)].map(asAtom);
  const met = await matches(core, [...neighbour, { kind: 'identified', term: Y }]);
  return needs.map((isNeeded, index) => isNeeded && !met[index]);
}
