import { openTableau } from '../tableau/tableau.js';
import type { Problem, Procedure } from './problem.js';

/** The procedure that a worker runs on a problem. */
export function openProcedure(problem: Problem): Procedure {
  return openTableau(problem);
}
