import type { Deadline } from '../../logic/deadline.js';
import { shrink } from '../horn/supports.js';
import { atom, clause, formOf } from '../search/coded.js';
import { type CodedClause, EMPTY_TASK, type Procedure } from '../search/problem.js';
import { type Game, holdsIn, literalsOf, mirrorOf } from './game.js';

/** The open atoms of a model of the ontology. */
export interface World {
  readonly atoms: ReadonlySet<number>;
  /** It is a model for each plan that has these literals. */
  readonly needs: readonly number[];
}

/** Thrown when the search tier can say neither yes nor no. */
export class Undecided extends Error {}

const MOST_KEPT = 2000;

/** The models of the ontology. Earlier answers are tried before the search is asked again. */
export class Worlds {
  private readonly found: World[] = [];
  private readonly fewest = new WeakMap<World, readonly number[]>();
  private readonly exhausted = new Set<string>();

  constructor(
    private readonly procedure: Procedure,
    private readonly game: Game,
  ) {}

  /** All that the ontology sees of a plan. */
  view(plan: ReadonlySet<number>): number[] {
    return literalsOf(
      this.game.seen.map((each) => each.atom),
      plan,
    );
  }

  /** A world for the plan in which no cover holds whole. */
  outside(
    plan: ReadonlySet<number>,
    covers: readonly (readonly number[])[],
    deadline: Deadline,
  ): World | undefined {
    if (covers.some((cover) => cover.length === 0)) return undefined;
    const known = this.found.find(
      ({ atoms, needs }) =>
        needs.every((literal) => holdsIn(plan, literal)) &&
        !covers.some((cover) => cover.every((literal) => holdsIn(atoms, literal))),
    );
    if (known) return known;
    const view = this.view(plan);
    const key = `${view} ${covers.map(String).sort().join(' ')}`;
    if (this.exhausted.has(key)) return undefined;
    const atoms = this.search(view, covers, deadline);
    if (!atoms) {
      if (this.exhausted.size < MOST_KEPT) this.exhausted.add(key);
      return undefined;
    }
    const { seen } = this.game;
    const needs = view.filter((literal, at) => (literal > 0 ? seen[at].written : seen[at].read));
    const world = { atoms, needs };
    if (this.found.push(world) > MOST_KEPT) this.found.shift();
    return world;
  }

  /**
   * Fewer literals of a plan under which some model has the world's open atoms. An output that can
   * break axioms in one direction only is not needed if it can be turned that way.
   */
  fewestNeeds(world: World, deadline: Deadline): readonly number[] {
    const needs = this.fewest.get(world) ?? this.shrinkNeeds(world, deadline);
    this.fewest.set(world, needs);
    return needs;
  }

  private shrinkNeeds({ atoms, needs }: World, deadline: Deadline): number[] {
    const { seen, open } = this.game;
    const twoWay = new Set(seen.flatMap((each) => (each.read && each.written ? each.atom : [])));
    const oneWay = needs.filter((literal) => !twoWay.has(Math.abs(literal)));
    const stuck = needs.filter((literal) => twoWay.has(Math.abs(literal)));
    const fixed = [...literalsOf(open, atoms), ...stuck, ...this.worst(needs)];
    const suffice = (kept: readonly number[]): boolean => {
      const turned = oneWay.map((literal) => (kept.includes(literal) ? literal : -literal));
      const literals = [...fixed, ...turned];
      const task = { ...EMPTY_TASK, query: formOf(literals.map((each) => denial([-each]))) };
      return this.procedure.satisfiable(task, deadline).holds === true;
    };
    return [...stuck, ...shrink(oneWay, suffice)];
  }

  /** Of the outputs that a world does not need, the values that could break an axiom. */
  private worst(needs: readonly number[]): number[] {
    const needed = new Set(needs.map(Math.abs));
    return this.game.seen.flatMap(({ atom: each, read }) =>
      needed.has(each) ? [] : [read ? each : -each],
    );
  }

  /** For a plan with no world: a few of its literals that already leave none. */
  clash(plan: ReadonlySet<number>, deadline: Deadline): readonly number[] {
    return shrink(this.view(plan), (literals) => !this.search(literals, [], deadline));
  }

  private search(
    literals: readonly number[],
    covers: readonly (readonly number[])[],
    deadline: Deadline,
  ): Set<number> | undefined {
    const query = formOf([...literals.map((literal) => [-literal]), ...covers].map(denial));
    const task = { ...EMPTY_TASK, query };
    const { holds, gaps, model } = this.procedure.satisfiable(task, deadline, true);
    if (holds === false) return undefined;
    if (!model) throw new Undecided(gaps.join(' '));
    return new Set([...this.game.open].filter((each) => model.facts.get(mirrorOf(each))?.size));
  }
}

/** Says that the literals are not all true. */
function denial(literals: readonly number[]): CodedClause {
  return clause(
    literals.filter((literal) => literal > 0).map((literal) => atom(mirrorOf(literal))),
    ...literals.filter((literal) => literal < 0).map((literal) => atom(mirrorOf(-literal))),
  );
}
