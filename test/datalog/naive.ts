import { applyBuiltin } from '../../src/logic/builtins.js';
import { type Fact, type Predicate, predicateOf } from '../../src/logic/facts.js';
import { inRange } from '../../src/logic/ranges.js';
import {
  type Constant,
  isLiteral,
  isSkolem,
  isVariable,
  type Term,
} from '../../src/logic/terms.js';
import { holds } from '../../src/logic/values.js';
import { termsOf, variablesOf } from '../../src/reasoning/datalog/goals.js';
import type { DatalogRule, Goal, Walk } from '../../src/reasoning/datalog/program.js';

export const textOf = (row: readonly Constant[]): string =>
  row.map((value) => (isLiteral(value) ? value.lexical : value)).join(' ');

/** Tries every assignment of every rule over a finite domain, until nothing changes. */
export class NaiveModel {
  private readonly relations = new Map<Predicate, Map<string, readonly Constant[]>>();

  constructor(
    facts: readonly Fact[],
    strata: readonly (readonly DatalogRule[])[],
    private readonly domain: readonly Constant[],
    private readonly equality?: Predicate,
  ) {
    for (const fact of facts) this.add(predicateOf(fact), fact.args);
    for (const value of domain)
      if (equality && !isLiteral(value)) this.add(equality, [value, value]);
    for (const rules of strata) {
      for (let changed = true; changed; ) {
        changed = this.copyAmongEquals();
        for (const { head, body } of rules) {
          for (const value of this.matches(body)) {
            changed = this.add(head.predicate, head.args.map(value)) || changed;
          }
        }
      }
    }
  }

  rows(predicate: Predicate): (readonly Constant[])[] {
    return [...(this.relations.get(predicate)?.values() ?? [])];
  }

  matches(body: readonly Goal[]): ((term: Term) => Constant)[] {
    const names = [...variablesOf(body)];
    const found: ((term: Term) => Constant)[] = [];
    const assign = (values: readonly Constant[]): void => {
      const value = (term: Term) => (isVariable(term) ? values[names.indexOf(term.name)] : term);
      const decided = body.filter((goal) => termsOf(goal).every(value));
      if (!decided.every((goal) => this.satisfies(goal, termsOf(goal).map(value)))) return;
      if (values.length === names.length) found.push(value);
      else for (const next of this.domain) assign([...values, next]);
    };
    assign([]);
    return found;
  }

  private has(predicate: Predicate, row: readonly Constant[]): boolean {
    return this.relations.get(predicate)?.has(textOf(row)) ?? false;
  }

  private add(predicate: Predicate, row: readonly Constant[]): boolean {
    if (this.has(predicate, row)) return false;
    const relation = this.relations.get(predicate) ?? new Map();
    this.relations.set(predicate, relation.set(textOf(row), row));
    return true;
  }

  private same(a: Constant, b: Constant): boolean {
    if (isLiteral(a) || isLiteral(b) || !this.equality) return textOf([a]) === textOf([b]);
    return this.has(this.equality, [a, b]);
  }

  private copyAmongEquals(): boolean {
    let changed = false;
    for (const predicate of this.equality ? this.relations.keys() : []) {
      for (const row of this.rows(predicate)) {
        for (const [column, value] of row.entries()) {
          for (const other of this.domain.filter((each) => this.same(value, each))) {
            changed = this.add(predicate, row.with(column, other)) || changed;
          }
        }
      }
    }
    return changed;
  }

  private satisfies(goal: Goal, args: readonly Constant[]): boolean {
    const [first, second] = args;
    switch (goal.kind) {
      case 'atom':
        return this.has(goal.predicate, args);
      case 'not':
        return !this.satisfies(goal.goal, args);
      case 'walk':
        return !isLiteral(first) && this.walks(goal, first, second);
      case 'individual':
        return !isLiteral(first);
      case 'named':
        return this.domain.some((x) => !isLiteral(x) && !isSkolem(x) && this.same(first, x));
      case 'inRange':
        return isLiteral(first) && inRange(goal.range, first);
      case 'builtin':
        return args.every(isLiteral) && applyBuiltin(goal.iri, [...args]) !== undefined;
      case 'compare':
        if (goal.operator === '=') return this.same(first, second);
        if (goal.operator === '!=') return !this.same(first, second);
        return isLiteral(first) && isLiteral(second) && holds(goal.operator, first, second);
    }
  }

  private walks(walk: Walk, start: Constant, end: Constant): boolean {
    const places = walk.initial.map((state): [number, Constant] => [state, start]);
    for (const [state, here] of places) {
      for (const { from, to, predicate, move } of walk.transitions) {
        for (const next of from !== state ? [] : move === 'stay' ? [here] : this.domain) {
          const row = { forward: [here, next], backward: [next, here], stay: [here] }[move];
          const seen = places.some((place) => place[0] === to && place[1] === next);
          if (!seen && this.has(predicate, row)) places.push([to, next]);
        }
      }
    }
    return places.some(([state, here]) => walk.final.includes(state) && this.same(here, end));
  }
}
