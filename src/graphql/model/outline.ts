import { type Axiom, type ClassExpression, inverseOf, type Role } from '../../logic/axioms.js';
import type { Rule } from '../../logic/rules.js';
import { type Iri, isVariable } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import { THING } from '../../logic/vocabulary.js';
import { Graph } from './graph.js';

/** A property's IRI, after a caret for its inverse. */
export type RoleKey = string;

export function keyOf({ iri, inverse }: Role): RoleKey {
  return inverse ? `^${iri}` : iri;
}

export function flip(key: RoleKey): RoleKey {
  return key.startsWith('^') ? key.slice(1) : `^${key}`;
}

const INCLUDES = /^https?:\/\/schema\.org\/(domain|range)Includes$/;

/**
 * What the axioms say outright about classes and properties. It decides where fields go and what
 * type they have. It never decides an answer, so it needs no reasoner and may miss subsumptions.
 */
export class Outline {
  readonly superclasses = new Graph();
  readonly subclasses = new Graph();
  readonly superRoles = new Graph();
  /** From a role to classes that all its subjects are in. A range is the inverse's domain. */
  readonly domains = new Graph();
  /** From a role to classes that some of its subjects may be in. */
  readonly likelyDomains = new Graph();
  /** From a role to the classes whose axioms restrict it. */
  readonly restricted = new Graph();
  /** From a class that rules derive to the classes that they draw its members from. */
  readonly drawnFrom = new Graph();
  /** From a data property, or a defined datatype, to datatypes that hold all its values. */
  readonly datatypes = new Graph();
  readonly functional = new Set<RoleKey>();
  private readonly existentials: [Iri, RoleKey][] = [];
  private readonly unions: [Iri, Iri[]][] = [];

  constructor(theory: Theory) {
    for (const axiom of theory.axioms) this.readAxiom(axiom);
    for (const rule of theory.rules) this.readRule(rule);
    for (const { subject, property, value } of theory.annotations) {
      const side = INCLUDES.exec(property)?.[1];
      if (side === undefined || typeof value !== 'string') continue;
      this.likelyDomains.add(side === 'domain' ? subject : flip(subject), value);
    }
    this.inferSubclasses();
  }

  /** The role's own domains, or failing those the nearest ones that it inherits. */
  domainsOf(role: RoleKey): { certain: Iri[]; likely: Iri[] } {
    for (const above of this.superRoles.reach([role])) {
      const certain = this.mostSpecific([...this.domains.next(above)]);
      const likely = [...this.likelyDomains.next(above)];
      if (certain.length + likely.length > 0) return { certain, likely };
    }
    return { certain: [], likely: [] };
  }

  isFunctional(role: RoleKey): boolean {
    return [...this.superRoles.reach([role])].some((above) => this.functional.has(above));
  }

  /** The properties that are this one read backwards; a symmetric one is its own. */
  inversesOf(property: Iri): Iri[] {
    const inverse = flip(property);
    return [...this.superRoles.reach([inverse])].filter(
      (above) => !above.startsWith('^') && this.superRoles.reach([above]).has(inverse),
    );
  }

  private mostSpecific(classes: Iri[]): Iri[] {
    if (classes.length < 2) return classes;
    const above = new Map(classes.map((iri) => [iri, this.superclasses.reach([iri])]));
    const isUnder = (a: Iri, b: Iri): boolean => above.get(a)?.has(b) ?? false;
    return classes.filter((a) => !classes.some((b) => isUnder(b, a) && !isUnder(a, b))).sort();
  }

  private readAxiom(axiom: Axiom): void {
    switch (axiom.kind) {
      case 'subClass':
        this.readInclusion(axiom.sub, axiom.sup);
        break;
      case 'equivalentClasses':
        for (const [a, b] of orderedPairs(axiom.classes)) this.readInclusion(a, b);
        break;
      case 'disjointUnion':
        this.readAxiom({
          kind: 'equivalentClasses',
          classes: [
            { kind: 'class', iri: axiom.iri },
            { kind: 'or', operands: axiom.classes },
          ],
        });
        break;
      case 'subProperty':
        if (axiom.chain.length === 1) this.addSubRole(axiom.chain[0], axiom.sup);
        break;
      case 'equivalentProperties':
        for (const [a, b] of orderedPairs(axiom.roles)) this.addSubRole(a, b);
        break;
      case 'inverseProperties':
        this.addSubRole(axiom.first, inverseOf(axiom.second));
        this.addSubRole(inverseOf(axiom.second), axiom.first);
        break;
      case 'symmetric':
        this.addSubRole(axiom.role, inverseOf(axiom.role));
        break;
      case 'domain':
        this.readDomain(keyOf(axiom.role), axiom.class);
        break;
      case 'range':
        this.readRange(axiom.role, axiom.class);
        break;
      case 'functional':
        this.functional.add(keyOf(axiom.role));
        break;
      case 'hasKey':
        for (const iri of namedIn('or', axiom.class)) {
          for (const role of axiom.roles) this.restricted.add(keyOf(role), iri);
        }
        break;
      case 'datatypeDefinition':
        this.readRange({ iri: axiom.iri }, { kind: 'data', range: axiom.range });
    }
  }

