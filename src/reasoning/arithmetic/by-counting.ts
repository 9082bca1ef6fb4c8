import type { Deadline } from '../../logic/deadline.js';
import {
  absorb,
  asking,
  atom,
  clause,
  distinctRows,
  formOf,
  inTime,
  sooner,
} from '../search/coded.js';
import {
  type CodedClause,
  type Decision,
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
import type { IntegerSolver } from '../solvers/linear.js';
import { Counter, SMALL_COUNT } from './decide.js';
import { orbitsOf } from './symmetry.js';

/** How long clause learning has to itself: so many milliseconds, and one for so many facts. */
const [HEAD_START, FACTS_PER_MILLISECOND] = [150, 10];
const MOST_CANDIDATES = 1_000_000;
/** Arithmetic is not tried on further rows once it has failed on so many in a row. */
const MOST_FAILURES = 3;

/**
 * Clause learning needs exponential time to see that pigeons outnumber holes (Haken 1985). Where it
 * is slow on a problem that counts, arithmetic has a turn, and then it has the rest of the time.
 */
export class ByCounting implements Procedure {
  private readonly inner: Procedure;
  private readonly counter: Counter;

  /** `eager` gives arithmetic the first turn. */
  constructor(
    private readonly problem: Problem,
    open: OpenProcedure,
    solver: IntegerSolver,
    private readonly eager = false,
  ) {
    this.inner = open(problem);
    this.counter = new Counter(open, solver);
  }

  satisfiable(task: Task, deadline: Deadline, wantModel?: boolean): Decision {
    const first = this.inner.satisfiable(task, this.firstTurn(task, deadline), wantModel);
    if (first.holds !== null || !this.counts(task)) return first;
    return this.count(task, deadline) ?? this.inner.satisfiable(task, deadline, wantModel);
  }

  certain(task: RowTask, deadline: Deadline): Found {
    const first = this.inner.certain(task, this.firstTurn(task, deadline));
    if (first.gaps.length === 0 || !this.counts(task)) return first;
    const model = this.count(task, deadline)?.model;
    if (!model || !this.hasOnlyNames)
      return this.inner.certain({ ...task, known: first.rows }, deadline);
    const given = task.given && new Set(task.given);
    const individuals = new Set(this.problem.individuals);
    const canAnswer = (code: number): boolean =>
      individuals.has(code) || this.problem.constants.sortOf(code) === 'literal';
    const candidates = goalRows(model, task).filter(
      (row) => row.every(canAnswer) && (!given || given.has(row[0])),
    );
    const denial = (row: number[]): CodedClause => clause([atom(task.goal, ...row)]);
    return this.orbitByOrbit(task, first, candidates, denial, false, deadline);
  }

  possible(task: PossibleTask, deadline: Deadline): Found {
    const first = this.inner.possible(task, this.firstTurn(task, deadline));
    if (first.gaps.length === 0 || !this.counts(task)) return first;
    const size = task.columns.reduce((product, column) => product * column.length, 1);
    if (size > MOST_CANDIDATES || !this.count(task, deadline))
      return this.inner.possible({ ...task, known: first.rows }, deadline);
    const given = task.given && new Set(task.given);
    const candidates = task.columns
      .reduce<number[][]>(
        (rows, column) => rows.flatMap((r) => [...column].map((c) => [...r, c])),
        [[]],
      )
      .filter((row) => !given || given.has(row[0]));
    const assertion = (row: number[]): CodedClause => clause([], atom(task.goal, ...row));
    return this.orbitByOrbit(task, first, candidates, assertion, true, deadline);
  }

  /** A row is an answer if its test has a model, or else if it has none, as `answer` says. */
  private orbitByOrbit(
    task: RowTask,
    first: Found,
    candidates: readonly number[][],
    test: (row: number[]) => CodedClause,
    answer: boolean,
    deadline: Deadline,
  ): Found {
    const proved = [...eachRow(first.rows)];
    const settled = new Set(proved.map(String));
    const open = first.undecided && new Set([...eachRow(first.undecided)].map(String));
    const countermodels: Set<string>[] = [];
    const undecided: number[][] = [];
    const gaps = new Set<string>();
    let failures = 0;
    for (const orbit of orbitsOf(...absorb(this.problem, task), candidates)) {
      const keys = orbit.map(String);
      const isRefuted = (key: string): boolean =>
        open?.has(key) === false || countermodels.some((rows) => !rows.has(key));
      let holds: boolean | null = answer;
      if (!keys.some((key) => settled.has(key))) {
        if (keys.some(isRefuted)) continue;
        const asked = asking(task, formOf([test(orbit[0])]));
        const counted = failures < MOST_FAILURES ? this.count(asked, deadline) : undefined;
        failures = counted ? 0 : failures + 1;
        const decision = counted ?? this.inner.satisfiable(asked, deadline);
        if (decision.model && !answer)
          countermodels.push(new Set(goalRows(decision.model, task).map(String)));
        for (const gap of decision.gaps) gaps.add(gap);
        holds = decision.holds;
      }
      if (holds !== !answer)
        for (const row of orbit) (holds === null ? undecided : proved).push(row);
    }
    const { arity } = first.rows;
    const found = { rows: distinctRows(arity, proved), gaps: [...gaps] };
    return gaps.size === 0 ? found : { ...found, undecided: distinctRows(arity, undecided) };
  }

  private count(task: Task, deadline: Deadline): Decision | undefined {
    if (deadline.remaining === 0) return undefined;
    const share = sooner(deadline, deadline.remaining / 2);
    return inTime(() => this.counter.decide(...absorb(this.problem, task), share));
  }

  private firstTurn(task: Task, deadline: Deadline): Deadline {
    if (!this.counts(task)) return deadline;
    const facts = [...this.problem.facts.values()].reduce((sum, { size }) => sum + size, 0);
    return sooner(deadline, this.eager ? 0 : HEAD_START + facts / FACTS_PER_MILLISECOND);
  }

  /** Whether something calls for neighbours, and something limits them. */
  private counts({ rules, query }: Task): boolean {
    const forms = [this.problem.form, rules, query];
    const merges = ({ head }: CodedClause): boolean => head.some(({ kind }) => kind === 'same');
    return (
      forms.some(({ atLeast }) => atLeast.some(({ data }) => !data)) &&
      forms.some(
        ({ atLeast, atMost, clauses }) =>
          atMost.some(({ data }) => !data) ||
          atLeast.some(({ count }) => count > SMALL_COUNT) ||
          clauses.some(merges),
      )
    );
  }

  private get hasOnlyNames(): boolean {
    return this.problem.individuals.every((code) => this.problem.constants.sortOf(code) === 'name');
  }
}

function goalRows({ facts }: Model, { goal }: RowTask): number[][] {
  const rows = facts.get(goal);
  return rows ? [...eachRow(rows)] : [];
}
