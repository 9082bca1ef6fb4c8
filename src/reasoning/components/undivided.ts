import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { ALIAS, type Facts, filterForm, joinForms, predicatesOf } from '../search/coded.js';
import type {
  Decision,
  OpenProcedure,
  PossibleTask,
  Problem,
  Procedure,
  RowTask,
  Task,
} from '../search/problem.js';
import { relevantItems } from '../search/relevance.js';
import type { Found } from '../search/search.js';

/**
 * For a knowledge base that does not fall apart. One procedure holds the *core*, which is all that
 * bears on consistency, and keeps its model from one question to the next. Each question brings
 * along the other clauses and facts that bear on it.
 */
export class Undivided implements Procedure {
  private readonly core: ReadonlySet<object>;
  private readonly coreFacts: Facts;
  private readonly inner: Procedure;

  constructor(
    private readonly problem: Problem,
    open: OpenProcedure,
  ) {
    const { facts, semantics } = problem;
    this.core = relevantItems(problem.form, { ...semantics, facts, watched: [], free: [] });
    const form = filterForm(problem.form, (item) => this.core.has(item));
    const used = predicatesOf(form).add(ALIAS);
    this.coreFacts = new Map([...facts].filter(([key]) => used.has(key)));
    this.inner = open({ ...problem, form, facts: this.coreFacts });
  }

  satisfiable(task: Task, deadline: Deadline): Decision {
    return this.inner.satisfiable(this.equipped(task, [], []), deadline);
  }

  certain(task: RowTask, deadline: Deadline): Found {
    return this.inner.certain(this.equipped(task, [task.goal], []), deadline);
  }

  possible(task: PossibleTask, deadline: Deadline): Found {
    return this.inner.possible(this.equipped(task, [task.goal], [task.goal]), deadline);
  }

  private equipped<Asked extends Task>(
    task: Asked,
    watched: readonly Predicate[],
    free: readonly Predicate[],
  ): Asked {
    const { form, semantics } = this.problem;
    const facts = new Map([...task.facts, ...this.problem.facts]);
    const interest = { ...semantics, facts, watched, free };
    const items = relevantItems(joinForms(form, task.rules, task.query), interest);
    const missing = filterForm(form, (item) => items.has(item) && !this.core.has(item));
    const rules = joinForms(missing, task.rules);
    const used = new Set([...watched, ...predicatesOf(joinForms(rules, task.query))]);
    const unsent = [...facts].filter(([key]) => used.has(key) && !this.coreFacts.has(key));
    return { ...task, rules, facts: new Map(unsent) };
  }
}
