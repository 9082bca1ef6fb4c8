import { Deadline, OutOfTime } from '../../logic/deadline.js';
import { EndlessValues } from '../datalog/database.js';
import { Task } from '../datalog/task.js';
import { OUT_OF_TIME } from '../plan/evaluator.js';
import type { SatSolver } from '../solvers/sat.js';

const SOLVER_SLICE_MS = 25;

/** Something that the method needs to know was left open. The message is a sentence for the user. */
export class Undecided extends Error {}

/** The reasons why the work stopped early: none if it did not. */
export async function gapsOf(work: Promise<void>): Promise<string[]> {
  try {
    await work;
    return [];
  } catch (error) {
    if (error instanceof OutOfTime) return [OUT_OF_TIME];
    if (error instanceof Undecided || error instanceof EndlessValues) return [error.message];
    throw error;
  }
}

/** Checks the deadline, and gives the event loop a turn if one is due. */
export function pause(deadline: Deadline): Promise<void> {
  return new Task<void>(function* () {
    yield;
  }).run(deadline);
}

/** Solves in short slices. The solver keeps what it has learned from one to the next. */
export async function solve(
  solver: SatSolver,
  assumptions: readonly number[],
  deadline: Deadline,
): Promise<boolean> {
  for (;;) {
    await pause(deadline);
    try {
      return solver.solve(assumptions, Deadline.after(SOLVER_SLICE_MS));
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
  }
}
