import type { DataRange } from '../../logic/axioms.js';
import type { Predicate } from '../../logic/facts.js';
import { RangeTooHard, sampleValues } from '../../logic/ranges.js';
import type { Literal } from '../../logic/terms.js';
import { valueKey } from '../../logic/values.js';
import { OBJECT } from '../normal/clauses.js';
import type { ClosedList } from './closed-list.js';
import type { Count, Rule } from './program.js';

/** A predicate, with all that the installed programs say about it. */
export class Relation {
  /** The rules that read it, each with the place in its body. */
  readonly readers: { readonly rule: Rule; readonly index: number }[] = [];
  /** The bounds on its members. */
  readonly atLeast: Count[] = [];
  readonly atMost: Count[] = [];
  /** The at-most bounds that count its edges, or its members. */
  readonly edgeOf: Count[] = [];
  readonly fillerOf: Count[] = [];
  closed: ClosedList | undefined;
  /** Of a guard: it is asserted even while no rule reads it. */
  isStanding = false;
  private empty: boolean | undefined;

  constructor(
    readonly id: number,
    /** Undefined for those that the tableau adds. */
    readonly predicate?: Predicate,
    /** If it holds of the values in a range. */
    readonly range?: DataRange,
  ) {}

  /** Whether it is of a range that has no value. */
  get isEmpty(): boolean {
    try {
      this.empty ??= this.range !== undefined && sampleValues([this.range], 1).length === 0;
    } catch (error) {
      if (!(error instanceof RangeTooHard)) throw error;
      this.empty = false;
    }
    return this.empty;
  }

  /** Of a guard: whether it is asserted of the nodes that it holds of. */
  get isLabelled(): boolean {
    return this.isStanding || this.readers.length > 0;
  }

  /** Whether nothing follows from its atoms. */
  get isInert(): boolean {
    const uses = [this.readers, this.atLeast, this.atMost, this.edgeOf, this.fillerOf];
    return !this.closed && !this.range && uses.every((list) => list.length === 0);
  }
}

export class Relations {
  readonly all: Relation[] = [];
  /** The values that the ranges' facets mention, by key. */
  readonly bounds = new Map<string, Literal>();
  private readonly byKey = new Map<string, Relation>();

  readonly same = this.internal('same');
  /** Its arguments are atoms, and it says that all of them hold. */
  readonly allOf = this.internal('all of');
  /** Its argument is a stage. Clauses that only narrow the search have it as a premise. */
  readonly guess = this.internal('guess');
  readonly object = this.of(OBJECT);
  readonly named = this.internal('named');
  readonly individual = this.internal('individual');
  /** Proofs may take it to hold of everything, so it only limits where a clause is tried. */
  readonly root = this.internal('root');
  /** Relates an object or value to the token of each constant that stands for it. */
  readonly called = this.internal('called');
  /** Relates an object to a group of witnesses and to its place in that group. */
  readonly place = this.internal('place');

  of(predicate: Predicate): Relation {
    return this.byKey.get(predicate) ?? this.add(predicate, predicate);
  }

  /** No predicate's key starts with a space. */
  internal(name: string): Relation {
    return this.byKey.get(` ${name}`) ?? this.add(` ${name}`);
  }

  within(range: DataRange): Relation {
    const key = ` ${JSON.stringify(range)}`;
    return this.byKey.get(key) ?? this.add(key, undefined, range);
  }

  outside(range: DataRange): Relation {
    return this.within(range.kind === 'not' ? range.operand : { kind: 'not', operand: range });
  }

  /** Forgets the newest, which no installed program may use. */
  truncate(size: number): void {
    if (size === this.all.length) return;
    this.all.length = size;
    for (const [key, { id }] of this.byKey) if (id >= size) this.byKey.delete(key);
    this.bounds.clear();
    for (const { range } of this.all) this.noteBounds(range);
  }

  private add(key: string, predicate?: Predicate, range?: DataRange): Relation {
    const relation = new Relation(this.all.length, predicate, range);
    this.all.push(relation);
    this.byKey.set(key, relation);
    this.noteBounds(range);
    return relation;
  }

  private noteBounds(range: DataRange | undefined): void {
    if (range?.kind === 'not') this.noteBounds(range.operand);
    else if (range && 'operands' in range) for (const part of range.operands) this.noteBounds(part);
    else if (range?.kind === 'restriction') {
      for (const { value } of range.facets) this.bounds.set(valueKey(value), value);
    }
  }
}
