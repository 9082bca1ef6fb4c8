import type { DataRange } from '../../logic/axioms.js';
import { sampleValues } from '../../logic/ranges.js';
import { checkAllowance } from '../normal/allowance.js';
import type { CodedBound, Shapes } from './shapes.js';

/** The most sets of classes to saturate. Past it the search tier takes over. */
const MOST_TYPES = 100_000;

export class TooLarge extends Error {}

/** One witness, or several that are alike. */
export interface Child {
  /** The existentials that it meets. */
  readonly origins: CodedBound[];
  readonly roles: Set<number>;
  /** What it has from above. */
  readonly seed: Set<number>;
  type: Type;
}

/** What follows for an object from the classes that it starts with. */
export interface Type {
  readonly classes: Set<number>;
  /** Where its witnesses' conclusions go: `classes`, unless it stands for a named object. */
  readonly learnt: Set<number>;
  readonly children: Child[];
  readonly parents: Set<Type>;
  /** How many of `classes` have had their rules applied. */
  closedUpTo: number;
}

/** A witness that is the same under every parent is worked out once, for all that have it. */
interface Shared {
  /** A parent of which nothing is known. */
  readonly holder: Type;
  readonly users: Type[];
  /** How much of what the holder has learnt the users have too. */
  passedOn: number;
}

/**
 * The saturation of Eiter et al. (2012, Table 2), made only for the sets of classes that occur
 * (after Bajraktari, Ortiz and Xiao 2019), so that no subsets are tried.
 */
export class Saturation {
  readonly types = new Map<string, Type>();
  private readonly pending = new Set<Type>();
  private readonly byBound = new Map<CodedBound, Shared>();
  private readonly byHolder = new Map<Type, Shared>();

  constructor(readonly shapes: Shapes) {}

  /** The finished type of an unnamed object. */
  typeOf(seed: Iterable<number>): Type {
    const type = this.typeFor(new Set(seed));
    this.run();
    return type;
  }

  /** What these existentials give an object that has exactly these classes. */
  probe(classes: Iterable<number>, existentials: readonly CodedBound[]): Type {
    const probe = newType(new Set(classes), new Set());
    for (const bound of existentials) if (probe.classes.has(bound.when)) this.spawn(probe, bound);
    this.pending.add(probe);
    this.run();
    for (const child of probe.children) child.type.parents.delete(probe);
    return probe;
  }

  private typeFor(seed: ReadonlySet<number>): Type {
    const key = [...seed].sort((a, b) => a - b).join();
    let type = this.types.get(key);
    if (!type) {
      if (this.types.size >= MOST_TYPES) throw new TooLarge();
      const classes = new Set(seed);
      type = newType(classes, classes);
      this.types.set(key, type);
      this.pending.add(type);
    }
    return type;
  }

  private run(): void {
    for (const type of this.pending) {
      checkAllowance();
      this.pending.delete(type);
      const before = weight(type);
      const hasNews = type.learnt === type.classes && type.closedUpTo < type.classes.size;
      if (hasNews) this.close(type);
      for (const child of type.children) this.exchange(type, child);
      this.mergeSiblings(type);
      this.passOn(type);
      if (!hasNews && weight(type) === before) continue;
      this.pending.add(type);
      for (const parent of type.parents) this.pending.add(parent);
    }
  }

  private close(type: Type): void {
    const { classes } = type;
    let index = 0;
    for (const property of classes) {
      if (index++ < type.closedUpTo) continue;
      for (const { body, head } of this.shapes.classRules.get(property) ?? []) {
        if (hasAll(classes, body)) classes.add(head);
      }
      for (const bound of this.shapes.atLeast.get(property) ?? []) {
        if (this.shapes.ignoresParent(bound)) this.share(type, bound);
        else this.spawn(type, bound);
      }
    }
    type.closedUpTo = classes.size;
    if (classes.has(this.shapes.value)) this.decideTests(classes);
  }

  private decideTests(classes: Set<number>): void {
    const ranges = this.rangesOf(classes, 'within');
    if (sampleValues(ranges, 1).length === 0) classes.add(this.shapes.clash);
    for (const test of this.shapes.tests) {
      const [operand] = this.rangesOf([test], 'test');
      if (sampleValues([...ranges, { kind: 'not', operand }], 1).length === 0) classes.add(test);
    }
  }

  rangesOf(properties: Iterable<number>, kind: 'within' | 'test'): DataRange[] {
    return [...properties].flatMap((code) => {
      const property = this.shapes.properties[code];
      return property.kind === kind ? [property.range] : [];
    });
  }

  private spawn(parent: Type, bound: CodedBound): void {
    const seed = new Set([
      bound.source.data ? this.shapes.value : this.shapes.object,
      bound.filler,
    ]);
    const type = this.typeFor(seed.add(this.shapes.witness));
    type.parents.add(parent);
    parent.children.push({ origins: [bound], roles: new Set([bound.role]), seed, type });
  }

