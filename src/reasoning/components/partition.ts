import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { OBJECT } from '../normal/clauses.js';
import { pushTo } from '../normal/graph.js';
import {
  ALIAS,
  atom,
  dependenciesOf,
  distinctRows,
  type Facts,
  filterForm,
  individualsIn,
  joinFacts,
  joinForms,
  predicatesOf,
  X,
} from '../search/coded.js';
import {
  type CodedAtom,
  type CodedForm,
  type Problem,
  rowsOf,
  type Task,
} from '../search/problem.js';
import { relevantItems } from '../search/relevance.js';
import type { Rows } from '../search/search.js';
import { Flow } from './flow.js';
import { busyFacts } from './idle.js';
import { type Entry, Graph, type Shape, type Table } from './shapes.js';
import { COMMON, type Sort, Sorts } from './sorts.js';
import { Types } from './types.js';
import { withValuesTested } from './values.js';

/** What the caller needs to be kept by a partition. */
export interface Purpose {
  /** The predicate whose rows are asked for. */
  readonly goal?: Predicate;
  /** The goal is asserted of one row from these columns. */
  readonly columns?: readonly Int32Array[];
  /** Leaves out the edges within components. Less is then certain, and far more are alike. */
  readonly roughly?: boolean;
  /** Where models are compared: these classes must take no unnamed object. */
  readonly minimised?: readonly Predicate[];
  readonly fixed?: readonly Predicate[];
  /** Gives the clauses that decide which models are preferred. They must not tie components. */
  readonly preference?: (problem: Problem) => CodedForm;
}

/**
 * A knowledge base as *hubs*, which all share, and components of other individuals. Each model of
 * the hubs and one component of each shape gives a model of the whole, by copying. Where that would
 * not hold, every individual is a hub.
 *
 * The task must have no rules and no facts.
 */
export class Partition {
  readonly hubs: Set<number>;
  readonly shapes: readonly Shape[];
  /** No choice in one component bears on another. */
  readonly independent: boolean;
  private readonly base: Problem;
  private readonly query: CodedForm;
  /** The base with the query's clauses. */
  private readonly whole: Problem;
  private readonly types: Types;
  private readonly glued: ReadonlySet<Predicate>;
  private readonly facts: Facts;
  private readonly tables: readonly Table[];
  private readonly shared: readonly Entry[];

  constructor(
    problem: Problem,
    private readonly task: Task,
    private readonly purpose: Purpose,
    deadline: Deadline,
  ) {
    const { goal, columns, minimised = [], fixed = [], preference } = purpose;
    const goals = goal === undefined ? [] : [goal];
    const watched = [...goals, ...minimised, ...fixed];
    [this.base, this.query] = relevantPart(problem, task, watched, [
      ...fixed,
      ...(columns ? goals : []),
    ]);
    this.whole = { ...this.base, form: joinForms(this.base.form, this.query) };
    // The query has no say in which models are preferred, so what it implies cannot be a fact.
    this.types = new Types(this.base, (preference ? this.base : this.whole).form.clauses, deadline);
    this.facts = busyFacts(this.whole, this.types, watched);
    this.glued = joinedByValue(this.whole);
    deadline.check();

    const constants = individualsIn(this.whole.form, problem);
    const widest = columns?.reduce((a, b) => (b.length > a.length ? b : a), new Int32Array());
    for (const column of columns?.toSpliced(columns.indexOf(widest as Int32Array), 1) ?? []) {
      for (const code of column) if (!this.isLiteral(code)) constants.add(code);
    }
    this.hubs = new Set(constants);
    let flow = this.analyse();
    if (!flow) {
      for (const code of this.graph(this.tablesOf(this.facts)).beside(constants))
        this.hubs.add(code);
      flow = this.analyse();
    }
    if (!flow) for (const code of problem.individuals) this.hubs.add(code);
    this.independent = !flow?.dependent;
    deadline.check();
    this.tables = this.tablesOf(purpose.roughly ? this.withoutOwnEdges() : this.facts);
    ({ shared: this.shared, shapes: this.shapes } = this.graph(this.tables).shapes());
  }

