import { type Predicate, partsOf } from '../../logic/facts.js';
import type { Bound } from '../normal/clauses.js';
import { groupBy, pushTo } from '../normal/graph.js';
import { predicatesIn } from '../search/coded.js';
import { GUARDS, inverseOf, keyOf, Numbering, type Role } from '../search/local.js';
import { eachRow, type Problem } from '../search/problem.js';
import { Localiser } from './localise.js';
import {
  type Count,
  type CountingTheory,
  completions,
  type Group,
  TooManyKinds,
} from './theory.js';

const MOST_STEPS = 200;

/**
 * Counting theories of which each model of a problem satisfies one. They leave out data values,
 * blank nodes, and the clauses that are not local. Names must be unique and have no aliases.
 */
export class Relaxation {
  readonly numbering = new Numbering();
  readonly theories: CountingTheory[];
  /** The names in each group. */
  readonly members: number[][];
  /** The bounds that the theories have. */
  readonly bounds: ReadonlySet<Bound>;
  /** The class that marks each skolem. */
  readonly skolems = new Map<number, number>();

  constructor(private readonly problem: Problem) {
    const { numbering } = this;
    const { form, constants, semantics, facts } = problem;
    const local = new Localiser(form, constants);
    this.bounds = new Set([...local.atLeast, ...local.atMost]);
    const closed = semantics.closed.filter((key) => !facts.get(key)?.data.some(this.isBlank));
    const closedClasses = new Set(closed.map((key) => numbering.of(key)));
    const stated = new Map<number, number[]>();
    for (const [code, marker] of local.markers) {
      if (this.isBlank(code)) this.skolems.set(code, numbering.of(marker));
      else {
        pushTo(stated, code, numbering.of(marker));
        closedClasses.add(numbering.of(marker));
      }
    }
    const [members, groups] = this.groups(stated);
    this.members = members;
    const count = ({ when, count, edge, filler }: Bound): Count => ({
      when: numbering.of(when),
      count,
      role: numbering.role(edge),
      filler: numbering.of(filler),
    });
    const common = {
      groups,
      singletons: [...this.skolems.values()],
      closedClasses,
      closedRoles: new Set([...closedClasses].flatMap((name) => [2 * name, 2 * name + 1])),
      atLeast: local.atLeast.map(count),
      atMost: local.atMost.map(count),
    };
    this.theories = this.settings(local, closedClasses).map((on) => {
      const views = local.clauses
        .filter(({ switchedBy }) => switchedBy === undefined || on.has(numbering.of(switchedBy)))
        .flatMap(({ clause }) => numbering.local(clause) ?? []);
      return {
        ...common,
        pairClauses: views.filter(({ body }) => body.roles.length > 0),
        classClauses: views
          .filter(({ body }) => body.roles.length === 0)
          .map(({ body, head }) => ({ body: body.here, head: head.here })),
      };
    });
  }

  private readonly isBlank = (code: number): boolean =>
    this.problem.constants.sortOf(code) === 'skolem';

  /** The ways to set the switches. */
  private settings({ switches }: Localiser, closed: ReadonlySet<number>): Set<number>[] {
    const numbers = (keys: readonly Predicate[]): number[] => keys.map((p) => this.numbering.of(p));
    const clauses = switches.map(({ body, head }) => ({
      body: numbers(predicatesIn(body)),
      head: numbers(predicatesIn(head)),
    }));
    const stored = [...this.problem.facts].filter(([, { arity, size }]) => arity === 0 && size > 0);
    let steps = 0;
    const spend = (): void => {
      if (++steps > MOST_STEPS) throw new TooManyKinds();
    };
    return completions(numbers(stored.map(([key]) => key)), clauses, (n) => !closed.has(n), spend);
  }

  private groups(stated: Map<number, number[]>): [number[][], Group[]] {
    const { facts, individuals, constants } = this.problem;
    const isName = (code: number): boolean => constants.sortOf(code) === 'name';
    const edges = new Map<number, [other: number, role: Role][]>();
    for (const [key, rows] of facts) {
      if (![1, 2].includes(partsOf(key).arity)) continue;
      const name = this.numbering.of(key);
      for (const row of eachRow(rows)) {
        if (!row.every(isName)) continue;
        if (row.length === 1) pushTo(stated, row[0], name);
        else {
          pushTo(edges, row[0], [row[1], 2 * name]);
          pushTo(edges, row[1], [row[0], inverseOf(2 * name)]);
        }
      }
    }
    const names = new Set([...individuals.filter(isName), ...stated.keys()]);
    const likeness = (code: number): string =>
      edges.has(code) ? `#${code}` : keyOf(stated.get(code) ?? []);
    const members = [...groupBy(names, (code) => [likeness(code)]).values()];
    const groupOf = new Map(members.map(([first], index) => [first, index]));
    const guards = Object.values(GUARDS).map((key) => this.numbering.of(key));
    const groups = members.map((codes) => {
      const roles = new Map<number, Role[]>();
      for (const [other, role] of edges.get(codes[0]) ?? []) {
        pushTo(roles, groupOf.get(other) as number, role);
      }
      const classes = [...guards, ...(stated.get(codes[0]) ?? [])];
      return { size: codes.length, classes, edges: roles };
    });
    return [members, groups];
  }
}
