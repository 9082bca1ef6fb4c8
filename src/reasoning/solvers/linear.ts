import { createRequire } from 'node:module';
import type { Highs, ModelData } from 'highs';
import { type Deadline, OutOfTime } from '../../logic/deadline.js';

/** `least <= the sum of coefficient * variable <= most`. Coefficients are whole numbers. */
export interface Inequality {
  readonly terms: readonly (readonly [variable: number, coefficient: number])[];
  readonly least?: number;
  readonly most?: number;
}

/** Its variables are natural numbers, and are counted from 0. */
export interface IntegerProgram {
  /** One for each variable, none negative. They steer the search towards small solutions. */
  readonly costs: readonly number[];
  readonly rows: readonly Inequality[];
}

/** A solution has been checked in exact arithmetic. It need not be the cheapest. */
export type Solved = readonly number[] | 'infeasible' | 'unknown';

export type IntegerSolver = (program: IntegerProgram, deadline: Deadline) => Solved;

/** Any solution will do, and on small programs the heuristics cost more than the search. */
const OPTIONS = {
  output_flag: false,
  mip_max_improving_sols: 1,
  mip_heuristic_run_feasibility_jump: false,
} as const;

let loading: Promise<Highs> | undefined;

export function loadHighs(): Promise<Highs> {
  // The package's types describe its CommonJS build.
  loading ??= (createRequire(import.meta.url)('highs') as () => Promise<Highs>)();
  return loading;
}

export async function loadIntegerSolver(): Promise<IntegerSolver> {
  const highs = await loadHighs();
  return (program, deadline) => solve(highs, program, deadline);
}

function solve(highs: Highs, program: IntegerProgram, deadline: Deadline): Solved {
  deadline.check();
  if (program.costs.length === 0) return satisfies(program, []) ? [] : 'infeasible';
  const integrality = program.costs.map(() => highs.constants.variableType.integer);
  const model = highs.createModel({ ...relaxedModel(highs, program), integrality });
  try {
    model.options.set(OPTIONS);
    if (Number.isFinite(deadline.remaining)) {
      model.options.set('time_limit', deadline.remaining / 1000);
    }
    model.run();
    const status = model.getModelStatus();
    const { infeasible, unboundedOrInfeasible, timeLimit } = highs.constants.modelStatus;
    // Costs and variables are never negative, so no program is unbounded.
    if (status === infeasible || status === unboundedOrInfeasible) return 'infeasible';
    if (status === timeLimit) throw new OutOfTime();
    const values = Array.from(model.getSolution().colValue, (value) => Math.round(value) + 0);
    return satisfies(program, values) ? values : 'unknown';
  } finally {
    model.dispose();
  }
}

/** The program over real numbers that are not negative. */
export function relaxedModel(highs: Highs, { costs, rows }: IntegerProgram): ModelData {
  const starts = [0];
  const indices: number[] = [];
  const values: number[] = [];
  for (const { terms } of rows) {
    const sums = new Map<number, number>();
    for (const [variable, factor] of terms) sums.set(variable, (sums.get(variable) ?? 0) + factor);
    for (const [variable, factor] of sums) {
      if (factor === 0) continue;
      indices.push(variable);
      values.push(factor);
    }
    starts.push(indices.length);
  }
  const size = { numCols: costs.length, numRows: rows.length };
  return {
    ...size,
    colCost: costs,
    colLower: costs.map(() => 0),
    colUpper: costs.map(() => highs.infinity),
    rowLower: rows.map(({ least }) => least ?? -highs.infinity),
    rowUpper: rows.map(({ most }) => most ?? highs.infinity),
    matrix: { ...size, format: 'csr', starts, indices, values },
  };
}

/** HiGHS works in floating point, so its word is not taken for a solution. */
function satisfies({ costs, rows }: IntegerProgram, values: readonly number[]): boolean {
  if (values.length !== costs.length) return false;
  if (!values.every((value) => Number.isSafeInteger(value) && value >= 0)) return false;
  return rows.every(({ terms, least, most }) => {
    let sum = 0n;
    for (const [variable, factor] of terms) sum += BigInt(values[variable]) * BigInt(factor);
    return (least === undefined || sum >= least) && (most === undefined || sum <= most);
  });
}
