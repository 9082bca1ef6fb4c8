import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { groupBy, memoise, reachable } from '../normal/graph.js';
import {
  ANY,
  GUARDS,
  hasAll,
  keyOf,
  type LocalClause,
  Numbering,
  type Role,
} from '../search/local.js';
import type { CodedClause, Problem } from '../search/problem.js';
import type { Rows } from '../search/search.js';

/** A set of classes. Equal sets are one object, so what is worked out for one serves all. */
export class Type {
  readonly with = new Map<number, Type>();
  readonly beside = new Map<Role, Map<Type, Type>>();

  constructor(
    readonly id: number,
    readonly classes: ReadonlySet<number>,
  ) {}
}

/**
 * The classes that each individual is known to have, by the facts and by Horn clauses about one
 * object or one edge. A clause is matched against types and not against individuals (Glimm, Kazakov
 * and Tran 2014), so the work for each fact is a lookup.
 */
export class Types {
  readonly numbering = new Numbering();
  /** The position of each individual in the problem's list. */
  readonly positions = new Map<number, number>();
  readonly ofPosition: Type[];
  /** The type of every literal. */
  readonly none: Type;
  /** The facts that are not about the classes of individuals. */
  readonly otherFacts = new Map<Predicate, Rows>();
  private readonly interned = new Map<string, Type>();
  private readonly classRules: Map<number, LocalClause[]>;
  private readonly edgeRules: Map<Role, LocalClause[]>;

  constructor(
    private readonly problem: Problem,
    clauses: readonly CodedClause[],
    deadline: Deadline,
  ) {
    const closed = new Set(problem.semantics.closed);
    const horn = clauses
      .filter(({ head }) => head.length === 1 && head[0].kind === 'atom')
      .filter(({ head }) => !('predicate' in head[0] && closed.has(head[0].predicate)))
      .flatMap((clause) => this.numbering.local(clause) ?? []);
    this.classRules = groupBy(horn, ({ body }) => (body.roles.length === 0 ? body.here : []));
    this.edgeRules = groupBy(horn, ({ body }) => body.roles);
    this.none = this.intern(new Set());
    this.ofPosition = this.stated();
    this.spread(deadline);
  }

  /** The roles that an edge of this role has, whatever its ends. */
  readonly implied = memoise((role: Role): Set<Role> => {
    const isInclusion = ({ body }: LocalClause): boolean =>
      body.here.length + body.there.length === 0 && body.roles.length === 1;
    return reachable([role], (from) =>
      this.edgeRules.get(from)?.flatMap((rule) => (isInclusion(rule) ? rule.head.roles : [])),
    );
  });

  of(code: number): Type {
    const position = this.positions.get(code);
    return position === undefined ? this.none : this.ofPosition[position];
  }

  /** Those that a fact can state. */
  readonly predicatesOf = memoise((type: Type): Predicate[] => {
    const guards: readonly Predicate[] = Object.values(GUARDS);
    return [...type.classes]
      .filter((name) => name !== ANY)
      .map((name) => this.numbering.predicates[name])
      .filter((key) => !guards.includes(key));
  });

  membersOf(key: Predicate): Int32Array {
    const name = this.numbering.of(key);
    return this.problem.individuals.filter((_, at) => this.ofPosition[at].classes.has(name));
  }

  private stated(): Type[] {
    const { individuals, constants, facts } = this.problem;
    const guards = [GUARDS.root, GUARDS.individual].map((key) => this.numbering.of(key));
    const blank = [ANY, ...guards].reduce((type, name) => this.add(type, name), this.none);
    const named = this.add(blank, this.numbering.of(GUARDS.named));
    const types = Array.from(individuals, (code, position) => {
      this.positions.set(code, position);
      return constants.sortOf(code) === 'name' ? named : blank;
    });
    for (const [key, rows] of facts) {
      if (rows.arity !== 1) {
        this.otherFacts.set(key, rows);
        continue;
      }
      const name = this.numbering.of(key);
      const data = rows.data.filter((code) => {
        const position = this.positions.get(code);
        if (position !== undefined) types[position] = this.add(types[position], name);
        return position === undefined;
      });
      if (data.length > 0) this.otherFacts.set(key, { arity: 1, size: data.length, data });
    }
    return types;
  }

  private spread(deadline: Deadline): void {
    const types = this.ofPosition;
    // For each individual, a linked list of the edges along which it may give classes.
    const first = new Int32Array(types.length).fill(-1);
    const [next, takers, roles]: number[][] = [[], [], []];
    for (const [key, { arity, data }] of this.otherFacts) {
      for (const inverse of arity === 2 ? [false, true] : []) {
        const role = this.numbering.role({ predicate: key, inverse });
        if (this.gifts(role).length === 0) continue;
        for (let at = Number(inverse); at < data.length; at += 2) {
          const [taker, giver] = [this.positions.get(data[at]), this.positions.get(data[at ^ 1])];
          if (taker === undefined) continue;
          if (giver === undefined) types[taker] = this.next(types[taker], role, this.none);
          else {
            next.push(first[giver]);
            first[giver] = takers.push(taker) - 1;
            roles.push(role);
          }
        }
      }
    }
    // A taker's own new classes may let it take more, so all edges are seen again until none gives.
    for (let changed = takers.length > 0; changed; ) {
      deadline.check();
      changed = false;
      const pending = Array.from(types.keys());
      for (let giver = pending.pop(); giver !== undefined; giver = pending.pop()) {
        for (let edge = first[giver]; edge >= 0; edge = next[edge]) {
          const taker = takers[edge];
          const type = this.next(types[taker], roles[edge], types[giver]);
          if (type === types[taker]) continue;
          types[taker] = type;
          pending.push(taker);
          changed = true;
        }
      }
    }
  }

  /** The rules that give a class to the subject of an edge. */
  private readonly gifts = memoise((role: Role): LocalClause[] => {
    const roles = this.implied(role);
    return [...roles]
      .flatMap((each) => this.edgeRules.get(each) ?? [])
      .filter(({ body, head }) => head.here.length > 0 && hasAll(roles, body.roles));
  });

  private next(type: Type, role: Role, neighbour: Type): Type {
    let known = type.beside.get(role);
    if (!known) {
      known = new Map();
      type.beside.set(role, known);
    }
    let result = known.get(neighbour);
    if (!result) {
      result = this.gifts(role)
        .filter(
          ({ body }) => hasAll(type.classes, body.here) && hasAll(neighbour.classes, body.there),
        )
        .reduce((grown, { head }) => this.add(grown, head.here[0]), type);
      known.set(neighbour, result);
    }
    return result;
  }

  private add(type: Type, name: number): Type {
    let result = type.classes.has(name) ? type : type.with.get(name);
    if (!result) {
      const classes = new Set(type.classes).add(name);
      const pending = [name];
      for (let added = pending.pop(); added !== undefined; added = pending.pop()) {
        for (const { body, head } of this.classRules.get(added) ?? []) {
          if (classes.has(head.here[0]) || !hasAll(classes, body.here)) continue;
          classes.add(head.here[0]);
          pending.push(head.here[0]);
        }
      }
      result = this.intern(classes);
      type.with.set(name, result);
    }
    return result;
  }

  private intern(classes: ReadonlySet<number>): Type {
    const key = keyOf(classes);
    const type = this.interned.get(key) ?? new Type(this.interned.size, classes);
    this.interned.set(key, type);
    return type;
  }
}
