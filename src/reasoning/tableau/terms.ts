import { predicate } from '../../logic/facts.js';
import type { Literal } from '../../logic/terms.js';
import { SAME_AS } from '../../logic/vocabulary.js';
import type { Constants } from '../search/constants.js';
import { eachRow, type Problem } from '../search/problem.js';
import { TupleTable } from './tuple-table.js';

const [CONSTANT, WITNESS, SPARE, TOKEN] = [0, 1, 2, 3];
const [DATA, RIGID] = [1, 2];

/**
 * The ground terms, each with a number that stays the same from round to round. A term stands for
 * one object or value in each model. Two different *rigid* terms never stand for the same one.
 */
export class Terms {
  readonly constants: Constants;
  private readonly table = new TupleTable();
  private readonly flags: number[] = [];
  private readonly depths: number[] = [];
  private readonly uniqueNames: boolean;
  /** The codes that stored `owl:sameAs` facts join share one list, with a name first if any. */
  private readonly synonyms = new Map<number, number[]>();

  /** The blank nodes among the problem's individuals. */
  private readonly blanks: ReadonlySet<number>;

  constructor({ constants, semantics, facts, individuals }: Problem) {
    this.blanks = new Set(individuals.filter((code) => constants.sortOf(code) === 'skolem'));
    this.constants = constants;
    this.uniqueNames = semantics.uniqueNames;
    const pairs = facts.get(predicate(SAME_AS, 2));
    for (const [left, right] of pairs ? eachRow(pairs) : []) this.join(left, right);
  }

  get size(): number {
    return this.table.size;
  }

  constant(code: number): number {
    const key = [this.synonyms.get(code)?.[0] ?? code];
    const known = this.table.find(CONSTANT, key);
    if (known >= 0) return known;
    const sort = this.constants.sortOf(key[0]);
    if (sort === 'literal') return this.intern(CONSTANT, key, DATA | RIGID);
    return this.intern(CONSTANT, key, sort === 'name' && this.uniqueNames ? RIGID : 0);
  }

  value(literal: Literal): number {
    return this.constant(this.constants.encode(literal));
  }

  /** The value's term, or -1 if it has none yet. */
  findValue(literal: Literal): number {
    const code = this.constants.find(literal);
    return code === undefined ? -1 : this.table.find(CONSTANT, [code]);
  }

  /** One of the neighbours that an at-least bound asks of `parent`. */
  witness(parent: number, bound: number, index: number, data: boolean): number {
    return this.intern(WITNESS, [parent, bound, index], data ? DATA : 0, this.depths[parent] + 1);
  }

  /** An object with no parent, which is used only if something turns out to be equal to it. */
  spare(...key: number[]): number {
    return this.intern(SPARE, key, 0);
  }

  /** Stands for its key alone, and is no part of a model. */
  token(...key: number[]): number {
    return this.intern(TOKEN, key, RIGID);
  }

  isConstant(term: number): boolean {
    return this.table.tag(term) === CONSTANT;
  }

  /** Whether the term is a name, or a blank node that is not just a question's. */
  isIndividual(term: number): boolean {
    if (!this.isConstant(term)) return false;
    return this.constants.sortOf(this.code(term)) === 'name' || this.blanks.has(this.code(term));
  }

  isData(term: number): boolean {
    return (this.flags[term] & DATA) !== 0;
  }

  isRigid(term: number): boolean {
    return (this.flags[term] & RIGID) !== 0;
  }

  /** -1 for all but witnesses. */
  parent(term: number): number {
    return this.depths[term] === 0 ? -1 : this.table.item(term, 0);
  }

  depth(term: number): number {
    return this.depths[term];
  }

  /** Of a constant, or of the token for a code. */
  code(term: number): number {
    return this.table.item(term, 0);
  }

  /** Every code of a constant. */
  codes(term: number): readonly number[] {
    return this.synonyms.get(this.code(term)) ?? [this.code(term)];
  }

  literal(term: number): Literal | undefined {
    return this.isConstant(term) ? this.constants.literal(this.code(term)) : undefined;
  }

  truncate(size: number): void {
    this.table.truncate(size);
    this.flags.length = size;
    this.depths.length = size;
  }

  private intern(kind: number, key: readonly number[], flags: number, depth = 0): number {
    const term = this.table.intern(kind, key);
    this.flags[term] = flags;
    this.depths[term] = depth;
    return term;
  }

  private join(left: number, right: number): void {
    const [small, large] = [left, right]
      .map((code) => this.synonyms.get(code) ?? [code])
      .sort((a, b) => a.length - b.length);
    if (small[0] === large[0]) return;
    this.synonyms.set(large[0], large);
    for (const code of small) {
      this.synonyms.set(code, large);
      large.push(code);
      if (this.constants.sortOf(large[0]) !== 'name') {
        [large[0], large[large.length - 1]] = [code, large[0]];
      }
    }
  }
}
