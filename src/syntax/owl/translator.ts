import type { Axiom, Characteristic, Role } from '../../logic/axioms.js';
import { ErgoqlError } from '../../logic/errors.js';
import { type Constant, type Iri, isSkolem } from '../../logic/terms.js';
import type { EntityKind } from '../../logic/theory.js';
import { DIFFERENT_FROM, RDFS, SAME_AS, STANDARD_PREFIXES, THING } from '../../logic/vocabulary.js';
import type { Content } from '../content.js';
import { isIllTyped, unmarked, wellTyped } from '../literals.js';
import { abbreviate } from '../names.js';
import { type BareNames, Expressions } from './expressions.js';
import { assertsNothing, translateRule } from './swrl.js';
import { type Call, irisIn, isCall, printTree, type Tree, Unsupported } from './tree.js';

export const ENTITIES: ReadonlyMap<string, EntityKind> = new Map([
  ['Class', 'class'],
  ['ObjectProperty', 'objectProperty'],
  ['DataProperty', 'dataProperty'],
  ['AnnotationProperty', 'annotationProperty'],
  ['Datatype', 'datatype'],
]);

export const CHARACTERISTICS: ReadonlyMap<string, Characteristic> = new Map([
  ['Functional', 'functional'],
  ['InverseFunctional', 'inverseFunctional'],
  ['Reflexive', 'reflexive'],
  ['Irreflexive', 'irreflexive'],
  ['Symmetric', 'symmetric'],
  ['Asymmetric', 'asymmetric'],
  ['Transitive', 'transitive'],
]);

/** The least and the greatest number of arguments, and what to do with them. */
type Form = readonly [number, number, Reader<Axiom | undefined> | Reader<void>];
type Reader<Result> = (args: Tree[], tree: Call) => Result;

const MAX_TEXT = 2000;

/** Turns the statements of an ontology into axioms, rules and facts. */
export class Translator {
  private readonly read: Expressions;
  private readonly forms: ReadonlyMap<string, Form>;

  constructor(
    private readonly content: Content,
    /** The subject of the ontology's annotations, if it has no name. */
    private readonly base: Iri,
    bareNames?: BareNames,
  ) {
    this.read = new Expressions(bareNames);
    this.forms = new Map(
      Object.entries({
        ...this.classForms(),
        ...this.propertyForms('Object'),
        ...this.propertyForms('Data'),
        ...this.assertionForms(),
        ...this.annotationForms(),
      }),
    );
  }

  statement(tree: Call): void {
    try {
      const form = this.forms.get(tree.name);
      if (!form) throw this.read.unexpected(tree, 'an axiom', this.forms.keys());
      const axiom = form[2](this.read.argumentsOf(tree, form[0], form[1]), tree);
      if (axiom) this.content.axioms.push(axiom);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.unsupported(tree, error.message);
    }
  }

  /** RDF that is no OWL 2 DL is still good RDF, so only an ill-typed literal is an error. */
  tolerate(tree: Call): void {
    const checkLiterals = (part: Tree): void => {
      if (isCall(part)) part.args.forEach(checkLiterals);
      else if (typeof part === 'object' && part.kind === 'literal' && isIllTyped(part))
        wellTyped(part);
    };
    try {
      this.statement(tree);
    } catch (error) {
      if (!(error instanceof ErgoqlError)) throw error;
      checkLiterals(tree);
      this.unsupported(
        tree,
        `it is not OWL 2 DL (${error.message.replace(/^.*?:\d+:\d+: /, '').replace(/\.$/, '')})`,
      );
    }
  }

  /** Names that only an unsupported axiom has are still names that a query may use. */
  private declareNames(tree: Tree): void {
    if (!isCall(tree)) return;
    const { name, args } = tree;
    const isOwn = (arg: Tree): arg is Iri =>
      typeof arg === 'string' && !isSkolem(arg) && !arg.startsWith('http://www.w3.org/');
    const ofClasses =
      /^(SubClassOf|\w+Classes|DisjointUnion|ClassAtom|Object(Intersection|Union|Complement)Of)$/.test(
        name,
      );
    const kind = ofClasses ? 'class' : ENTITIES.get(/^(\w+Property)Atom$/.exec(name)?.[1] ?? '');
    const names = (name.endsWith('Atom') ? args.slice(0, 1) : args).filter(isOwn);
    if (kind) for (const iri of names) this.content.declare(kind, iri);
    for (const arg of args) this.declareNames(arg);
  }

