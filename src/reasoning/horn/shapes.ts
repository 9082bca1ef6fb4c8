import type { DataRange } from '../../logic/axioms.js';
import { type Predicate, partsOf } from '../../logic/facts.js';
import {
  type Bound,
  CLASH,
  type Clause,
  type Conclusion,
  type Edge,
  nameOf,
  OBJECT,
  type PremiseOrWalk,
  variablesOf,
  WITNESS,
} from '../normal/clauses.js';
import { memoise, pushTo, reachable } from '../normal/graph.js';
import { edgeBetween } from '../rules/forest.js';

/** What can be said of one object or value. A global is a predicate with no arguments. */
export type Property =
  | { readonly kind: 'class' | 'global'; readonly predicate: Predicate }
  /** `within` is what a head says of a value, and `test` what a body asks. */
  | { readonly kind: 'within' | 'test'; readonly range: DataRange }
  | { readonly kind: 'value' };

export interface ClassRule {
  readonly body: readonly number[];
  readonly head: number;
}

export interface EdgeRule {
  readonly parent: readonly number[];
  readonly roles: readonly number[];
  readonly child: readonly number[];
  readonly target: 'parent' | 'child' | 'edge';
  readonly head: number;
}

/** The rules of one role, each filed under a class that it needs. */
export class EdgeRules {
  /** All that some rule asks of the parent, and of the child. */
  readonly ofParent = new Set<number>();
  readonly ofChild = new Set<number>();
  /** The roles that they can add to an edge. */
  readonly roles = new Set<number>();
  private readonly always: EdgeRule[] = [];
  private readonly byParent = new Map<number, EdgeRule[]>();
  private readonly byChild = new Map<number, EdgeRule[]>();

  add(rule: EdgeRule): void {
    for (const code of rule.parent) this.ofParent.add(code);
    for (const code of rule.child) this.ofChild.add(code);
    if (rule.target === 'edge') this.roles.add(rule.head);
    if (rule.child.length > 0) pushTo(this.byChild, rule.child[0], rule);
    else if (rule.parent.length > 0) pushTo(this.byParent, rule.parent[0], rule);
    else this.always.push(rule);
  }

  /** Includes every rule that applies between objects with these classes. */
  between(parent: ReadonlySet<number>, child: ReadonlySet<number>): EdgeRule[] {
    const found = [...this.always];
    for (const [index, classes] of [
      [this.byParent, parent],
      [this.byChild, child],
    ] as const) {
      for (const code of index.size < classes.size ? index.keys() : classes) {
        const rules = classes.has(code) ? index.get(code) : undefined;
        if (rules) found.push(...rules);
      }
    }
    return found;
  }
}

export interface CodedBound {
  readonly source: Bound;
  readonly when: number;
  readonly role: number;
  readonly filler: number;
}

/**
 * The Horn clauses about one object or one edge, coded as numbers. A role is read from parent to
 * child, and its inverse differs in the lowest bit.
 */
export class Shapes {
  readonly properties: Property[] = [];
  readonly edges: Edge[] = [];
  readonly classRules = new Map<number, ClassRule[]>();
  /** By their first role. */
  readonly edgeRules = new Map<number, EdgeRules>();
  readonly atLeast = new Map<number, CodedBound[]>();
  /** By role. Each allows one neighbour. */
  readonly atMost = new Map<number, CodedBound[]>();
  readonly tests: number[] = [];
  private readonly codes = new Map<string, number>();
  readonly object = this.named(OBJECT);
  readonly witness = this.named(WITNESS);
  readonly clash = this.named(CLASH);
  readonly value = this.code({ kind: 'value' });

  constructor(
    clauses: readonly Clause<PremiseOrWalk>[],
    atLeast: readonly Bound[],
    atMost: readonly Bound[],
  ) {
    for (const clause of clauses) this.add(clause);
    for (const coded of atLeast.map((b) => this.bound(b))) pushTo(this.atLeast, coded.when, coded);
    for (const coded of atMost.map((b) => this.bound(b))) pushTo(this.atMost, coded.role, coded);
  }

  /** Whether the parent's classes and other witnesses have no bearing on this one, as in EL. */
  ignoresParent({ source, role }: CodedBound): boolean {
    return !source.data && this.isOneWay(role);
  }

