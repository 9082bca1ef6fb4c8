import { parentPort, workerData } from 'node:worker_threads';
import { Deadline } from '../../logic/deadline.js';
import type { Literal } from '../../logic/terms.js';
import { withFiniteClass } from '../bounded/finite.js';
import { findPlans } from '../resilient/planner.js';
import { Constants, FIRST_NEW_LITERAL } from './constants.js';
import { excerpt } from './excerpt.js';
import type { Problem, Procedure } from './problem.js';
import { counter, openProcedure } from './procedure.js';
import type { Call, Reply, Request, WorkerData } from './protocol.js';

interface Base {
  readonly problem: Problem;
  procedure?: Procedure;
}

const { stop } = workerData as WorkerData;
const bases = new Map<number, Base>();

/** A busy thread hears no events, so this reads shared memory. A deadline uses only `aborted`. */
const signal = {
  get aborted(): boolean {
    return Atomics.load(stop, 0) !== 0;
  },
} as AbortSignal;

parentPort?.on('message', (request: Request) => parentPort?.postMessage(serve(request)));

function serve({ base, shipment, forget, call, glossary, deadline }: Request): Reply {
  for (const id of forget) bases.delete(id);
  if (shipment) {
    const { glossary: ofBase, ...problem } = shipment;
    const constants = new Constants();
    constants.learn(ofBase);
    bases.set(base, { problem: { ...problem, constants } });
  }
  const held = bases.get(base) as Base;
  const { constants } = held.problem;
  // What a procedure has kept under a value's old code would not meet the new one.
  if (constants.learn(glossary)) held.procedure = undefined;
  held.procedure ??= openProcedure(held.problem);
  const result = run(held.procedure, held.problem, call, new Deadline(deadline, signal));
  return { result, literals: newLiterals(result, constants) };
}

function run(
  procedure: Procedure,
  problem: Problem,
  call: Call,
  deadline: Deadline,
): Reply['result'] {
  if (call.kind === 'plans') return findPlans(procedure, call.game, deadline);
  if (call.kind === 'finite') {
    return withFiniteClass({ problem, procedure }, counter, call.task, call.finite, deadline);
  }
  if (call.kind === 'certain') return procedure.certain(call.task, deadline);
  if (call.kind === 'possible') return procedure.possible(call.task, deadline);
  const { model, ...verdict } = procedure.satisfiable(call.task, deadline, !!call.describe);
  if (!model || !call.describe) return verdict;
  return { ...verdict, model: excerpt(model, call.describe, problem.constants) };
}

function newLiterals(result: Reply['result'], constants: Constants): Map<number, Literal> {
  if ('plans' in result) return new Map();
  const tables = 'rows' in result ? [result.rows, result.undecided] : result.model?.facts.values();
  const literals = new Map<number, Literal>();
  for (const table of tables ?? []) {
    for (const code of table?.data ?? []) {
      const literal = code >= FIRST_NEW_LITERAL && constants.literal(code);
      if (literal) literals.set(code, literal);
    }
  }
  return literals;
}
