import type { Highs } from 'highs';
import type { Deadline } from '../../../logic/deadline.js';
import { pause, Undecided } from '../../repairs/turns.js';
import { LinearProgram, type Optimum } from '../../solvers/simplex.js';
import type { Weight } from '../graded-facts.js';
import { applies, type Column, type Instance, succeeds } from './events.js';
import { cheapColumn, type Lemma, type Price } from './pricing.js';

/** Less mass than this counts as none. */
export const TOLERANCE = 1e-8;

const UNSTABLE = 'The linear program is too ill-conditioned to be solved.';

export interface Weighed {
  readonly instance: Instance;
  readonly weight: Weight;
}

/** What is known of the columns that some world realises. */
export interface Catalogue {
  readonly width: number;
  readonly columns: readonly Column[];
  readonly lemmas: readonly Lemma[];
  /** Adds the column to `columns`, or else a lemma that it breaks. */
  admit(column: Column): Promise<boolean>;
}

export interface Distribution {
  /** The probability of the target. */
  readonly value: number;
  readonly support: readonly Column[];
}

/** P(head and body) − share · P(body), bounded by 0 from one side or both. */
interface Row {
  readonly instance: Instance;
  readonly share: number;
  readonly least?: 0;
  readonly most?: 0;
}

/**
 * A distribution that fits the weights, with the most mass on the target if that is sought. It is
 * Nilsson's linear program (1986), with columns made as the prices call for them (Jaumard, Hansen
 * and Poggi de Aragão 1991). Undefined if nothing fits.
 */
export async function fit(
  highs: Highs,
  weighed: readonly Weighed[],
  catalogue: Catalogue,
  seeksTarget: boolean,
  deadline: Deadline,
): Promise<Distribution | undefined> {
  const master = new Master(highs, weighed.flatMap(rowsOf), catalogue, deadline);
  try {
    return await master.solve(seeksTarget);
  } finally {
    master.program.dispose();
  }
}

function rowsOf({ instance, weight: { lower, upper } }: Weighed): Row[] {
  if (lower === upper) return [{ instance, share: lower, least: 0, most: 0 }];
  return [
    { instance, share: lower, least: 0 },
    { instance, share: upper, most: 0 },
  ];
}

class Master {
  readonly program: LinearProgram;
  /** These come first among the variables, and take up what a row misses by. */
  private readonly slacks: number[] = [];
  private readonly columns: Column[] = [];
  private readonly present = new Set<string>();

  constructor(
    private readonly highs: Highs,
    private readonly rows: readonly Row[],
    private readonly catalogue: Catalogue,
    private readonly deadline: Deadline,
  ) {
    const ranges = [...rows, { least: 1, most: 1 }];
    this.program = new LinearProgram(highs, ranges);
    for (const [index, { least, most }] of ranges.entries()) {
      if (least !== undefined) this.slacks.push(this.program.add(1, [[index, 1]]));
      if (most === 0) this.slacks.push(this.program.add(1, [[index, -1]]));
    }
  }

  async solve(seeksTarget: boolean): Promise<Distribution | undefined> {
    const { program, columns, slacks } = this;
    for (const column of this.catalogue.columns) this.add(column, 0);
    const fitting = await this.optimise(0, 0);
    if (fitting.value > TOLERANCE) return undefined;
    if (!seeksTarget) return { value: 0, support: this.supportOf(fitting) };
    for (const slack of slacks) {
      program.setCost(slack, 0);
      program.setMost(slack, Math.max(0, fitting.values[slack]));
    }
    for (const [index, column] of columns.entries()) {
      if (column[0] === 1) program.setCost(slacks.length + index, -1);
    }
    const best = await this.optimise(1, -1);
    return { value: -best.value, support: this.supportOf(best) };
  }

  /** Goes on until no column would help, or the value is the least that there can be. */
  private async optimise(reward: number, least: number): Promise<Optimum> {
    for (;;) {
      await pause(this.deadline);
      const optimum = this.program.solve(this.deadline);
      if (!optimum) throw new Undecided(UNSTABLE);
      if (optimum.value <= least + TOLERANCE / 100) return optimum;
      const column = await this.nextColumn(optimum, reward);
      if (!column) return optimum;
      if (this.present.has(column.join(''))) throw new Undecided(UNSTABLE);
      this.add(column, reward);
    }
  }

  private async nextColumn(optimum: Optimum, reward: number): Promise<Column | undefined> {
    const { rows, catalogue } = this;
    const prices = rows.flatMap(({ instance, share }, index): Price[] => {
      const price = optimum.prices[index];
      return price === 0 ? [] : [{ instance, body: price * share, both: -price }];
    });
    const ceiling = optimum.prices[rows.length] - TOLERANCE / 2;
    const near = this.supportOf(optimum);
    for (;;) {
      const market = { width: catalogue.width, lemmas: catalogue.lemmas, prices, reward, ceiling };
      const column = await cheapColumn(this.highs, market, near, this.deadline);
      if (!column || (await catalogue.admit(column))) return column;
    }
  }

  private add(column: Column, reward: number): void {
    const entries = this.rows.map(({ instance, share }, index): [number, number] => [
      index,
      applies(column, instance) ? Number(succeeds(column, instance)) - share : 0,
    ]);
    this.program.add(-reward * column[0], [...entries, [this.rows.length, 1]]);
    this.columns.push(column);
    this.present.add(column.join(''));
  }

  private supportOf({ values }: Optimum): Column[] {
    return this.columns.filter((_, index) => values[this.slacks.length + index] > TOLERANCE / 100);
  }
}
