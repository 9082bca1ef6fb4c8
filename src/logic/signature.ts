import type { Axiom, ClassExpression, Role } from './axioms.js';
import { type Predicate, partsOf, predicate } from './facts.js';
import type { Condition, Path, Rule } from './rules.js';
import type { Iri, Term } from './terms.js';
import type { Theory } from './theory.js';
import {
  BOTTOM_DATA_PROPERTY,
  BOTTOM_OBJECT_PROPERTY,
  DIFFERENT_FROM,
  NOTHING,
  OWL,
  RDFS,
  SAME_AS,
  THING,
  TOP_DATA_PROPERTY,
  TOP_OBJECT_PROPERTY,
} from './vocabulary.js';

/**
 * The names of a knowledge base, without `BUILT_IN_PREDICATES`. A property that takes both
 * individuals and literals is in both sets of properties.
 */
export interface Signature {
  readonly classes: ReadonlySet<Iri>;
  readonly objectProperties: ReadonlySet<Iri>;
  readonly dataProperties: ReadonlySet<Iri>;
  readonly annotationProperties: ReadonlySet<Iri>;
  /** All of the above and those of any other arity, with the positive sign. */
  readonly predicates: ReadonlySet<Predicate>;
  /** Those that axioms or rules name. */
  readonly individuals: ReadonlySet<Iri>;
}

/** What a predicate's last argument may be. */
export interface Sorts {
  readonly individuals: boolean;
  readonly literals: boolean;
}

export const BUILT_IN_PREDICATES: ReadonlySet<Predicate> = new Set([
  ...[THING, NOTHING].map((iri) => predicate(iri, 1)),
  ...[SAME_AS, DIFFERENT_FROM].map((iri) => predicate(iri, 2)),
  ...[TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY].map((iri) => predicate(iri, 2)),
  ...[TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY].map((iri) => predicate(iri, 2)),
]);

export const BUILT_IN_ANNOTATIONS: ReadonlySet<Iri> = new Set([
  ...['label', 'comment', 'seeAlso', 'isDefinedBy'].map((name) => RDFS + name),
  ...['deprecated', 'versionInfo', 'priorVersion'].map((name) => OWL + name),
  ...['backwardCompatibleWith', 'incompatibleWith'].map((name) => OWL + name),
]);

/** Unary rule predicates count as classes, binary ones as properties. */
export function signatureOf(theory: Theory, stored: ReadonlyMap<Predicate, Sorts>): Signature {
  const names = new Mentions();
  const annotations = new Set(BUILT_IN_ANNOTATIONS);
  for (const { kind, iri } of theory.declarations) {
    if (kind === 'class') names.add(iri, 1);
    else if (kind === 'annotationProperty') annotations.add(iri);
    else if (kind !== 'datatype') names.role({ iri, data: kind === 'dataProperty' });
  }
  for (const iri of [...names.objects, ...names.data]) annotations.delete(iri);
  for (const iri of annotations) if (!BUILT_IN_ANNOTATIONS.has(iri)) names.add(iri, 2);
  for (const axiom of theory.axioms) names.axiom(axiom);
  for (const rule of theory.rules) names.rule(rule);

  const literalEnds = new Set<Predicate>();
  for (const [key, { individuals, literals }] of stored) {
    const { iri, arity } = partsOf(key);
    names.add(iri, arity);
    if (literals) literalEnds.add(place(iri, arity, arity - 1));
    if (arity === 2 && individuals) names.objects.add(iri);
    if (arity === 2 && literals) names.data.add(iri);
  }
  for (const iri of names.data) literalEnds.add(place(iri, 2, 1));
  const literalPlaces = spreadLiterals(theory.rules, literalEnds);

  const predicates = [...names.predicates].filter((key) => !BUILT_IN_PREDICATES.has(key));
  const ofArity = (arity: number): Iri[] =>
    predicates.map(partsOf).flatMap((parts) => (parts.arity === arity ? [parts.iri] : []));
  const properties = ofArity(2).filter((iri) => !annotations.has(iri));
  const isData = (iri: Iri): boolean =>
    names.data.has(iri) || (!names.objects.has(iri) && literalPlaces.has(place(iri, 2, 1)));
  return {
    classes: new Set(ofArity(1)),
    objectProperties: new Set(properties.filter((iri) => names.objects.has(iri) || !isData(iri))),
    dataProperties: new Set(properties.filter(isData)),
    annotationProperties: new Set(ofArity(2).filter((iri) => annotations.has(iri))),
    predicates: new Set(predicates),
    individuals: names.individuals,
  };
}

function place(iri: Iri, arity: number, index: number): string {
  return `${predicate(iri, arity)}/${index}`;
}

