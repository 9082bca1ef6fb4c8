import type { DataRange } from '../../logic/axioms.js';
import type { Predicate } from '../../logic/facts.js';
import { RangeTooHard, sampleValues } from '../../logic/ranges.js';
import type { Term } from '../../logic/terms.js';
import type { DatalogAtom, DatalogRule } from '../datalog/program.js';
import { X, Y } from '../normal/builder.js';
import { along, holdsOf, OBJECT } from '../normal/clauses.js';
import { groupBy, memoise, reachable } from '../normal/graph.js';
import { type Child, countOf, isCounted, Saturation, TooLarge, type Type } from './saturation.js';
import type { CodedBound, Shapes } from './shapes.js';
import { minimalSubsets } from './supports.js';

const MOST_BRANCHES = 20_000;
/** With this many values to choose from, an unnamed value is taken to differ from all others. */
const PLENTY_OF_VALUES = 1024;

/** What unnamed objects imply for named ones. */
export interface Consequences {
  readonly rules: DatalogRule[];
  /** Whether the rules are all there are. */
  complete: boolean;
  /** Data properties with an unnamed value that meets one of several tests, but no one for sure. */
  readonly undecided: Set<Predicate>;
  /** Those with an unnamed value that is one of a few. */
  readonly narrow: Set<Predicate>;
}

interface Group {
  readonly existentials: readonly CodedBound[];
  /** The classes of an object that can matter to these witnesses of it. */
  readonly inputs: readonly number[];
  /** The object that has all of them. */
  readonly richest: Type;
}

/**
 * The completion rules of Eiter et al. (2012, Table 3). Each conclusion gets a rule for each least
 * set of classes that activates it, so the rules hold for any facts and starting up reads none.
 */
export function consequences(shapes: Shapes, wanted: (key: Predicate) => boolean): Consequences {
  const result: Consequences = {
    rules: [],
    complete: true,
    undecided: new Set(),
    narrow: new Set(),
  };
  const saturation = new Saturation(shapes);
  try {
    // Every model has an object, even if no fact names one.
    for (const code of saturation.typeOf([shapes.object]).classes) {
      const head = atomFor(shapes, code, X);
      if (head.args.length === 0 && wanted(head.predicate)) result.rules.push({ head, body: [] });
    }
    const groups = groupsOf(saturation);
    for (const group of groups) addRules(saturation, group, wanted, result);
    const types = [...saturation.types.values(), ...groups.map(({ richest }) => richest)];
    for (const child of types.flatMap(({ children }) => children))
      noteValues(saturation, child, result);
  } catch (error) {
    if (!(error instanceof TooLarge || error instanceof RangeTooHard)) throw error;
    result.complete = false;
  }
  return result;
}

/** Existentials whose witnesses an at-most restriction may merge are taken together. */
function groupsOf(saturation: Saturation): Group[] {
  let groups = [...saturation.shapes.atLeast.values()]
    .flat()
    .map((one) => groupFor(saturation, [one]));
  for (;;) {
    const rolesOf = memoise(({ richest }: Group) =>
      saturation
        .boundsOn(richest)
        .filter((bound) => richest.children.some((c) => isCounted(c, bound))),
    );
    const sharing = groupBy(groups, rolesOf);
    const left = new Set(groups);
    const merged: Group[] = [];
    for (const group of left) {
      const peers = [...reachable([group], (g) => rolesOf(g).flatMap((b) => sharing.get(b) ?? []))];
      for (const peer of peers) left.delete(peer);
      merged.push(
        peers.length === 1
          ? group
          : groupFor(
              saturation,
              peers.flatMap((g) => g.existentials),
            ),
      );
    }
    if (merged.length === groups.length) return groups;
    groups = merged;
  }
}

function groupFor(saturation: Saturation, existentials: readonly CodedBound[]): Group {
  const { edgeRules, atMost, object } = saturation.shapes;
  const inputs = new Set(existentials.map(({ when }) => when));
  for (;;) {
    const size = inputs.size;
    const richest = saturation.probe([object, ...inputs], existentials);
    for (const role of richest.children.flatMap(({ roles }) => [...roles])) {
      for (const { parent } of edgeRules.get(role) ?? [])
        for (const code of parent) inputs.add(code);
      for (const { when } of atMost.get(role) ?? []) inputs.add(when);
      for (const { filler } of atMost.get(role ^ 1) ?? []) inputs.add(filler);
    }
    if (inputs.size === size)
      return { existentials, inputs: [...inputs].filter((c) => c !== object), richest };
  }
}

function addRules(
  saturation: Saturation,
  { existentials, inputs, richest }: Group,
  wanted: (key: Predicate) => boolean,
  result: Consequences,
): void {
  const { shapes } = saturation;
  const outcome = memoise((key: string) => {
    const classes = [shapes.object, ...(key ? key.split(',').map(Number) : [])];
    return new Set(conclusionsOf(saturation, saturation.probe(classes, existentials)).keys());
  });
  for (const [key, { head, body }] of conclusionsOf(saturation, richest)) {
    if (!wanted(head.predicate)) continue;
    const passes = (classes: readonly number[]): boolean =>
      outcome(classes.toSorted((a, b) => a - b).join()).has(key);
    const activators = minimalSubsets(inputs, passes, MOST_BRANCHES);
    if (!activators) result.complete = false;
    for (const classes of activators ?? []) {
      const tests = classes.map((code) => atomFor(shapes, code, X));
      if (body.length === 0 && tests.some((test) => test.predicate === head.predicate)) continue;
      const premises = [...tests, ...body];
      result.rules.push({ head, body: premises.length > 0 ? premises : [holdsOf(OBJECT, X)] });
    }
  }
}

/** The classes that the object X learns, and what a neighbour Y gets that must be its witness. */
function conclusionsOf(saturation: Saturation, probe: Type): Map<string, DatalogRule> {
  const found = new Map<string, DatalogRule>();
  for (const code of probe.learnt) {
    if (code === saturation.shapes.object) continue;
    found.set(`${code}`, { head: atomFor(saturation.shapes, code, X), body: [] });
  }
  for (const bound of saturation.boundsOn(probe)) {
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

function atomFor(shapes: Shapes, code: number, term: Term): DatalogAtom {
  const property = shapes.properties[code];
  if (!('predicate' in property)) throw new Error('Only a value has a data range.');
  return property.kind === 'global'
    ? holdsOf(property.predicate)
    : holdsOf(property.predicate, term);
}

/** One model answers for all only if an unnamed value can avoid every test that it need not meet. */
function noteValues(saturation: Saturation, child: Child, result: Consequences): void {
  const { shapes } = saturation;
  const { classes } = child.type;
  if (!classes.has(shapes.value) || classes.has(shapes.clash)) return;
  const asked = [
    ...[...child.roles]
      .flatMap((role) => shapes.edgeRules.get(role) ?? [])
      .flatMap((rule) => rule.child),
    ...[...classes]
      .flatMap((code) => shapes.classRules.get(code) ?? [])
      .flatMap((rule) => rule.body),
  ];
  const avoided = saturation
    .rangesOf(new Set(asked.filter((code) => !classes.has(code))), 'test')
    .map((operand): DataRange => ({ kind: 'not', operand }));
  const choices = sampleValues(
    [...saturation.rangesOf(classes, 'within'), ...avoided],
    PLENTY_OF_VALUES,
  );
  for (const role of child.roles) {
    const { predicate } = shapes.edges[role];
    if (choices.length < countOf(child)) result.undecided.add(predicate);
    if (choices.length < PLENTY_OF_VALUES) result.narrow.add(predicate);
  }
}
