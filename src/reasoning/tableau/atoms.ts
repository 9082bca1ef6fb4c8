import { inRange } from '../../logic/ranges.js';
import type { Problem } from '../search/problem.js';
import { type Relation, Relations } from './relations.js';
import { Terms } from './terms.js';
import { TupleTable } from './tuple-table.js';

/** What an atom is instead of a number when its terms alone decide it. */
export const TRUE = -2;
export const FALSE = -3;

/** A ground clause over atoms, true in every model. */
export interface Instance {
  readonly body: readonly number[];
  readonly head: readonly number[];
}

/**
 * The ground atoms met so far. An atom is *sure* once it is known to hold in every model; the
 * solver never hears of it. What a question adds is forgotten afterwards.
 */
export class Atoms {
  readonly table = new TupleTable();
  readonly relations = new Relations();
  readonly terms: Terms;
  private sure = new Uint8Array(64);
  private sealed = { atoms: 0, terms: 0, relations: 0 };
  /** The sealed atoms that became sure later. */
  private assured: number[] = [];

  constructor(problem: Problem) {
    this.terms = new Terms(problem);
  }

  /** How many atoms are not sealed. */
  get growth(): number {
    return this.table.size - this.sealed.atoms;
  }

  relation(atom: number): Relation {
    return this.relations.all[this.table.tag(atom)];
  }

  args(atom: number): number[] {
    return this.table.items(atom);
  }

  /** An atom, `TRUE` or `FALSE`. */
  ground(relation: Relation, args: readonly number[]): number {
    if (relation === this.relations.same) return this.same(args[0], args[1]);
    if (relation.range) {
      if (!this.terms.isData(args[0])) return FALSE;
      const literal = this.terms.literal(args[0]);
      if (literal) return inRange(relation.range, literal) ? TRUE : FALSE;
      if (relation.isEmpty) return FALSE;
    } else if (relation === this.relations.object && this.terms.isData(args[0])) return FALSE;
    return this.table.intern(relation.id, args);
  }

  same(a: number, b: number): number {
    const { terms } = this;
    if (a === b) return TRUE;
    if ((terms.isRigid(a) && terms.isRigid(b)) || terms.isData(a) !== terms.isData(b)) return FALSE;
    return this.table.intern(this.relations.same.id, a < b ? [a, b] : [b, a]);
  }

  isSure(atom: number): boolean {
    return atom < this.sure.length && this.sure[atom] === 1;
  }

  assure(atom: number): void {
    if (atom >= this.sure.length) {
      const larger = new Uint8Array(2 * atom);
      larger.set(this.sure);
      this.sure = larger;
    }
    if (atom < this.sealed.atoms && !this.sure[atom]) this.assured.push(atom);
    this.sure[atom] = 1;
  }

  seal(): void {
    const { table, terms, relations } = this;
    this.sealed = { atoms: table.size, terms: terms.size, relations: relations.all.length };
    this.assured = [];
  }

  /** Returns to the last `seal`. */
  forget(): void {
    for (const atom of this.assured.splice(0)) this.sure[atom] = 0;
    this.sure.fill(0, this.sealed.atoms, this.table.size);
    this.table.truncate(this.sealed.atoms);
    this.terms.truncate(this.sealed.terms);
    this.relations.truncate(this.sealed.relations);
  }
}