/** Follows literals through rules, from the argument places known to hold them. */
function spreadLiterals(rules: readonly Rule[], known: ReadonlySet<string>): Set<string> {
  const places = new Set(known);
  const flows = new Map<string, string[]>();
  for (const { head, body } of rules) {
    for (const condition of body) {
      const ordered = condition.kind === 'compare' && !condition.operator.match(/^!?=$/);
      if (!ordered && condition.kind !== 'builtin') continue;
      for (const source of termsOf(condition).flatMap((term) => sourcesOf(term, body)))
        places.add(source);
    }
    for (const atom of head) {
      for (const [index, term] of atom.args.entries()) {
        const target = place(atom.predicate, atom.args.length, index);
        for (const source of sourcesOf(term, body)) {
          if (source === 'literal') places.add(target);
          else if (!flows.get(source)?.push(target)) flows.set(source, [target]);
        }
      }
    }
  }
  for (const source of places) for (const target of flows.get(source) ?? []) places.add(target);
  return places;
}

/** The places in a body that a term's value comes from; 'literal' if it is plainly one. */
function sourcesOf(term: Term, body: readonly Condition[]): string[] {
  if (typeof term === 'string') return [];
  if (term.kind === 'literal') return ['literal'];
  const same = (other: Term): boolean =>
    typeof other !== 'string' && other.kind === 'variable' && other.name === term.name;
  return body.flatMap((condition) => {
    if (condition.kind === 'builtin') return condition.args.some(same) ? ['literal'] : [];
    if (condition.kind === 'compare' && condition.operator === '=') {
      const sides = [condition.left, condition.right];
      return sides.some(same) ? sides.flatMap((side) => sourcesOf(side, [])) : [];
    }
    if (condition.kind !== 'atom') return [];
    const { predicate: iri, args } = condition;
    return args.flatMap((arg, index) => (same(arg) ? [place(iri, args.length, index)] : []));
  });
}

/** Collects the names in axioms and rules. */
export class Mentions {
  readonly predicates = new Set<Predicate>();
  readonly objects = new Set<Iri>();
  readonly data = new Set<Iri>();
  readonly individuals = new Set<Iri>();

  add(iri: Iri, arity: number): void {
    this.predicates.add(predicate(iri, arity));
  }

  role({ iri, data }: Role): void {
    this.add(iri, 2);
    (data ? this.data : this.objects).add(iri);
  }

  /** Takes every name from the fields that axioms and class expressions have in common. */
  axiom(item: Axiom | ClassExpression): void {
    if (item.kind === 'class' || item.kind === 'disjointUnion') this.add(item.iri, 1);
    if (item.kind === 'subClass') for (const side of [item.sub, item.sup]) this.axiom(side);
    if (item.kind === 'subProperty') for (const role of [...item.chain, item.sup]) this.role(role);
    if (item.kind === 'inverseProperties') for (const r of [item.first, item.second]) this.role(r);
    if ('role' in item) this.role(item.role);
    if ('roles' in item) for (const role of item.roles) this.role(role);
    if ('class' in item) this.axiom(item.class);
    if ('filler' in item) this.axiom(item.filler);
    if ('operand' in item) this.axiom(item.operand);
    if ('classes' in item) for (const part of item.classes) this.axiom(part);
    if ('operands' in item) for (const part of item.operands) this.axiom(part);
    if ('value' in item) this.terms([item.value]);
    if ('individual' in item) this.terms([item.individual]);
    if ('individuals' in item) this.terms(item.individuals);
  }

  rule({ head, body }: Rule): void {
    for (const condition of [...head, ...body]) this.condition(condition);
  }

  condition(condition: Condition): void {
    if (condition.kind === 'atom') this.add(condition.predicate, condition.args.length);
    if (condition.kind === 'member') this.axiom(condition.class);
    if (condition.kind === 'path') this.path(condition.path);
    if (condition.kind === 'not') this.condition(condition.condition);
    else this.terms(termsOf(condition));
  }

  private path(path: Path): void {
    if (path.kind === 'step') this.add(path.role.iri, 2);
    else if (path.kind === 'test') this.add(path.class, 1);
    else for (const part of 'parts' in path ? path.parts : [path.path]) this.path(part);
  }

  private terms(terms: readonly Term[]): void {
    for (const term of terms) if (typeof term === 'string') this.individuals.add(term);
  }
}

export function termsOf(condition: Condition): readonly Term[] {
  if ('args' in condition) return condition.args;
  if ('term' in condition) return [condition.term];
  if (condition.kind === 'compare') return [condition.left, condition.right];
  return condition.kind === 'path' ? [condition.from, condition.to] : termsOf(condition.condition);
}
