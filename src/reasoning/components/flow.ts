import type { Predicate } from '../../logic/facts.js';
import { type Bound, OBJECT } from '../normal/clauses.js';
import { groupBy, reachable } from '../normal/graph.js';
import { type Dependency, dependenciesOf, termsIn } from '../search/coded.js';
import type { CodedClause, CodedForm, CodedTerm } from '../search/problem.js';
import { COMMON, FIRST_HUB, isOwn, LITERAL, OWN, type Sort, type Sorts, STRAY } from './sorts.js';

const MOST_STEPS = 2_000_000;

type Binding = Map<CodedTerm, Sort>;

export interface Setting {
  readonly sorts: Sorts;
  readonly closed: ReadonlySet<Predicate>;
  /** Stored predicates whose facts with a literal in common are put in one component. */
  readonly glued: ReadonlySet<Predicate>;
  /** Atoms that may hold with nothing to derive them. */
  readonly free: readonly (readonly [Predicate, readonly Sort[]])[];
}

/**
 * Runs the clauses on sorts in the place of objects, taking every head of every clause. Whatever a
 * model needs to hold then holds of its sorts, so this shows how components can meet.
 */
export class Flow {
  /** Two components may be joined or counted together, so that one cannot stand for its like. */
  tangled = false;
  /** A choice in one component may bear on another. */
  dependent = false;
  /** Closed predicates that a witness or blank node may have to be in. Their members are hubs. */
  readonly entered = new Set<Predicate>();
  private readonly rows = new Map<Predicate, Map<string, readonly Sort[]>>();
  /** The atoms about no component that may hold or not. */
  private readonly unsettled = new Set<string>();
  /** Those that a clause about a component looks at. */
  private readonly consulted = new Set<string>();
  /** The hubs that a stray or common object may turn out to be. */
  private readonly landings = new Set<Sort>();
  private readonly readers: Map<Predicate, Dependency[]>;
  private readonly pending = new Set<Dependency>();
  private steps = 0;

  constructor(
    form: CodedForm,
    private readonly setting: Setting,
  ) {
    const { sorts, free } = setting;
    const all = dependenciesOf(form);
    const isClosed = (key: Predicate): boolean => setting.closed.has(key);
    this.readers = groupBy(all, ({ reads, writes }) => [...reads, ...writes.filter(isClosed)]);
    if (sorts.hasAliasedHubs) for (const sort of sorts.ofHubs) this.landings.add(sort);
    for (let size = -1; size < this.landings.size && !this.tangled; ) {
      size = this.landings.size;
      for (const [key, rows] of sorts.facts) for (const row of rows) this.state(key, row);
      for (const [key, row] of free) for (const each of this.widen(row)) this.derive(key, each);
      for (const dependency of all) this.pending.add(dependency);
      for (const dependency of this.pending) {
        this.pending.delete(dependency);
        const { item, writes } = dependency;
        if ('body' in item) this.match(item, (binding) => this.fire(item, binding));
        else if (writes.length > 0) this.witness(item);
        else this.count(item);
        if (this.tangled) break;
      }
    }
    this.dependent ||=
      this.tangled ||
      (sorts.hasStrays && this.landings.size > 0) ||
      [...this.consulted].some((key) => this.unsettled.has(key));
  }

  /** Whether an object that is not a name may have to be in the class. */
  takesUnnamed(key: Predicate): boolean {
    return this.rowsOf(key).some(([sort]) => sort === STRAY || sort === COMMON);
  }

  private state(key: Predicate, row: readonly Sort[]): void {
    this.add(key, row);
    if (!row.includes(STRAY) && !row.includes(COMMON)) return;
    for (const each of this.widen(row)) {
      this.add(key, each);
      if (!each.some(isOwn)) this.unsettled.add(`${key} ${each}`);
    }
  }

  private derive(key: Predicate, row: readonly Sort[]): void {
    if (this.setting.closed.has(key)) {
      if (!row.includes(STRAY) && !row.includes(COMMON)) return;
      this.entered.add(key);
      for (const sort of this.rowsOf(key).flat()) for (const own of row) this.merge(own, sort);
    } else if (row.length !== 1 || !this.setting.sorts.allHave(row[0], key)) {
      this.add(key, row);
      if (!row.some(isOwn)) this.unsettled.add(`${key} ${row}`);
    }
  }

  private add(key: Predicate, row: readonly Sort[]): void {
    const rows = this.rows.get(key) ?? new Map<string, readonly Sort[]>();
    if (rows.has(row.join())) return;
    this.rows.set(key, rows.set(row.join(), row));
    for (const reader of this.readers.get(key) ?? []) this.pending.add(reader);
  }

  private rowsOf(key: Predicate): (readonly Sort[])[] {
    return [...(this.rows.get(key)?.values() ?? [])];
  }

  /** All the sorts that an object of this sort may have in a model. */
  private guises(sort: Sort): Sort[] {
    if (sort === STRAY) return [OWN, STRAY, ...this.landings];
    return sort === COMMON ? [COMMON, ...this.landings] : [sort];
  }

  private widen(row: readonly Sort[]): Sort[][] {
    return row.reduce<Sort[][]>(
      (starts, sort) => starts.flatMap((start) => this.guises(sort).map((s) => [...start, s])),
      [[]],
    );
  }

  private merge(a: Sort, b: Sort): void {
    const [low, high] = a < b ? [a, b] : [b, a];
    if (isOwn(low) && high === COMMON) this.tangled = true;
    if ((low === STRAY || low === COMMON) && high >= FIRST_HUB) this.landings.add(high);
  }

