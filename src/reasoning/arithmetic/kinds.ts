import type { Deadline } from '../../logic/deadline.js';
import { reachable } from '../normal/graph.js';
import { ANY, hasAll, hasSome, inverseOf, keyOf, type Role } from '../search/local.js';
import { type Count, type CountingTheory, completions, TooManyKinds } from './theory.js';

const MOST_KINDS = 1500;
const MOST_LINKS = 60_000;
/** Roughly, how many times a clause may be looked at. */
const MOST_STEPS = 10_000_000;

/** The objects that have exactly these classes, among one group or among the unnamed. */
export interface Kind {
  readonly group?: number;
  readonly classes: ReadonlySet<number>;
  readonly atLeast: readonly Count[];
  readonly atMost: readonly Count[];
}

/** The pairs of objects of two kinds that have exactly these roles between them. */
export interface Link {
  readonly from: Kind;
  readonly to: Kind;
  readonly roles: ReadonlySet<Role>;
  /** Both ends are one object. */
  readonly loop: boolean;
}

export interface View {
  readonly other: Kind;
  readonly roles: ReadonlySet<Role>;
}

/** A link as seen by the objects at one end. */
export interface End extends View {
  readonly link: Link;
  readonly back: View;
}

export interface Catalogue {
  readonly kinds: readonly Kind[];
  readonly links: readonly Link[];
  readonly ends: ReadonlyMap<Kind, readonly End[]>;
}

export function counts({ role, filler }: Count, { roles, other }: View): boolean {
  return roles.has(role) && other.classes.has(filler);
}

/**
 * Lists the kinds of object and edge that a model needs. Take from any model, step by step, only
 * the atoms that a fact, a broken clause or a lower bound calls for. The result is a model on the
 * same objects, and all its kinds and links are listed here, or have stand-ins that are.
 */
export function catalogueOf(theory: CountingTheory, deadline: Deadline): Catalogue {
  let [steps, calls] = [0, 0];
  const spend = (work: number): void => {
    steps += work + 10;
    if (steps > MOST_STEPS) throw new TooManyKinds();
    if (++calls % 256 === 0) deadline.check();
  };
  const kinds = undominated(theory, kindsOf(theory, spend));
  const links: Link[] = [];
  for (const [index, from] of kinds.entries()) {
    links.push(...linksBetween(theory, from, from, true, spend));
    for (const to of kinds.slice(index)) {
      const alone = from.group !== undefined && theory.groups[from.group].size === 1;
      if (alone && from.group === to.group) continue;
      links.push(...linksBetween(theory, from, to, false, spend));
    }
    if (links.length > MOST_LINKS) throw new TooManyKinds();
  }
  return eliminate(kinds, links);
}

function kindsOf(theory: CountingTheory, spend: (work: number) => void): Kind[] {
  const isOpen = (name: number): boolean => !theory.closedClasses.has(name);
  const kinds = new Map<string, Kind>();
  const tried = new Set<string>();
  const add = (group: number | undefined, start: readonly number[]): void => {
    spend(start.length);
    const attempt = `${group} ${keyOf(start)}`;
    if (tried.has(attempt)) return;
    tried.add(attempt);
    for (const classes of completions(start, theory.classClauses, isOpen, spend)) {
      const key = `${group} ${keyOf(classes)}`;
      if (kinds.has(key)) continue;
      const applies = ({ when }: Count): boolean => classes.has(when);
      const [atLeast, atMost] = [theory.atLeast.filter(applies), theory.atMost.filter(applies)];
      kinds.set(key, { group, classes, atLeast, atMost });
      if (kinds.size > MOST_KINDS) throw new TooManyKinds();
    }
  };
  for (const [index, { classes }] of theory.groups.entries()) add(index, [ANY, ...classes]);
  add(undefined, [ANY]);
  for (let size = 0; size < kinds.size; ) {
    size = kinds.size;
    const giftsFor = giftsAmong(theory, [...kinds.values()]);
    for (const kind of kinds.values()) {
      for (const name of giftsFor(kind).filter(isOpen)) add(kind.group, [...kind.classes, name]);
    }
  }
  return [...kinds.values()];
}

/** The classes that an object may get from these kinds: as a witness, or from a neighbour. */
function giftsAmong(theory: CountingTheory, kinds: readonly Kind[]): (kind: Kind) => number[] {
  const occurs = (names: readonly number[]): boolean =>
    kinds.some(({ classes }) => hasAll(classes, names));
  const demands = theory.atLeast.filter(({ when }) => occurs([when]));
  const clauses = theory.pairClauses.filter(({ body }) => occurs(body.there));
  return ({ group, classes, atLeast }) => {
    const own = clauses.filter(({ body }) => hasAll(classes, body.here));
    const roles = reachable(
      [
        ...(group === undefined ? [] : [...theory.groups[group].edges.values()].flat()),
        ...atLeast.map(({ role }) => role),
        ...demands.filter(({ filler }) => classes.has(filler)).map(({ role }) => inverseOf(role)),
      ],
      (role) => own.flatMap(({ body, head }) => (body.roles.includes(role) ? head.roles : [])),
    );
    return [
      ...demands.map(({ filler }) => filler),
      ...theory.singletons,
      ...own
        .filter(({ body, head }) => hasAll(roles, body.roles) && !hasSome(classes, head.here))
        .flatMap(({ head }) => head.here),
    ].filter((name) => !classes.has(name));
  };
}

