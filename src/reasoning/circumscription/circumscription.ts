import type { Deadline } from '../../logic/deadline.js';
import { ByComponents, SPLITTING, type Splitting } from '../components/by-components.js';
import { withUnitsAsFacts } from '../components/partition.js';
import { absorb, type Facts, inTime, isEmpty, joinForms, sooner } from '../search/coded.js';
import { Numbering } from '../search/local.js';
import type {
  CodedClause,
  Decision,
  OpenProcedure,
  PossibleTask,
  Problem,
  Procedure,
  RowTask,
  Task,
} from '../search/problem.js';
import type { Found } from '../search/search.js';
import {
  classical,
  classOf,
  hasStandardNames,
  type Module,
  modulesOf,
  openBounds,
} from './modules.js';
import { PATIENCE, type Patience, Refinement } from './refinement.js';
import { Stratifier } from './stratify.js';
import { tabulate } from './tabulate.js';

/** Tests turn the shortcuts on for small problems, or off. Answers do not depend on them. */
export interface Tuning {
  readonly splitting: Splitting;
  readonly patience: Patience;
  readonly stratify: boolean;
  readonly tabulate: boolean;
}

export const TUNING: Tuning = {
  splitting: SPLITTING,
  patience: PATIENCE,
  stratify: true,
  tabulate: true,
};

const LOOSE_NAMES =
  'Defaults are much harder where a blank node, or any name without "uniqueNames", may be any individual.';

/** Reasons over preferred models, by classical questions to `open`. */
export class Circumscription implements Procedure {
  /** For tasks that add nothing to the knowledge base. */
  private plain: Procedure | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly open: OpenProcedure,
    private readonly tuning = TUNING,
    /** Splitting has been tried on this problem, and did not make it smaller. */
    private readonly indivisible = false,
  ) {}

  satisfiable(task: Task, deadline: Deadline, wantModel?: boolean): Decision {
    const [problem, asked] = absorb(this.problem, task);
    if (!wantModel && isEmpty(task.query) && modulesOf(problem).every(isWellFounded)) {
      return this.split(classical(problem)).satisfiable(asked, deadline);
    }
    const [procedure, rest] = this.procedureFor(task, deadline);
    return procedure.satisfiable(rest, deadline, wantModel);
  }

  certain(task: RowTask, deadline: Deadline): Found {
    const [procedure, rest] = this.procedureFor(task, deadline);
    return this.advised(procedure.certain(rest, deadline));
  }

  possible(task: PossibleTask, deadline: Deadline): Found {
    const [procedure, rest] = this.procedureFor(task, deadline);
    return this.advised(procedure.possible(rest, deadline));
  }

  private advised(found: Found): Found {
    if (found.gaps.length === 0 || modulesOf(this.problem).every(hasStandardNames)) return found;
    return { ...found, gaps: [...new Set([...found.gaps, LOOSE_NAMES])] };
  }

  private procedureFor<Asked extends Task>(task: Asked, deadline: Deadline): [Procedure, Asked] {
    const testsTables = this.problem.form.clauses.some(({ body }) =>
      body.some(({ kind }) => kind === 'not'),
    );
    const isPlain = isEmpty(task.rules) && !testsTables;
    if (isPlain && this.plain) return [this.plain, task];
    const [whole, rest] = isPlain ? [this.problem, task] : absorb(this.problem, task);
    const problem = withUnitsAsFacts(whole);
    // If this takes too long, the other half of the time still yields what is classically certain.
    const share = sooner(deadline, deadline.remaining / 2);
    const stratifier = new Stratifier(task.tables, this.open, this.tuning.splitting, share);
    const stratified = this.tuning.stratify
      ? inTime(() => stratifier.stratify(problem, !this.maySplit(problem)))
      : problem;
    const tabulated = stratified && inTime(() => this.tabulated(stratified, task.tables, share));
    const procedure = this.refined(tabulated ?? stratified ?? problem, task.tables);
    if (isPlain && share.remaining > 0) this.plain = procedure;
    return [procedure, rest];
  }

  private tabulated(problem: Problem, tables: Facts, deadline: Deadline): Problem | undefined {
    if (!this.tuning.tabulate || modulesOf(problem).length === 0) return undefined;
    if (!this.maySplit(problem)) return undefined;
    const open: OpenProcedure = (piece) => new Circumscription(piece, this.open, this.tuning, true);
    return tabulate(problem, tables, open, deadline);
  }

  /** What is still minimised is halved, so that a few hard components do not slow all others. */
  private refined(problem: Problem, tables: Facts): Procedure {
    const modules = modulesOf(problem);
    if (modules.length === 0) return this.split(classical(problem));
    const { splitting, patience } = this.tuning;
    if (!this.maySplit(problem)) {
      return new Refinement(problem, tables, (inner) => this.split(inner), patience);
    }
    const open: OpenProcedure = (part) => {
      const indivisible = part.individuals.length >= problem.individuals.length;
      return new Circumscription(part, this.open, { ...this.tuning, tabulate: false }, indivisible);
    };
    return new ByComponents(problem, open, {
      ...splitting,
      batch: 'half',
      minimised: modules.flatMap(({ minimised }) => minimised),
      fixed: problem.semantics.fixed.map(classOf),
      preference: (part) => joinForms(...modulesOf(part).map((module) => module.problem.form)),
      least: 0,
    });
  }

  private maySplit(problem: Problem): boolean {
    // Preferred models multiply with the individuals, so even a few are worth splitting.
    const isLarge = 4 * problem.individuals.length >= this.tuning.splitting.least;
    return !this.indivisible && isLarge && modulesOf(problem).every(isLocal);
  }

  private split(problem: Problem): Procedure {
    return new ByComponents(problem, this.open, this.tuning.splitting);
  }
}

/**
 * Whether a model that can be improved can be improved within one component. A witness may be
 * anyone, so it ties all together. So do two unrelated priorities, as each of two components may
 * pay for the other's gain.
 */
function isLocal(module: Module): boolean {
  const { minimised, precedes } = module;
  const reachesAllThat = (a: string, b: string): boolean =>
    minimised.every((later) => !precedes(b, later) || precedes(a, later));
  return (
    hasStandardNames(module) &&
    openBounds(module.problem).length === 0 &&
    minimised.every((a) => minimised.every((b) => reachesAllThat(a, b) || reachesAllThat(b, a)))
  );
}

/**
 * Whether each model has a preferred one at or below it. That is so for universal sentences
 * (Lifschitz 1986), and where a few objects of each type can be the witnesses of all.
 */
function isWellFounded({ problem }: Module): boolean {
  const isLocalClause = (clause: CodedClause): boolean => {
    const variables = new Set([...clause.body, ...clause.head].flatMap(({ args }) => args));
    return (
      [...variables].filter((t) => t < 0).length < 2 || new Numbering().local(clause) !== undefined
    );
  };
  const { atMost, clauses } = problem.form;
  return openBounds(problem).length === 0 || (atMost.length === 0 && clauses.every(isLocalClause));
}