  private readInclusion(sub: ClassExpression, sup: ClassExpression): void {
    for (const iri of namedIn('or', sub)) {
      for (const above of namedIn('and', sup)) this.addSubclass(iri, above);
      for (const role of rolesIn(sup)) this.restricted.add(role, iri);
      for (const part of flatten('and', sup)) this.readNecessary(iri, part);
    }
    for (const iri of namedIn('and', sup)) {
      for (const role of rolesIn(sub)) this.restricted.add(role, iri);
    }
    if (isThing(sub) && sup.kind === 'all') this.readRange(sup.role, sup.filler);
    if (isThing(sub) && sup.kind === 'max' && sup.count === 1 && isAnything(sup.filler)) {
      this.functional.add(keyOf(sup.role));
    }
    if (sub.kind === 'some' && isAnything(sub.filler)) this.readDomain(keyOf(sub.role), sup);
  }

  private readNecessary(iri: Iri, part: ClassExpression): void {
    const counted = (part.kind === 'min' || part.kind === 'exactly') && part.count > 0;
    if (counted || part.kind === 'some' || part.kind === 'hasValue') {
      this.existentials.push([iri, keyOf(part.role)]);
    }
    const cases = part.kind === 'or' ? namedIn('or', part) : [];
    if (cases.length > 0 && cases.length === flatten('or', part).length) {
      this.unions.push([iri, cases]);
    }
  }

  private readDomain(role: RoleKey, expression: ClassExpression): void {
    for (const part of flatten('and', expression)) {
      const into = part.kind === 'class' ? this.domains : this.likelyDomains;
      for (const iri of namedIn('or', part)) into.add(role, iri);
    }
  }

  private readRange(role: Role, expression: ClassExpression): void {
    if (expression.kind !== 'data') {
      this.readDomain(flip(keyOf(role)), expression);
      return;
    }
    const ranges = new Set([expression.range]);
    for (const range of ranges) {
      if (range.kind === 'and') for (const operand of range.operands) ranges.add(operand);
      if (range.kind === 'datatype') this.datatypes.add(role.iri, range.iri);
      if (range.kind === 'restriction') this.datatypes.add(role.iri, range.datatype);
      const listed = new Set(range.kind === 'oneOf' ? range.values.map((v) => v.datatype) : []);
      if (listed.size === 1) this.datatypes.add(role.iri, [...listed][0]);
    }
  }

  private readRule({ head, body }: Rule): void {
    for (const { predicate, args, negated } of head) {
      const [member] = args;
      if (negated || args.length !== 1 || !isVariable(member)) continue;
      for (const atom of body) {
        if (atom.kind !== 'atom' || atom.negated || atom.args.length !== 1) continue;
        const [other] = atom.args;
        if (isVariable(other) && other.name === member.name) {
          this.drawnFrom.add(predicate, atom.predicate);
        }
      }
    }
  }

  /** A class that must have a property is in its domain; a union is under what all cases are. */
  private inferSubclasses(): void {
    for (const [iri, role] of this.existentials) {
      for (const above of this.superRoles.reach([role])) {
        for (const domain of this.domains.next(above)) this.addSubclass(iri, domain);
      }
    }
    // All are worked out before any is added, so that the order of the axioms does not matter.
    const shared = this.unions.map(([, cases]) =>
      cases
        .map((iri) => [...this.superclasses.reach([iri])])
        .reduce((common, above) => {
          const known = new Set(above);
          return common.filter((iri) => known.has(iri));
        }),
    );
    this.unions.forEach(([iri], index) => {
      for (const above of shared[index]) this.addSubclass(iri, above);
    });
  }

  private addSubclass(sub: Iri, sup: Iri): void {
    this.superclasses.add(sub, sup);
    this.subclasses.add(sup, sub);
  }

  private addSubRole(sub: Role, sup: Role): void {
    this.superRoles.add(keyOf(sub), keyOf(sup));
    this.superRoles.add(flip(keyOf(sub)), flip(keyOf(sup)));
  }
}

function orderedPairs<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((a) => items.filter((b) => b !== a).map((b): [Item, Item] => [a, b]));
}

function isThing(expression: ClassExpression): boolean {
  return expression.kind === 'class' && expression.iri === THING;
}

function isAnything(filler: ClassExpression): boolean {
  if (filler.kind !== 'data') return isThing(filler);
  return filler.range.kind === 'datatype' && filler.range.iri.endsWith('rdf-schema#Literal');
}

function flatten(kind: 'and' | 'or', expression: ClassExpression): ClassExpression[] {
  if (expression.kind !== kind) return [expression];
  return expression.operands.flatMap((operand) => flatten(kind, operand));
}

function namedIn(kind: 'and' | 'or', expression: ClassExpression): Iri[] {
  return flatten(kind, expression).flatMap((part) =>
    part.kind === 'class' && part.iri !== THING ? [part.iri] : [],
  );
}

/** The roles that an expression restricts on the individual itself, not on its neighbours. */
function rolesIn(expression: ClassExpression): RoleKey[] {
  if ('role' in expression) return [keyOf(expression.role)];
  if ('operands' in expression) return expression.operands.flatMap(rolesIn);
  return expression.kind === 'not' ? rolesIn(expression.operand) : [];
}
