/**
 * Finds a page by walking an index in the page's order and testing each individual, which costs
 * the same on any amount of data. It pays when the rows are a fair share of what the index holds.
 */
import type { Catalog } from '../catalog.js';
import type { Layout } from '../layout.js';
import type { Estimator } from './estimates.js';
import { type Scoped, smallestLabel } from './goals.js';
import { IndexWalk } from './index-walk.js';
import type { Matcher } from './matcher.js';
import type { Candidates, Outline } from './statement.js';

export interface Scan {
  candidates(matcher: Matcher): Candidates;
  /** A page that is not full may lack rows, and must be asked for again without the scan. */
  readonly mustFill: boolean;
}

/** Testing an individual costs about as much as finding this many rows. */
const TEST_COST = 2;

export function scanFor(
  outline: Outline,
  catalog: Catalog,
  layout: Layout,
  estimator: Estimator,
): Scan | undefined {
  const { rows, given, order, limit, cursor } = outline;
  if (given || !limit || rows.columns.length !== 1 || !layout.iriKey) return undefined;
  if (!isOfIndividuals(rows.goal, rows.columns[0])) return undefined;
  const estimate = estimator.of(rows.goal, new Set());
  const pays = (size: number): boolean =>
    TEST_COST * limit * Math.max(1, size / estimate.rows) < estimate.work;

  const label = smallestLabel(rows.goal);
  const walk = (matcher: Matcher): IndexWalk => new IndexWalk(outline, label, matcher, layout);
  if (order.length === 0) {
    if (!pays(label?.count ?? catalog.profile.individuals)) return undefined;
    return { mustFill: false, candidates: (matcher) => (block) => walk(matcher).byIri(block) };
  }
  const { goal, columns } = order[0].values;
  const isProperty = goal.kind === 'value' && goal.args.every((name, at) => name === columns[at]);
  // An index lacks the rows with no value, which a page from the end begins with.
  if (!isProperty || cursor === 'missing key' || (outline.backward && !cursor)) return undefined;
  const [home] = goal.homes;
  if (!layout.columnOf(home).indexed || !pays(2 * (label ?? home).count)) return undefined;
  const { order: sorting } = layout.columnOf(home).form;
  const isIndexOrder = order.length === 1 && sorting?.identity('value') === 'value';
  const way = isIndexOrder ? 'byValueAndIri' : 'byValue';
  return { mustFill: true, candidates: (matcher) => (block) => walk(matcher)[way](block, home) };
}

/** Whether the variable can only be a node. */
function isOfIndividuals(goal: Scoped, name: string): boolean {
  if ('parts' in goal) {
    const test = (part: Scoped): boolean => isOfIndividuals(part, name);
    return goal.kind === 'or'
      ? goal.parts.every(test)
      : goal.kind === 'and' && goal.parts.some(test);
  }
  if (goal.kind === 'value') return goal.args[0] === name;
  const isOfAnySort = ['compare', 'inRange', 'reach', 'oneOf'].includes(goal.kind);
  return !isOfAnySort && goal.args.includes(name);
}
