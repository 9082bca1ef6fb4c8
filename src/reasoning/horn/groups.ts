import type { Predicate } from '../../logic/facts.js';
import type { Term } from '../../logic/terms.js';
import type { DatalogAtom, DatalogRule } from '../datalog/program.js';
import { X, Y } from '../normal/builder.js';
import { along, holdsOf, OBJECT } from '../normal/clauses.js';
import { groupBy, memoise, reachable } from '../normal/graph.js';
import { isCounted, type Saturation, type Type } from './saturation.js';
import type { CodedBound, Shapes } from './shapes.js';
import { minimalSubsets, shrink } from './supports.js';

/** Past these, a group's activators are taken from the facts. */
const MOST_BRANCHES = 300;
const MOST_NEW_TYPES = 1000;
const MOST_TESTS_PER_CLASS = 100;

class TooManyActivators extends Error {}

/**
 * Existentials whose witnesses may merge, and what they imply for a named object that has them: the
 * completion rules of Eiter et al. (2012, Table 3). An *activator* is a least set of classes that
 * gives some conclusion (after Bajraktari, Ortiz and Xiao 2019).
 */
export class Group {
  /** The classes of an object that can matter to these witnesses of it. */
  private readonly inputs: number[];
  /** The object that has all of them. */
  readonly richest: Type;

  constructor(
    private readonly saturation: Saturation,
    readonly existentials: readonly CodedBound[],
  ) {
    const { edgeRules, atMost, object } = saturation.shapes;
    const inputs = new Set([object, ...existentials.map(({ when }) => when)]);
    let [richest, size] = [saturation.probe(inputs, existentials), -1];
    while (size !== inputs.size) {
      size = inputs.size;
      for (const role of richest.children.flatMap(({ roles }) => [...roles])) {
        for (const code of edgeRules.get(role)?.ofParent ?? []) inputs.add(code);
        for (const { when } of atMost.get(role) ?? []) inputs.add(when);
        for (const { filler } of atMost.get(role ^ 1) ?? []) inputs.add(filler);
      }
      if (size !== inputs.size) richest = saturation.probe(inputs, existentials);
    }
    this.richest = richest;
    this.inputs = [...inputs].slice(1);
  }

  get classes(): Predicate[] {
    return this.inputs.map((code) => atomFor(this.saturation.shapes, code, X).predicate);
  }

  /** Every predicate that the group can ever conclude. */
  get conclusions(): Predicate[] {
    return [...this.conclusionsOf(this.richest).values()].map(({ head }) => head.predicate);
  }

  /** The at-most restrictions that may count a witness. */
  get counters(): CodedBound[] {
    const { children } = this.richest;
    return this.saturation
      .boundsOn(this.richest)
      .filter((b) => children.some((child) => isCounted(child, b)));
  }

  /** A rule for every activator, right for any facts. Undefined if there are too many. */
  allRules(wanted: (key: Predicate) => boolean): DatalogRule[] | undefined {
    const limit = this.saturation.types.size + MOST_NEW_TYPES;
    let tests = MOST_TESTS_PER_CLASS * (this.inputs.length + 1);
    const activators = (key: string): number[][] => {
      const passes = (classes: readonly number[]): boolean => {
        if (tests-- === 0 || this.saturation.types.size > limit) throw new TooManyActivators();
        return this.gives(classes, key);
      };
      const found = minimalSubsets(this.inputs, passes, MOST_BRANCHES);
      if (!found) throw new TooManyActivators();
      return found;
    };
    try {
      return [...this.conclusionsOf(this.richest)].flatMap(([key, rule]) =>
        wanted(rule.head.predicate)
          ? activators(key).flatMap((classes) => this.activated(rule, classes))
          : [],
      );
    } catch (error) {
      if (error instanceof TooManyActivators) return undefined;
      throw error;
    }
  }

  /** Rules that give all conclusions for an object with the classes at these indices of `classes`. */
  rulesFor(indices: readonly number[]): DatalogRule[] {
    const classes = indices.map((index) => this.inputs[index]);
    return [...this.conclusionsOf(this.probe(classes))].flatMap(([key, rule]) =>
      this.activated(
        rule,
        shrink(classes, (some) => this.gives(some, key)),
      ),
    );
  }

  private probe(classes: readonly number[]): Type {
    return this.saturation.probe([this.saturation.shapes.object, ...classes], this.existentials);
  }

  private readonly outcome = memoise(
    (classes: string) => new Set(this.conclusionsOf(this.probe(JSON.parse(classes))).keys()),
  );

  private gives(classes: readonly number[], conclusion: string): boolean {
    return this.outcome(JSON.stringify(classes.toSorted((a, b) => a - b))).has(conclusion);
  }

  private activated({ head, body }: DatalogRule, classes: readonly number[]): DatalogRule[] {
    const tests = classes.map((code) => atomFor(this.saturation.shapes, code, X));
    if (body.length === 0 && tests.some((test) => test.predicate === head.predicate)) return [];
    const premises = [...tests, ...body];
    return [{ head, body: premises.length > 0 ? premises : [holdsOf(OBJECT, X)] }];
  }

  /** The classes that the object X learns, and what a neighbour Y gets that must be its witness. */
  private conclusionsOf(probe: Type): Map<string, DatalogRule> {
    const { shapes } = this.saturation;
    const found = new Map<string, DatalogRule>();
    for (const code of probe.learnt) {
      if (code !== shapes.object)
        found.set(`${code}`, { head: atomFor(shapes, code, X), body: [] });
    }
    for (const bound of this.saturation.boundsOn(probe)) {
      const { edge, filler } = bound.source;
      const body = [along(edge, X, Y), ...(filler === OBJECT ? [] : [holdsOf(filler, Y)])];
      const name = `${bound.role} ${bound.filler}`;
      for (const origin of probe.children
        .filter((c) => isCounted(c, bound))
        .flatMap((c) => c.origins)) {
        if (origin.role !== bound.role) {
          found.set(`${name} role ${origin.role}`, { head: along(origin.source.edge, X, Y), body });
        }
        if (origin.filler !== bound.filler && origin.source.filler !== OBJECT) {
          found.set(`${name} class ${origin.filler}`, {
            head: holdsOf(origin.source.filler, Y),
            body,
          });
        }
      }
    }
    return found;
  }
}

export function groupsOf(saturation: Saturation): Group[] {
  let groups = [...saturation.shapes.atLeast.values()]
    .flat()
    .map((one) => new Group(saturation, [one]));
  for (;;) {
    const countersOf = memoise((group: Group) => group.counters);
    const sharing = groupBy(groups, countersOf);
    const left = new Set(groups);
    const merged: Group[] = [];
    for (const group of left) {
      const peers = [
        ...reachable([group], (g) => countersOf(g).flatMap((b) => sharing.get(b) ?? [])),
      ];
      for (const peer of peers) left.delete(peer);
      merged.push(
        peers.length === 1
          ? group
          : new Group(
              saturation,
              peers.flatMap((g) => g.existentials),
            ),
      );
    }
    if (merged.length === groups.length) return groups;
    groups = merged;
  }
}

export function atomFor(shapes: Shapes, code: number, term: Term): DatalogAtom {
  const property = shapes.properties[code];
  if (!('predicate' in property)) throw new Error('Only a value has a data range.');
  return property.kind === 'global'
    ? holdsOf(property.predicate)
    : holdsOf(property.predicate, term);
}
