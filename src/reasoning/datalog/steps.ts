import { Relation } from './relation.js';
import { type Index, NO_ROW } from './rows.js';

/** One level of a nested-loop join. `values` has a register for each variable and constant. */
export interface Step {
  /** False if it is still building an index, and must be opened again. */
  open(values: Int32Array): boolean;
  /** Moves to the next match, if there is one, and writes what it binds. */
  next(values: Int32Array): boolean;
}

/** The rows of a relation before `end`. Semi-naive evaluation moves `end` between runs. */
export interface View {
  readonly relation: Relation;
  end: number;
}

export function viewOf(relation: Relation): View {
  return { relation, end: relation.end };
}

/** Matches an atom, through an index on the columns that have values, or else by a scan. */
export class Match implements Step {
  /** Where a scan begins. */
  start = 0;
  private readonly relation: Relation;
  private readonly index: Index | undefined;
  private readonly keyRegisters: number[] = [];
  private readonly key: Int32Array;
  /** Columns and registers in turn: those to copy, and those to compare after that. */
  private readonly copies: number[] = [];
  private readonly checks: number[] = [];
  private row = NO_ROW;
  private end = 0;

  constructor(
    private readonly view: View,
    registers: readonly number[],
    bound: ReadonlySet<number>,
    indexed: boolean,
  ) {
    const keyColumns: number[] = [];
    registers.forEach((register, column) => {
      if (indexed && bound.has(register)) {
        keyColumns.push(column);
        this.keyRegisters.push(register);
      } else {
        const isSet = bound.has(register) || registers.indexOf(register) < column;
        (isSet ? this.checks : this.copies).push(column, register);
      }
    });
    this.relation = view.relation;
    this.index = keyColumns.length > 0 ? view.relation.rows.index(keyColumns) : undefined;
    this.key = new Int32Array(keyColumns.length);
  }

  open(values: Int32Array): boolean {
    const { index, key, keyRegisters } = this;
    this.end = this.view.end;
    if (index === undefined) {
      this.row = this.start;
      return true;
    }
    if (!index.catchUp(this.end)) return false;
    for (let i = 0; i < keyRegisters.length; i++) key[i] = values[keyRegisters[i]];
    this.row = index.newest(key, this.end);
    return true;
  }

  next(values: Int32Array): boolean {
    const { index, relation, copies, checks, end } = this;
    const { data, arity } = relation.rows;
    for (;;) {
      const { row } = this;
      if (index === undefined ? row >= end : row === NO_ROW) return false;
      this.row = index === undefined ? row + 1 : index.older(row);
      if (row >= end || relation.isDead(row)) continue;
      const offset = row * arity;
      for (let i = 0; i < copies.length; i += 2) values[copies[i + 1]] = data[offset + copies[i]];
      let i = 0;
      while (i < checks.length && values[checks[i + 1]] === data[offset + checks[i]]) i += 2;
      if (i === checks.length) return true;
    }
  }
}

/** Succeeds at most once. The test may write a register. */
export class Test implements Step {
  private tried = false;

  constructor(private readonly test: (values: Int32Array) => boolean) {}

  open(_values: Int32Array): boolean {
    this.tried = false;
    return true;
  }

  next(values: Int32Array): boolean {
    if (this.tried) return false;
    this.tried = true;
    return this.test(values);
  }
}

export class Negation extends Test {
  constructor(private readonly step: Step) {
    super((values) => !step.next(values));
  }

  override open(values: Int32Array): boolean {
    return super.open(values) && this.step.open(values);
  }
}

const REMEMBER_AFTER = 32;
const REMEMBER_AT_MOST = 1 << 20;

/**
 * Projection in mid-join: fails if the registers that still matter have had these values before.
 * It is only a short cut, so it skips short runs and forgets rather than grow without bound.
 */
export class Distinct extends Test {
  private readonly tuple: Int32Array;
  private seen: Relation | undefined = undefined;
  private calls = 0;

  constructor(private readonly registers: readonly number[]) {
    super((values) => this.isNew(values));
    this.tuple = new Int32Array(registers.length);
  }

  forget(): void {
    this.seen = undefined;
    this.calls = 0;
  }

  private isNew(values: Int32Array): boolean {
    if (++this.calls < REMEMBER_AFTER) return true;
    const { registers, tuple } = this;
    if (!this.seen || this.seen.end > REMEMBER_AT_MOST) this.seen = Relation.empty(tuple.length);
    for (let i = 0; i < registers.length; i++) tuple[i] = values[registers[i]];
    return this.seen.add(tuple);
  }
}
