import { partsOf } from '../../logic/facts.js';
import { type RowTask, rowsOf } from '../search/problem.js';
import type { Rows } from '../search/search.js';
import type { Chase } from './chase.js';
import type { Relation } from './relations.js';

/** Every way to take one item from each list. */
export function* product(lists: readonly ArrayLike<number>[]): Generator<number[]> {
  if (lists.some((list) => list.length === 0)) return;
  const indexes = lists.map(() => 0);
  for (let column = 0; column >= 0; ) {
    yield indexes.map((index, at) => lists[at][index]);
    column = lists.length - 1;
    while (column >= 0 && ++indexes[column] === lists[column].length) indexes[column--] = 0;
  }
}

/** Moves between a task's rows and the goal's atoms over constants. */
export class GoalRows {
  readonly goal: Relation;
  private readonly arity: number;
  private readonly given: ReadonlySet<number> | undefined;

  constructor(
    private readonly chase: Chase,
    task: RowTask,
  ) {
    this.goal = chase.atoms.relations.of(task.goal);
    this.arity = partsOf(task.goal).arity;
    this.given = task.given && this.arity > 0 ? new Set(task.given) : undefined;
  }

  atomFor(codes: readonly number[]): number {
    const { atoms } = this.chase;
    const terms = codes.map((code) => atoms.terms.constant(code));
    return atoms.table.intern(this.goal.id, terms);
  }

  /** Whether the atom is about constants that a row may have. */
  isWanted(atom: number): boolean {
    return this.chase.atoms.args(atom).every((term, column) => this.fits(term, column));
  }

  /** The rows that hold in the graph. */
  inGraph(): number[] {
    const { graph, atoms, budget } = this.chase;
    const aliases = new Map<number, number[]>();
    for (const term of graph.merged()) {
      if (!graph.terms.isConstant(term)) continue;
      const node = graph.find(term);
      const terms = aliases.get(node) ?? [node];
      aliases.set(node, terms);
      terms.push(term);
    }
    const rows: number[] = [];
    for (const atom of graph.atomsOf(this.goal)) {
      const columns = atoms
        .args(atom)
        .map((node, column) => (aliases.get(node) ?? [node]).filter((t) => this.fits(t, column)));
      for (const terms of product(columns)) {
        budget.step();
        rows.push(atoms.table.intern(this.goal.id, terms));
      }
    }
    return rows;
  }

  /** Kept atoms that imply the row; undefined if it does not hold in the graph. */
  support(row: number): number[] | undefined {
    const { graph, atoms } = this.chase;
    if (graph.isKept(row)) return [row];
    if (graph.isLive(row)) return undefined;
    const equalities: number[] = [];
    const nodes = atoms.args(row).map((term) => graph.find(term, equalities));
    const restated = graph.lookUp(this.goal, nodes);
    return restated < 0 ? undefined : [restated, ...equalities];
  }

  /** In codes, with every synonym. */
  spell(found: Iterable<number>): Rows {
    const { atoms } = this.chase;
    const rows: number[][] = [];
    for (const atom of new Set(found)) {
      for (const row of product(atoms.args(atom).map((term) => atoms.terms.codes(term)))) {
        if (!this.given || this.given.has(row[0])) rows.push(row);
      }
    }
    return rowsOf(this.arity, rows);
  }

  private fits(term: number, column: number): boolean {
    const { terms } = this.chase.atoms;
    if (!terms.isIndividual(term) && !terms.literal(term)) return false;
    const { given } = this;
    return column > 0 || !given || terms.codes(term).some((code) => given.has(code));
  }
}
