import type { Deadline } from '../../logic/deadline.js';
import {
  asking,
  atom,
  clause,
  closing,
  distinctRows,
  type Facts,
  formOf,
  joinForms,
  sooner,
} from '../search/coded.js';
import {
  type CodedForm,
  type Decision,
  EMPTY_FORM,
  eachRow,
  type Model,
  type OpenProcedure,
  type PossibleTask,
  type Problem,
  type Procedure,
  type RowTask,
  type Task,
} from '../search/problem.js';
import type { Found } from '../search/search.js';
import { decided, Learner, MOST_UNNAMED, TOO_INTRICATE, Undecided } from './learner.js';
import { classical, modulesOf } from './modules.js';

/** How much is learnt before any question says which lemmas matter. */
export interface Patience {
  readonly lessons: number;
  readonly rounds: number;
}

export const PATIENCE: Patience = { lessons: 48, rounds: 5 };

/** A preferred model, and clauses that only preferred models satisfy, that one among them. */
interface Witness {
  readonly decision: Decision;
  readonly pin: CodedForm;
}

/**
 * Circumscription by counterexamples (after Janota, Grigore and Marques-Silva 2010). What follows
 * from the lemmas holds in all preferred models. A model counts as preferred once the lemmas are
 * complete, or when a search of its own finite domain has found none better.
 *
 * A task must have no rules, and the tables that the problem's own clauses test.
 */
export class Refinement implements Procedure {
  private readonly learners: readonly Learner[];
  private readonly inner: Procedure;

  constructor(
    problem: Problem,
    tables: Facts,
    open: OpenProcedure,
    private readonly patience = PATIENCE,
  ) {
    this.learners = modulesOf(problem).map((module) => new Learner(module, tables, open));
    const lists = new Map(this.learners.flatMap((learner) => [...learner.lists]));
    this.inner = open(closing(classical(problem), lists));
  }

  satisfiable(task: Task, deadline: Deadline, wantModel?: boolean): Decision {
    if (this.prepare(deadline))
      return this.inner.satisfiable(this.informed(task), deadline, wantModel);
    try {
      return this.witness(task, deadline)?.decision ?? { holds: false, gaps: [] };
    } catch (error) {
      return { holds: null, gaps: gapsOf(error) };
    }
  }

  certain(task: RowTask, deadline: Deadline): Found {
    const complete = this.prepare(deadline);
    const lower = this.inner.certain(this.informed(task), deadline);
    if (complete) return lower;
    const proved = [...eachRow(lower.rows)];
    const result = (rows: Iterable<number[]>): Found['rows'] =>
      distinctRows(lower.rows.arity, rows);
    const upper = ({ pin }: Witness): Map<string, number[]> =>
      bound(this.inner.certain(asking(this.informed(task), pin), deadline));
    let open: Map<string, number[]> | undefined;
    try {
      const any = this.witness(task, deadline);
      if (!any) return this.inner.certain(this.informed(task), deadline);
      open = upper(any);
      for (const row of proved) open.delete(row.join());
      for (const [key, row] of open) {
        const against = this.witness(
          asking(task, formOf([clause([atom(task.goal, ...row)])])),
          deadline,
        );
        open.delete(key);
        if (against) retain(open, upper(against));
        else proved.push(row);
      }
      return { rows: result(proved), gaps: [] };
    } catch (error) {
      return {
        rows: result(proved),
        gaps: gapsOf(error),
        undecided: open && result(open.values()),
      };
    }
  }

  possible(task: PossibleTask, deadline: Deadline): Found {
    const complete = this.prepare(deadline);
    const upper = this.inner.possible(this.informed(task), deadline);
    if (complete) return upper;
    const proved = task.known ? [...eachRow(task.known)] : [];
    const result = (rows: Iterable<number[]>): Found['rows'] =>
      distinctRows(upper.rows.arity, rows);
    let open: Map<string, number[]> | undefined;
    try {
      open = bound(upper);
      for (const row of proved) open.delete(row.join());
      for (const [key, row] of open) {
        const found = this.witness(
          asking(task, formOf([clause([], atom(task.goal, ...row))])),
          deadline,
        );
        open.delete(key);
        if (!found) continue;
        proved.push(row);
        const alike = this.inner.possible(asking(this.informed(task), found.pin), deadline);
        for (const other of eachRow(alike.rows)) if (open.delete(other.join())) proved.push(other);
      }
      return { rows: result(proved), gaps: [] };
    } catch (error) {
      return {
        rows: result(proved),
        gaps: gapsOf(error),
        undecided: open && result(open.values()),
      };
    }
  }

  /** Tries for complete lemmas, which make every question a classical one. */
  private prepare(deadline: Deadline): boolean {
    const { lessons, rounds } = this.patience;
    const share = sooner(deadline, deadline.remaining / 3);
    for (const learner of this.learners) {
      try {
        while (!learner.complete && learner.lessons < lessons && learner.round < rounds) {
          learner.advance(share);
        }
      } catch (error) {
        gapsOf(error);
      }
    }
    return this.learners.every(({ complete }) => complete);
  }

  private informed<Asked extends Task>(task: Asked): Asked {
    return asking(task, ...this.learners.map(({ lemmas }) => lemmas));
  }

  /** A preferred model that satisfies the task, if there is one. */
  private witness(task: Task, deadline: Deadline): Witness | undefined {
    for (let size = 0; size <= MOST_UNNAMED; ) {
      const decision = decided(this.inner.satisfiable(this.informed(task), deadline, true));
      if (!decision.model) return undefined;
      const open = this.learners.filter(({ complete }) => !complete);
      if (open.length === 0) return { decision, pin: EMPTY_FORM };
      const model = this.finite(task, decision.model, open[0], size, deadline);
      if (model) {
        const profiles = open.map(({ profiles }) => profiles.of(model));
        if (!open.every((learner, at) => learner.accepts(profiles[at], deadline))) continue;
        const pins = open.map((learner, at) => learner.profiles.exactly(profiles[at]));
        return { decision: { ...decision, model }, pin: joinForms(...pins) };
      }
      // The task may have infinite models only, and then complete lemmas are the one way on.
      for (const learner of open) {
        const { round } = learner;
        while (learner.round === round) learner.advance(deadline);
      }
      size++;
    }
    throw new Undecided([TOO_INTRICATE]);
  }

  /** A model with so many unnamed objects, or else the one at hand, if it is finite. */
  private finite(
    task: Task,
    found: Model,
    { profiles }: Learner,
    size: number,
    deadline: Deadline,
  ): Model | undefined {
    if (found.whole && profiles.of(found).unnamed.length <= size) return found;
    const bounded = asking(this.informed(task), profiles.domain(profiles.skolems(size)));
    const { model } = decided(this.inner.satisfiable(bounded, deadline, true));
    return model ?? (found.whole && size > 0 ? found : undefined);
  }
}

/** All the rows that a result leaves open. */
function bound({ rows, gaps, undecided }: Found): Map<string, number[]> {
  if (gaps.length > 0 && !undecided) throw new Undecided(gaps);
  const all = [...eachRow(rows), ...(undecided ? eachRow(undecided) : [])];
  return new Map(all.map((row) => [row.join(), row]));
}

function retain(rows: Map<string, number[]>, among: ReadonlyMap<string, number[]>): void {
  for (const key of rows.keys()) if (!among.has(key)) rows.delete(key);
}

function gapsOf(error: unknown): readonly string[] {
  if (error instanceof Undecided) return error.gaps;
  throw error;
}
