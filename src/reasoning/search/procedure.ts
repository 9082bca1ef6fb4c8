import { ByCounting } from '../arithmetic/by-counting.js';
import { Counter } from '../arithmetic/decide.js';
import { Circumscription } from '../circumscription/circumscription.js';
import { classical } from '../circumscription/modules.js';
import { ByComponents, SPLITTING } from '../components/by-components.js';
import { loadIntegerSolver } from '../solvers/linear.js';
import { openTableau } from '../tableau/tableau.js';
import type { OpenProcedure, Problem, Procedure } from './problem.js';

const solver = await loadIntegerSolver();

const openPart: OpenProcedure = (problem) => new ByCounting(problem, openTableau, solver);

export const counter = new Counter(openTableau, solver);

/** The procedure that a worker runs on a problem. */
export function openProcedure(problem: Problem): Procedure {
  if (problem.semantics.minimize.length > 0) return new Circumscription(problem, openPart);
  return new ByComponents(classical(problem), openPart, { ...SPLITTING, bulky: 1000 });
}
