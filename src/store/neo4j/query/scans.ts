/**
 * Finds a page by walking an index in the page's order and testing each individual, which costs
 * the same on any amount of data. It pays when the rows are a fair share of what the index holds.
 */
import type { Place } from '../../../logic/selection.js';
import type { Literal } from '../../../logic/terms.js';
import type { Catalog, Home } from '../catalog.js';
import { quote } from '../cypher.js';
import type { Layout } from '../layout.js';
import { named, orderOf } from './bindings.js';
import type { Fill } from './blanks.js';
import { type Estimator, spanOf } from './estimates.js';
import type { Scoped } from './goals.js';
import type { Matcher } from './matcher.js';
import { comparableOf, goesDown } from './sorting.js';
import type { Candidates, Outline } from './statement.js';

export interface Scan {
  candidates(matcher: Matcher): Candidates;
  /** A page that is not full may lack rows, and must be asked for again without the scan. */
  readonly mustFill: boolean;
}

/** Testing an individual costs about as much as finding this many rows. */
const TEST_COST = 2;

const UP = { word: 'ASC', beyond: '>' };
const DOWN = { word: 'DESC', beyond: '<' };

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
  if (order.length === 0) {
    if (!pays(label?.count ?? catalog.profile.individuals)) return undefined;
    return { mustFill: false, candidates: (matcher) => byIri(outline, label, matcher, layout) };
  }
  const { goal, columns } = order[0].values;
  const isProperty = goal.kind === 'value' && goal.args.every((name, at) => name === columns[at]);
  // An index lacks the rows with no value, which a page from the end begins with.
  if (!isProperty || cursor === 'missing key' || (outline.backward && !cursor)) return undefined;
  const [home] = goal.homes;
  if (!layout.columnOf(home).indexed || !pays(2 * (label ?? home).count)) return undefined;
  const { order: sorting } = layout.columnOf(home).form;
  const isIndexOrder = order.length === 1 && sorting?.identity('value') === 'value';
  const way = isIndexOrder ? byValueAndIri : byValue;
  return { mustFill: true, candidates: (matcher) => way(outline, [home, label], matcher, layout) };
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

/** A label that every row has. */
function smallestLabel(goal: Scoped): Home | undefined {
  const labels = (goal.kind === 'and' ? goal.parts : [goal]).flatMap((part) =>
    part.kind === 'label' && part.homes.length === 1 && part.args[0] === goal.free[0]
      ? part.homes.filter((home) => !home.traits.includes('partial'))
      : [],
  );
  return labels.sort((a, b) => a.count - b.count)[0];
}

function byIri(
  outline: Outline,
  label: Home | undefined,
  matcher: Matcher,
  layout: Layout,
): Candidates {
  const { rows, limit } = outline;
  const isDown = goesDown(outline, 0);
  return (block) => {
    const { blanks } = matcher;
    const node = block.declare(rows.columns[0]);
    const iri = layout.iriOf(node);
    const [least = '', greatest] = spanOf(rows.goal, rows.columns[0]) ?? [];
    // With no hint, Neo4j would start from a label that the test mentions, and sort. Without
    // SEEK, it may read the index from its start while its statistics lag behind a load.
    const hint = ` USING INDEX SEEK ${node}:${layout.labels}(${layout.iriKey})`;
    block.add(
      label ? `MATCH (${node}:${quote(label.name)})` : `MATCH (${node}:${layout.labels})${hint}`,
    );
    const bounds = blanks.add(({ after }, parameters) => {
      const cursor = after && (comparableOf(after.row[0], undefined) as string);
      const isLow = cursor !== undefined && !isDown && cursor >= least;
      const isHigh = cursor !== undefined && isDown && cursor <= (greatest ?? cursor);
      const low = `${iri} ${isLow ? '>' : '>='} ${parameters.add(isLow ? cursor : least)}`;
      const high = isHigh ? cursor : greatest;
      if (high === undefined) return low;
      return `${low} AND ${iri} ${isHigh ? '<' : '<='} ${parameters.add(high)}`;
    });
    block.require(bounds);
    matcher.match(rows.goal, block);
    const size = blanks.fixed.add(BigInt(limit as number));
    block.add(`WITH ${node} ORDER BY ${iri}${isDown ? ' DESC' : ''} LIMIT ${size}`);
    return [named(node)];
  };
}