  /** The hubs with the first copy of each of these shapes. */
  piece(shapes: readonly Shape[]): [Problem, Task] {
    const members = [...this.hubs, ...shapes.flatMap(({ copies }) => copies[0])];
    const individuals = Int32Array.from(members.filter((c) => this.types.roster.position(c) >= 0));
    const [facts, tables] = [0, 1].map(() => new Map<Predicate, ArrayLike<number>[]>());
    for (const code of individuals) {
      for (const key of this.types.predicatesOf(this.types.of(code))) pushTo(facts, key, [code]);
    }
    for (const entries of [this.shared, ...shapes.map((shape) => shape.entries)]) {
      for (const [table, start] of entries) {
        const { predicate, rows } = this.tables[table];
        const row = rows.data.subarray(start, start + rows.arity);
        pushTo(table < this.facts.size ? facts : tables, predicate, row);
      }
    }
    const packed = (lists: Map<Predicate, ArrayLike<number>[]>): [Predicate, Rows][] =>
      [...lists].map(([key, rows]) => [key, rowsOf(rows[0].length, rows)]);
    const empty = [...this.task.tables].map(
      ([key, { arity }]) => [key, rowsOf(arity, [])] as const,
    );
    return [
      { ...this.base, individuals, facts: new Map(packed(facts)) },
      { ...this.task, query: this.query, tables: new Map([...empty, ...packed(tables)]) },
    ];
  }

  /** Adds the hubs that witnesses call for. Undefined if these hubs do not keep components apart. */
  private analyse(): Flow | undefined {
    const { minimised = [], preference } = this.purpose;
    for (;;) {
      const size = this.hubs.size;
      this.addAliases();
      const sorts = new Sorts(this.whole, this.types, this.facts, this.hubs);
      const flow = this.flowOf(this.whole.form, sorts, true);
      for (const key of flow.entered) {
        for (const code of this.base.facts.get(key)?.data ?? []) {
          if (!this.isLiteral(code)) this.hubs.add(code);
        }
      }
      if (this.hubs.size > size) continue;
      if (flow.tangled || minimised.some((key) => flow.takesUnnamed(key))) return undefined;
      const deciding = preference?.(this.base);
      return deciding && this.flowOf(deciding, sorts, false).dependent ? undefined : flow;
    }
  }

  private flowOf(form: CodedForm, sorts: Sorts, withGoal: boolean): Flow {
    const { goal, columns, fixed = [] } = this.purpose;
    const anyOf = fixed.map((key) => ({ body: [atom(OBJECT, X)], head: [atom(key, X)] }));
    const rows = (columns ?? []).reduce<Sort[][]>(
      (starts, column) => {
        const kinds = [...new Set(column.map((code) => sorts.of(code)))];
        return starts.flatMap((start) => kinds.map((sort) => [...start, sort]));
      },
      columns && withGoal ? [[]] : [],
    );
    // With no individuals, the one object that every model has is unnamed.
    const first = this.base.individuals.length === 0 ? [[OBJECT, [COMMON]] as const] : [];
    return new Flow(
      { ...form, clauses: [...form.clauses, ...anyOf] },
      {
        sorts,
        glued: this.glued,
        closed: new Set(this.base.semantics.closed),
        free: [...first, ...rows.map((row) => [goal as Predicate, row] as const)],
      },
    );
  }

  private addAliases(): void {
    const rows = this.facts.get(ALIAS);
    if (!rows) return;
    for (const code of this.graph([{ predicate: ALIAS, rows }]).beside(this.hubs))
      this.hubs.add(code);
  }

