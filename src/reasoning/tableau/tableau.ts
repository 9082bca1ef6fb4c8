import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { partsOf } from '../../logic/facts.js';
import {
  type Decision,
  type Model,
  OUT_OF_TIME,
  type PossibleTask,
  type Problem,
  type Procedure,
  type RowTask,
  rowsOf,
  type Task,
} from '../search/problem.js';
import type { Found } from '../search/search.js';
import { Atoms } from './atoms.js';
import { GaveUp } from './budget.js';
import { CertainRows } from './certain.js';
import { Chase, type Mark } from './chase.js';
import { compileBase, compileTask } from './compile.js';
import { addSureWitnesses } from './counting.js';
import { install } from './install.js';
import { Oracle } from './oracle.js';
import { PossibleRows } from './possible.js';
import type { Program } from './program.js';
import { readModel } from './read-model.js';
import { Replayer } from './replay.js';
import { type Objective, Rounds } from './rounds.js';

/**
 * A hypertableau (Motik, Shearer and Horrocks 2009) whose choices a SAT solver makes.
 * docs/search.md gives the procedure and why it is exact.
 */
export function openTableau(problem: Problem): Procedure {
  return new Tableau(problem);
}

/** An objective that can say what it has, given why the search stopped early if it did. */
type Aim<Result> = Objective & { result(gap: string | undefined): Result };

class AnyModel implements Aim<Decision> {
  done = false;
  private holds = false;
  private model: Model | undefined;

  constructor(private readonly read?: (whole: boolean) => Model) {}

  wishes(): undefined {}

  impossible(): void {
    this.done = true;
  }

  accept(whole: boolean): boolean {
    this.model = this.read?.(whole);
    this.done = true;
    this.holds = true;
    return true;
  }

  result(gap: string | undefined): Decision {
    if (!this.done) return { holds: null, gaps: [gap ?? OUT_OF_TIME] };
    return { holds: this.holds, gaps: [], ...(this.model && { model: this.model }) };
  }
}

class Tableau implements Procedure {
  private started: Chase | undefined;
  /** After the base's sure consequences. */
  private sure: Mark | undefined;
  /** After a model of the base, while the chase still has it. A question first tries to extend it. */
  private model: Mark | undefined;
  /** The atoms of the base's model, from which it is quickly built again. */
  private hints = new Uint8Array(0);
  private seeksModel = true;

  constructor(private readonly problem: Problem) {}

  satisfiable(task: Task, deadline: Deadline, wantModel = false): Decision {
    const aim = (chase: Chase, { values }: Replayer): AnyModel =>
      new AnyModel(
        wantModel ? (whole) => readModel(chase.graph, values.assign(), whole) : undefined,
      );
    return this.answer(task, [], deadline, aim, (gap) => ({ holds: null, gaps: [gap] }));
  }

  certain(task: RowTask, deadline: Deadline): Found {
    const aim = (chase: Chase): CertainRows => new CertainRows(chase, task);
    return this.answer(task, [], deadline, aim, (gap) => onlyKnown(task, gap));
  }

  possible(task: PossibleTask, deadline: Deadline): Found {
    const aim = (chase: Chase): PossibleRows => new PossibleRows(chase, task);
    return this.answer(task, task.columns, deadline, aim, (gap) => onlyKnown(task, gap));
  }

  private answer<Result>(
    task: Task,
    constants: readonly Int32Array[],
    deadline: Deadline,
    aimFor: (chase: Chase, replayer: Replayer) => Aim<Result>,
    unstarted: (gap: string) => Result,
  ): Result {
    const gap = gapOf(() => this.load(deadline));
    if (gap !== undefined) return unstarted(gap);
    const chase = this.started as Chase;
    const aboutBase = isEmpty(task) && !('goal' in task);
    if (!aboutBase) this.restoreModel(chase, deadline);
    const replayer = new Replayer(chase, this.hints);
    const program = compileTask(chase.atoms, this.problem, task, constants);
    const aim = aimFor(chase, replayer);
    return this.search(chase, replayer, program, aim, deadline, aboutBase);
  }

