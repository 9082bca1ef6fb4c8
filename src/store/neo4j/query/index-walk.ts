import type { Place } from '../../../logic/selection.js';
import type { Literal } from '../../../logic/terms.js';
import type { Home } from '../catalog.js';
import { quote } from '../cypher.js';
import type { Layout } from '../layout.js';
import { type Binding, named, orderOf } from './bindings.js';
import type { Fill } from './blanks.js';
import type { Block } from './block.js';
import { spanOf } from './estimates.js';
import type { Matcher } from './matcher.js';
import { comparableOf, goesDown } from './sorting.js';
import type { Outline } from './statement.js';

const UP = { word: 'ASC', beyond: '>' };
const DOWN = { word: 'DESC', beyond: '<' };

/** Writes a walk along an index in a page's order. Each method is one kind of `Candidates`. */
export class IndexWalk {
  /** The parameter with the page's size. */
  readonly #size: string;

  constructor(
    private readonly outline: Outline,
    /** A label that every row has. */
    private readonly label: Home | undefined,
    private readonly matcher: Matcher,
    private readonly layout: Layout,
  ) {
    this.#size = matcher.blanks.fixed.add(BigInt(outline.limit as number));
  }

  byIri(block: Block): Binding[] {
    const { outline, matcher, layout } = this;
    const { goal, columns } = outline.rows;
    const node = this.#start(block, layout.iriKey);
    const [iri, way] = [layout.iriOf(node), this.#wayOf(0)];
    const [least = '', greatest] = spanOf(goal, columns[0]) ?? [];
    const isWithin: Fill = ({ after }, parameters) => {
      const cursor = after && (comparableOf(after.row[0], undefined) as string);
      const isLow = cursor !== undefined && way === UP && cursor >= least;
      const isHigh = cursor !== undefined && way === DOWN && cursor <= (greatest ?? cursor);
      const low = `${iri} ${isLow ? '>' : '>='} ${parameters.add(isLow ? cursor : least)}`;
      const high = isHigh ? cursor : greatest;
      if (high === undefined) return low;
      return `${low} AND ${iri} ${isHigh ? '<' : '<='} ${parameters.add(high)}`;
    };
    block.require(matcher.blanks.add(isWithin));
    matcher.match(goal, block);
    block.add(`WITH ${node} ORDER BY ${iri} ${way.word} LIMIT ${this.#size}`);
    return [named(node)];
  }

  /** For one key that is stored as it sorts. Neo4j then sorts only the ties, as it meets them. */
  byValueAndIri(block: Block, home: Home): Binding[] {
    const { outline, matcher, layout } = this;
    const { form, read } = layout.columnOf(home);
    const value = { form, datatypes: home.datatypes };
    const node = this.#start(block);
    const [key, iri] = [read(node), layout.iriOf(node)];
    const [keyWay, iriWay] = [this.#wayOf(0), this.#wayOf(1)];
    const isAfter: Fill = ({ after }, parameters) => {
      const { keys, row } = after as Place;
      const start = parameters.add(comparableOf(keys[0] as Literal, value));
      const isLater = `${iri} ${iriWay.beyond} ${parameters.add(comparableOf(row[0], undefined))}`;
      return `${key} ${keyWay.beyond}= ${start} AND (${key} <> ${start} OR ${isLater})`;
    };
    block.require(outline.cursor ? matcher.blanks.add(isAfter) : `${key} IS NOT NULL`);
    matcher.match(outline.rows.goal, block);
    const order = `${key} ${keyWay.word}, ${iri} ${iriWay.word}`;
    block.add(`WITH ${node} ORDER BY ${order} LIMIT ${this.#size}`);
    return [named(node), { text: key, root: node, value }];
  }

  /**
   * One pass finds how far the first key must go to fill the page. A second takes all rows up to
   * there, ties included, for the full order to sort.
   */
  byValue(block: Block, home: Home): undefined {
    const { outline, matcher, layout } = this;
    const { form, read } = layout.columnOf(home);
    const value = { form, datatypes: home.datatypes };
    const { identity, ceiling } = orderOf(value);
    const way = this.#wayOf(0);
    const start =
      outline.cursor &&
      matcher.blanks.add(({ after }, parameters) =>
        parameters.add(comparableOf(after?.keys[0] as Literal, value)),
      );

    const first = block.child();
    const key = read(this.#start(first));
    const isBeyond = start && `${way.beyond} ${way === UP ? ceiling(start) : start}`;
    first.require(`${key} ${isBeyond ?? 'IS NOT NULL'}`);
    matcher.match(outline.rows.goal, first);
    first.add(`WITH ${key} AS key ORDER BY key ${way.word} LIMIT ${this.#size}`);
    first.add(`WITH collect(key) AS keys WHERE size(keys) = ${this.#size}`);
    block.add(`CALL () { ${first.text()} RETURN ${identity('last(keys)')} AS edge }`);

    const node = this.#start(block);
    const [low, high] = way === UP ? [start, 'edge'] : ['edge', start];
    if (low) block.require(`${read(node)} >= ${low}`);
    if (high) block.require(`${read(node)} <= ${ceiling(high)}`);
    matcher.match(outline.rows.goal, block);
  }

  /**
   * Binds the rows' column. With no hint for the key, Neo4j would start from a label that the test
   * mentions, and sort. Without SEEK, it may read the index from its start while its statistics lag.
   */
  #start(block: Block, hinted?: string): string {
    const node = block.declare(this.outline.rows.columns[0]);
    const labels = this.label ? quote(this.label.name) : this.layout.labels;
    const hint = hinted && !this.label ? ` USING INDEX SEEK ${node}:${labels}(${hinted})` : '';
    block.add(`MATCH (${node}:${labels})${hint}`);
    return node;
  }

  #wayOf(criterion: number): typeof UP {
    return goesDown(this.outline, criterion) ? DOWN : UP;
  }
}