  private withoutOwnEdges(): Facts {
    const written = dependenciesOf(this.whole.form).flatMap(({ writes }) => writes);
    const needed = [ALIAS, ...this.base.semantics.closed.filter((key) => written.includes(key))];
    const isOwn = (code: number): boolean => !this.hubs.has(code) && !this.isLiteral(code);
    return new Map(
      [...this.facts].map(([key, rows]) => {
        if (rows.arity !== 2 || needed.includes(key)) return [key, rows];
        const data = rows.data.filter((code, at) => !isOwn(code) || !isOwn(rows.data[at ^ 1]));
        return [key, { arity: 2, size: data.length / 2, data }];
      }),
    );
  }

  private tablesOf(facts: Facts): Table[] {
    return [
      ...[...facts].map(([key, rows]) => ({ predicate: key, rows, glued: this.glued.has(key) })),
      ...[...this.task.tables].map(([key, rows]) => ({ predicate: key, rows })),
    ];
  }

  private graph(tables: readonly Table[]): Graph {
    const isLiteral = (code: number): boolean => this.isLiteral(code);
    return new Graph(this.base.individuals, this.types, tables, this.hubs, isLiteral);
  }

  private isLiteral(code: number): boolean {
    return this.base.constants.sortOf(code) === 'literal';
  }
}

function relevantPart(
  problem: Problem,
  { query }: Task,
  watched: readonly Predicate[],
  free: readonly Predicate[],
): [Problem, CodedForm] {
  const pruned = (start: Problem, asking: CodedForm): [Problem, CodedForm] => {
    const { form, facts, semantics } = start;
    const items = relevantItems(joinForms(form, asking), { ...semantics, facts, watched, free });
    const [base, asked] = [form, asking].map((each) => filterForm(each, (item) => items.has(item)));
    const used = new Set([ALIAS, ...watched, ...predicatesOf(joinForms(base, asked))]);
    const kept = new Map([...facts].filter(([key]) => used.has(key)));
    return [{ ...start, form: base, facts: kept }, asked];
  };
  return pruned(...withValuesTested(...pruned(withUnitsAsFacts(problem), query), free));
}

/** Turns the clauses that only state an atom into facts, so that their constants need not be hubs. */
export function withUnitsAsFacts(problem: Problem): Problem {
  const { form, constants, semantics } = problem;
  const candidates = form.clauses.filter(
    ({ body, head }) => body.length === 0 && head.length === 1,
  );
  if (candidates.length === 0) return problem;
  const individuals = new Set(problem.individuals);
  const isKnown = (code: number): boolean =>
    individuals.has(code) || constants.sortOf(code) === 'literal';
  const rows = new Map<Predicate, (readonly number[])[]>();
  const units = new Set<object>();
  for (const unit of candidates) {
    const [part] = unit.head;
    if (part.kind !== 'atom' || part.args.length === 0 || !part.args.every(isKnown)) continue;
    if ([OBJECT, ALIAS, ...semantics.closed].includes(part.predicate)) continue;
    pushTo(rows, part.predicate, part.args);
    units.add(unit);
  }
  const stated = new Map([...rows].map(([key, list]) => [key, distinctRows(list[0].length, list)]));
  return {
    ...problem,
    form: filterForm(form, (item) => !units.has(item)),
    facts: joinFacts(problem.facts, stated),
  };
}

/** The stored predicates whose values a clause joins on, as a key does. */
function joinedByValue({ form }: Problem): Set<Predicate> {
  const written = new Set(dependenciesOf(form).flatMap(({ writes }) => writes));
  const glued = new Set<Predicate>();
  for (const { body } of form.clauses) {
    const atoms = body.filter((part) => part.kind === 'atom').filter(({ args }) => args.length > 1);
    const meet = (a: CodedAtom, b: CodedAtom): boolean =>
      a.args[0] !== b.args[0] && a.args.slice(1).some((term) => b.args.includes(term, 1));
    for (const one of atoms) {
      if (!written.has(one.predicate) && atoms.some((b) => meet(one, b))) glued.add(one.predicate);
    }
  }
  return glued;
}
