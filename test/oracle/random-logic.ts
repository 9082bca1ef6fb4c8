import { type Axiom, type ClassExpression, namedClass, type Role } from '../../src/logic/axioms.js';
import type { Fact } from '../../src/logic/facts.js';
import { type Atom, atom, type Condition, type Path, type Rule } from '../../src/logic/rules.js';
import { type Iri, type Literal, literal, type Term, variable } from '../../src/logic/terms.js';
import {
  DIFFERENT_FROM,
  NOTHING,
  SAME_AS,
  SKOLEM_NAMESPACE,
  THING,
  XSD,
} from '../../src/logic/vocabulary.js';
import { Random } from './random.js';
import { variablesOf } from './rules.js';

export const NS = 'http://example.org/case#';
const inNamespace = (...names: string[]): Iri[] => names.map((name) => NS + name);

export const NAMES = inNamespace('a', 'b', 'c');
export const CLASSES = inNamespace('A', 'B', 'C', 'D');
export const SIMPLE_ROLES = inNamespace('r', 's');
/** The one role that may be transitive or have chains, and so is never counted. */
export const COMPLEX_ROLE = `${NS}t`;
export const ROLES = [...SIMPLE_ROLES, COMPLEX_ROLE];
/** Only rules and their facts use it. */
export const TERNARY = `${NS}p`;

/** A data property. An axiom holds its values to 0, 1, 2 and 3, so the oracle knows them all. */
export const LEVEL: Role = { iri: `${NS}level`, data: true };
const BLANK = `${SKOLEM_NAMESPACE}n`;

function integer(value: number): Literal {
  return literal(String(value), `${XSD}integer`);
}

export function integers(least: number, most: number): ClassExpression {
  const facets = [
    { facet: `${XSD}minInclusive`, value: integer(least) },
    { facet: `${XSD}maxInclusive`, value: integer(most) },
  ];
  return { kind: 'data', range: { kind: 'restriction', datatype: `${XSD}integer`, facets } };
}

export interface Features {
  readonly data: boolean;
  readonly blanks: boolean;
  readonly horn: boolean;
  /** Axioms may call for unnamed objects. */
  readonly existentials: boolean;
  readonly counting: boolean;
  readonly nominals: boolean;
  readonly paths: boolean;
  readonly equality: boolean;
}

/** Makes pieces of a knowledge base over a tiny vocabulary, within OWL 2 DL. */
export class RandomLogic extends Random {
  constructor(
    seed: number,
    readonly features: Features,
  ) {
    super(seed);
  }

  namedClass(): ClassExpression {
    return namedClass(this.pick(CLASSES));
  }

  role(among = [SIMPLE_ROLES[0], ...ROLES]): Role {
    const iri = this.pick(among);
    return this.chance(0.25) ? { iri, inverse: true } : { iri };
  }

  private levels(): ClassExpression {
    const least = this.between(0, 3);
    return integers(least, this.between(least, 3));
  }

  /** Conditions on a value of `?x`. */
  levelTest(): Condition[] {
    const value = variable('v');
    const operator = this.pick(['=', '!=', '<', '>='] as const);
    return [
      atom(LEVEL.iri, variable('x'), value),
      { kind: 'compare', operator, left: value, right: integer(this.between(0, 3)) },
    ];
  }