/**
 * Leaves a kind out if another can stand in for it: one that offers its neighbours no less, and
 * asks no more of them. Kinds that differ idly would make the integer program symmetric and slow.
 */
function undominated(theory: CountingTheory, kinds: readonly Kind[]): Kind[] {
  const { atLeast, atMost, pairClauses, singletons, measured = [] } = theory;
  const exact = [...singletons, ...measured];
  const helpful = new Set([
    ...exact,
    ...atLeast.map(({ filler }) => filler),
    ...pairClauses.flatMap(({ head }) => head.here),
  ]);
  const harmful = new Set([
    ...exact,
    ...atLeast.map(({ when }) => when),
    ...atMost.flatMap(({ when, filler }) => [when, filler]),
    ...pairClauses.flatMap(({ body }) => body.here),
  ]);
  const keepsAll = (names: ReadonlySet<number>, from: Kind, to: Kind): boolean =>
    [...from.classes].every((name) => !names.has(name) || to.classes.has(name));
  const replaces = (a: Kind, b: Kind): boolean =>
    a.group === b.group && keepsAll(helpful, b, a) && keepsAll(harmful, a, b);
  let kept: Kind[] = [];
  for (const kind of kinds) {
    if (kept.some((other) => replaces(other, kind))) continue;
    kept = [...kept.filter((other) => !replaces(kind, other)), kind];
  }
  return kept;
}

function linksBetween(
  theory: CountingTheory,
  from: Kind,
  to: Kind,
  loop: boolean,
  spend: (work: number) => void,
): Link[] {
  const stated = statedRoles(theory, from, to, loop);
  const mayAdd = (role: Role): boolean => !theory.closedRoles.has(role);
  const wanted = (by: Kind, of: Kind): Role[] =>
    by.atLeast.filter(({ filler }) => of.classes.has(filler)).map(({ role }) => role);
  const demands = [...wanted(from, to), ...wanted(to, from).map(inverseOf)].filter(mayAdd);
  if (stated.length + demands.length === 0) return [];

  const clauses = theory.pairClauses
    .filter(({ body }) => hasAll(from.classes, body.here) && hasAll(to.classes, body.there))
    .filter(({ head }) => !hasSome(from.classes, head.here) && !hasSome(to.classes, head.there))
    .map(({ body, head }) => ({ body: body.roles, head: head.roles }));
  if (loop) {
    const roles = [...stated, ...demands, ...clauses.flatMap(({ head }) => head)];
    clauses.push(...roles.map((role) => ({ body: [role], head: [inverseOf(role)] })));
  }
  const found = new Map<string, Set<Role>>();
  const add = (start: readonly Role[]): void => {
    for (const roles of completions(start, clauses, mayAdd, spend)) found.set(keyOf(roles), roles);
  };
  add(stated);
  for (const roles of found.values()) {
    for (const role of demands) if (!roles.has(role)) add([...roles, role]);
  }
  return [...found.values()]
    .filter((roles) => roles.size > 0)
    .map((roles) => ({ from, to, roles, loop }));
}

function statedRoles(theory: CountingTheory, from: Kind, to: Kind, loop: boolean): readonly Role[] {
  if (from.group === undefined || to.group === undefined) return [];
  if (from.group === to.group && !loop) return [];
  return theory.groups[from.group].edges.get(to.group) ?? [];
}

/** Drops the kinds that lack a witness, until none does (Pratt 1979). */
function eliminate(allKinds: readonly Kind[], allLinks: readonly Link[]): Catalogue {
  let [kinds, links] = [allKinds, allLinks];
  for (;;) {
    const ends = new Map(kinds.map((kind): [Kind, End[]] => [kind, []]));
    for (const link of links) {
      const { from, to, roles } = link;
      const forth = { other: to, roles };
      const back = { other: from, roles: new Set([...roles].map(inverseOf)) };
      ends.get(from)?.push({ ...forth, link, back });
      if (!link.loop) ends.get(to)?.push({ ...back, link, back: forth });
    }
    const served = (kind: Kind): boolean =>
      kind.atLeast.every((bound) => ends.get(kind)?.some((end) => counts(bound, end)));
    const kept = new Set(kinds.filter(served));
    if (kept.size === kinds.length) return { kinds, links, ends };
    kinds = [...kept];
    links = links.filter(({ from, to }) => kept.has(from) && kept.has(to));
  }
}
