import { badInput } from '../../logic/errors.js';
import type { Predicate } from '../../logic/facts.js';
import { isVariable, type Term } from '../../logic/terms.js';
import { type Coding, conditionStep } from './conditions.js';
import { isAtom, termsOf } from './goals.js';
import { orderAtoms } from './join-order.js';
import type { DatalogRule, Goal } from './program.js';
import type { Relation } from './relation.js';
import { Distinct, Match, Negation, type Step, Test, type View, viewOf } from './steps.js';

export interface Scope {
  readonly coding: Coding;
  view(predicate: Predicate): View;
}

/** Tuples that a join starts from, as if they were one more atom of the body. */
export interface Seed {
  readonly args: readonly Term[];
  readonly relation: Relation;
}

interface Level {
  readonly step: Step;
  readonly registers: readonly number[];
  readonly binds: readonly number[];
}

const STEPS_BETWEEN_PAUSES = 4096;

/**
 * A rule without walks as a nested-loop join over indexes, which can pause anywhere. It backs up
 * past each level whose variables no longer matter, so one witness is enough for those.
 */
export class Join {
  private readonly steps: Step[];
  private readonly values: Int32Array;
  private readonly head: readonly number[];
  private readonly tuple: Int32Array;
  /** The level to resume when the one at this position is spent, or the head has been derived. */
  private readonly retreat: number[];
  private readonly projections: Distinct[];
  private readonly seedView: View | undefined;
  private depth = -1;
  private opened = false;

  constructor(
    rule: DatalogRule,
    scope: Scope,
    private readonly target: Relation,
    seed?: Seed,
  ) {
    const layout = new Layout(scope);
    this.head = layout.registersOf(rule.head.args);
    this.seedView = seed && viewOf(seed.relation);
    layout.arrange(rule.body, this.head, seed?.args, this.seedView);
    const levels = withProjections(layout.levels, this.head);
    this.steps = levels.map(({ step }) => step);
    this.projections = this.steps.filter((step) => step instanceof Distinct);
    this.retreat = retreats(levels, this.head);
    this.values = Int32Array.from(layout.initial);
    this.tuple = new Int32Array(this.head.length);
  }

  /** Begins a run, over a range of the seed's rows if there is a seed. */
  open(start = 0, end = this.seedView?.relation.end ?? 0): void {
    if (this.seedView) {
      (this.steps[0] as Match).start = start;
      this.seedView.end = end;
    }
    this.depth = 0;
    this.opened = false;
  }

  /** Derives tuples for a short while, and tells whether the run is over. */
  advance(): boolean {
    const { steps, values, head, tuple, retreat, target } = this;
    const last = steps.length - 1;
    let { depth } = this;
    let opened = this.opened || steps[depth].open(values);
    for (let budget = STEPS_BETWEEN_PAUSES; opened && budget > 0 && depth >= 0; budget--) {
      if (!steps[depth].next(values)) {
        depth = retreat[depth];
      } else if (depth < last) {
        opened = steps[++depth].open(values);
      } else {
        for (let i = 0; i < head.length; i++) tuple[i] = values[head[i]];
        target.add(tuple);
        depth = retreat[last + 1];
      }
    }
    this.depth = depth;
    this.opened = opened;
    if (depth >= 0) return false;
    for (const projection of this.projections) projection.forget();
    return true;
  }
}

/** Numbers the terms of a rule, and turns its goals into levels. */
class Layout {
  readonly levels: Level[] = [];
  readonly initial: number[] = [];
  private readonly variables = new Map<string, number>();
  private readonly bound = new Set<number>();
  private readonly occurrences: number[] = [];
  private waiting: { goal: Goal; registers: number[] }[] = [];

  constructor(private readonly scope: Scope) {}

  registersOf(terms: readonly Term[]): number[] {
    return terms.map((term) => {
      const register =
        (isVariable(term) ? this.variables.get(term.name) : undefined) ?? this.allot(term);
      this.occurrences[register]++;
      return register;
    });
  }