  /** A deadline may interrupt it, and the next call goes on from there. */
  private load(deadline: Deadline): void {
    if (this.sure) return;
    deadline.check();
    if (!this.started) {
      this.started = new Chase(new Atoms(this.problem));
      install(this.started, compileBase(this.started.atoms, this.problem));
      this.started.budget.allowGrowth();
    }
    const chase = this.started;
    chase.budget.deadline = deadline;
    addSureWitnesses(chase);
    chase.atoms.seal();
    this.sure = chase.mark();
  }

  /** A base whose model is hard to find must not hold up a question that needs none. */
  private restoreModel(chase: Chase, deadline: Deadline): void {
    if (this.model || !this.seeksModel || chase.graph.trail.length < SMALL_BASE) return;
    chase.budget.limit = chase.budget.spent + STEPS_FOR_AN_ATOM * chase.graph.trail.length;
    const replayer = new Replayer(chase, this.hints);
    this.search(chase, replayer, NO_PROGRAM, new AnyModel(), deadline, true);
    chase.budget.limit = Number.POSITIVE_INFINITY;
    this.seeksModel = this.model !== undefined || deadline.remaining === 0;
  }

  private search<Result>(
    chase: Chase,
    replayer: Replayer,
    program: Program,
    aim: Aim<Result>,
    deadline: Deadline,
    aboutBase: boolean,
  ): Result {
    const { budget, atoms } = chase;
    const sure = this.sure as Mark;
    chase.oracle = new Oracle(chase.graph);
    budget.allowGrowth();
    budget.deadline = deadline;
    // The end of a turn does not cut this short, as the next turn would only start it again.
    const begin = (): Mark => {
      const { limit } = budget;
      budget.limit = Number.POSITIVE_INFINITY;
      install(chase, program);
      chase.propagate();
      budget.limit = limit;
      return chase.mark();
    };
    let start: Mark | undefined;
    const rewind = (): void => {
      chase.undo(start ?? sure);
      this.model = undefined;
      start ??= begin();
    };
    let gap: string | undefined = OUT_OF_TIME;
    let keeps = false;
    try {
      gap = gapOf(() => {
        if (this.model) begin();
        else rewind();
        new Rounds(chase, replayer, aim, rewind).run();
      });
      const result = aim.result(gap);
      keeps = aboutBase && (result as Decision).holds === true;
      return result;
    } finally {
      chase.oracle.dispose();
      chase.oracle = new Oracle(chase.graph);
      chase.shunned = undefined;
      if (keeps) this.keepModel(chase);
      else {
        chase.undo(this.model ?? sure);
        atoms.forget();
      }
    }
  }

  private keepModel(chase: Chase): void {
    chase.atoms.seal();
    this.model = chase.mark();
    this.hints = new Uint8Array(chase.atoms.table.size);
    for (const atom of chase.graph.trail) this.hints[atom] = 1;
  }
}

/** With fewer sure atoms than this, a model of the base saves too little to be sought. */
const SMALL_BASE = 2000;
const STEPS_FOR_AN_ATOM = 100;

const NO_PROGRAM: Program = {
  rules: [],
  atLeast: [],
  atMost: [],
  facts: new Map(),
  closed: new Map(),
  constants: [],
};

function isEmpty({ rules, query, facts }: Task): boolean {
  const parts = [rules, query].flatMap((form) => [form.clauses, form.atLeast, form.atMost]);
  return facts.size === 0 && parts.every((part) => part.length === 0);
}

/** Why the work stopped early, if it did. */
function gapOf(work: () => void): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof OutOfTime) return OUT_OF_TIME;
    if (error instanceof GaveUp) return error.message;
    throw error;
  }
}

function onlyKnown({ known, goal }: RowTask, gap: string): Found {
  return { rows: known ?? rowsOf(partsOf(goal).arity, []), gaps: [gap] };
}
