import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { groupBy, memoise, pushTo, reachable } from '../normal/graph.js';
import { unaryRows } from '../search/coded.js';
import { ANY, GUARDS, hasAll, type LocalClause, Numbering, type Role } from '../search/local.js';
import type { CodedClause, Problem } from '../search/problem.js';
import type { Rows } from '../search/search.js';
import { Buckets } from './buckets.js';
import { mix } from './mix.js';
import { Roster } from './roster.js';

/** A set of classes. Equal sets are one object, so what is worked out for one serves all. */
export class Type {
  /** The type that comes of adding a class. */
  readonly with: (Type | undefined)[] = [];
  /** The type that comes of an edge, by what the edge offers. */
  readonly beside: (Type | undefined)[] = [];
  /** By role, what an edge to an object of this type offers. */
  readonly offers: (Offer | undefined)[] = [];

  constructor(
    readonly id: number,
    readonly classes: ReadonlySet<number>,
    readonly hash: number,
  ) {}
}

/** The rules that an edge and its far end satisfy. Far fewer of these differ than types do. */
interface Offer {
  readonly id: number;
  readonly rules: readonly LocalClause[];
}

/**
 * The classes that each individual is known to have, by the facts and by Horn clauses about one
 * object or one edge. A clause is matched against types and not against individuals (Glimm, Kazakov
 * and Tran 2014), so the work for each fact is a lookup.
 */
export class Types {
  readonly numbering = new Numbering();
  readonly roster: Roster;
  readonly ofPosition: Type[];
  /** The type of every literal. */
  readonly none: Type;
  /** The facts that are not about the classes of individuals. */
  readonly otherFacts = new Map<Predicate, Rows>();
  private readonly interned = new Map<number, Type[]>();
  private readonly offers = new Map<string, Offer>();
  private count = 0;
  private readonly classRules: Map<number, LocalClause[]>;
  private readonly edgeRules: Map<Role, LocalClause[]>;