  /** Notes what an instance about some component looks at outside it. */
  private consult(key: Predicate, row: readonly Sort[]): void {
    if (row.includes(COMMON)) this.dependent = true;
    if (!row.some(isOwn)) this.consulted.add(`${key} ${row}`);
  }

  private witness({ when, edge, filler, data }: Bound): void {
    const { closed } = this.setting;
    for (const [centre] of this.rowsOf(when)) {
      let sorts = data ? [LITERAL] : this.guises(isOwn(centre) ? STRAY : COMMON);
      if (closed.has(edge.predicate)) {
        this.derive(edge.predicate, [centre, centre]);
        sorts = this.neighbours(centre, edge);
      } else if (closed.has(filler)) {
        this.entered.add(filler);
        sorts = this.rowsOf(filler).flat();
      }
      for (const sort of sorts) {
        const row = edge.inverse ? [sort, centre] : [centre, sort];
        const atoms: [Predicate, Sort[]][] = [
          [edge.predicate, row],
          [filler, [sort]],
        ];
        if (sort !== LITERAL) atoms.push([OBJECT, [sort]]);
        for (const [key, each] of atoms) {
          if (key !== OBJECT || !data) this.derive(key, each);
          if (row.some(isOwn)) this.consult(key, each);
        }
        if (row.some(isOwn)) this.consult(when, [centre]);
      }
    }
  }

  private count({ when, edge, filler }: Bound): void {
    const members = this.rowsOf(filler).flat();
    for (const [centre] of this.rowsOf(when)) {
      const counted = this.neighbours(centre, edge).filter((sort) => members.includes(sort));
      if (!isOwn(centre) && counted.some(isOwn)) this.tangled = true;
      for (const sort of counted) {
        if (isOwn(centre)) this.consult(filler, [sort]);
        for (const other of counted) this.merge(sort, other);
      }
    }
  }

  private neighbours(centre: Sort, { predicate, inverse }: Bound['edge']): Sort[] {
    const [from, to] = inverse ? [1, 0] : [0, 1];
    return this.rowsOf(predicate).flatMap((row) => (row[from] === centre ? [row[to]] : []));
  }

  private match(clause: CodedClause, found: (binding: Binding) => void): void {
    const atoms = clause.body.filter((part) => part.kind === 'atom');
    const terms = [...new Set(termsIn(clause))];
    const choices = (term: CodedTerm, binding: Binding): Sort[] => {
      if (term >= 0) return this.guises(this.setting.sorts.of(term));
      const isCopy = clause.body.some((part) => isEquality(part) && part.args.includes(term));
      return isCopy ? [...new Set([LITERAL, ...binding.values()])] : [LITERAL];
    };
    const extend = (index: number, binding: Binding): void => {
      if (++this.steps > MOST_STEPS) this.tangled = true;
      if (this.tangled) return;
      if (index < atoms.length) {
        const { predicate, args } = atoms[index];
        for (const row of this.rowsOf(predicate)) {
          const next = new Map(binding);
          const fits = (term: CodedTerm, at: number): boolean =>
            (next.get(term) ?? row[at]) === row[at] &&
            (term < 0 || choices(term, next).includes(row[at])) &&
            next.set(term, row[at]).size > 0;
          if (args.every(fits)) extend(index + 1, next);
        }
        return;
      }
      const unbound = terms.filter((term) => !binding.has(term)).sort((a, b) => b - a)[0];
      if (unbound === undefined) found(binding);
      else
        for (const sort of choices(unbound, binding))
          extend(index, new Map(binding).set(unbound, sort));
    };
    extend(0, new Map());
  }

  private fire(clause: CodedClause, binding: Binding): void {
    const sortOf = (term: CodedTerm): Sort => binding.get(term) as Sort;
    const own = [...binding.keys()].filter((term) => isOwn(sortOf(term)));
    for (const part of [...clause.body, ...clause.head]) {
      const row = part.args.map(sortOf);
      if (own.length > 0) this.consult(part.kind === 'atom' ? part.predicate : '', row);
    }
    for (const part of clause.head) {
      const row = part.args.map(sortOf);
      if (part.kind === 'atom') this.derive(part.predicate, row);
      else if (part.kind === 'same') this.merge(row[0], row[1]);
    }
    if (own.length < 2) return;
    const pieceOf = (term: CodedTerm): Set<CodedTerm> =>
      reachable([term], (from) => this.ties(clause, from, sortOf));
    if (own.every((term) => pieceOf(own[0]).has(term))) return;
    this.dependent = true;
    for (const part of [...clause.body.filter(({ kind }) => kind !== 'atom'), ...clause.head]) {
      const [first, ...rest] = part.args.filter((term) => own.includes(term));
      if (rest.some((term) => !pieceOf(first).has(term))) this.tangled = true;
    }
  }

  /** The terms that the body puts in the same component as this one. */
  private ties(
    { body }: CodedClause,
    from: CodedTerm,
    sortOf: (t: CodedTerm) => Sort,
  ): CodedTerm[] {
    return body.flatMap((part) => {
      if (part.kind !== 'atom' && !isEquality(part)) return [];
      const glues = part.kind === 'atom' && this.setting.glued.has(part.predicate);
      const terms = part.args.filter((t) => isOwn(sortOf(t)) || (glues && sortOf(t) === LITERAL));
      return terms.includes(from) && terms.some((term) => isOwn(sortOf(term))) ? terms : [];
    });
  }
}

function isEquality(part: CodedClause['body'][number]): boolean {
  return part.kind === 'compare' && part.operator === '=';
}