  unsupported(tree: Call, reason: string): void {
    this.declareNames(tree);
    const prefixes = { ...STANDARD_PREFIXES, ...this.content.prefixes };
    const args = tree.args.filter((arg) => !isCall(arg, 'Annotation'));
    const text = printTree({ ...tree, args }, (iri) => abbreviate(iri, prefixes));
    this.content.axioms.push({
      kind: 'unsupported',
      text: text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text,
      reason,
      mentions: [...new Set(args.flatMap(irisIn))],
    });
  }

  private classForms(): Record<string, Form> {
    const { read, content } = this;
    const rolesIn = (list: Tree, data: boolean): Role[] => {
      if (!isCall(list, '')) throw read.unexpected(list, 'a list of properties in brackets');
      return list.args.map((role) => read.role(role, data));
    };
    return {
      SubClassOf: [
        2,
        2,
        ([sub, sup]) => ({ kind: 'subClass', sub: read.class(sub), sup: read.class(sup) }),
      ],
      EquivalentClasses: [
        1,
        Infinity,
        (args) => ({ kind: 'equivalentClasses', classes: read.classes(args) }),
      ],
      DisjointClasses: [
        1,
        Infinity,
        (args) => ({ kind: 'disjointClasses', classes: read.classes(args) }),
      ],
      DisjointUnion: [
        2,
        Infinity,
        ([name, ...parts]) => ({
          kind: 'disjointUnion',
          iri: read.name(name, 'class'),
          classes: read.classes(parts),
        }),
      ],
      HasKey: [
        3,
        3,
        ([owner, objects, data]) => ({
          kind: 'hasKey',
          class: read.class(owner),
          roles: [...rolesIn(objects, false), ...rolesIn(data, true)],
        }),
      ],
      DatatypeDefinition: [
        2,
        2,
        ([name, range]) => {
          const iri = read.name(name, 'datatype');
          content.declare('datatype', iri);
          return { kind: 'datatypeDefinition', iri, range: read.range(range) };
        },
      ],
      DLSafeRule: [
        2,
        2,
        (_, tree) => {
          if (assertsNothing(tree)) {
            content.warnings.push(
              `The SWRL rule on line ${tree.at.line} is a stored query that asserts nothing, and was left out.`,
            );
          } else for (const rule of translateRule(tree, read)) content.rules.push(rule);
        },
      ],
    };
  }

  private propertyForms(sort: 'Object' | 'Data'): Record<string, Form> {
    const { read } = this;
    const data = sort === 'Data';
    const role = (tree: Tree): Role => read.role(tree, data);
    const chainOf = (tree: Tree): Role[] =>
      (!data && isCall(tree, 'ObjectPropertyChain')
        ? read.argumentsOf(tree, 1, Infinity)
        : [tree]
      ).map(role);
    const assertion = (negated: boolean): Form => [
      3,
      3,
      ([property, subject, value]) => {
        const { iri, inverse } = role(property);
        const args = [
          read.name(subject, 'individual'),
          data ? read.literal(value) : read.name(value, 'individual'),
        ];
        this.content.declare(data ? 'dataProperty' : 'objectProperty', iri);
        this.content.facts.push({
          predicate: iri,
          args: inverse ? args.reverse() : args,
          ...(negated && { negated }),
        });
      },
    ];
    const forms: Record<string, Form> = {
      [`Sub${sort}PropertyOf`]: [
        2,
        2,
        ([sub, sup]) => ({ kind: 'subProperty', chain: chainOf(sub), sup: role(sup) }),
      ],
      [`Equivalent${sort}Properties`]: [
        1,
        Infinity,
        (args) => ({ kind: 'equivalentProperties', roles: args.map(role) }),
      ],
      [`Disjoint${sort}Properties`]: [
        1,
        Infinity,
        (args) => ({ kind: 'disjointProperties', roles: args.map(role) }),
      ],
      [`${sort}PropertyDomain`]: [
        2,
        2,
        ([property, domain]) => ({
          kind: 'domain',
          role: role(property),
          class: read.class(domain),
        }),
      ],
      [`${sort}PropertyRange`]: [
        2,
        2,
        ([property, range]) => ({
          kind: 'range',
          role: role(property),
          class: read.filler(range, data),
        }),
      ],
      [`${sort}PropertyAssertion`]: assertion(false),
      [`Negative${sort}PropertyAssertion`]: assertion(true),
    };
    for (const [name, kind] of CHARACTERISTICS) {
      if (data && kind !== 'functional') continue;
      forms[`${name}${sort}Property`] = [1, 1, ([property]) => ({ kind, role: role(property) })];
    }
    if (data) return forms;
    forms.InverseObjectProperties = [
      2,
      2,
      ([first, second]) => ({
        kind: 'inverseProperties',
        first: role(first),
        second: role(second),
      }),
    ];
    return forms;
  }