  private readonly isOneWay = memoise((first: number): boolean =>
    [...reachable([first], (role) => [...(this.edgeRules.get(role)?.roles ?? [])])].every(
      (role) =>
        !this.edgeRules.get(role)?.ofParent.size &&
        !this.atMost.has(role) &&
        !this.atMost.has(role ^ 1),
    ),
  );

  private add(clause: Clause<PremiseOrWalk>): void {
    const [first, second] = [...variablesOf(clause.body)];
    if (second === undefined) {
      const rule = {
        body: this.propertiesOf(clause.body, first),
        head: this.headOf(clause.head[0]),
      };
      for (const property of new Set(rule.body)) pushTo(this.classRules, property, rule);
      return;
    }
    const upper = clause.belowOnly ? [...variablesOf(clause.head)] : [first, second];
    for (const parent of upper) this.addEdge(clause, parent, parent === first ? second : first);
  }

  private addEdge(
    { body, head: [head] }: Clause<PremiseOrWalk>,
    parent: string,
    child: string,
  ): void {
    const rolesIn = (part?: PremiseOrWalk | Conclusion): number[] =>
      part?.kind === 'atom' ? edgeBetween(part, parent, child).map((edge) => this.role(edge)) : [];
    const roles = body.flatMap(rolesIn);
    const [role] = rolesIn(head);
    const side = head && variablesOf([head]).has(child) ? 'child' : 'parent';
    const rules = this.edgeRules.get(roles[0]) ?? new EdgeRules();
    this.edgeRules.set(roles[0], rules);
    rules.add({
      parent: this.propertiesOf(body, parent),
      roles,
      child: this.propertiesOf(body, child),
      target: role === undefined ? side : 'edge',
      head: role ?? this.headOf(head),
    });
  }

  private propertiesOf(body: readonly PremiseOrWalk[], name: string): number[] {
    return body.flatMap((part) => {
      if (part.kind === 'inRange' && nameOf(part.term) === name) {
        return [this.code({ kind: 'test', range: part.range })];
      }
      const isClass = part.kind === 'atom' && part.args.length === 1;
      return isClass && nameOf(part.args[0]) === name ? [this.named(part.predicate)] : [];
    });
  }

  private headOf(head: Conclusion | undefined): number {
    if (head?.kind === 'inRange') return this.code({ kind: 'within', range: head.range });
    return head?.kind === 'atom' ? this.named(head.predicate) : this.clash;
  }

  private bound(source: Bound): CodedBound {
    const { when, edge, filler } = source;
    return { source, when: this.named(when), role: this.role(edge), filler: this.named(filler) };
  }

  private named(predicate: Predicate): number {
    return this.code({ kind: partsOf(predicate).arity === 0 ? 'global' : 'class', predicate });
  }

  private code(property: Property): number {
    const key = 'predicate' in property ? property.predicate : JSON.stringify(property);
    let code = this.codes.get(key);
    if (code === undefined) {
      code = this.properties.push(property) - 1;
      this.codes.set(key, code);
      if (property.kind === 'test') this.tests.push(code);
    }
    return code;
  }

  private role({ predicate, inverse }: Edge): number {
    let code = this.codes.get(predicate);
    if (code === undefined) {
      code = this.edges.push({ predicate, inverse: false }, { predicate, inverse: true }) - 2;
      this.codes.set(predicate, code);
    }
    return inverse ? code + 1 : code;
  }
}

/** Whether `Shapes` can hold the clause: it is Horn, and about one object or one edge. */
export function hasShape({ body, head }: Clause<PremiseOrWalk>): boolean {
  const names = variablesOf(body);
  const isLocal = (part: PremiseOrWalk | Conclusion): boolean => {
    if (part.kind === 'inRange') return nameOf(part.term) !== undefined;
    return part.kind === 'atom' && variablesOf([part]).size === part.args.length;
  };
  const arities = body.map((part) => (part.kind === 'atom' ? part.args.length : 1));
  if (head.length > 1 || ![...body, ...head].every(isLocal) || arities.includes(0)) return false;
  return names.size === 1 || (names.size === 2 && arities.includes(2));
}
