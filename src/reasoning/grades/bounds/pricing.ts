import type { Highs } from 'highs';
import { Deadline, OutOfTime } from '../../../logic/deadline.js';
import { groupBy } from '../../normal/graph.js';
import { pause } from '../../repairs/turns.js';
import type { Inequality } from '../../solvers/linear.js';
import { minimiseBinary } from '../../solvers/simplex.js';
import { applies, type Column, type Event, happens, type Instance, succeeds } from './events.js';

/** Events that no world has together, or none in which the target holds. */
export interface Lemma {
  readonly events: readonly Event[];
  readonly withTarget: boolean;
}

/** What a column pays if the instance's body holds in it, and what more if its head does too. */
export interface Price {
  readonly instance: Instance;
  readonly body: number;
  readonly both: number;
}

/** A weighted MaxSAT problem, whose solutions are the columns that would improve the program. */
export interface Market {
  readonly width: number;
  readonly prices: readonly Price[];
  /** What a column gains if the target holds. With none, the target is left out. */
  readonly reward: number;
  /** A column is of use if it costs less than this. */
  readonly ceiling: number;
  readonly lemmas: readonly Lemma[];
}

/** Up to this many atoms, all columns are tried. */
const MOST_LISTED = 8;
const FIRST_SLICE_MS = 250;

export function breaks(column: Column, { events, withTarget }: Lemma): boolean {
  return (!withTarget || column[0] === 1) && events.every((event) => happens(column, event));
}

function priceOf(column: Column, prices: readonly Price[]): number {
  let sum = 0;
  for (const { instance, body, both } of prices) {
    if (applies(column, instance)) sum += succeeds(column, instance) ? body + both : body;
  }
  return sum;
}

function costOf(column: Column, { prices, reward }: Market): number {
  return priceOf(column, prices) - reward * column[0];
}

/** A column of use that breaks no lemma, if there is any. The search starts near those given. */
export async function cheapColumn(
  highs: Highs,
  market: Market,
  near: readonly Column[],
  deadline: Deadline,
): Promise<Column | undefined> {
  const isOfUse = (column?: Column): boolean => !!column && costOf(column, market) < market.ceiling;
  if (market.width <= MOST_LISTED + 1) return [cheapestListed(market)].find(isOfUse);
  const descend = descent(market);
  for (const start of near) {
    await pause(deadline);
    const column = descend(start);
    if (isOfUse(column)) return column;
  }
  return [await cheapestSolved(highs, market, deadline)].find(isOfUse);
}

function cheapestListed(market: Market): Column | undefined {
  const column = new Uint8Array(market.width);
  let best: Column | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (let bits = 0; bits < 1 << market.width; bits += market.reward > 0 ? 1 : 2) {
    for (let place = 0; place < market.width; place++) column[place] = (bits >> place) & 1;
    const cost = costOf(column, market);
    if (cost >= least || market.lemmas.some((lemma) => breaks(column, lemma))) continue;
    [best, least] = [column.slice(), cost];
  }
  return best;
}

/** Flips one atom at a time while that pays. */
function descent({ width, prices, lemmas, reward }: Market): (start: Column) => Column {
  const pricesAt = groupBy(prices, ({ instance }) =>
    [...instance.head, ...instance.body].map(Math.abs),
  );
  const lemmasAt = groupBy(lemmas, ({ events }) => [0, ...events.map(Math.abs)]);
  return (start) => {
    const column = start.slice();
    for (let isFalling = true; isFalling; ) {
      isFalling = false;
      for (let place = reward > 0 ? 0 : 1; place < width; place++) {
        const cost = (): number => priceOf(column, pricesAt.get(place) ?? []) - reward * column[0];
        const before = cost();
        column[place] ^= 1;
        const pays = cost() < before - 1e-12;
        if (pays && !lemmasAt.get(place)?.some((lemma) => breaks(column, lemma))) isFalling = true;
        else column[place] ^= 1;
      }
    }
    return column;
  };
}

/** The solver blocks the thread, so it gets ever longer turns. */
async function cheapestSolved(
  highs: Highs,
  market: Market,
  deadline: Deadline,
): Promise<Column | undefined> {
  const { costs, rows } = binaryProgram(market);
  for (let slice = FIRST_SLICE_MS; ; slice *= 4) {
    await pause(deadline);
    try {
      const turn = Deadline.after(Math.min(slice, deadline.remaining));
      return minimiseBinary(highs, costs, rows, turn)?.slice(0, market.width);
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
  }
}

/** A variable for each atom, and one for each body and head that has a price. */
function binaryProgram(market: Market): { costs: number[]; rows: Inequality[] } {
  const costs: number[] = Array.from({ length: market.width }, () => 0);
  costs[0] = -market.reward;
  const rows: Inequality[] = market.reward > 0 ? [] : [{ terms: [[0, 1]], most: 0 }];
  const forbid = (events: readonly Event[], withTarget = false): void => {
    const terms = events.map((event) => [Math.abs(event), Math.sign(event)] as const);
    const count = events.filter((event) => event > 0).length + Number(withTarget);
    rows.push({ terms: withTarget ? [[0, 1], ...terms] : terms, most: count - 1 });
  };
  const allOf = (events: readonly Event[]): Event => {
    if (events.length === 1) return events[0];
    const all = costs.push(0) - 1;
    for (const event of events) forbid([all, -event]);
    forbid([-all, ...events]);
    return all;
  };
  const charge = (event: Event, price: number): void => {
    costs[Math.abs(event)] += Math.sign(event) * price;
  };
  for (const { events, withTarget } of market.lemmas) forbid(events, withTarget);
  for (const { instance, body, both } of market.prices) {
    if (instance.body.length > 0) charge(allOf(instance.body), body);
    const head = -allOf(instance.head.map((event) => -event));
    charge(allOf([...instance.body, head]), both);
  }
  return { costs, rows };
}
