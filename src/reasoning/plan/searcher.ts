import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import type { Snapshot } from '../../store/store.js';
import { effectsOf, negatedIn } from '../horn/influence.js';
import { type Clause, NO_CLAUSES, type NormalForm } from '../normal/clauses.js';
import type { Outcome } from '../reasoner.js';
import type { Compiled } from '../rules/compile.js';
import { withoutWalks } from '../rules/walks.js';
import { openSearch } from '../search/open-search.js';
import type { Question, Rows, Search } from '../search/search.js';
import type { Evaluator } from './evaluator.js';
import type { Plan } from './plan.js';
import { union } from './rows.js';

/** Rows that are proved, and with gaps the only others that there may be, if that is known. */
export type Bounded = Outcome<Rows> & { readonly undecided?: Rows };

/** A question that is ready to be put. With gaps, some rules had to be weakened or left out. */
export interface Posed {
  readonly search: Search;
  /** The clauses that the search was opened with, and those with `not`. */
  readonly stored: NormalForm;
  readonly question: Question;
  readonly gaps: readonly string[];
}

const spelledOut = new WeakMap<Compiled, NormalForm>();

function clausesOf(compiled: Compiled, scope: string): NormalForm {
  const form = spelledOut.get(compiled) ?? withoutWalks(compiled.form, scope);
  spelledOut.set(compiled, form);
  return form;
}

/** Finds certain rows in the cheapest tier that is complete for them. */
export class Searcher {
  private readonly searches = new Map<Compiled, Search>();
  private readonly results = new WeakMap<Plan, Map<Predicate, Bounded>>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly evaluator: Evaluator,
  ) {}

  async certain(
    plan: Plan,
    goal: Predicate,
    deadline: Deadline,
    given?: Int32Array,
    posed?: Posed,
  ): Promise<Bounded> {
    const results = this.results.get(plan) ?? new Map<Predicate, Bounded>();
    const earlier = results.get(goal);
    if (earlier) return earlier;
    const lower = plan.horn.isSound(goal)
      ? await this.evaluator.rows(plan, goal, deadline, given)
      : undefined;
    if (lower && (lower.gaps.length > 0 || !plan.horn.isDoubtful(goal))) return lower;
    const { search, question, gaps } = posed ?? (await this.pose(plan, deadline));
    const found = await search.certain({ ...question, goal, known: lower?.value, given }, deadline);
    const result: Bounded = {
      value: found.rows,
      gaps: [...gaps, ...found.gaps],
      tier: 'search',
      undecided: gaps.length === 0 ? found.undecided : undefined,
    };
    if (!given && result.gaps.length === 0) this.results.set(plan, results.set(goal, result));
    return result;
  }

  /**
   * Settles what `not` tests, stratum by stratum. An undecided row counts as if it were certain,
   * so that `not` holds only where a countermodel is known.
   */
  async pose(plan: Plan, deadline: Deadline): Promise<Posed> {
    const { base, own } = plan.forSearch;
    const [stored, query] = [clausesOf(base, 'w'), clausesOf(own, 'v')];
    const search = this.searchFor(base, stored, plan);
    const tables = new Map<Predicate, Rows>();
    const gaps: string[] = [];
    const isReady = (clause: Clause): boolean => negatedIn(clause).every((key) => tables.has(key));
    const defaults = stored.clauses.filter(hasNot);
    const current = (): Posed => ({
      search,
      stored,
      gaps: [...gaps],
      question: {
        rules: { ...NO_CLAUSES, clauses: defaults.filter(isReady) },
        query: { ...query, clauses: query.clauses.filter(isReady) },
        tables: new Map(tables),
      },
    });
    const waiting = [...defaults, ...query.clauses.filter(hasNot)];
    const pending = new Set(waiting.flatMap(negatedIn));
    while (pending.size > 0) {
      const later = waiting.filter((clause) => negatedIn(clause).some((key) => pending.has(key)));
      const unsettled = plan.horn.influence.from(later.flatMap(effectsOf));
      const key = [...pending].find((each) => !unsettled.has(each)) ?? [...pending][0];
      const rows = await this.certain(plan, key, deadline, undefined, current());
      pending.delete(key);
      gaps.push(...rows.gaps);
      if (rows.gaps.length === 0) tables.set(key, rows.value);
      else if (rows.undecided) tables.set(key, union(rows.value, rows.undecided));
    }
    return current();
  }

  private searchFor(base: Compiled, stored: NormalForm, { program }: Plan): Search {
    let search = this.searches.get(base);
    if (!search) {
      const form = { ...stored, clauses: stored.clauses.filter((clause) => !hasNot(clause)) };
      search = openSearch({ form, semantics: program.semantics, snapshot: this.snapshot });
      this.searches.set(base, search);
    }
    return search;
  }
}

function hasNot(clause: Clause): boolean {
  return negatedIn(clause).length > 0;
}
