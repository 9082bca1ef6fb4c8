import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { ByComponents, type Splitting } from '../components/by-components.js';
import { Partition } from '../components/partition.js';
import { type Type, Types } from '../components/types.js';
import { OBJECT } from '../normal/clauses.js';
import {
  ALIAS,
  atom,
  clause,
  closing,
  dependenciesOf,
  type Facts,
  formOf,
  freshPredicate,
  individualsIn,
  joinFacts,
  newNames,
  same,
  unaryRows,
  X,
} from '../search/coded.js';
import {
  type CodedClause,
  EMPTY_TASK,
  type OpenProcedure,
  type Problem,
  type Task,
} from '../search/problem.js';
import {
  classical,
  classOf,
  hasStandardNames,
  ignoresNewObjects,
  type Module,
  modulesOf,
  openBounds,
} from './modules.js';

/** The most unnamed objects that the smallest models may need. */
const MOST_NEEDED = 4;
/** How many names of each type, and in all, are tried as witnesses. */
const [STAND_INS, MOST_STAND_INS] = [3, 60];

/**
 * Closes the minimised classes that have one extension in all preferred models. That is so if their
 * certain members extend to a model on every domain that has any model: it is then better than each
 * model with more. A class that comes before all others of its module can be closed alone.
 */
export class Stratifier {
  private readonly task: Task;

  constructor(
    tables: Facts,
    private readonly open: OpenProcedure,
    private readonly splitting: Splitting,
    private readonly deadline: Deadline,
  ) {
    this.task = { ...EMPTY_TASK, tables };
  }

  /** A problem with the same preferred models, and as few minimised classes as can be shown. */
  stratify(start: Problem, thorough: boolean): Problem {
    let problem = start;
    const tried = new Set<string>();
    for (let progress = true; progress; ) {
      progress = false;
      for (const module of modulesOf(problem)) {
        if (module.fixed.length > 0 || !hasStandardNames(module)) continue;
        for (const classes of stagesOf(module)) {
          const attempt = `${module.minimised} ${classes}`;
          const least = tried.has(attempt) ? undefined : this.least(module, classes, thorough);
          tried.add(attempt);
          if (!least) continue;
          problem = closing(problem, least);
          progress = true;
          break;
        }
      }
    }
    const { closed, minimize } = problem.semantics;
    return minimize.every((iri) => closed.includes(classOf(iri))) ? classical(problem) : problem;
  }

  /** Lower bounds come cheapest first: Horn clauses, cases on one individual, and then all cases. */
  private least(
    { problem }: Module,
    classes: readonly Predicate[],
    thorough: boolean,
  ): Facts | undefined {
    let known = problem;
    let size = -1;
    for (const effort of ['horn', 'rough', ...(thorough ? ['exact'] : [])]) {
      if (effort !== 'horn') known = this.withCertain(known, classes, effort === 'rough');
      const types = new Types(known, known.form.clauses, this.deadline);
      const members = new Map(classes.map((key) => [key, unaryRows(types.membersOf(key))]));
      const total = [...members.values()].reduce((sum, rows) => sum + rows.size, 0);
      if (total > size && this.fitsEveryDomain(problem, members, types)) return members;
      size = total;
    }
    return undefined;
  }

  private withCertain(problem: Problem, classes: readonly Predicate[], roughly: boolean): Problem {
    const procedure = new ByComponents(problem, this.open, { ...this.splitting, roughly });
    const found = classes.map((goal) => {
      const { rows } = procedure.certain({ ...this.task, goal }, this.deadline);
      return [goal, rows] as const;
    });
    return { ...problem, facts: joinFacts(problem.facts, new Map(found)) };
  }

  /** Finds a model on the smallest domain, with room for any number of further objects. */
  private fitsEveryDomain(problem: Problem, members: Facts, types: Types): boolean {
    const closed = closing(problem, members);
    const fits = (candidate: Problem): boolean => {
      const spare = newNames(candidate, ignoresNewObjects(problem.form) ? 0 : 1);
      const padded = withNames(candidate, spare);
      return this.satisfiable(padded) === true && spare.every((code) => this.canCopy(padded, code));
    };
    if (openBounds(closed).length === 0) return fits(closed);
    const byType = types.samples(STAND_INS);
    const standIns = [...byType.values()].flat();
    const names = [...standIns.slice(0, MOST_STAND_INS), ...landmarksOf(problem)];
    let count = 0;
    while (count < MOST_NEEDED && !this.mayDoWith(count, problem, types, byType)) count++;
    const [pool, unnamed] = [freshPredicate(1), newNames(closed, count)];
    const limited = withWitnessesIn(withNames(closed, unnamed), pool);
    const rows = unaryRows([...new Set([...names, ...unnamed])]);
    return fits(closing(limited, new Map([[pool, rows]])));
  }

