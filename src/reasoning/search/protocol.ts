import type { Predicate } from '../../logic/facts.js';
import type { Literal } from '../../logic/terms.js';
import type { Game, Plans } from '../resilient/game.js';
import type { Glossary } from './constants.js';
import type { Decision, PossibleTask, Problem, RowTask, Task } from './problem.js';
import type { Found } from './search.js';

/** A problem on its way to a worker. */
export type Shipment = Omit<Problem, 'constants'> & { readonly glossary: Glossary };

export type Call =
  | { readonly kind: 'satisfiable'; readonly task: Task; readonly describe?: readonly number[] }
  | { readonly kind: 'finite'; readonly task: Task; readonly finite: Predicate }
  | { readonly kind: 'plans'; readonly game: Game }
  | { readonly kind: 'certain'; readonly task: RowTask }
  | { readonly kind: 'possible'; readonly task: PossibleTask };

export interface Request {
  readonly base: number;
  /** Only if the worker does not have the base. */
  readonly shipment?: Shipment;
  /** Bases that the worker need not keep. */
  readonly forget: readonly number[];
  readonly call: Call;
  readonly glossary: Glossary;
  readonly deadline: number;
}

export interface Reply {
  readonly result: Decision | Found | Plans;
  /** The values of the codes in the result that the worker made itself. */
  readonly literals: ReadonlyMap<number, Literal>;
}

export interface WorkerData {
  /** Shared. The worker stops its call as if out of time when the one cell is not 0. */
  readonly stop: Int32Array;
}
