import { eachRow } from '../search/problem.js';
import type { Rows } from '../search/search.js';
import { type Atoms, FALSE, TRUE } from './atoms.js';
import type { Relation } from './relations.js';

/** The stored facts of a closed predicate. Any other atom of it must be one of them. */
export class ClosedList {
  private readonly listed = new Set<number>();
  /** For each position, the facts by their rigid term there, with all the others under -1. */
  private readonly indexes: Map<number, number[]>[] = [];

  constructor(
    private readonly atoms: Atoms,
    relation: Relation,
    facts: readonly Rows[],
  ) {
    for (const rows of facts) {
      for (const row of eachRow(rows)) {
        const args = row.map((code) => atoms.terms.constant(code));
        this.listed.add(atoms.ground(relation, args));
      }
    }
  }

  /** The equalities of which one must hold if the atom does; undefined if it is listed. */
  ways(atom: number): number[] | undefined {
    if (this.listed.has(atom)) return undefined;
    const { atoms } = this;
    const args = atoms.args(atom);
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
