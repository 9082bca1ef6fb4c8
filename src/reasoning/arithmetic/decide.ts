import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { withUnitsAsFacts } from '../components/partition.js';
import { type Bound, OBJECT } from '../normal/clauses.js';
import { memoise, pushTo } from '../normal/graph.js';
import {
  ALIAS,
  atom,
  clause,
  distinctRows,
  type Facts,
  filterForm,
  formOf,
  joinFacts,
  joinForms,
  newNames,
  predicatesOf,
  same,
  X,
} from '../search/coded.js';
import {
  type Decision,
  EMPTY_TASK,
  type Model,
  type OpenProcedure,
  type Problem,
  type Task,
} from '../search/problem.js';
import { relevantItems } from '../search/relevance.js';
import type { IntegerSolver } from '../solvers/linear.js';
import { CensusProgram } from './census.js';
import { realise, type Structure } from './realise.js';
import { Relaxation } from './relaxation.js';
import { TooManyKinds } from './theory.js';

/** Clause learning checks bounds up to this number with ease. */
export const SMALL_COUNT = 3;

/**
 * Decides by counting whether a problem has a model. "No" is proved on a relaxation. "Yes" needs a
 * structure built from the numbers, which `open` then has to complete to a model of every clause.
 */
export class Counter {
  constructor(
    private readonly open: OpenProcedure,
    private readonly solver: IntegerSolver,
  ) {}

  /**
   * The task must have no rules and no facts. Undefined if counting does not settle it.
   * With `finite`, "no" means that no model has those classes finite.
   */
  decide(
    problem: Problem,
    task: Task,
    deadline: Deadline,
    finite: readonly Predicate[] = [],
  ): Decision | undefined {
    if (!problem.semantics.uniqueNames || problem.facts.get(ALIAS)?.size) return undefined;
    try {
      const relaxation = new Relaxation(constraining(problem, task, finite));
      const limited = finite.map((key) => relaxation.numbering.of(key));
      let refuted = true;
      for (const theory of relaxation.theories) {
        const program = new CensusProgram(
          { ...theory, measured: limited, finite: limited },
          this.solver,
          deadline,
        );
        const census = program.solve();
        if (census === 'infeasible') continue;
        refuted = false;
        const structure = census === 'unknown' ? undefined : realise(program.catalogue, census);
        const model = structure && this.complete(problem, task, relaxation, structure, deadline);
        if (model) return { holds: true, gaps: [], model };
      }
      return refuted ? { holds: false, gaps: [] } : undefined;
    } catch (error) {
      if (error instanceof TooManyKinds) return undefined;
      throw error;
    }
  }

  private complete(
    problem: Problem,
    task: Task,
    relaxation: Relaxation,
    structure: Structure,
    deadline: Deadline,
  ): Model | undefined {
    const { constants, semantics } = problem;
    const unused = relaxation.members.map((names) => [...names]);
    // New objects get names, which keeps them apart. A guard can only ask more of a name.
    const made = newNames(problem, structure.objects.filter((k) => k.group === undefined).length);
    const spare = [...made];
    const codes = structure.objects.map(
      ({ group }) => (group === undefined ? spare : unused[group]).pop() as number,
    );
    const whole = joinForms(problem.form, task.query);
    const built = factsOf(structure, codes, relaxation, predicatesOf(whole));
    const pins = [...relaxation.skolems].map(([skolem, marker]) => {
      const object = structure.objects.findIndex(({ classes }) => classes.has(marker));
      return clause([], same(skolem, codes[object]));
    });

    // The structure meets its bounds, and goes on doing so while what they read stays as it is.
    const allNames = problem.individuals.every((code) => constants.sortOf(code) === 'name');
    const isLarge = ({ data, count }: Bound): boolean => allNames && !data && count > SMALL_COUNT;
    const isMet = (bound: Bound): boolean => isLarge(bound) && relaxation.bounds.has(bound);
    const frozen = [
      ...whole.atLeast.filter(isMet).map(({ when }) => when),
      ...whole.atMost.filter(isMet).flatMap((b) => [b.when, b.edge.predicate, b.filler]),
    ].filter((key) => key !== OBJECT);
    const domain = whole.atLeast.some((b) => isMet(b) && b.when === OBJECT) ? [codes] : [];
    const form = filterForm(whole, (item) => 'body' in item || !isMet(item));
    const closure = domain.map((all) => clause([atom(OBJECT, X)], ...all.map((c) => same(X, c))));
    const { model } = this.open({
      ...problem,
      form,
      facts: joinFacts(problem.facts, built),
      individuals: Int32Array.from(new Set([...problem.individuals, ...codes])),
      semantics: { ...semantics, closed: [...new Set([...semantics.closed, ...frozen])] },
    }).satisfiable(
      { ...EMPTY_TASK, tables: task.tables, query: formOf([...pins, ...closure]) },
      deadline,
      true,
    );
    const skolemFor = memoise((_code: number) => constants.freshSkolem());
    const isMade = new Set(made);
    return model && recoded(model, (code) => (isMade.has(code) ? skolemFor(code) : code));
  }
}

/** The problem with the query's clauses, less whatever cannot lead to a contradiction. */
function constraining(problem: Problem, { query }: Task, watched: readonly Predicate[]): Problem {
  const whole = withUnitsAsFacts({ ...problem, form: joinForms(problem.form, query) });
  const interest = { ...whole.semantics, facts: whole.facts, watched, free: [] };
  const items = relevantItems(whole.form, interest);
  const form = filterForm(whole.form, (item) => items.has(item));
  const used = predicatesOf(form);
  return { ...whole, form, facts: new Map([...whole.facts].filter(([key]) => used.has(key))) };
}

function factsOf(
  { objects, edges }: Structure,
  codes: readonly number[],
  { numbering }: Relaxation,
  wanted: ReadonlySet<Predicate>,
): Facts {
  const rows = new Map<Predicate, number[][]>();
  for (const [object, { classes }] of objects.entries()) {
    for (const name of classes) pushTo(rows, numbering.predicates[name], [codes[object]]);
  }
  for (const { from, to, link } of edges) {
    for (const role of link.roles) {
      const ends = role & 1 ? [codes[to], codes[from]] : [codes[from], codes[to]];
      pushTo(rows, numbering.predicates[role >> 1], ends);
    }
  }
  const kept = [...rows].filter(([key]) => key !== OBJECT && wanted.has(key));
  return new Map(kept.map(([key, list]) => [key, distinctRows(list[0].length, list)]));
}

function recoded({ objects, aliases, facts, whole }: Model, map: (code: number) => number): Model {
  return {
    objects: objects.map(map),
    aliases: new Map([...aliases].map(([code, object]) => [code, map(object)])),
    facts: new Map([...facts].map(([key, rows]) => [key, { ...rows, data: rows.data.map(map) }])),
    whole,
  };
}
