import { predicateOf } from '../../../logic/facts.js';
import type { Group, Selection } from '../../../logic/selection.js';
import type { Iri } from '../../../logic/terms.js';
import { leavesOf, predicatesOf, type Retrieval, termsOf } from '../../retrieval.js';
import type { Retrieved } from '../../store.js';
import { type Catalog, MISORDERED } from '../catalog.js';
import type { Run } from '../connection.js';
import { Inexact } from '../forms.js';
import type { Layout } from '../layout.js';
import type { Drift } from '../snapshot.js';
import { Estimator } from './estimates.js';
import { anchored, isAnchoredWithin } from './goals.js';
import { lower } from './lower.js';
import { Matcher } from './matcher.js';
import { scanFor } from './scans.js';
import { type Lowered, type Statement, StatementWriter } from './statement.js';

export interface Prepared {
  readonly hasClosure: boolean;
  /** Gives a function that reads the result, to be called if no newer write has spoiled it. */
  execute(run: Run): Promise<(() => Retrieved) | undefined>;
  isChangedBy(drift: Drift): boolean;
}

/** Undefined if Cypher cannot give exactly the selection's rows, values and order. */
export function prepare(
  selection: Selection<Retrieval>,
  catalog: Catalog,
  layout: Layout,
): Prepared | undefined {
  const { given = [], after, limit, order = [] } = selection;
  const isMisordered = (term: unknown): boolean =>
    typeof term === 'string' && MISORDERED.test(term);
  const sorts = limit !== 0 && (limit !== undefined || after || order.length > 0);
  if (sorts && (catalog.profile.hasMisorderedIris || after?.row.some(isMisordered)))
    return undefined;
  if (given.some((constant) => typeof constant !== 'string')) return undefined;
  try {
    return prepared(selection, catalog, layout);
  } catch (error) {
    if (error instanceof Inexact) return undefined;
    throw error;
  }
}

function prepared(selection: Selection<Retrieval>, catalog: Catalog, layout: Layout): Prepared {
  const retrievals = [selection.rows, ...(selection.order ?? []).map((key) => key.values)];
  const [rows, ...keys] = retrievals.map((retrieval): Lowered => {
    return { columns: retrieval.columns, goal: lower(retrieval, catalog) };
  });
  const order = selection.order?.map((key, at) => ({ ...key, values: keys[at] }));
  const lowered = { ...selection, rows, order };
  const needed = [rows, ...keys].flatMap((each, at) => neededNodes(each, retrievals[at]));
  const predicates = new Set(retrievals.flatMap(({ formula }) => predicatesOf(formula)));
  const kinds = new Set(retrievals.flatMap(({ formula }) => leavesOf(formula).map((l) => l.kind)));
  const answer = isEmpty(rows)
    ? async () => () => nothing(selection)
    : answerer(lowered, catalog, layout);
  return {
    hasClosure: kinds.has('reach'),
    execute: async (run) => ((await areAllNodes(needed, run, layout)) ? answer(run) : undefined),
    isChangedBy({ facts, individuals }) {
      const listsIndividuals = needed.length > 0 || kinds.has('individual') || kinds.has('named');
      if (listsIndividuals && individuals.size > 0) return true;
      return [...facts.values()].some(({ fact }) => predicates.has(predicateOf(fact)));
    },
  };
}

function answerer(
  selection: Selection<Lowered>,
  catalog: Catalog,
  layout: Layout,
): (run: Run) => Promise<() => Retrieved> {
  const estimator = new Estimator(catalog, layout);
  const scan = scanFor(selection, catalog, layout, estimator);
  const statements = (scan?.mustFill ? [scan, undefined] : [scan]).map((shortcut): Statement => {
    const matcher = new Matcher(catalog, layout, estimator);
    return new StatementWriter(selection, matcher, layout).write(shortcut?.candidates(matcher));
  });
  return async (run) => {
    const [first, second] = statements;
    const records = await run<[unknown, unknown, unknown[]]>(first.text, first.values);
    if (!second || records[0][2].length === selection.limit) {
      return () => ({ groups: first.groupsOf(records), statements: [first.text] });
    }
    const all = await run(second.text, second.values);
    return () => ({ groups: second.groupsOf(all), statements: [first.text, second.text] });
  };
}

function isEmpty({ goal }: Lowered): boolean {
  return goal.kind === 'or' && goal.parts.length === 0;
}

function nothing({ given, count }: Selection<unknown>): Retrieved {
  const empty: Group = { rows: [], ...(count && { count: 0 }) };
  return { groups: (given ?? [0]).map(() => empty), statements: [] };
}

/**
 * A variable ranges over nodes. Where no stored fact ties it down, that is exact only if every
 * individual that it could otherwise be has a node.
 */
function neededNodes(lowered: Lowered, { formula, individuals }: Retrieval): Iri[] {
  const tied = anchored(lowered.goal, new Set());
  const areAllTied = lowered.columns.every((name) => tied.has(name));
  if (isEmpty(lowered) || (areAllTied && isAnchoredWithin(lowered.goal))) return [];
  return [...individuals, ...termsOf(formula).filter((term) => typeof term === 'string')];
}

async function areAllNodes(iris: readonly Iri[], run: Run, layout: Layout): Promise<boolean> {
  if (iris.length === 0) return true;
  const distinct = [...new Set(iris)];
  const text = `UNWIND $iris AS iri ${layout.seek('x', 'iri')} RETURN count(*)`;
  return Number((await run<[bigint]>(text, { iris: distinct }))[0][0]) === distinct.length;
}