  private share(user: Type, bound: CodedBound): void {
    let shared = this.byBound.get(bound);
    if (!shared) {
      const holder = newType(new Set([this.shapes.object]), new Set());
      shared = { holder, users: [], passedOn: 0 };
      this.byBound.set(bound, shared);
      this.byHolder.set(holder, shared);
      this.spawn(holder, bound);
      this.pending.add(holder);
    }
    shared.users.push(user);
    for (const property of shared.holder.learnt) user.classes.add(property);
  }

  private passOn(holder: Type): void {
    const shared = this.byHolder.get(holder);
    if (!shared || shared.passedOn === holder.learnt.size) return;
    const news = [...holder.learnt].slice(shared.passedOn);
    shared.passedOn = holder.learnt.size;
    for (const user of shared.users) {
      for (const property of news) user.classes.add(property);
      if (user.closedUpTo < user.classes.size) this.pending.add(user);
    }
  }

  /** Rules 2 to 5: roles grow, and classes pass down and up the edge. */
  private exchange(parent: Type, child: Child): void {
    const below = child.type.classes;
    const seeded = child.seed.size;
    for (const role of child.roles) {
      for (const rule of this.shapes.edgeRules.get(role)?.between(parent.classes, below) ?? []) {
        if (!hasAll(parent.classes, rule.parent) || !hasAll(below, rule.child)) continue;
        if (!hasAll(child.roles, rule.roles)) continue;
        if (rule.target === 'edge') child.roles.add(rule.head);
        else if (rule.target === 'parent') parent.learnt.add(rule.head);
        else child.seed.add(rule.head);
      }
      this.mergeGrandchildren(parent, child, role ^ 1);
    }
    for (const property of below) {
      if (this.shapes.properties[property].kind === 'global') parent.learnt.add(property);
    }
    if (child.seed.size > seeded) this.retype(parent, child);
    else if (below.has(this.shapes.value) && this.hasTooFewValues(child))
      parent.learnt.add(this.shapes.clash);
  }

  private hasTooFewValues(child: Child): boolean {
    const count = countOf(child);
    return (
      count > 1 && sampleValues(this.rangesOf(child.type.classes, 'within'), count).length < count
    );
  }

  private retype(parent: Type, child: Child): void {
    child.type = this.typeFor(child.seed);
    child.type.parents.add(parent);
  }

  /** Rule 7: the child may have one neighbour by `up`, and that is its parent. */
  private mergeGrandchildren(parent: Type, child: Child, up: number): void {
    for (const bound of this.shapes.atMost.get(up) ?? []) {
      if (!child.type.classes.has(bound.when) || !parent.classes.has(bound.filler)) continue;
      for (const grandchild of child.type.children.filter((other) => isCounted(other, bound))) {
        for (const { filler, role } of grandchild.origins) {
          parent.learnt.add(filler);
          child.roles.add(role ^ 1);
        }
      }
    }
  }

  /** Rule 6. */
  private mergeSiblings(parent: Type): void {
    for (const bound of this.boundsOn(parent)) {
      const [kept, ...others] = parent.children.filter((child) => isCounted(child, bound));
      for (const other of others) {
        kept.origins.push(...other.origins);
        for (const role of other.roles) kept.roles.add(role);
        for (const property of other.seed) kept.seed.add(property);
        parent.children.splice(parent.children.indexOf(other), 1);
      }
      if (others.length > 0) this.retype(parent, kept);
      if (kept && countOf(kept) > 1) parent.learnt.add(this.shapes.clash);
    }
  }

  /** The at-most restrictions of the type that count a role of some child. */
  boundsOn(type: Type): CodedBound[] {
    if (this.shapes.atMost.size === 0) return [];
    const roles = new Set(type.children.flatMap((child) => [...child.roles]));
    const bounds = [...roles].flatMap((role) => this.shapes.atMost.get(role) ?? []);
    return bounds.filter(({ when }) => type.classes.has(when));
  }
}

export function isCounted(child: Child, bound: CodedBound): boolean {
  return child.roles.has(bound.role) && child.type.classes.has(bound.filler);
}

export function countOf(child: Child): number {
  return Math.max(...child.origins.map(({ source }) => source.count));
}

function newType(classes: Set<number>, learnt: Set<number>): Type {
  return { classes, learnt, children: [], parents: new Set(), closedUpTo: 0 };
}

function hasAll(set: ReadonlySet<number>, members: readonly number[]): boolean {
  for (const member of members) if (!set.has(member)) return false;
  return true;
}

/** Changes whenever anything that a parent reads of the type does. */
function weight({ learnt, children }: Type): string {
  return `${learnt.size} ${children.map((c) => `${c.roles.size} ${c.seed.size} ${c.type.classes.size}`)}`;
}
