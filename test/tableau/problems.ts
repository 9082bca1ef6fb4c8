import type { Predicate } from '../../src/logic/facts.js';
import { type Bound, OBJECT } from '../../src/reasoning/normal/clauses.js';
import { OPEN_WORLD, type Semantics } from '../../src/reasoning/reasoner.js';
import { Constants } from '../../src/reasoning/search/constants.js';
import {
  type CodedAtom,
  type CodedClause,
  type CodedConclusion,
  type CodedForm,
  type CodedPremise,
  EMPTY_FORM,
  EMPTY_TASK,
  type Problem,
  rowsOf,
  type Task,
} from '../../src/reasoning/search/problem.js';

export const [X, Y, Z] = [~0, ~1, ~2];

export function atom(name: string, ...args: number[]): CodedAtom {
  return { kind: 'atom', predicate: `${name}/${args.length}`, args };
}

export const object = (term: number): CodedAtom => ({ ...atom('', term), predicate: OBJECT });
export const same = (...args: number[]): CodedConclusion => ({ kind: 'same', args });

export function clause(body: CodedPremise[], ...head: CodedConclusion[]): CodedClause {
  return { body, head };
}

/** An edge that starts with `^` is inverse, and the class `*` is that of all objects. */
export function bound(when: string, count: number, edge: string, filler: string): Bound {
  const key = (name: string): Predicate => (name === '*' ? OBJECT : `${name}/1`);
  const along = { predicate: `${edge.replace('^', '')}/2`, inverse: edge.startsWith('^') };
  return { when: key(when), count, edge: along, filler: key(filler), data: false };
}

export function problemOf(
  form: Partial<CodedForm>,
  stored: readonly CodedAtom[],
  semantics: Partial<Semantics> = {},
  individuals: readonly number[] = stored.flatMap(({ args }) => args),
): Problem {
  const rows = new Map<Predicate, (readonly number[])[]>();
  for (const { predicate, args } of stored) {
    if (!rows.has(predicate)) rows.set(predicate, []);
    rows.get(predicate)?.push(args);
  }
  return {
    form: { ...EMPTY_FORM, ...form },
    facts: new Map([...rows].map(([key, list]) => [key, rowsOf(list[0].length, list)])),
    individuals: Int32Array.from(new Set(individuals)),
    constants: new Constants(),
    semantics: { ...OPEN_WORLD, ...semantics },
  };
}

export function taskOf(...clauses: CodedClause[]): Task {
  return { ...EMPTY_TASK, query: { ...EMPTY_FORM, clauses } };
}

const CLASSES = ['A', 'B', 'C', 'D'];
const ROLES = ['r', 's'];

/** Seeded knowledge bases over the individuals 0, 1 and 2. */
export class RandomProblems {
  private state: number;
  private readonly names: number[];

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) >>> 1 || 1;
    this.names = [0, 1, 2].slice(0, 1 + this.below(3));
  }

  /** If `finite`, every object is an individual, so small models are all the models. */
  problem(finite: boolean, local: boolean): Problem {
    const clauses = this.some(2, 7, () => (local || this.below(4) ? this.local() : this.wide()));
    if (finite) clauses.push(clause([object(X)], ...this.names.map((name) => same(X, name))));
    const form = {
      clauses,
      atLeast: this.some(1, 3, () => this.bound()),
      atMost: this.some(0, 2, () => this.bound()),
    };
    const stored = this.some(1, 4, () =>
      this.below(3) ? this.member(this.name()) : this.edge(this.name(), this.name()),
    );
    const closed = this.below(4) ? [] : [this.pick(['A/1', 'B/1', 'r/2'])];
    return problemOf(form, stored, { closed, uniqueNames: this.below(2) === 0 }, this.names);
  }

  /** Rules for `q` with one or two columns. */
  query(arity: number, local: boolean): Task {
    const head = atom('q', ...[X, Y].slice(0, arity));
    const body = (): CodedPremise[] => {
      if (!local && this.below(2)) return [this.edge(X, Y), this.edge(Y, Z), this.edge(Z, X)];
      if (arity === 1 && this.below(2)) return [this.member(X)];
      return [this.edge(X, Y), this.member(this.pick([X, Y]))];
    };
    return taskOf(...this.some(1, 2, () => clause(body(), head)));
  }

  /** What asserting `q` of a row implies. */
  assertion(): Task {
    return taskOf(
      ...this.some(1, 2, () =>
        clause([atom('q', X, Y)], this.below(2) ? this.edge(X, Y) : this.member(this.pick([X, Y]))),
      ),
    );
  }

  private local(): CodedClause {
    const onOne = (): CodedConclusion =>
      this.below(4)
        ? this.member(X)
        : this.pick([same(X, this.name()), this.edge(X, this.name()), this.edge(X, X)]);
    const onTwo = (): CodedConclusion =>
      this.below(4) ? this.member(this.pick([X, Y, Y])) : this.pick([this.edge(X, Y), same(X, Y)]);
    if (this.below(2)) {
      const body = [
        this.below(6) ? this.member(X) : object(X),
        ...this.some(0, 1, () => this.member(X)),
      ];
      return clause(body, ...this.some(this.below(3) ? 1 : 0, 2, onOne));
    }
    const other = (): CodedPremise =>
      this.below(5) ? this.member(this.pick([X, Y])) : this.edge(X, this.pick([Y, this.name()]));
    return clause([this.edge(X, Y), ...this.some(0, 2, other)], ...this.some(0, 2, onTwo));
  }

  private wide(): CodedClause {
    const body = this.pick([
      [this.edge(X, Y), this.edge(Y, Z)],
      [this.edge(X, Y), this.edge(Y, Z), this.edge(Z, X)],
      [this.member(X), this.member(Z)],
      [this.edge(X, Y), this.edge(Y, Z), { kind: 'named', args: [Z] } as const],
    ]);
    const head = (): CodedConclusion => this.pick([this.member(Z), this.edge(X, Z), same(X, Z)]);
    return clause(body, ...this.some(0, 2, head));
  }

  private bound(): Bound {
    const edge = (this.below(3) ? '' : '^') + this.pick(ROLES);
    const [when, filler] = [0, 1].map(() => this.pick([...CLASSES, '*']));
    return bound(when, this.below(3) ? 1 : 2, edge, filler);
  }

  private member(term: number): CodedAtom {
    return atom(this.pick(CLASSES), term);
  }

  private edge(from: number, to: number): CodedAtom {
    return this.below(3) ? atom(this.pick(ROLES), from, to) : atom(this.pick(ROLES), to, from);
  }

  private name(): number {
    return this.pick(this.names);
  }

  private some<Item>(least: number, most: number, make: () => Item): Item[] {
    return Array.from({ length: least + this.below(most - least + 1) }, make);
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  private below(count: number): number {
    this.state = (this.state * 48271) % 2147483647;
    return (this.state >> 4) % count;
  }
}