  constructor(
    private readonly problem: Problem,
    clauses: readonly CodedClause[],
    deadline: Deadline,
  ) {
    this.roster = Roster.of(problem);
    const closed = new Set(problem.semantics.closed);
    const horn = clauses
      .filter(({ head }) => head.length === 1 && head[0].kind === 'atom')
      .filter(({ head }) => !('predicate' in head[0] && closed.has(head[0].predicate)))
      .flatMap((clause) => this.numbering.local(clause) ?? []);
    this.classRules = groupBy(horn, ({ body }) => (body.roles.length === 0 ? body.here : []));
    this.edgeRules = groupBy(horn, ({ body }) => body.roles);
    this.none = new Type(this.count++, new Set(), 0);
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
    const position = this.roster.position(code);
    return position < 0 ? this.none : this.ofPosition[position];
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

  /** Up to so many individuals of each type. */
  samples(most: number): Map<Type, number[]> {
    const samples = new Map<Type, number[]>();
    this.ofPosition.forEach((type, position) => {
      if ((samples.get(type)?.length ?? 0) >= most) return;
      pushTo(samples, type, this.problem.individuals[position]);
    });
    return samples;
  }

  private stated(): Type[] {
    const { facts } = this.problem;
    const guards = [GUARDS.root, GUARDS.individual].map((key) => this.numbering.of(key));
    const blank = [ANY, ...guards].reduce((type, name) => this.add(type, name), this.none);
    const named = this.add(blank, this.numbering.of(GUARDS.named));
    const types = new Array<Type>(this.roster.blank.length).fill(named);
    if (this.roster.hasBlanks) {
      for (const [at, isBlank] of this.roster.blank.entries()) if (isBlank) types[at] = blank;
    }
    for (const [key, rows] of facts) {
      if (rows.arity !== 1) {
        this.otherFacts.set(key, rows);
        continue;
      }
      const name = this.numbering.of(key);
      const values: number[] = [];
      for (const code of rows.data) {
        const position = this.roster.position(code);
        if (position < 0) values.push(code);
        else types[position] = this.add(types[position], name);
      }
      if (values.length > 0) this.otherFacts.set(key, unaryRows(values));
    }
    return types;
  }

  /** Two sweeps settle most data. Only what spreads further is worth an index of the edges. */
  private spread(deadline: Deadline): void {
    const edges = this.givingEdges();
    const changed = new Set<number>();
    for (let sweep = 0; sweep < 2; sweep++) {
      deadline.check();
      for (let at = 0; at < edges.length; at += 3) {
        if (this.give(edges, at) && sweep > 0) changed.add(edges[at]);
      }
    }
    if (changed.size === 0) return;
    const touching = new Buckets(this.ofPosition.length);
    for (let at = 0; at < edges.length; at += 3) {
      touching.add(edges[at], at);
      if (edges[at + 1] >= 0) touching.add(edges[at + 1], at);
    }
    for (const position of changed) {
      changed.delete(position);
      for (const at of touching.list(position)) if (this.give(edges, at)) changed.add(edges[at]);
    }
  }

  /** Triples, end to end: the position of a taker, that of a giver or -1, and a role. */
  private givingEdges(): Int32Array {
    const sources = [...this.otherFacts]
      .filter(([, { arity }]) => arity === 2)
      .flatMap(([predicate, rows]) =>
        [false, true].map((inverse) => ({
          rows,
          role: this.numbering.role({ predicate, inverse }),
        })),
      )
      .filter(({ role }) => this.gifts(role).length > 0);
    const edges = new Int32Array(3 * sources.reduce((sum, { rows }) => sum + rows.size, 0));
    let size = 0;
    for (const { rows, role } of sources) {
      for (let at = role & 1; at < rows.data.length; at += 2) {
        edges[size] = this.roster.position(rows.data[at]);
        edges[size + 1] = this.roster.position(rows.data[at ^ 1]);
        edges[size + 2] = role;
        if (edges[size] >= 0) size += 3;
      }
    }
    return edges.subarray(0, size);
  }

  /** Whether the taker has gained a class. */
  private give(edges: Int32Array, at: number): boolean {
    const types = this.ofPosition;
    const before = types[edges[at]];
    const giver = edges[at + 1] < 0 ? this.none : types[edges[at + 1]];
    types[edges[at]] = this.next(before, edges[at + 2], giver);
    return types[edges[at]] !== before;
  }

  /** The rules that give a class to the subject of an edge. */
  private readonly gifts = memoise((role: Role): LocalClause[] => {
    const roles = this.implied(role);
    return [...roles]
      .flatMap((each) => this.edgeRules.get(each) ?? [])
      .filter(({ body, head }) => head.here.length > 0 && hasAll(roles, body.roles));
  });

  private next(type: Type, role: Role, neighbour: Type): Type {
    neighbour.offers[role] ??= this.offer(role, neighbour);
    const { id, rules } = neighbour.offers[role];
    type.beside[id] ??= rules
      .filter(({ body }) => hasAll(type.classes, body.here))
      .reduce((grown, { head }) => this.add(grown, head.here[0]), type);
    return type.beside[id];
  }

  private offer(role: Role, { classes }: Type): Offer {
    const gifts = this.gifts(role);
    const met = gifts.map(({ body }) => Number(hasAll(classes, body.there)));
    const key = `${role} ${met.join('')}`;
    let offer = this.offers.get(key);
    if (!offer) {
      offer = { id: this.offers.size, rules: gifts.filter((_, index) => met[index]) };
      this.offers.set(key, offer);
    }
    return offer;
  }

  private add(type: Type, name: number): Type {
    if (type.classes.has(name)) return type;
    let result = type.with[name];
    if (!result) {
      const added = new Set([name]);
      const has = (each: number): boolean => type.classes.has(each) || added.has(each);
      for (const premise of added) {
        for (const { body, head } of this.classRules.get(premise) ?? []) {
          if (!has(head.here[0]) && body.here.every(has)) added.add(head.here[0]);
        }
      }
      result = this.intern(type, [...added]);
      type.with[name] = result;
    }
    return result;
  }

  /** The hash is a sum over the classes, so a type that exists is found without being built. */
  private intern(type: Type, added: readonly number[]): Type {
    const hash = added.reduce((sum, name) => (sum + mix(0, name)) & 0x3fffffff, type.hash);
    const isSame = ({ classes }: Type): boolean =>
      classes.size === type.classes.size + added.length &&
      hasAll(classes, added) &&
      hasAll(classes, [...type.classes]);
    let result = this.interned.get(hash)?.find(isSame);
    if (!result) {
      const classes = new Set(type.classes);
      for (const name of added) classes.add(name);
      result = new Type(this.count++, classes, hash);
      pushTo(this.interned, hash, result);
    }
    return result;
  }
}
