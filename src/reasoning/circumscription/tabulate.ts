import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { Partition } from '../components/partition.js';
import { pushTo } from '../normal/graph.js';
import {
  asking,
  atom,
  clause,
  closing,
  type Facts,
  formOf,
  freshPredicate,
  joinForms,
  unaryRows,
  X,
  Y,
} from '../search/coded.js';
import {
  type CodedClause,
  EMPTY_TASK,
  type Model,
  type OpenProcedure,
  type Problem,
  rowsOf,
} from '../search/problem.js';
import type { Rows } from '../search/search.js';
import { classical, classOf, ignoresNewObjects, type Module, modulesOf } from './modules.js';

const MOST_SHAPES = 200;
const MOST_MEMBERS = 64;
const MOST_CHOICES = 32;

/** A minimised class, of the member at this index of a component. */
interface Cell {
  readonly key: Predicate;
  readonly index: number;
}

/** The cells that hold in one preferred model. */
type Choice = ReadonlySet<Cell>;

/**
 * Where components choose independently, a model is preferred if and only if each has made one of
 * the preferred choices of its shape. Listing those gives a classical problem, on which a query may
 * join components freely. Every module must be local. `open` reasons over preferred models.
 */
export function tabulate(
  problem: Problem,
  tables: Facts,
  open: OpenProcedure,
  deadline: Deadline,
): Problem | undefined {
  const table = new ChoiceTable(problem, tables, open, deadline);
  return modulesOf(problem).every((module) => table.add(module)) ? table.problem() : undefined;
}

class ChoiceTable {
  private readonly clauses: CodedClause[] = [];
  private readonly facts = new Map<Predicate, Rows>();
  /** For each minimised class, who is in it in some preferred model. */
  private readonly candidates = new Map<Predicate, number[]>();

  constructor(
    private readonly whole: Problem,
    private readonly tables: Facts,
    private readonly open: OpenProcedure,
    private readonly deadline: Deadline,
  ) {}

  /** False if the module does not fall into few enough shapes with few enough choices. */
  add({ problem, minimised, fixed }: Module): boolean {
    // Otherwise an unnamed object could be in a minimised class.
    if (fixed.length > 0 || !ignoresNewObjects(problem.form)) return false;
    const task = { ...EMPTY_TASK, tables: this.tables };
    const partition = new Partition(problem, task, { minimised }, this.deadline);
    const shapes = [{ copies: [[...partition.hubs]], entries: [] }, ...partition.shapes];
    const isSmall = shapes.every(({ copies }) => copies[0].length <= MOST_MEMBERS);
    if (!partition.independent || !isSmall || shapes.length > MOST_SHAPES) return false;
    for (const key of minimised) this.candidates.set(key, []);
    return shapes.every((shape, at) => {
      const [piece, { tables }] = partition.piece(at === 0 ? [] : [shape]);
      const choices = this.choices(piece, tables, minimised, shape.copies[0]);
      if (choices) this.confine(shape.copies, choices);
      return choices !== undefined;
    });
  }

  problem(): Problem {
    const { form, facts } = this.whole;
    const lists = new Map<Predicate, Rows>();
    const within = [...this.candidates].map(([key, members]) => {
      const list = freshPredicate(1);
      lists.set(list, unaryRows(members));
      return clause([atom(key, X)], atom(list, X));
    });
    const confined = {
      ...classical(this.whole),
      form: joinForms(form, formOf([...within, ...this.clauses])),
      facts: new Map([...facts, ...this.facts]),
    };
    return closing(confined, lists);
  }

  /** Asks for preferred models until no other differs on the members. */
  private choices(
    piece: Problem,
    tables: Facts,
    minimised: readonly Predicate[],
    members: readonly number[],
  ): Choice[] | undefined {
    const { minimize, prefer } = this.whole.semantics;
    const own = minimize.filter((iri) => minimised.includes(classOf(iri)));
    const procedure = this.open({
      ...piece,
      semantics: { ...piece.semantics, minimize: own, prefer },
    });
    const cells = minimised.flatMap((key) => members.map((_, index) => ({ key, index })));
    const choices: Choice[] = [];
    for (let task = { ...EMPTY_TASK, tables }; choices.length <= MOST_CHOICES; ) {
      const { holds, model } = procedure.satisfiable(task, this.deadline, true);
      if (!model) return holds === false ? choices : undefined;
      const choice = cells.filter(({ key, index }) => isIn(model, key, members[index]));
      const atoms = (some: Cell[]): ReturnType<typeof atom>[] =>
        some.map(({ key, index }) => atom(key, members[index]));
      const others = cells.filter((cell) => !choice.includes(cell));
      task = asking(task, formOf([clause(atoms(choice), ...atoms(others))]));
      choices.push(new Set(choice));
    }
    return undefined;
  }

  /** No model has less than a preferred choice, so it is enough to say that none has more. */
  private confine(copies: readonly (readonly number[])[], choices: readonly Choice[]): void {
    const possible = [...new Set(choices.flatMap((choice) => [...choice]))];
    for (const { key, index } of possible) {
      for (const members of copies) pushTo(this.candidates, key, members[index]);
    }
    if (choices.length < 2) return;
    const anchor = possible[0].index;
    const stated = (...indexes: number[]): Predicate => {
      const key = freshPredicate(indexes.length);
      const rows = copies.map((members) => indexes.map((index) => members[index]));
      this.facts.set(key, rowsOf(indexes.length, rows));
      return key;
    };
    const made = choices.map(() => atom(freshPredicate(1), X));
    this.clauses.push(clause([atom(stated(anchor), X)], ...made));
    for (const cell of possible) {
      const lacking = made.filter((_, at) => !choices[at].has(cell));
      if (lacking.length === 0) continue;
      const holds =
        cell.index === anchor
          ? [atom(cell.key, X)]
          : [atom(stated(anchor, cell.index), X, Y), atom(cell.key, Y)];
      for (const choice of lacking) this.clauses.push(clause([choice, ...holds]));
    }
  }
}

function isIn({ facts, aliases }: Model, key: Predicate, code: number): boolean {
  return facts.get(key)?.data.includes(aliases.get(code) ?? code) === true;
}
