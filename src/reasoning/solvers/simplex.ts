import type { Highs, ModelData } from 'highs';
import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { type Inequality, relaxedModel } from './linear.js';

type Model = ReturnType<Highs['createModel']>;
type Range = Pick<Inequality, 'least' | 'most'>;

export interface Optimum {
  readonly value: number;
  /** By column. */
  readonly values: Float64Array;
  /** By row. A column's reduced cost is its cost less these times its entries. */
  readonly prices: Float64Array;
}

const OPTIONS = {
  output_flag: false,
  presolve: 'off',
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-9,
} as const;

const BINARY_OPTIONS = {
  output_flag: false,
  mip_rel_gap: 0,
  mip_abs_gap: 1e-10,
  mip_feasibility_tolerance: 1e-9,
  mip_heuristic_run_feasibility_jump: false,
} as const;

/** A minimising linear program that gains columns, and starts each solve from the last. Dispose of it. */
export class LinearProgram {
  private readonly model: Model;
  private width = 0;
  /** The solver's time limit counts all of its runs. */
  private secondsRun = 0;

  constructor(
    private readonly highs: Highs,
    ranges: readonly Range[],
  ) {
    const rows = ranges.map((range) => ({ ...range, terms: [] }));
    this.model = highs.createModel(modelOf(highs, [], rows));
    this.model.options.set(OPTIONS);
  }

  /** Adds a variable that is not negative, given its entry in each row. */
  add(cost: number, entries: readonly (readonly [row: number, value: number])[]): number {
    const used = entries.filter(([, value]) => value !== 0);
    const sparse = { indices: used.map(([row]) => row), values: used.map(([, value]) => value) };
    this.model.addCol(cost, 0, this.highs.infinity, sparse);
    return this.width++;
  }

  setCost(column: number, cost: number): void {
    this.model.changeColCost(column, cost);
  }

  setMost(column: number, most: number): void {
    this.model.changeColBounds(column, 0, most);
  }

  /** Undefined if the solver finds no optimum. */
  solve(deadline: Deadline): Optimum | undefined {
    const { model } = this;
    const start = performance.now();
    const isOptimal = run(this.highs, model, deadline, this.secondsRun);
    this.secondsRun += (performance.now() - start) / 1000;
    if (!isOptimal) return undefined;
    const { colValue, rowDual } = model.getSolution();
    return { value: model.getObjectiveValue(), values: colValue, prices: rowDual };
  }

  dispose(): void {
    this.model.dispose();
  }
}

/** The cheapest values of 0 and 1 that meet the rows. Undefined if the solver finds no optimum. */
export function minimiseBinary(
  highs: Highs,
  costs: readonly number[],
  rows: readonly Inequality[],
  deadline: Deadline,
): Uint8Array | undefined {
  const integrality = costs.map(() => highs.constants.variableType.integer);
  const model = highs.createModel({ ...modelOf(highs, costs, rows), integrality });
  try {
    model.options.set(BINARY_OPTIONS);
    if (!run(highs, model, deadline, 0)) return undefined;
    return Uint8Array.from(model.getSolution().colValue, Math.round);
  } finally {
    model.dispose();
  }
}

function run(highs: Highs, model: Model, deadline: Deadline, secondsRun: number): boolean {
  deadline.check();
  if (Number.isFinite(deadline.remaining))
    model.options.set('time_limit', secondsRun + deadline.remaining / 1000);
  model.run();
  const status = model.getModelStatus();
  if (status === highs.constants.modelStatus.timeLimit) throw new OutOfTime();
  return status === highs.constants.modelStatus.optimal;
}

function modelOf(highs: Highs, costs: readonly number[], rows: readonly Inequality[]): ModelData {
  return { ...relaxedModel(highs, { costs, rows }), colUpper: costs.map(() => 1) };
}
