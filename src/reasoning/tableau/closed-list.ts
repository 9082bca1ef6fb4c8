import { eachRow } from '../search/problem.js';
import type { Rows } from '../search/search.js';
import { type Atoms, FALSE, TRUE } from './atoms.js';
import type { Relation } from './relations.js';

/** A longer list is cut into parts, so that an object that must be on it tries few at a time. */
const LONGEST_WHOLE = 256;
const PARTS = 16;

type Tuple = readonly number[];

/** The stored facts of a closed predicate. Any other atom of it must be one of them. */
export class ClosedList {
  private readonly listed: ReadonlySet<number>;
  /** For each position, the facts by their rigid term there, with all the others under -1. */
  private readonly indexes: Map<number, number[]>[] = [];
  /** Closed relations whose union is this one, if it is long. */
  private readonly parts: Relation[] = [];

  static of(atoms: Atoms, relation: Relation, facts: readonly Rows[]): ClosedList {
    const termsOf = (row: Tuple): Tuple => row.map((code) => atoms.terms.constant(code));
    const tuples = facts.flatMap((rows) => Array.from(eachRow(rows), termsOf));
    const isLong = tuples.length > LONGEST_WHOLE && tuples[0].length === 1;
    return new ClosedList(atoms, relation, tuples, isLong);
  }

  private constructor(
    private readonly atoms: Atoms,
    relation: Relation,
    tuples: readonly Tuple[],
    isCut: boolean,
  ) {
    this.listed = new Set(tuples.map((args) => atoms.ground(relation, args)));
    const size = Math.max(PARTS, Math.ceil(tuples.length / PARTS));
    for (let start = 0; isCut && start < tuples.length; start += size) {
      const part = atoms.relations.internal(`part ${atoms.relations.all.length}`);
      part.closed = new ClosedList(atoms, part, tuples.slice(start, start + size), size > PARTS);
      this.parts.push(part);
    }
  }

  /** The equalities or parts of which one must hold if the atom does; undefined if it is listed. */
  ways(atom: number): number[] | undefined {
    if (this.listed.has(atom)) return undefined;
    const { atoms } = this;
    const args = atoms.args(atom);
    if (this.parts.length > 0 && !atoms.terms.isRigid(args[0]))
      return this.parts.map((part) => atoms.ground(part, args));
    const ways: number[] = [];
    for (const fact of this.candidates(args)) {
      const equalities = atoms.args(fact).map((term, position) => atoms.same(term, args[position]));
      if (equalities.includes(FALSE)) continue;
      const needed = equalities.filter((equality) => equality !== TRUE);
      ways.push(needed.length === 1 ? needed[0] : atoms.ground(atoms.relations.allOf, needed));
    }
    return ways;
  }

  private candidates(args: readonly number[]): Iterable<number> {
    const position = args.findIndex((term) => this.atoms.terms.isRigid(term));
    if (position < 0) return this.listed;
    this.indexes[position] ??= this.indexBy(position);
    const index = this.indexes[position];
    return [...(index.get(args[position]) ?? []), ...(index.get(-1) ?? [])];
  }

  private indexBy(position: number): Map<number, number[]> {
    const { table, terms } = this.atoms;
    const index = new Map<number, number[]>();
    for (const fact of this.listed) {
      const term = table.item(fact, position);
      const key = terms.isRigid(term) ? term : -1;
      const facts = index.get(key) ?? [];
      index.set(key, facts);
      facts.push(fact);
    }
    return index;
  }
}