  private assertionForms(): Record<string, Form> {
    const { read, content } = this;
    const assert = (predicate: Iri, ...args: Constant[]): void => {
      content.facts.push({ predicate, args });
    };
    return {
      Declaration: [
        1,
        1,
        ([entity]) => {
          const kind = isCall(entity) ? ENTITIES.get(entity.name) : undefined;
          if (!isCall(entity) || !(kind || entity.name === 'NamedIndividual')) {
            throw read.unexpected(entity, 'an entity such as Class(…)', [
              ...ENTITIES.keys(),
              'NamedIndividual',
            ]);
          }
          const iri = read.name(read.argumentsOf(entity, 1)[0], 'individual');
          if (kind) content.declare(kind, iri);
          else assert(THING, iri);
        },
      ],
      ClassAssertion: [
        2,
        2,
        ([type, subject]) => {
          const expression = read.class(type);
          const individual = read.name(subject, 'individual');
          if (expression.kind === 'class') return assert(expression.iri, individual);
          return { kind: 'classAssertion', class: expression, individual };
        },
      ],
      SameIndividual: [
        1,
        Infinity,
        (args) => {
          const [first, ...others] = read.individuals(args);
          for (const other of others) assert(SAME_AS, first, other);
        },
      ],
      DifferentIndividuals: [
        0,
        Infinity,
        (args) => {
          const individuals = read.individuals(args);
          if (individuals.length === 2) return assert(DIFFERENT_FROM, ...individuals);
          return { kind: 'differentIndividuals', individuals };
        },
      ],
    };
  }

  private annotationForms(): Record<string, Form> {
    const { read, content } = this;
    const propertyOf = (tree: Tree): Iri => {
      const iri = read.name(tree, 'property');
      content.declare('annotationProperty', iri);
      return iri;
    };
    const valueIn = (tree: Tree): Constant =>
      typeof tree === 'object' && tree.kind === 'literal' ? tree : read.name(tree, 'individual');
    // These have no logical meaning, so they are kept as annotations of the property.
    const remark = (name: string): Form => [
      2,
      2,
      ([subject, value]) => {
        content.annotations.push({
          subject: propertyOf(subject),
          property: RDFS + name,
          value: read.name(value, 'individual'),
        });
      },
    ];
    return {
      Import: [1, 1, ([iri]) => void content.imports.push(read.name(iri, 'individual'))],
      Annotation: [
        2,
        2,
        ([property, value]) => {
          const subject = content.names[0] ?? this.base;
          content.annotations.push({
            subject,
            property: read.name(property, 'property'),
            value: unmarked(valueIn(value)),
          });
        },
      ],
      AnnotationAssertion: [
        3,
        3,
        ([property, subject, value]) => {
          content.facts.push({
            predicate: propertyOf(property),
            args: [read.name(subject, 'individual'), valueIn(value)],
          });
        },
      ],
      SubAnnotationPropertyOf: remark('subPropertyOf'),
      AnnotationPropertyDomain: remark('domain'),
      AnnotationPropertyRange: remark('range'),
    };
  }
}
