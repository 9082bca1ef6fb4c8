import type { Place, Selection } from '../../../logic/selection.js';
import type { Constant } from '../../../logic/terms.js';
import { and, or, type Parameters } from '../cypher.js';
import { inexact } from '../forms.js';
import type { Layout } from '../layout.js';
import { type Binding, orderOf, type ValueType } from './bindings.js';

type Directions = Pick<Selection<unknown>, 'order' | 'descending' | 'backward'>;

/** One thing that rows are sorted by. */
interface Criterion extends Binding {
  readonly comparable: string;
  readonly goesDown: boolean;
  /** Where the rows with no value go. Only a sort key can have none. */
  readonly missing?: 'first' | 'last';
}

/** Whether the rows come with falling values of a sort key, or after the last, of their columns. */
export function goesDown({ order = [], descending, backward }: Directions, at: number): boolean {
  const isFalling = (at < order.length ? order[at].descending : descending) ?? false;
  return backward ? !isFalling : isFalling;
}

/** Whether all rows come back in their plain order, so that the gateway can sort them itself. */
export function isWhole(
  { order = [], descending, backward, limit }: Directions & { readonly limit?: number },
  hasCursor: boolean,
): boolean {
  return limit === undefined && !hasCursor && order.length === 0 && !descending && !backward;
}

/** The order of a selection's rows, in Cypher. */
export class Sorting {
  readonly #criteria: readonly Criterion[];

  constructor(
    directions: Directions,
    keys: readonly Binding[],
    columns: readonly Binding[],
    layout: Layout,
  ) {
    this.#criteria = [...keys, ...columns].map((binding, at) => ({
      ...binding,
      comparable: binding.value
        ? orderOf(binding.value).identity(binding.text)
        : layout.iriOf(binding.text),
      goesDown: goesDown(directions, at),
      ...(at < keys.length && { missing: directions.backward ? 'first' : 'last' }),
    }));
  }

  /** To Neo4j, null is greater than any value. */
  get text(): string {
    const items = this.#criteria.map(({ text, comparable, goesDown, missing }) => {
      if (goesDown) return `${missing === 'last' ? `${text} IS NULL, ` : ''}${comparable} DESC`;
      return `${missing === 'first' ? `${text} IS NOT NULL, ` : ''}${comparable}`;
    });
    return items.join(', ');
  }

  /** The condition that a row comes later than the place. */
  isAfter({ keys, row }: Place, parameters: Parameters): string {
    const place = [...keys, ...row];
    if (place.length !== this.#criteria.length) inexact();
    return this.#criteria.reduceRight((isLater, criterion, at) => {
      const { text, value, comparable, missing } = criterion;
      const constant = place[at];
      if (constant === null) {
        const isTied = and([missing ? `${text} IS NULL` : 'false', isLater]);
        return or([missing === 'first' ? `${text} IS NOT NULL` : 'false', isTied]);
      }
      const bound = parameters.add(comparableOf(constant, value));
      return or([
        missing === 'last' ? `${text} IS NULL` : 'false',
        `${comparable} ${criterion.goesDown ? '<' : '>'} ${bound}`,
        and([`${comparable} = ${bound}`, isLater]),
      ]);
    }, 'false');
  }
}

/** A cursor's constant as it compares with a column. */
export function comparableOf(constant: Constant, type: ValueType | undefined): unknown {
  if (typeof constant === 'string') return type ? inexact() : constant;
  return (type && orderOf(type).identityOf(constant)) ?? inexact();
}
