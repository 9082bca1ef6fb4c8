import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { pushTo } from '../normal/graph.js';
import { sooner } from '../search/coded.js';
import { OUT_OF_TIME, type Procedure } from '../search/problem.js';
import { type Game, literalsOf, type Plans } from './game.js';
import { type Part, partsOf } from './parts.js';
import { Responder } from './responder.js';
import { type Copy, StableSolver } from './stable.js';
import { Undecided, type World, Worlds } from './worlds.js';

/** The least time that is spent on telling whether a full page is all. */
const LOOK_AHEAD_MS = 2000;
const MOST_RESPONDERS = 200;
const MOST_VERDICTS = 100_000;

/** The answer sets of a ground program, in the models that `procedure` searches. */
export function findPlans(procedure: Procedure, game: Game, deadline: Deadline): Plans {
  const start = Date.now();
  const planner = new Planner(procedure, game);
  const plans: number[][] = [];
  try {
    while (plans.length < game.limit) {
      const plan = planner.next(deadline);
      if (!plan) return { plans, more: false, gaps: [...planner.gaps] };
      plans.push(plan);
    }
    const next = planner.next(sooner(deadline, Math.max(LOOK_AHEAD_MS, Date.now() - start)));
    return { plans, more: next !== undefined || planner.gaps.size > 0, gaps: [] };
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    const more = plans.length === game.limit;
    return { plans, more, gaps: more ? [] : [...new Set([...planner.gaps, OUT_OF_TIME])] };
  } finally {
    planner.dispose();
  }
}

/**
 * Algorithm 7.3 of Lukumbuzya 2024, with its guesses guided by counterexamples (Janota and others
 * 2016). A candidate has a response to some environment, and to each that defeated an earlier one.
 */
class Planner {
  readonly gaps = new Set<string>();
  private readonly candidates = new StableSolver();
  private readonly program: Copy;
  private readonly worlds: Worlds;
  private readonly parts: readonly Part[];
  private readonly responders = new Map<Part, Responder>();
  /** Parts that are known to cope, each with what it and the ontology saw of the plan. */
  private readonly coping = new Set<string>();
  /** Worlds that defeated a part, with the guards of their responses, until those are tied to plans. */
  private readonly defeats = new Map<Part, { world: World; guard: number }[]>();
  private isCautious = true;

  constructor(
    procedure: Procedure,
    private readonly game: Game,
  ) {
    this.program = this.candidates.add(game.rules);
    this.worlds = new Worlds(procedure, game);
    this.parts = partsOf(game);
  }

  /** The shown atoms of another answer set. */
  next(deadline: Deadline): number[] | undefined {
    const { candidates, program, game } = this;
    while (this.propose(deadline)) {
      const plan = new Set(
        [...game.outputs].filter((a) => candidates.sat.value(program.literal(a))),
      );
      try {
        if (!this.holdsUp(plan, deadline)) continue;
        this.forbid(literalsOf(game.shown, plan));
        return game.shown.filter((atom) => plan.has(atom));
      } catch (error) {
        if (!(error instanceof Undecided)) throw error;
        deadline.check();
        this.gaps.add(error.message);
        this.forbid(literalsOf(game.outputs, plan));
      }
    }
    return undefined;
  }

  dispose(): void {
    this.candidates.sat.dispose();
    for (const responder of this.responders.values()) responder.dispose();
  }

  /**
   * At first a candidate must respond to every defeat, whether it allows that world or not: others
   * can dodge a world by a trifling change. When none is left, only the allowed worlds count.
   */
  private propose(deadline: Deadline): boolean {
    const { candidates, program, defeats } = this;
    const pending = [...defeats.values()].flat();
    const guards = pending.map(({ guard }) => guard);
    if (this.isCautious && candidates.solve(guards, deadline)) return true;
    if (this.isCautious && !guards.some((guard) => candidates.sat.failed(guard))) return false;
    this.isCautious = false;
    for (const { world, guard } of pending) {
      const needs = this.worlds.fewestNeeds(world, deadline);
      candidates.sat.add([guard, ...needs.map((literal) => -program.literal(literal))]);
    }
    defeats.clear();
    return candidates.solve([], deadline);
  }

  /** If the plan is no answer set, rules it out with the others that fail for the same reasons. */
  private holdsUp(plan: ReadonlySet<number>, deadline: Deadline): boolean {
    if (!this.worlds.outside(plan, [], deadline)) {
      this.forbid(this.worlds.clash(plan, deadline));
      return false;
    }
    const view = String(this.worlds.view(plan));
    let copes = true;
    for (const [index, part] of this.parts.entries()) {
      const key = `${index} ${literalsOf(part.outputs, plan)} ${view}`;
      if (this.coping.has(key)) continue;
      const world = this.counterexample(part, plan, deadline);
      if (world) this.prepareFor(part, world);
      else if (this.coping.size < MOST_VERDICTS) this.coping.add(key);
      copes &&= !world;
    }
    return copes;
  }

  private counterexample(
    part: Part,
    plan: ReadonlySet<number>,
    deadline: Deadline,
  ): World | undefined {
    const responder = this.responders.get(part) ?? new Responder(part, this.game.atoms);
    if (this.responders.size < MOST_RESPONDERS) this.responders.set(part, responder);
    try {
      const met = this.defeats.get(part) ?? [];
      const covers: (readonly number[])[] = met.map((each) =>
        literalsOf(part.open, each.world.atoms),
      );
      for (;;) {
        const world = this.worlds.outside(plan, covers, deadline);
        const cover = world && responder.cover(plan, world.atoms, deadline);
        if (!cover) return world;
        covers.push(cover);
      }
    } finally {
      if (!this.responders.has(part)) responder.dispose();
    }
  }

  /** From now on, a candidate that allows the world has a response to it. */
  private prepareFor(part: Part, world: World): void {
    const { candidates, program } = this;
    const { always, sat } = candidates;
    const bound = new Map([
      ...part.outputs.map((atom) => [atom, program.literal(atom)] as const),
      ...part.open.map((atom) => [atom, world.atoms.has(atom) ? always : -always] as const),
    ]);
    const guard = sat.newVariable();
    candidates.add(part.rules, bound, guard);
    pushTo(this.defeats, part, { world, guard });
  }

  private forbid(literals: readonly number[]): void {
    this.candidates.sat.add(literals.map((literal) => -this.program.literal(literal)));
  }
}
