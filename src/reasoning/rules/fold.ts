import { comparisonRange } from '../../logic/ranges.js';
import type { Operator } from '../../logic/rules.js';
import { isLiteral, isVariable, type Term, variable } from '../../logic/terms.js';
import { checkAllowance } from '../normal/allowance.js';
import { type Automaton, backwards, singleStep } from '../normal/automaton.js';
import { type Builder, bound, X, Y } from '../normal/builder.js';
import {
  type Clause,
  holdsOf,
  mapTerms,
  nameOf,
  type PremiseOrWalk,
  substitute,
  termsOf,
  variablesOf,
} from '../normal/clauses.js';

type Body = readonly PremiseOrWalk[];

/** A binary atom or a walk. */
export interface Link {
  readonly part: PremiseOrWalk;
  readonly automaton: Automaton;
  readonly from: Term;
  readonly to: Term;
}

export function linkOf(part: PremiseOrWalk): Link | undefined {
  if (part.kind === 'walk') return { part, automaton: part, from: part.from, to: part.to };
  if (part.kind !== 'atom' || part.args.length !== 2) return undefined;
  const [from, to] = part.args;
  if (isVariable(from) && from.name === nameOf(to)) return undefined;
  return { part, automaton: singleStep({ predicate: part.predicate, inverse: false }), from, to };
}

/** Whether the part is about one object, as a class is. */
export function isTest(part: PremiseOrWalk): boolean {
  if (part.kind === 'atom') return part.args.length < 3 && !linkOf(part);
  return 'term' in part;
}

/**
 * Rolls the tree-shaped parts of a body up into classes (Horrocks and Tessaris 2000), as far as
 * unnamed objects may match them. The result means the same in every logic.
 */
export function fold<Folded extends Clause<PremiseOrWalk>>(
  clause: Folded,
  open: ReadonlySet<string>,
  out: Builder,
): Folded {
  if (open.size === 0) return clause;
  let body: Body = clause.body.map((part) => asRange(part, open));
  const pinned = variablesOf([...clause.head, ...body.filter((p) => !isTest(p) && !linkOf(p))]);
  const leafAmong = (names: string[]): Body | undefined => {
    for (const name of names) {
      const folded = pinned.has(name) ? undefined : foldLeaf(body, name, out);
      if (folded) return folded;
    }
    return undefined;
  };
  for (;;) {
    const names = [...variablesOf(body)];
    const stuck = linksIn(body).some(({ part }) => mentionsAny(part, open));
    const next: Body | undefined =
      leafAmong(names.filter((name) => open.has(name))) ??
      foldConstant(body, open, out) ??
      (stuck ? leafAmong(names) : undefined);
    if (!next) return { ...clause, body };
    body = next;
  }
}

export function linksIn(body: Body): Link[] {
  return body.flatMap((part) => linkOf(part) ?? []);
}

export function mentionsAny(part: PremiseOrWalk, names: ReadonlySet<string>): boolean {
  return termsOf(part).some((term) => isVariable(term) && names.has(term.name));
}

const MIRRORED: Partial<Record<Operator, Operator>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** A comparison with a literal is a data range, which an unnamed value can be known to meet. */
export function asRange(part: PremiseOrWalk, open: ReadonlySet<string>): PremiseOrWalk {
  if (part.kind !== 'compare' || part.operator === '!=' || !mentionsAny(part, open)) return part;
  const { operator, left, right } = part;
  if (isLiteral(right))
    return { kind: 'inRange', range: comparisonRange(operator, right), term: left };
  const mirrored = MIRRORED[operator];
  if (!isLiteral(left) || !mirrored) return part;
  return { kind: 'inRange', range: comparisonRange(mirrored, left), term: right };
}

function foldLeaf(body: Body, name: string, out: Builder): Body | undefined {
  checkAllowance();
  const only = new Set([name]);
  const own = body.filter((part) => mentionsAny(part, only));
  const links = linksIn(own);
  const others = links.map(({ from, to }) => (nameOf(from) === name ? to : from));
  if (new Set(others.map((term) => JSON.stringify(term))).size > 1) return undefined;
  if (others.some((term) => nameOf(term) === name)) return undefined;
  if (links.length > 1 && links.some(({ part }) => part.kind === 'walk')) return undefined;
  const rest = body.filter((part) => !own.includes(part));
  const tests = testsOnX(own, name, out);
  if (links.length === 0) {
    const some = out.define(['some', tests], 0, (key) => out.add(bound(tests), holdsOf(key)));
    return [...rest, holdsOf(some)];
  }
  if (links.length === 1)
    return [...rest, holdsOf(out.ends(leaving(links[0], name), tests), others[0])];
  const edges = links.map(({ part }) => mapTerms(part, (term) => (nameOf(term) === name ? X : Y)));
  const parent = out.define(['edge', tests, edges], 1, (key) =>
    out.add([...tests, ...edges], holdsOf(key, Y)),
  );
  return [...rest, holdsOf(parent, others[0])];
}

/** What the body says of the variable alone, said of X. Guards go into a class of their own. */
export function testsOnX(body: Body, name: string, out: Builder): PremiseOrWalk[] {
  const tests = body
    .filter((part) => isTest(part) && mentionsAny(part, new Set([name])))
    .map((part) => substitute(part, name, X));
  if (tests.every(({ kind }) => kind === 'atom' || kind === 'inRange')) return tests;
  return [
    holdsOf(
      out.define(['all', tests], 1, (key) => out.add(bound(tests), holdsOf(key, X))),
      X,
    ),
  ];
}

/** The link's walks, read from the variable. */
function leaving(link: Link, name: string | undefined): Automaton {
  return nameOf(link.from) === name ? link.automaton : backwards(link.automaton);
}

/** A constant is a leaf that has a class of its own. */
function foldConstant(body: Body, open: ReadonlySet<string>, out: Builder): Body | undefined {
  for (const link of linksIn(body)) {
    const [constant, other] = isVariable(link.from) ? [link.to, link.from] : [link.from, link.to];
    if (isVariable(constant) || !isVariable(other) || !open.has(other.name)) continue;
    const source: PremiseOrWalk = isLiteral(constant)
      ? { kind: 'inRange', range: { kind: 'oneOf', values: [constant] }, term: X }
      : holdsOf(out.marker(constant), X);
    const near = holdsOf(out.ends(leaving(link, undefined), [source]), variable(other.name));
    return body.map((part) => (part === link.part ? near : part));
  }
  return undefined;
}
