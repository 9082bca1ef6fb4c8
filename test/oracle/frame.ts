import { type Fact, predicate, predicateOf } from '../../src/logic/facts.js';
import { type Constant, type Iri, isSkolem, type Literal } from '../../src/logic/terms.js';
import type { Theory } from '../../src/logic/theory.js';
import { valueKey } from '../../src/logic/values.js';
import * as vocabulary from '../../src/logic/vocabulary.js';
import type { Semantics } from '../../src/reasoning/reasoner.js';
import { Circuit, FALSE, type Formula, TRUE, truth } from './circuit.js';

export interface KnowledgeBase {
  readonly theory: Theory;
  readonly facts: readonly Fact[];
  readonly semantics: Semantics;
}

/** The objects are numbered from 0, and the data values after them. */
export type Element = number;

export interface Domain {
  /** The names of each object. An unnamed one has none. */
  readonly objects: readonly (readonly Iri[])[];
  readonly literals: readonly Literal[];
  readonly dataProperties: ReadonlySet<Iri>;
}

export function tuplesOf<Item>(items: readonly Item[], length: number): Item[][] {
  if (length === 0) return [[]];
  return tuplesOf(items, length - 1).flatMap((tuple) => items.map((item) => [...tuple, item]));
}

/** Every interpretation over one domain at once: each ground atom is an input of a circuit. */
export class Frame extends Circuit {
  readonly objects: readonly Element[];
  readonly values: readonly Element[];
  readonly elements: readonly Element[];
  private readonly atoms = new Map<string, Formula>();

  constructor(
    readonly domain: Domain,
    private readonly base: KnowledgeBase,
  ) {
    super();
    this.objects = domain.objects.map((_, i) => i);
    this.values = domain.literals.map((_, i) => this.objects.length + i);
    this.elements = [...this.objects, ...this.values];
  }

  elementOf(constant: Constant): Element {
    const element =
      typeof constant === 'string'
        ? this.objects[this.domain.objects.findIndex((names) => names.includes(constant))]
        : this.values[this.domain.literals.map(valueKey).indexOf(valueKey(constant))];
    if (element === undefined) throw new Error(`${JSON.stringify(constant)} is not in the domain`);
    return element;
  }

  isObject(element: Element): boolean {
    return element < this.objects.length;
  }

  literalOf(element: Element): Literal | undefined {
    return this.domain.literals[element - this.objects.length];
  }

  constantsOf(element: Element): readonly Constant[] {
    const literal = this.literalOf(element);
    return literal ? [literal] : this.domain.objects[element];
  }

  isNamed(element: Element): boolean {
    return this.isObject(element) && !this.domain.objects[element].every(isSkolem);
  }

  /** Only the second argument of a data property is a value. */
  isWellSorted(iri: Iri, args: readonly Element[]): boolean {
    const data = args.length === 2 && this.domain.dataProperties.has(iri);
    return args.every((arg, i) => this.isObject(arg) !== (data && i === 1));
  }

  atom(iri: Iri, ...args: Element[]): Formula {
    const key = `${iri} ${args}`;
    const formula = this.atoms.get(key) ?? this.newAtom(iri, args);
    this.atoms.set(key, formula);
    return formula;
  }

  private newAtom(iri: Iri, args: readonly Element[]): Formula {
    if (!this.isWellSorted(iri, args)) return FALSE;
    switch (iri) {
      case vocabulary.THING:
      case vocabulary.TOP_OBJECT_PROPERTY:
        return TRUE;
      case vocabulary.NOTHING:
      case vocabulary.BOTTOM_OBJECT_PROPERTY:
      case vocabulary.BOTTOM_DATA_PROPERTY:
        return FALSE;
      case vocabulary.SAME_AS:
        return truth(args[0] === args[1]);
      case vocabulary.DIFFERENT_FROM:
        return truth(args[0] !== args[1]);
    }
    const key = predicate(iri, args.length);
    if (!this.base.semantics.closed.includes(key)) return this.input();
    const asserted = this.base.facts.filter((fact) => predicateOf(fact) === key);
    return truth(
      asserted.some((fact) => fact.args.every((arg, i) => this.elementOf(arg) === args[i])),
    );
  }

  /** That the formula holds of every tuple of objects, or of elements if these are given. */
  forAll(formula: (...tuple: Element[]) => Formula, among = this.objects): Formula {
    return this.and(tuplesOf(among, formula.length).map((tuple) => formula(...tuple)));
  }
}