  /** An expression that may be asserted of an object: the right side of an inclusion. */
  conclusion(depth: number): ClassExpression {
    if (depth === 0) return this.namedClass();
    const { horn, existentials, counting, nominals } = this.features;
    const inner = (): ClassExpression => this.conclusion(this.between(0, depth - 1));
    const role = this.role(SIMPLE_ROLES);
    const counted = (): ClassExpression =>
      this.chance(0.4) ? namedClass(THING) : this.namedClass();
    return this.weighted<ClassExpression>(
      [3, () => this.namedClass()],
      [1, () => ({ kind: 'and', operands: [inner(), inner()] })],
      [horn ? 0 : 4, () => ({ kind: 'or', operands: [inner(), inner()] })],
      [0.7, () => ({ kind: 'not', operand: this.premise(depth - 1) })],
      [3, () => ({ kind: 'all', role: this.role(), filler: inner() })],
      [existentials ? 6 : 0, () => ({ kind: 'some', role: this.role(), filler: inner() })],
      [
        existentials && counting ? 1 : 0,
        () => ({
          kind: this.pick(horn ? ['min'] : ['min', 'exactly']),
          count: 2,
          role,
          filler: counted(),
        }),
      ],
      [
        counting ? 2 : 0,
        () => ({ kind: 'max', count: horn ? 1 : this.between(1, 2), role, filler: counted() }),
      ],
      [
        nominals ? 1 : 0,
        () => ({ kind: 'oneOf', individuals: this.some(1, horn ? 1 : 2, () => this.pick(NAMES)) }),
      ],
      [nominals ? 1 : 0, () => ({ kind: 'hasValue', role: this.role(), value: this.pick(NAMES) })],
      [0.3, () => ({ kind: 'self', role })],
      [
        this.features.data ? 6 : 0,
        () => ({ kind: this.pick(['some', 'some', 'all']), role: LEVEL, filler: this.levels() }),
      ],
      [
        this.features.data ? 3 : 0,
        () => ({
          kind: this.pick(['min', 'max']),
          count: this.between(1, 2),
          role: LEVEL,
          filler: this.levels(),
        }),
      ],
    );
  }

  /** An expression that may be tested of an object: the left side of an inclusion. */
  premise(depth: number): ClassExpression {
    if (depth === 0) return this.namedClass();
    const { horn, existentials, counting, nominals } = this.features;
    const inner = (): ClassExpression => this.premise(this.between(0, depth - 1));
    const role = this.role(SIMPLE_ROLES);
    return this.weighted<ClassExpression>(
      [6, () => this.namedClass()],
      [0.5, () => namedClass(THING)],
      [2, () => ({ kind: this.pick(['and', 'and', 'or']), operands: [inner(), inner()] })],
      [4, () => ({ kind: 'some', role: this.role(), filler: inner() })],
      [horn ? 0 : 1, () => ({ kind: 'not', operand: this.conclusion(depth - 1) })],
      [!horn && existentials ? 1 : 0, () => ({ kind: 'all', role: this.role(), filler: inner() })],
      [!horn && counting ? 1 : 0, () => ({ kind: 'min', count: 2, role, filler: inner() })],
      [nominals ? 1 : 0, () => ({ kind: 'hasValue', role: this.role(), value: this.pick(NAMES) })],
      [0.3, () => ({ kind: 'self', role })],
      [this.features.data ? 5 : 0, () => ({ kind: 'some', role: LEVEL, filler: this.levels() })],
    );
  }

  axiom(): Axiom {
    const { counting, equality } = this.features;
    const simple = (): Role => this.role(SIMPLE_ROLES);
    const complex = { iri: COMPLEX_ROLE };
    const chains = [
      [simple(), simple()],
      [complex, simple()],
      [simple(), complex],
    ];
    return this.weighted<Axiom>(
      [this.features.data ? 2 : 0, () => ({ kind: 'functional', role: LEVEL })],
      [12, () => ({ kind: 'subClass', sub: this.premise(2), sup: this.conclusion(2) })],
      [
        2,
        () => ({ kind: 'classAssertion', class: this.conclusion(2), individual: this.pick(NAMES) }),
      ],
      [0.6, () => ({ kind: 'subClass', sub: this.premise(1), sup: namedClass(NOTHING) })],
      [
        0.7,
        () => ({
          kind: 'disjointClasses',
          classes: [namedClass(CLASSES[0]), namedClass(this.pick(CLASSES.slice(1)))],
        }),
      ],
      [
        1.5,
        () => ({
          kind: this.pick(['domain', 'range']),
          role: this.role(),
          class: this.conclusion(1),
        }),
      ],
      [2, () => ({ kind: 'subProperty', chain: [simple()], sup: this.role() })],
      [0.8, () => ({ kind: 'subProperty', chain: this.pick(chains), sup: complex })],
      [0.8, () => ({ kind: 'transitive', role: complex })],
      [
        0.8,
        () => ({
          kind: this.pick(['symmetric', 'asymmetric', 'irreflexive', 'reflexive']),
          role: simple(),
        }),
      ],
      [
        0.2,
        () => ({ kind: 'disjointProperties', roles: SIMPLE_ROLES.map((iri) => this.role([iri])) }),
      ],
      [
        counting ? 1.5 : 0,
        () => ({ kind: this.pick(['functional', 'inverseFunctional']), role: simple() }),
      ],
      [equality ? 0.5 : 0, () => ({ kind: 'hasKey', class: this.namedClass(), roles: [simple()] })],
    );
  }

