import type { Predicate } from '../../logic/facts.js';
import { OBJECT } from '../normal/clauses.js';
import { ALIAS, type Facts } from '../search/coded.js';
import type { Problem } from '../search/problem.js';
import type { Type, Types } from './types.js';

/** What an object or value is, as far as splitting is concerned. */
export type Sort = number;

/** Any object of a component. */
export const OWN: Sort = 0;
/** One of those that may turn out to be a hub: a witness, or a blank node. */
export const STRAY: Sort = 1;
export const LITERAL: Sort = 2;
/** An object that all components share, and that may turn out to be another. */
export const COMMON: Sort = 3;
/** The other sorts are hubs with a name of their own, by their classes. */
export const FIRST_HUB: Sort = 4;
const HUB_SORTS = 12;

export function isOwn(sort: Sort): boolean {
  return sort <= STRAY;
}

/** Reduces a knowledge base to sorts, given the hubs: the individuals that are in no component. */
export class Sorts {
  readonly ofHubs: Sort[] = [];
  /** Whether a component has an individual that may be another. */
  readonly hasStrays: boolean;
  /** The facts, as rows of sorts. */
  readonly facts = new Map<Predicate, Sort[][]>();
  private readonly byType = new Map<Type, Sort>();
  private readonly aliased: ReadonlySet<number>;
  private readonly isHub: Uint8Array;

  constructor(
    private readonly problem: Problem,
    private readonly types: Types,
    facts: Facts,
    private readonly hubs: ReadonlySet<number>,
  ) {
    this.aliased = new Set(problem.facts.get(ALIAS)?.data);
    this.isHub = types.roster.mark(hubs);
    const seen = new Map<Sort, Set<Type>>();
    const note = (code: number): void => {
      const sort = this.of(code);
      if (!seen.has(sort)) seen.set(sort, new Set());
      seen.get(sort)?.add(types.of(code));
    };
    hubs.forEach(note);
    problem.individuals.forEach(note);
    this.hasStrays = seen.has(STRAY);
    for (const [sort, kinds] of seen) {
      const classes = new Set([OBJECT, ...[...kinds].flatMap(types.predicatesOf)]);
      for (const key of classes) this.facts.set(key, [...(this.facts.get(key) ?? []), [sort]]);
    }
    for (const [key, { arity, size, data }] of facts) {
      const rows = new Map<number | string, Sort[]>();
      for (let index = 0; index < size; index++) {
        const row: Sort[] = [];
        for (let at = index * arity; row.length < arity; at++) row.push(this.of(data[at]));
        rows.set(arity === 2 ? row[0] * 64 + row[1] : row.join(), row);
      }
      this.facts.set(key, [...(this.facts.get(key) ?? []), ...rows.values()]);
    }
  }

  of(code: number): Sort {
    const { constants, semantics } = this.problem;
    const { roster } = this.types;
    const position = roster.position(code);
    if (position >= 0 && !this.isHub[position]) {
      return roster.blank[position] || !semantics.uniqueNames ? STRAY : OWN;
    }
    const kind = constants.sortOf(code);
    if (kind === 'literal') return LITERAL;
    const loose = kind === 'skolem' || !semantics.uniqueNames;
    if (loose || this.aliased.has(code)) return COMMON;
    const type = this.types.of(code);
    let sort = this.byType.get(type);
    if (sort === undefined) {
      sort = FIRST_HUB + (this.byType.size % HUB_SORTS);
      if (this.byType.size < HUB_SORTS) this.ofHubs.push(sort);
      this.byType.set(type, sort);
    }
    return sort;
  }

  /** Whether every hub of the sort is known to be in the class. */
  allHave(sort: Sort, key: Predicate): boolean {
    const name = this.types.numbering.of(key);
    return (
      sort >= FIRST_HUB &&
      [...this.byType].every(([type, its]) => its !== sort || type.classes.has(name))
    );
  }

  get hasAliasedHubs(): boolean {
    return [...this.aliased].some((code) => this.hubs.has(code));
  }
}
