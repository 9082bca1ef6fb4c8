import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { partsOf } from '../../logic/facts.js';
import {
  type Decision,
  OUT_OF_TIME,
  type PossibleTask,
  type Problem,
  type Procedure,
  type RowTask,
  rowsOf,
  type Task,
} from '../search/problem.js';
import type { Found } from '../search/search.js';
import { AnyModel } from './any-model.js';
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
import { ALL_STRATEGIES, type Objective, Rounds, type Strategy } from './rounds.js';

/**
 * A hypertableau (Motik, Shearer and Horrocks 2009) whose choices a SAT solver makes.
 * docs/search.md gives the procedure and why it is exact.
 */
export function openTableau(problem: Problem, strategies = ALL_STRATEGIES): Procedure {
  return new Tableau(problem, strategies);
}

/** An objective that can say what it has, given why the search stopped early if it did. */
type Aim<Result> = Objective & { result(gap: string | undefined): Result };

class Tableau implements Procedure {
  private started: Chase | undefined;
  /** After the base's sure consequences. */
  private sure: Mark | undefined;
  /** After a model of the base, while the chase still has it. A question first tries to extend it. */
  private model: Mark | undefined;
  /** The atoms of the base's model, from which it is quickly built again. */
  private hints = new Uint8Array(0);
  private seeksModel = true;

  constructor(
    private readonly problem: Problem,
    /** The one that found the base's model comes first. */
    private strategies: readonly Strategy[],
  ) {}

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
    chase.budget.deadline = deadline;
    if (!aboutBase) this.restoreModel(chase);
    const replayer = new Replayer(chase, this.hints);
    const program = compileTask(chase.atoms, this.problem, task, constants);
    const aim = aimFor(chase, replayer);
    return this.search(chase, replayer, program, aim, aboutBase);
  }

  /** A deadline may interrupt it, and the next call goes on from there. */
  private load(deadline: Deadline): void {
    if (this.sure) return;
    deadline.check();
    if (!this.started) {
      this.started = new Chase(new Atoms(this.problem));
      const { root, named } = this.started.atoms.relations;
      // Most questions read these, and would each have to label every node.
      for (const guard of [root, named])
        guard.isStanding = this.problem.individuals.length >= CROWD;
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
  private restoreModel(chase: Chase): void {
    if (this.model || !this.seeksModel || chase.graph.trail.length < SMALL_BASE) return;
    chase.budget.limit = chase.budget.spent + STEPS_FOR_AN_ATOM * chase.graph.trail.length;
    const replayer = new Replayer(chase, this.hints);
    this.search(chase, replayer, NO_PROGRAM, new AnyModel(), true);
    chase.budget.limit = Number.POSITIVE_INFINITY;
    this.seeksModel = this.model !== undefined || chase.budget.deadline.remaining === 0;
  }

  private search<Result>(
    chase: Chase,
    replayer: Replayer,
    program: Program,
    aim: Aim<Result>,
    aboutBase: boolean,
  ): Result {
    const sure = this.sure as Mark;
    let start: Mark | undefined;
    const rewind = (): void => {
      chase.undo(start ?? sure);
      this.model = undefined;
      start ??= begin(chase, program);
    };
    const idle = chase.oracle;
    const rounds = new Rounds(chase, replayer, aim, rewind, this.strategies);
    let winner: Strategy | undefined;
    chase.budget.allowGrowth();
    try {
      const gap = gapOf(() => {
        // What the question's first steps teach is taught again if it matters.
        chase.oracle = new Oracle(chase.graph);
        if (this.model) begin(chase, program);
        else rewind();
        winner = rounds.run();
      });
      return aim.result(gap);
    } finally {
      rounds.dispose();
      chase.oracle = idle;
      chase.shunned = undefined;
      if (aboutBase && winner && aim instanceof AnyModel && aim.holds)
        this.keepModel(chase, winner);
      else {
        chase.undo(this.model ?? sure);
        chase.atoms.forget();
      }
    }
  }

  private keepModel(chase: Chase, winner: Strategy): void {
    this.strategies = [...new Set([winner, ...this.strategies])];
    chase.atoms.seal();
    this.model = chase.mark();
    this.hints = new Uint8Array(chase.atoms.table.size);
    for (const atom of chase.graph.trail) this.hints[atom] = 1;
  }
}

/** With fewer sure atoms than this, a model of the base saves too little to be sought. */
const SMALL_BASE = 2000;
const STEPS_FOR_AN_ATOM = 100;
const CROWD = 1000;

const NO_PROGRAM: Program = {
  rules: [],
  atLeast: [],
  atMost: [],
  facts: new Map(),
  closed: new Map(),
  constants: [],
};

/** Installs a question. The end of a turn does not cut this short: the next would only redo it. */
function begin(chase: Chase, program: Program): Mark {
  const { budget } = chase;
  const { limit } = budget;
  budget.limit = Number.POSITIVE_INFINITY;
  install(chase, program);
  chase.propagate();
  budget.limit = limit;
  return chase.mark();
}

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
