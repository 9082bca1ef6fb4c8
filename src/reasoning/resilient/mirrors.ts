import { type Predicate, partsOf } from '../../logic/facts.js';
import { type Atom, atom, type Rule } from '../../logic/rules.js';
import type { Signature } from '../../logic/signature.js';
import { isLiteral } from '../../logic/terms.js';
import type { Dictionary } from '../../store/store.js';
import { groupBy } from '../normal/graph.js';
import { seatOf } from './domains.js';
import { AUXILIARY } from './environment.js';
import { mirrorOf } from './game.js';
import { type Domain, type GroundAtom, TAKEN } from './ground.js';

/** What tells an ill-sorted atom, such as a class said of a number. */
export interface Typing {
  readonly signature: Signature;
  readonly inOntology: ReadonlySet<Predicate>;
}

/** Rules that tie an atom of the ontology to its mirror. */
export function mirrorRules(
  number: number,
  { predicate: key, row }: GroundAtom,
  dictionary: Dictionary,
  typing: Typing,
): Rule[] {
  const iri = key === TAKEN ? seatOf(row[0]) : partsOf(key).iri;
  const real = atom(iri, ...row.map((code) => dictionary.decode(code)));
  const image = imageOf(number);
  if (typing.inOntology.has(key) && !isWellSorted(real, typing))
    return [{ head: [], body: [image] }];
  return [
    { head: [image], body: [real] },
    { head: [real], body: [image] },
  ];
}

/**
 * Slots can trade places, so it is enough to see the environments in which they are sorted by their
 * open atoms (Crawford, Ginsberg, Luks and Roy 1996). Atoms of two slots play no part.
 */
export function orderRules(
  domains: readonly Domain[],
  open: ReadonlyMap<number, GroundAtom>,
): Rule[] {
  const all = new Set(domains.flatMap(({ slots }) => slots));
  const bySlot = groupBy(open, ([, { row }]) => {
    const own = new Set(row.filter((code) => all.has(code)));
    return own.size === 1 ? own : [];
  });
  const vectorOf = (slot: number): Map<string, Atom> =>
    new Map(
      (bySlot.get(slot) ?? []).map(([number, { predicate: key, row }]) => [
        key === TAKEN ? '' : `${key} ${row.map((code) => (code === slot ? '*' : code))}`,
        imageOf(number),
      ]),
    );
  return domains.flatMap(({ slots }) =>
    slots.slice(1).flatMap((slot, at) => notAbove(vectorOf(slot), vectorOf(slots[at]), slot)),
  );
}

function notAbove(later: Map<string, Atom>, earlier: Map<string, Atom>, slot: number): Rule[] {
  const tied = (at: number): Atom[] => (at === 0 ? [] : [atom(`${AUXILIARY}tied${slot}-${at}`)]);
  return [...later.keys()].sort().flatMap((pattern, at) => {
    const [low, high] = [later.get(pattern) as Atom, earlier.get(pattern) as Atom];
    return [
      { head: [high], body: [...tied(at), low] },
      { head: tied(at + 1), body: [...tied(at), low] },
      { head: [...tied(at + 1), high], body: tied(at) },
    ];
  });
}

function imageOf(number: number): Atom {
  return atom(partsOf(mirrorOf(number)).iri);
}

function isWellSorted({ predicate: iri, args }: Atom, { signature }: Typing): boolean {
  if (isLiteral(args[0])) return false;
  if (args.length === 1) return true;
  return (isLiteral(args[1]) ? signature.dataProperties : signature.objectProperties).has(iri);
}
