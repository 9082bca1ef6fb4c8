/** The grammars of "OWL 2 Web Ontology Language Profiles" (Motik and others 2012). */
import type { Axiom, ClassExpression, DataRange, Role } from '../../logic/axioms.js';
import type { Iri } from '../../logic/terms.js';
import {
  ANY_LITERAL,
  BOTTOM_DATA_PROPERTY,
  BOTTOM_OBJECT_PROPERTY,
  OWL,
  RDF,
  THING,
  TOP_DATA_PROPERTY,
  TOP_OBJECT_PROPERTY,
  XSD,
} from '../../logic/vocabulary.js';

type Test = (expression: ClassExpression) => boolean;

const inXsd = (names: string): Iri[] => names.split(' ').map((name) => XSD + name);
const COMMON_DATATYPES = [
  ...[ANY_LITERAL, `${RDF}PlainLiteral`, `${RDF}XMLLiteral`, `${RDF}langString`],
  ...inXsd('decimal integer nonNegativeInteger string normalizedString token Name NCName NMTOKEN'),
  ...inXsd('hexBinary base64Binary anyURI dateTime dateTimeStamp'),
];
/** Those of QL too. */
const EL_DATATYPES = new Set([...COMMON_DATATYPES, `${OWL}real`, `${OWL}rational`]);
const RL_DATATYPES = new Set([
  ...COMMON_DATATYPES,
  ...inXsd('nonPositiveInteger positiveInteger negativeInteger long int short byte float double'),
  ...inXsd('unsignedLong unsignedInt unsignedShort unsignedByte language boolean'),
]);
export const DL_DATATYPES: ReadonlySet<Iri> = new Set([...EL_DATATYPES, ...RL_DATATYPES]);
const EXTREME_PROPERTIES = [
  ...[TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY],
  ...[TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY],
];

export function isEl(axiom: Axiom): boolean {
  if (rolesIn(axiom).some((role) => role.inverse)) return false;
  switch (axiom.kind) {
    case 'functional':
      return axiom.role.data === true;
    case 'datatypeDefinition':
      return isElRange(axiom.range);
    case 'disjointUnion':
    case 'disjointProperties':
    case 'inverseProperties':
    case 'inverseFunctional':
    case 'irreflexive':
    case 'symmetric':
    case 'asymmetric':
      return false;
    default:
      return fits(axiom, isElClass, isElClass, isElClass);
  }
}

export function isQl(axiom: Axiom): boolean {
  switch (axiom.kind) {
    case 'subProperty':
      return axiom.chain.length === 1;
    case 'classAssertion':
      return axiom.class.kind === 'class';
    case 'datatypeDefinition':
      return isPlainRange(axiom.range, EL_DATATYPES);
    case 'disjointUnion':
    case 'functional':
    case 'inverseFunctional':
    case 'transitive':
    case 'hasKey':
      return false;
    default:
      return fits(axiom, isQlSub, isQlSuper, isQlSub);
  }
}

export function isRl(axiom: Axiom): boolean {
  if (rolesIn(axiom).some(({ iri }) => EXTREME_PROPERTIES.includes(iri))) return false;
  if (axiom.kind === 'disjointUnion' || axiom.kind === 'reflexive') return false;
  if (axiom.kind === 'datatypeDefinition') return isPlainRange(axiom.range, RL_DATATYPES);
  return fits(axiom, isRlSub, isRlSuper, isRlEquivalent);
}

/** Whether each class of the axiom is allowed on its side. */
function fits(axiom: Axiom, isSub: Test, isSuper: Test, isEquivalent: Test): boolean {
  switch (axiom.kind) {
    case 'subClass':
      return isSub(axiom.sub) && isSuper(axiom.sup);
    case 'equivalentClasses':
      return axiom.classes.every(isEquivalent);
    case 'disjointClasses':
      return axiom.classes.every(isSub);
    case 'hasKey':
      return isSub(axiom.class);
    default:
      return !('class' in axiom) || isSuper(axiom.class);
  }
}

function isElClass(c: ClassExpression): boolean {
  if (c.kind === 'and') return c.operands.every(isElClass);
  if (c.kind === 'some') return isElClass(c.filler);
  if (c.kind === 'oneOf') return c.individuals.length === 1;
  if (c.kind === 'data') return isElRange(c.range);
  return c.kind === 'class' || c.kind === 'hasValue' || c.kind === 'self';
}

function isElRange(range: DataRange): boolean {
  if (range.kind === 'and') return range.operands.every(isElRange);
  return range.kind === 'oneOf' ? range.values.length === 1 : isPlainRange(range, EL_DATATYPES);
}

/** A datatype outside OWL 2's own is one that the ontology defines, and is judged there. */
function isPlainRange(range: DataRange, allowed: ReadonlySet<Iri>): boolean {
  if (range.kind === 'and') return range.operands.every((each) => isPlainRange(each, allowed));
  return range.kind === 'datatype' && (allowed.has(range.iri) || !DL_DATATYPES.has(range.iri));
}

function isQlSub(c: ClassExpression): boolean {
  if (c.kind === 'data') return isPlainRange(c.range, EL_DATATYPES);
  if (c.kind !== 'some') return c.kind === 'class';
  return isThing(c.filler) || (c.filler.kind === 'data' && isQlSub(c.filler));
}

function isQlSuper(c: ClassExpression): boolean {
  if (c.kind === 'and') return c.operands.every(isQlSuper);
  if (c.kind === 'not') return isQlSub(c.operand);
  return isQlSub(c) || (c.kind === 'some' && c.filler.kind === 'class');
}

function isRlEquivalent(c: ClassExpression): boolean {
  if (c.kind === 'and') return c.operands.every(isRlEquivalent);
  if (c.kind === 'data') return isPlainRange(c.range, RL_DATATYPES);
  return c.kind === 'hasValue' || (c.kind === 'class' && !isThing(c));
}

function isRlSub(c: ClassExpression): boolean {
  if (c.kind === 'and' || c.kind === 'or') return c.operands.every(isRlSub);
  if (c.kind === 'some') return isThing(c.filler) || isRlSub(c.filler);
  return c.kind === 'oneOf' || isRlEquivalent(c);
}

function isRlSuper(c: ClassExpression): boolean {
  if (c.kind === 'and') return c.operands.every(isRlSuper);
  if (c.kind === 'not') return isRlSub(c.operand);
  if (c.kind === 'all') return isRlSuper(c.filler);
  if (c.kind === 'max') return c.count <= 1 && (isThing(c.filler) || isRlSub(c.filler));
  return isRlEquivalent(c);
}

function isThing(c: ClassExpression): boolean {
  return c.kind === 'class' && c.iri === THING;
}

/** The axiom, and each expression and range that is nested in it. */
export function partsIn(value: unknown): (Axiom | ClassExpression | DataRange)[] {
  if (typeof value !== 'object' || value === null) return [];
  const inner = Object.values(value).flatMap(partsIn);
  return 'kind' in value && value.kind !== 'literal' ? [value as Axiom, ...inner] : inner;
}

export function rolesIn(axiom: Axiom): Role[] {
  if (axiom.kind === 'subProperty') return [...axiom.chain, axiom.sup];
  if (axiom.kind === 'inverseProperties') return [axiom.first, axiom.second];
  return partsIn(axiom).flatMap((part) => [
    ...('role' in part ? [part.role] : []),
    ...('roles' in part ? part.roles : []),
  ]);
}
