import { type Axiom, type ClassExpression, inverseOf, namedClass } from '../../logic/axioms.js';
import { type Iri, literal, variable } from '../../logic/terms.js';
import { XSD } from '../../logic/vocabulary.js';
import { type Builder, X, Y } from './builder.js';
import { type Classes, classFor, only } from './classes.js';
import { along, holdsOf, OBJECT, type PremiseOrWalk } from './clauses.js';
import { edgeFor, type Roles } from './roles.js';
import { BOTTOM, TOP } from './sequent.js';

/** What turns axioms and rules into one builder's clauses. */
export interface Writer {
  readonly out: Builder;
  readonly roles: Roles;
  readonly classes: Classes;
}

/** Beyond this many, disjoint classes are kept apart by a ladder and not pair by pair. */
const MOST_PAIRED = 24;

/** Adds the axiom's clauses, but for role inclusions, which `Roles` holds. */
export function writeAxiom(axiom: Axiom, writer: Writer): void {
  const { out, classes } = writer;
  switch (axiom.kind) {
    case 'subClass':
      classes.include([axiom.sub], [axiom.sup]);
      break;
    case 'equivalentClasses':
      writeEquivalent(axiom.classes, classes);
      break;
    case 'disjointClasses':
      writeDisjoint(axiom.classes, writer);
      break;
    case 'disjointUnion':
      writeEquivalent([namedClass(axiom.iri), { kind: 'or', operands: axiom.classes }], classes);
      writeDisjoint(axiom.classes, writer);
      break;
    case 'domain':
      classes.include([{ kind: 'some', role: axiom.role, filler: TOP }], [axiom.class]);
      break;
    case 'range':
      classes.include([], [{ kind: 'all', role: axiom.role, filler: axiom.class }]);
      break;
    case 'functional':
    case 'inverseFunctional': {
      const role = axiom.kind === 'functional' ? axiom.role : inverseOf(axiom.role);
      const anyValue: ClassExpression = { kind: 'and', operands: [] };
      classes.include([], [{ kind: 'max', count: 1, role, filler: role.data ? anyValue : TOP }]);
      break;
    }
    case 'reflexive':
      out.add([holdsOf(OBJECT, X)], along(edgeFor(axiom.role), X, X));
      break;
    case 'irreflexive':
      out.add([along(classes.simple(axiom.role), X, X)]);
      break;
    case 'asymmetric': {
      const edge = classes.simple(axiom.role);
      out.add([along(edge, X, Y), along(edge, Y, X)]);
      break;
    }
    case 'disjointProperties':
      for (const pair of pairsOf(axiom.roles)) {
        out.add(pair.map((role) => along(classes.simple(role), X, Y)));
      }
      break;
    case 'hasKey':
      writeKey(axiom, writer);
      break;
    case 'classAssertion':
      classes.include([only(axiom.individual)], [axiom.class]);
      break;
    case 'differentIndividuals':
      writeDifferent(axiom.individuals, out);
      break;
  }
}

export function pairsOf<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((a, index) => items.slice(index + 1).map((b): [Item, Item] => [a, b]));
}

function writeEquivalent([first, ...rest]: readonly ClassExpression[], classes: Classes): void {
  for (const other of rest) {
    classes.include([first], [other]);
    classes.include([other], [first]);
  }
}

function writeDisjoint(parts: readonly ClassExpression[], { out, classes }: Writer): void {
  if (parts.length <= MOST_PAIRED) {
    for (const pair of pairsOf(parts)) classes.include(pair, []);
    return;
  }
  let earlier = BOTTOM;
  for (const part of parts) {
    const upToHere = classFor(out.fresh(1));
    classes.include([earlier, part], []);
    classes.include([{ kind: 'or', operands: [earlier, part] }], [upToHere]);
    earlier = upToHere;
  }
}

/** Keys bind named individuals only. */
function writeKey(key: Extract<Axiom, { kind: 'hasKey' }>, writer: Writer): void {
  const body = [X, Y].flatMap((term): PremiseOrWalk[] => [
    writer.classes.premise(key.class, term),
    { kind: 'named', term },
    ...key.roles.map((role, i) => writer.roles.link(edgeFor(role), term, variable(`v${i}`))),
  ]);
  key.roles.forEach((role, i) => {
    if (!role.data) body.push({ kind: 'named', term: variable(`v${i}`) });
  });
  writer.out.add(body, { kind: 'same', left: X, right: Y });
}

/** Numbers the individuals, and lets none have two numbers: linear where pairs are quadratic. */
function writeDifferent(individuals: readonly Iri[], out: Builder): void {
  const place = out.fresh(2);
  individuals.forEach((individual, index) => {
    out.add([], holdsOf(place, individual, literal(`${index}`, `${XSD}integer`)));
  });
  const [left, right] = [variable('i'), variable('j')];
  const ordered: PremiseOrWalk = { kind: 'compare', operator: '<', left, right };
  out.add([holdsOf(place, X, left), holdsOf(place, X, right), ordered]);
}
