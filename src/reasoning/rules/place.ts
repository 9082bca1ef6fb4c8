import { isVariable, type Term, variable } from '../../logic/terms.js';
import { type Automaton, atomOf, trimmed } from '../normal/automaton.js';
import { type Builder, bound, X } from '../normal/builder.js';
import { holdsOf, nameOf, type PremiseOrWalk, substitute, variablesOf } from '../normal/clauses.js';
import { reachable } from '../normal/graph.js';
import { isTest, type Link, linksIn, mentionsAny } from './fold.js';
import type { Forest } from './forest.js';
import { loopsOf, turnsOf } from './loops.js';
import { type Mark, Marks, product, TooManyWays } from './marks.js';
import { rootGuard, safe } from './translate.js';

const MOST_PLACEMENTS = 5000;
/** Beyond this many bodies, a union is kept in a predicate and not multiplied out. */
const MOST_BODIES = 16;

type Body = readonly PremiseOrWalk[];

/** Where one end of a link is among the roots. */
interface End {
  readonly term: Term;
  readonly states: readonly number[];
}

/**
 * Bodies about roots only, one for each way in which the open variables can lie in a forest.
 * Those variables must occur in links and tests only. Throws `TooManyWays` past a limit.
 */
export function placements(
  body: Body,
  open: ReadonlySet<string>,
  forest: Forest,
  out: Builder,
): Body[] {
  const unions = components(body, open).map((names) => {
    const own = body.filter((part) => mentionsAny(part, names));
    const boundary = [...variablesOf(own)].filter((name) => !names.has(name)).map(variable);
    return { boundary, ways: placeComponent([...names], own, forest, out) };
  });
  const bodies = unions.reduce((count, { ways }) => count * ways.length, 1);
  const factors = unions.map(({ boundary, ways }): Body[] => {
    if (bodies <= MOST_BODIES || unions.length === 1) return ways;
    const head = holdsOf(out.fresh(boundary.length), ...boundary);
    for (const way of ways) {
      out.clauses.push(
        safe({ body: [...amongRoots(way, forest, out), ...boundary.map(rootGuard)], head: [head] }),
      );
    }
    return [[head]];
  });
  const rest = body.filter((part) => !mentionsAny(part, open));
  return product(factors).map((ways) => [...rest, ...ways.flat()]);
}

/** Lets the walks of a body about roots make their detours through witnesses. */
export function amongRoots(body: Body, forest: Forest, out: Builder): Body {
  return body.map((part) => {
    if (part.kind !== 'walk') return part;
    const loops = turnsOf(part, forest).length > 0 ? loopsOf(part, forest, out) : [];
    return { ...part, transitions: [...part.transitions, ...loops], amongRoots: !forest.hasHubs };
  });
}

function components(body: Body, open: ReadonlySet<string>): Set<string>[] {
  const linked = linksIn(body).map(({ part }) =>
    [...variablesOf([part])].filter((n) => open.has(n)),
  );
  const found: Set<string>[] = [];
  for (const name of open) {
    if (found.some((component) => component.has(name))) continue;
    found.push(reachable([name], (near) => linked.filter((pair) => pair.includes(near)).flat()));
  }
  return found;
}

function placeComponent(
  names: readonly string[],
  body: Body,
  forest: Forest,
  out: Builder,
): Body[] {
  const marks = new Marks(names, body, forest, out);
  const ways: Body[] = [];
  if (marks.finished.length > 0) {
    const somewhere = holdsOf(out.fresh(0));
    for (const { tests } of marks.finished) out.add(bound(tests), somewhere);
    ways.push([somewhere]);
  }
  const groups = marks.arrived.filter(({ halves }) => halves.some((state) => state !== undefined));
  let steps = 0;
  const place = (
    left: readonly string[],
    below: readonly Mark[],
    roots: readonly string[],
  ): void => {
    if (++steps > MOST_PLACEMENTS) throw new TooManyWays();
    const placed = (term: Term): boolean => !left.includes(nameOf(term) ?? '');
    const joins = marks.links.flatMap((link, index) =>
      placed(link.from) && placed(link.to) ? joinAtRoots(link, index, below) : [],
    );
    if (joins.includes(undefined)) return;
    const [name, ...rest] = left;
    if (name === undefined) {
      const tests = body.filter((part) => isTest(part) && mentionsAny(part, new Set(roots)));
      const guards = [...roots.map(variable), ...below.map(rootOf)].map(rootGuard);
      const marked = below.map((mark) => substitute(mark.tests[0], X.name, rootOf(mark)));
      ways.push([...tests, ...marked, ...(joins as PremiseOrWalk[]), ...guards]);
      return;
    }
    place(rest, below, [...roots, name]);
    for (const mark of groups) {
      if (!mark.variables.includes(name) || !mark.variables.every((v) => left.includes(v)))
        continue;
      place(
        left.filter((other) => !mark.variables.includes(other)),
        [...below, mark],
        roots,
      );
    }
  };
  place(names, [], []);
  return ways;
}

function rootOf(mark: Mark): Term {
  return variable(`above ${mark.variables[0]}`);
}

/** What is left of the link among the roots: nothing, one part, or undefined if it cannot hold. */
function joinAtRoots(
  link: Link,
  index: number,
  below: readonly Mark[],
): (PremiseOrWalk | undefined)[] {
  const endOf = (term: Term, side: number, states: readonly number[]): End | undefined => {
    const mark = below.find(({ variables }) => isVariable(term) && variables.includes(term.name));
    if (!mark) return { term, states };
    const state = mark.halves[2 * index + side];
    return state === undefined ? undefined : { term: rootOf(mark), states: [state] };
  };
  const from = endOf(link.from, 0, link.automaton.initial);
  const to = endOf(link.to, 1, link.automaton.final);
  if (!from || !to) return [];
  const { transitions } = link.automaton;
  return [
    simplest(trimmed({ transitions, initial: from.states, final: to.states }), from.term, to.term),
  ];
}

function simplest(automaton: Automaton, from: Term, to: Term): PremiseOrWalk | undefined {
  const { transitions, initial, final } = automaton;
  if (initial.length === 0) return undefined;
  if (transitions.length === 0) return { kind: 'compare', operator: '=', left: from, right: to };
  const isStep = transitions.length === 1 && transitions[0].move !== 'stay';
  if (isStep && !initial.some((state) => final.includes(state)))
    return atomOf(transitions[0], from, to);
  return { kind: 'walk', ...automaton, from, to };
}
