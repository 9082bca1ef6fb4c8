import { parentPort, workerData } from 'node:worker_threads';
import { Deadline } from '../../logic/deadline.js';
import type { Literal } from '../../logic/terms.js';
import { Constants, FIRST_NEW_LITERAL } from './constants.js';
import { excerpt } from './excerpt.js';
import type { Decision, Procedure } from './problem.js';
import { openProcedure } from './procedure.js';
import type { Call, Reply, Request, WorkerData } from './protocol.js';
import type { Found } from './search.js';

interface Base {
  readonly constants: Constants;
  readonly procedure: Procedure;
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
    bases.set(base, { constants, procedure: openProcedure({ ...problem, constants }) });
  }
  const { constants, procedure } = bases.get(base) as Base;
  constants.learn(glossary);
  const result = run(procedure, constants, call, new Deadline(deadline, signal));
  return { result, literals: newLiterals(result, constants) };
}

function run(
  procedure: Procedure,
  constants: Constants,
  call: Call,
  deadline: Deadline,
): Decision | Found {
  if (call.kind === 'certain') return procedure.certain(call.task, deadline);
  if (call.kind === 'possible') return procedure.possible(call.task, deadline);
  const { model, ...verdict } = procedure.satisfiable(call.task, deadline, !!call.describe);
  if (!model || !call.describe) return verdict;
  return { ...verdict, model: excerpt(model, call.describe, constants) };
}

function newLiterals(result: Decision | Found, constants: Constants): Map<number, Literal> {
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
