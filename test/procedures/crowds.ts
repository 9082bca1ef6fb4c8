import { literal } from '../../src/logic/terms.js';
import type { Semantics } from '../../src/reasoning/reasoner.js';
import { ALIAS, joinFacts } from '../../src/reasoning/search/coded.js';
import {
  type CodedAtom,
  type CodedClause,
  type CodedPremise,
  eachRow,
  type Problem,
  rowsOf,
  type Task,
} from '../../src/reasoning/search/problem.js';
import type { Found } from '../../src/reasoning/search/search.js';
import { Random } from '../oracle/random.js';
import {
  atom,
  bound,
  clause,
  object,
  problemOf,
  same,
  taskOf,
  X,
  Y,
  Z,
} from '../tableau/problems.js';

const CLASSES = ['A', 'B', 'C', 'D', 'E'];
const ROLES = ['r', 's', 't'];
const HUBS = [0, 1];
const VALUES = [900, 901];

export function spelled({ rows }: Pick<Found, 'rows'>): string[] {
  return [...eachRow(rows)].map(String).sort();
}

/** Seeded knowledge bases with two hubs, and a few copies of a few small components. */
export class Crowds extends Random {
  constructor(seed: number) {
    super(Math.imul(seed, 0x9e3779b1));
  }

  /** `witnesses` and `limits` are the most lower and upper bounds. */
  problem(witnesses: number, limits: number, semantics: Partial<Semantics> = {}): Problem {
    const defaults = (semantics.minimize ?? []).map((name) =>
      clause([this.member(X)], this.member(X), atom(name, X)),
    );
    const form = {
      clauses: [...this.some(2, 6, () => this.clause()), ...defaults],
      atLeast: this.some(0, witnesses, () => this.bound()),
      atMost: this.some(0, limits, () => this.bound()),
    };
    const stored = this.some(0, 2, () => this.member(this.pick(HUBS)));
    if (this.chance(0.4)) stored.push(...HUBS.map((hub) => atom('List', hub)));
    const [individuals, blanks] = [[...HUBS], [] as number[]];
    for (let shapes = this.between(1, 2); shapes > 0; shapes--) {
      const size = this.between(1, 2);
      const facts = this.some(1, 3, () => this.fact(size));
      const isBlank = this.chance(0.06);
      for (let copies = this.between(1, 3); copies > 0; copies--) {
        const first = 10 + individuals.length;
        const place = (term: number): number => (term < 0 ? first + ~term : term);
        stored.push(...facts.map((fact) => ({ ...fact, args: fact.args.map(place) })));
        for (let index = 0; index < size; index++) individuals.push(first + index);
        if (isBlank) blanks.push(first);
      }
    }
    const closed = ['List/1', ...(this.chance(0.25) ? [this.pick(['A/1', 'r/2'])] : [])];
    const problem = problemOf(form, stored, { closed, ...semantics }, individuals);
    const literals = VALUES.map((code) => [code, literal(`${code}`)] as const);
    problem.constants.learn({ skolems: blanks, literals: new Map(literals) });
    if (!this.chance(0.06)) return problem;
    const alias = rowsOf(2, [[this.pick(individuals), this.pick(individuals)]]);
    return { ...problem, facts: joinFacts(problem.facts, new Map([[ALIAS, alias]])) };
  }

  /** Rules for `q`. */
  query(arity: number): Task {
    const head = atom('q', ...[X, Y].slice(0, arity));
    const body = (): CodedAtom[] =>
      this.weighted(
        [arity < 2 ? 3 : 0, () => [this.member(X)]],
        [3, () => [this.edge(X, Y), this.member(this.pick([X, Y]))]],
        [0.5, () => [this.member(X), this.member(Y)]],
        [arity < 2 ? 0.5 : 0, () => [this.member(X), this.edge(X, this.pick(HUBS))]],
      );
    return taskOf(...this.some(1, 2, () => clause(body(), head)));
  }

  /** What asserting `q` of a row implies. */
  assertion(arity: number): Task {
    const goal = atom('q', ...[X, Y].slice(0, arity));
    if (arity === 2) return taskOf(clause([goal], this.edge(X, Y)), clause([goal], this.member(Y)));
    const task = taskOf(clause([goal], this.member(X)));
    const atLeast = this.some(0, 1, () => bound('q', 1, this.pick(ROLES), this.pick(CLASSES)));
    return { ...task, query: { ...task.query, atLeast } };
  }

  private fact(size: number): CodedAtom {
    const own = (): number => ~this.between(0, size - 1);
    return this.weighted(
      [5, () => this.member(own())],
      [size > 1 ? 5 : 0.3, () => this.edge(X, ~(size - 1))],
      [2, () => this.edge(own(), this.pick(HUBS))],
      [0.7, () => atom('v', own(), this.pick(VALUES))],
    );
  }

  private clause(): CodedClause {
    const members = (least: number, most: number, ...terms: number[]): CodedAtom[] =>
      this.some(least, most, () => this.member(this.pick(terms)));
    const hub = (): number => this.pick(HUBS);
    return this.weighted(
      [6, () => clause(members(1, 2, X), ...members(1, 2, X))],
      [1.5, () => clause(members(2, 2, X))],
      [0.7, () => clause([object(X)], ...members(2, 2, X))],
      [6, () => clause([this.edge(X, Y), ...members(0, 2, X, Y)], ...members(1, 2, X, Y))],
      [1, () => clause([this.edge(X, Y), ...members(1, 2, X, Y)])],
      [1, () => clause([this.edge(X, Y)], this.edge(X, Y))],
      [1, () => clause([this.edge(X, Y), atom('List', Y)], ...members(1, 1, X))],
      [0.5, () => clause(members(1, 1, X), this.edge(X, hub()), ...members(0, 1, X))],
      [0.4, () => clause(members(1, 1, X), same(X, hub()), ...members(0, 1, X))],
      [0.4, () => clause([this.member(hub())], ...members(0, 2, hub()))],
      [0.5, () => clause([this.edge(X, Y), this.edge(Y, Z)], this.edge(X, Z))],
      [0.3, () => clause([this.edge(X, Y), this.edge(Z, Y)], same(X, Z), ...members(1, 1, Y))],
      [0.3, () => clause([this.member(X), this.member(Y)], ...members(0, 2, X, Y))],
      [
        0.3,
        () =>
          clause([atom('v', X, Z), atom('v', Y, Z), this.member(X)], same(X, Y), this.member(Y)),
      ],
      [0.6, () => clause([atom('v', X, Z), this.comparison()], ...members(0, 2, X))],
      [0.4, () => clause(members(1, 1, X), atom('p'), ...members(0, 1, X))],
      [0.4, () => clause([atom('p'), this.member(X)], ...members(0, 1, X))],
    );
  }

  private bound(): ReturnType<typeof bound> {
    const edge = (this.chance(0.3) ? '^' : '') + this.pick(ROLES);
    const filler = this.pick([...CLASSES, '*', 'List']);
    return bound(this.pick([...CLASSES, ...CLASSES, '*']), this.chance(0.8) ? 1 : 2, edge, filler);
  }

  private comparison(): CodedPremise {
    return { kind: 'compare', operator: this.pick(['<', '>=']), args: [Z, VALUES[1]] };
  }

  private member(term: number): CodedAtom {
    return atom(this.pick(CLASSES), term);
  }

  private edge(from: number, to: number): CodedAtom {
    return this.chance(0.7) ? atom(this.pick(ROLES), from, to) : atom(this.pick(ROLES), to, from);
  }
}
