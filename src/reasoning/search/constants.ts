import type { Literal } from '../../logic/terms.js';
import { valueKey } from '../../logic/values.js';

/** Codes from here on are made in the worker, and the store's dictionary does not know them. */
export const FIRST_NEW_LITERAL = 2 ** 29;
export const FIRST_NEW_SKOLEM = 2 ** 30;

/** What a worker must be told of some codes. Any other code is a name's. */
export interface Glossary {
  readonly skolems: readonly number[];
  readonly literals: ReadonlyMap<number, Literal>;
}

/** The worker's stand-in for a dictionary: it knows sorts and values, and no IRIs. */
export class Constants {
  private readonly skolems = new Set<number>();
  private readonly literals = new Map<number, Literal>();
  /** Built when first needed, as most bases never look a value up. */
  private byValue: Map<string, number> | undefined;
  private nextLiteral = FIRST_NEW_LITERAL;
  private nextSkolem = FIRST_NEW_SKOLEM;

  /** Returns whether a value that was given a code here now has the dictionary's instead. */
  learn({ skolems, literals }: Glossary): boolean {
    let recoded = false;
    for (const code of skolems) this.skolems.add(code);
    for (const [code, literal] of literals) {
      if (this.literals.has(code)) continue;
      this.literals.set(code, literal);
      if (!this.byValue) continue;
      recoded ||= this.byValue.has(valueKey(literal));
      this.index(this.byValue, code, literal);
    }
    return recoded;
  }

  sortOf(code: number): 'name' | 'skolem' | 'literal' {
    if (code >= FIRST_NEW_SKOLEM || this.skolems.has(code)) return 'skolem';
    return this.literals.has(code) ? 'literal' : 'name';
  }

  literal(code: number): Literal | undefined {
    return this.literals.get(code);
  }

  /** The value's code, if it has one. The dictionary's is preferred to one made here. */
  find(literal: Literal): number | undefined {
    if (!this.byValue) {
      this.byValue = new Map();
      for (const [code, known] of this.literals) this.index(this.byValue, code, known);
    }
    return this.byValue.get(valueKey(literal));
  }

  encode(literal: Literal): number {
    const known = this.find(literal);
    if (known !== undefined) return known;
    const code = this.nextLiteral++;
    this.learn({ skolems: [], literals: new Map([[code, literal]]) });
    return code;
  }

  /** A constant that may be any object. */
  freshSkolem(): number {
    return this.nextSkolem++;
  }

  private index(byValue: Map<string, number>, code: number, literal: Literal): void {
    const key = valueKey(literal);
    byValue.set(key, Math.min(code, byValue.get(key) ?? code));
  }
}