  fact(): Fact {
    const name = (): Iri => this.pick(this.features.blanks ? [...NAMES, BLANK] : NAMES);
    const negated = this.chance(0.07) ? { negated: true } : {};
    return this.weighted<Fact>(
      [
        this.features.data ? 3 : 0,
        () => ({ predicate: LEVEL.iri, args: [name(), integer(this.between(0, 3))] }),
      ],
      [5, () => ({ predicate: this.pick(CLASSES), args: [name()], ...negated })],
      [5, () => ({ predicate: this.role().iri, args: [name(), name()], ...negated })],
      [
        this.features.equality ? 0.7 : 0,
        () => ({
          predicate: this.pick([SAME_AS, DIFFERENT_FROM]),
          args: [NAMES[0], this.pick(NAMES.slice(1))],
        }),
      ],
    );
  }

  path(depth: number): Path {
    const inner = (): Path => this.path(depth - 1);
    return this.weighted<Path>(
      [3, () => ({ kind: 'step', role: this.role() })],
      [0.5, () => ({ kind: 'test', class: this.pick(CLASSES) })],
      [depth * 2, () => ({ kind: this.pick(['sequence', 'choice']), parts: [inner(), inner()] })],
      [
        depth * 3,
        () => ({ kind: this.pick(['star', 'plus', 'plus', 'optional', 'inverse']), path: inner() }),
      ],
    );
  }

  /** Positive conditions that all hang together with `?x`, with at most three variables. */
  body(most: number): Condition[] {
    const bound = ['x'];
    const link = (from: Term): Condition => {
      if (bound.length < 3 && this.chance(0.75)) bound.push('xyz'[bound.length]);
      const to = this.chance(0.08) ? this.pick(NAMES) : variable(bound[bound.length - 1]);
      if (typeof to === 'string' && bound.length > 1)
        return atom(this.role().iri, variable(bound[bound.length - 1]), to);
      if (this.features.paths && this.chance(0.6))
        return { kind: 'path', path: this.path(2), from, to };
      const { iri, inverse } = this.role();
      return inverse ? atom(iri, to, from) : atom(iri, from, to);
    };
    const body = this.some(1, most, () => {
      const from = variable(this.pick(bound));
      return this.chance(0.45) ? atom(this.pick(CLASSES), from) : link(from);
    });
    return variablesOf(body).includes('x')
      ? body
      : [atom(this.pick(CLASSES), variable('x')), ...body];
  }

  /** An atom over the variables of a body. */
  atomOver(body: readonly Condition[], ternary = 0): Atom {
    const term = (): Term => variable(this.pick(variablesOf(body)));
    return this.weighted(
      [3, () => atom(this.pick(CLASSES), term())],
      [2, () => atom(this.role().iri, term(), term())],
      [ternary, () => atom(TERNARY, term(), term(), term())],
    );
  }

  /** A stored rule. If it is `safe`, its variables range over names only. */
  rule(safe: boolean): Rule {
    const body = this.body(3);
    if (this.chance(0.25)) body.push(this.atomOver(body, 10));
    const variables = variablesOf(body).map(variable);
    if (variables.length > 1 && this.chance(0.15)) {
      body.push({ kind: 'compare', operator: '!=', left: variables[0], right: variables[1] });
    }
    const heads = this.weighted(
      [0.5, () => 0],
      [6, () => 1],
      [this.features.horn ? 0 : 3, () => 2],
    );
    const head = this.some(heads, heads, () => this.atomOver(body, 1.5));
    if (heads > 0 && this.chance(0.1)) head[0] = { ...head[0], negated: true };
    const guards = variables.filter(() => safe || this.chance(0.2));
    return { head, body: [...body, ...guards.map((term): Condition => ({ kind: 'named', term }))] };
  }
}