  arrange(
    body: readonly Goal[],
    head: readonly number[],
    seedArgs: readonly Term[] = [],
    seedView?: View,
  ): void {
    const seed = this.registersOf(seedArgs);
    const atoms = body.filter(isAtom).map(({ predicate, args }) => {
      const view = this.scope.view(predicate);
      return { view, relation: view.relation, registers: this.registersOf(args) };
    });
    this.waiting = body
      .filter((goal) => !isAtom(goal))
      .map((goal) => ({ goal, registers: this.registersOf(termsOf(goal)) }));
    if (seedView) this.place(new Match(seedView, seed, this.bound, false), seed);
    this.placeConditions();
    const isLocal = (register: number): boolean => this.occurrences[register] === 1;
    const functions = this.waiting
      .filter(({ goal }) => goal.kind === 'builtin')
      .map(({ registers }) => registers);
    for (const { view, registers } of orderAtoms(atoms, this.bound, isLocal, functions)) {
      this.place(new Match(view, registers, this.bound, true), registers);
      this.placeConditions();
    }
    if (this.levels.length === 0) this.place(new Test(() => true), []);
    if (this.waiting.length > 0 || !head.every((register) => this.bound.has(register))) {
      const unbound = [...this.variables].find(([, register]) => !this.bound.has(register));
      throw badInput(`No positive atom of its rule binds the variable ?${unbound?.[0]}.`);
    }
  }

  private allot(term: Term): number {
    const register = this.initial.push(isVariable(term) ? 0 : this.scope.coding.codeOf(term)) - 1;
    this.occurrences.push(0);
    if (isVariable(term)) this.variables.set(term.name, register);
    else this.bound.add(register);
    return register;
  }

  private place(step: Step, registers: readonly number[]): void {
    const binds = registers.filter((register) => !this.bound.has(register));
    for (const register of binds) this.bound.add(register);
    this.levels.push({ step, registers, binds });
  }

  /** Places each goal other than an atom as soon as it has its inputs. */
  private placeConditions(): void {
    for (;;) {
      const ready = this.waiting.findIndex(({ goal, registers }) =>
        registers.every((each, i) => this.bound.has(each) || (goal.kind === 'builtin' && i === 0)),
      );
      if (ready < 0) return;
      const [{ goal, registers }] = this.waiting.splice(ready, 1);
      this.place(this.stepOf(goal, registers), registers);
    }
  }

  private stepOf(goal: Goal, registers: readonly number[]): Step {
    if (goal.kind === 'not') return new Negation(this.stepOf(goal.goal, registers));
    if (isAtom(goal))
      return new Match(this.scope.view(goal.predicate), registers, this.bound, true);
    return conditionStep(goal, registers, this.bound, this.scope.coding);
  }
}

/** For each register, the last level that reads it. The head comes after all levels. */
function lastUses(levels: readonly Level[], head: readonly number[]): number[] {
  const last: number[] = [];
  levels.forEach(({ registers }, position) => {
    for (const register of registers) last[register] = position;
  });
  for (const register of head) last[register] = levels.length;
  return last;
}

function retreats(levels: readonly Level[], head: readonly number[]): number[] {
  const last = lastUses(levels, head);
  const retreat: number[] = [];
  for (let position = 0; position <= levels.length; position++) {
    let to = position - 1;
    while (to >= 0 && !levels[to].binds.some((register) => last[register] >= position)) to--;
    retreat.push(to);
  }
  return retreat;
}

/** Drops duplicates before a level that branches, if they can arise from a variable now unused. */
function withProjections(levels: readonly Level[], head: readonly number[]): readonly Level[] {
  if (levels.length < 3) return levels;
  const last = lastUses(levels, head);
  const result: Level[] = [];
  let tracked: number[] = [];
  levels.forEach((level, position) => {
    const isLive = (register: number): boolean => last[register] >= position;
    if (level.binds.some((register) => last[register] > position)) {
      // Backing up already skips the unused variables that were bound after all the live ones.
      const skipped = tracked.findLastIndex(isLive) + 1;
      const live = tracked.filter(isLive);
      if (live.length < skipped)
        result.push({ step: new Distinct(live), registers: live, binds: [] });
      tracked = live;
    }
    result.push(level);
    tracked.push(...level.binds);
  });
  return result;
}
