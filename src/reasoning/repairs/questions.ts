import { ANSWER, atom, type Query } from '../../logic/rules.js';
import type { Group, Selection } from '../../logic/selection.js';
import { type Iri, type Literal, literal } from '../../logic/terms.js';
import { X } from '../normal/builder.js';
import { combined } from '../plan/knowledge-base.js';
import { pages } from '../plan/page.js';
import { goalOf } from '../questions/answer.js';
import type { Outcome } from '../reasoner.js';
import type { Rows } from '../search/search.js';
import type { Reading } from './diagnosis.js';
import { repairedRows } from './rows.js';

/** Whole results, which later pages and sort keys use again. They go when their plan does. */
const results = new WeakMap<object, WeakMap<object, Map<string, Outcome<Rows>>>>();

/** Pages of the rows that hold under the reading. Sort keys are read in the same way. */
export async function selectRepaired(
  reading: Reading,
  selection: Selection<Query>,
): Promise<Outcome<readonly Group[]>> {
  const { dictionary } = reading.whole.snapshot;
  const given = selection.given && Int32Array.from(selection.given, (c) => dictionary.encode(c));
  const rows = await rowsFor(reading, selection.rows, given);
  const sortKeys = selection.limit === 0 ? [] : (selection.order ?? []);
  const keys = await Promise.all(sortKeys.map(({ values }) => rowsFor(reading, values)));
  const order = sortKeys.map((key, index) => ({ ...key, values: keys[index].value }));
  return combined(pages({ ...selection, rows: rows.value, order }, dictionary), [rows, ...keys]);
}

/** Each class is decided on its own, so an individual's BRAVE classes may be disjoint. */
export async function typesRepaired(
  reading: Reading,
  individuals: readonly Iri[],
): Promise<Outcome<(Iri[] | undefined)[]>> {
  const { program, snapshot } = reading.whole;
  const rules = [...program.signature.classes].map((iri) => ({
    head: [atom(ANSWER, X, literal(iri))],
    body: [atom(iri, X)],
  }));
  const [asserted, found] = await Promise.all([
    snapshot.classesOf(individuals),
    selectRepaired(reading, { rows: { variables: ['x', 'class'], rules }, given: individuals }),
  ]);
  const types = individuals.map((iri, index) =>
    asserted[index] || program.signature.individuals.has(iri)
      ? found.value[index].rows.map(({ row }) => (row[0] as Literal).lexical)
      : undefined,
  );
  return { ...found, value: types };
}

async function rowsFor(reading: Reading, query: Query, given?: Int32Array): Promise<Outcome<Rows>> {
  const { whole, core, repairs } = reading;
  const goal = goalOf(whole, query);
  const byPlan = results.get(core) ?? new WeakMap<object, Map<string, Outcome<Rows>>>();
  const known = byPlan.get(goal.plan) ?? new Map<string, Outcome<Rows>>();
  results.set(core, byPlan.set(goal.plan, known));
  const rows = known.get(repairs) ?? (await repairedRows(reading, query, given));
  if (!given && rows.gaps.length === 0) known.set(repairs, rows);
  return { ...rows, gaps: [...rows.gaps, ...whole.unusedFor(goal)] };
}
