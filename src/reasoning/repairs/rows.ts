import type { Query } from '../../logic/rules.js';
import { Relation } from '../datalog/relation.js';
import { Evaluator } from '../plan/evaluator.js';
import { listRows, noRows, rowsOf } from '../plan/rows.js';
import { goalOf } from '../questions/answer.js';
import type { Outcome } from '../reasoner.js';
import type { Rows } from '../search/search.js';
import type { Derivations, Node } from './derivations.js';
import { isTraceable, type Reading } from './diagnosis.js';
import { withTables } from './negation.js';
import { probeRows, type RowSet } from './probe-rows.js';
import { trace } from './trace.js';
import { gapsOf, Undecided } from './turns.js';
import { settle } from './verdicts.js';

/** The rows that hold in every repair or in some, as the reading says. */
export async function repairedRows(
  reading: Reading,
  query: Query,
  given?: Int32Array,
): Promise<Outcome<Rows>> {
  const { core, deadline } = reading;
  const { value: positive, gaps } = await withTables(reading, query, repairedRows);
  if (gaps.length > 0) return { value: noRows(query.variables.length), gaps, tier: reading.tier };
  const goal = goalOf(core, positive);
  const lower = await core.searcher.certain(goal.plan, goal.predicate, deadline, given);
  if (reading.gaps.length + lower.gaps.length > 0) return lower;
  const found: RowSet = new Map();
  const traced = isTraceable(goalOf(reading.whole, positive), reading.merges);
  const open = await gapsOf(
    (traced ? byTracing : byProbing)(reading, positive, lower.value, given, found),
  );
  const tier = traced ? lower.tier : 'search';
  return { value: withMore(lower.value, [...found.values()]), gaps: open, tier };
}

async function byTracing(
  reading: Reading,
  query: Query,
  lower: Rows,
  given: Int32Array | undefined,
  found: RowSet,
): Promise<void> {
  const rows = await disputedRows(reading, query, lower, given);
  if (rows.length === 0) return;
  const { graph, goals } = await traceRows(reading, query, rows);
  await settle({ ...reading, graph }, goals, (index) => found.set(rows[index].join(), rows[index]));
}

async function byProbing(
  reading: Reading,
  query: Query,
  lower: Rows,
  given: Int32Array | undefined,
  found: RowSet,
): Promise<void> {
  const { plan, predicate } = goalOf(reading.whole, query);
  const isBounded = !plan.horn.isDoubtful(predicate);
  if (isBounded && (await disputedRows(reading, query, lower, given)).length === 0) return;
  const known = listRows(lower).map((row) => [row.join(), row] as const);
  for (const [key, row] of known) found.set(key, row);
  try {
    await probeRows(reading, query, given, found);
  } finally {
    for (const [key] of known) found.delete(key);
  }
}

/** What Datalog derives from all facts, which no repair can exceed, and not from the undisputed. */
export async function disputedRows(
  { whole, deadline }: Reading,
  query: Query,
  lower: Rows,
  given?: Int32Array,
): Promise<Int32Array[]> {
  const { plan, predicate } = goalOf(whole, query);
  const { value, gaps } = await whole.evaluator.rows(plan, predicate, deadline, given);
  if (gaps.length > 0) throw new Undecided(gaps.join(' '));
  if (value.size === lower.size) return [];
  const sure = Relation.of(lower);
  return listRows(value).filter((row) => !sure.has(row));
}

export async function traceRows(
  { whole, core, numbers, deadline }: Reading,
  query: Query,
  rows: readonly Int32Array[],
): Promise<{ graph: Derivations; goals: Node[] }> {
  const { plan, predicate } = goalOf(whole, query);
  const { program, snapshot } = whole;
  const sure = core.program === program ? core.evaluator : new Evaluator(program, core.snapshot);
  const tracing = {
    snapshot,
    numbers,
    whole: await whole.evaluator.databaseFor(plan),
    sure: await sure.databaseFor(plan),
  };
  return trace(tracing, predicate, rows, deadline);
}

function withMore(rows: Rows, more: readonly Int32Array[]): Rows {
  if (more.length === 0) return rows;
  const { arity, size } = rows;
  const data = new Int32Array(arity * (size + more.length));
  data.set(rows.data.subarray(0, arity * size));
  data.set(rowsOf(arity, more).data, arity * size);
  return { arity, size: size + more.length, data };
}