/** For one key that is stored as it sorts. Neo4j then sorts only the ties, as it meets them. */
function byValueAndIri(
  outline: Outline,
  [home, label]: readonly [property: Home, label?: Home],
  matcher: Matcher,
  layout: Layout,
): Candidates {
  const { rows, cursor, limit } = outline;
  const [keyWay, iriWay] = [0, 1].map((at) => (goesDown(outline, at) ? DOWN : UP));
  return (block) => {
    const { blanks } = matcher;
    const { form, read } = layout.columnOf(home);
    const value = { form, datatypes: home.datatypes };
    const node = block.declare(rows.columns[0]);
    const [key, iri] = [read(node), layout.iriOf(node)];
    block.add(`MATCH (${node}:${label ? quote(label.name) : layout.labels})`);
    const isAfter: Fill = ({ after }, parameters) => {
      const { keys, row } = after as Place;
      const start = parameters.add(comparableOf(keys[0] as Literal, value));
      const isLater = `${iri} ${iriWay.beyond} ${parameters.add(comparableOf(row[0], undefined))}`;
      return `${key} ${keyWay.beyond}= ${start} AND (${key} <> ${start} OR ${isLater})`;
    };
    block.require(cursor ? blanks.add(isAfter) : `${key} IS NOT NULL`);
    matcher.match(rows.goal, block);
    const size = blanks.fixed.add(BigInt(limit as number));
    block.add(`WITH ${node} ORDER BY ${key} ${keyWay.word}, ${iri} ${iriWay.word} LIMIT ${size}`);
    return [named(node), { text: key, root: node, value }];
  };
}

/**
 * One pass finds how far the first key must go to fill the page. A second takes all rows up to
 * there, ties included, for the full order to sort.
 */
function byValue(
  outline: Outline,
  [home, label]: readonly [property: Home, label?: Home],
  matcher: Matcher,
  layout: Layout,
): Candidates {
  const { rows, cursor, limit } = outline;
  return (block) => {
    const { blanks } = matcher;
    const { form, read } = layout.columnOf(home);
    const type = { form, datatypes: home.datatypes };
    const { identity, ceiling } = orderOf(type);
    const descending = goesDown(outline, 0);
    const start =
      cursor &&
      blanks.add(({ after }, parameters) =>
        parameters.add(comparableOf(after?.keys[0] as Literal, type)),
      );
    const size = blanks.fixed.add(BigInt(limit as number));

    const labels = label ? quote(label.name) : layout.labels;

    const first = block.child();
    const probe = first.declare(rows.columns[0]);
    first.add(`MATCH (${probe}:${labels})`);
    const isBeyond = descending ? `< ${start}` : `> ${start && ceiling(start)}`;
    first.require(`${read(probe)} ${start ? isBeyond : 'IS NOT NULL'}`);
    matcher.match(rows.goal, first);
    first.add(`WITH ${read(probe)} AS key ORDER BY key${descending ? ' DESC' : ''} LIMIT ${size}`);
    first.add(`WITH collect(key) AS keys WHERE size(keys) = ${size}`);
    block.add(`CALL () { ${first.text()} RETURN ${identity('last(keys)')} AS edge }`);

    const node = block.declare(rows.columns[0]);
    const [low, high] = descending ? ['edge', start] : [start, 'edge'];
    block.add(`MATCH (${node}:${labels})`);
    if (low) block.require(`${read(node)} >= ${low}`);
    if (high) block.require(`${read(node)} <= ${ceiling(high)}`);
    matcher.match(rows.goal, block);
    return undefined;
  };
}