  /**
   * False only if every model has more unnamed objects than this. It asks of one name of each type
   * that its witnesses be those few, or have all the classes of some name.
   */
  private mayDoWith(
    count: number,
    problem: Problem,
    types: Types,
    byType: Map<Type, number[]>,
  ): boolean {
    const { constants, semantics } = problem;
    const [pool, facts] = [freshPredicate(1), new Map<Predicate, number[]>()];
    const clauses: CodedClause[] = [];
    const choices = [...byType].map(([type, [code]]) => {
      const like = atom(freshPredicate(1), X);
      for (const key of types.predicatesOf(type)) {
        clauses.push(clause([like], atom(key, X)));
        facts.set(key, [...(facts.get(key) ?? []), code]);
      }
      return like;
    });
    const few = Array.from({ length: count }, () => same(X, constants.freshSkolem()));
    const { form } = withWitnessesIn(problem, pool);
    const sample = [...byType.values()].map(([code]) => code);
    const relaxed: Problem = {
      ...problem,
      form: { ...form, clauses: [...form.clauses, ...clauses] },
      individuals: Int32Array.from(new Set([...sample, ...individualsIn(form, problem)])),
      facts: new Map([...facts].map(([key, codes]) => [key, unaryRows(codes)])),
      // With facts left out, closure and unique names could prove too much.
      semantics: { ...semantics, closed: [], uniqueNames: !problem.facts.get(ALIAS)?.size },
    };
    const query = formOf([clause([atom(pool, X)], ...choices, ...few)]);
    return this.open(relaxed).satisfiable({ ...this.task, query }, this.deadline).holds !== false;
  }

  private satisfiable(problem: Problem): boolean | null {
    const procedure = new ByComponents(problem, this.open, this.splitting);
    return procedure.satisfiable(this.task, this.deadline).holds;
  }

  private canCopy(problem: Problem, code: number): boolean {
    return !new Partition(problem, this.task, {}, this.deadline).hubs.has(code);
  }
}

/** The sets of classes that can be closed with no regard to the others. */
function stagesOf({ minimised, precedes }: Module): (readonly Predicate[])[] {
  const first = minimised.filter((key) => !minimised.some((other) => precedes(other, key)));
  const rest = minimised.filter((key) => !first.includes(key));
  const leads =
    rest.length > 0 && first.every((key) => rest.every((later) => precedes(key, later)));
  return leads ? [minimised, first] : [minimised];
}

/** The names that a witness may have to be. */
function landmarksOf(problem: Problem): number[] {
  const { form, facts, semantics } = problem;
  const written = dependenciesOf(form).flatMap(({ writes }) => writes);
  const lists = semantics.closed.filter((key) => written.includes(key));
  const listed = lists.flatMap((key) => [...(facts.get(key)?.data ?? [])]);
  const few = listed.length > MOST_STAND_INS * 10 ? [] : listed;
  return [...individualsIn(form, problem), ...few].filter(
    (c) => problem.constants.sortOf(c) === 'name',
  );
}

function withNames(problem: Problem, codes: readonly number[]): Problem {
  if (codes.length === 0) return problem;
  return { ...problem, individuals: Int32Array.from([...problem.individuals, ...codes]) };
}

/** Makes each witness that could be unnamed a member of the pool. */
function withWitnessesIn(problem: Problem, pool: Predicate): Problem {
  const open = new Set(openBounds(problem));
  const clauses = [...problem.form.clauses];
  const atLeast = problem.form.atLeast.map((bound) => {
    if (!open.has(bound)) return bound;
    const filler = freshPredicate(1);
    for (const key of [pool, bound.filler]) {
      if (key !== OBJECT) clauses.push(clause([atom(filler, X)], atom(key, X)));
    }
    return { ...bound, filler };
  });
  return { ...problem, form: { ...problem.form, clauses, atLeast } };
}
