import {
  type ClassExpression,
  type DataRange,
  type Facet,
  inverseOf,
  namedClass,
  type Role,
} from '../../logic/axioms.js';
import { badInput, type Position } from '../../logic/errors.js';
import { didYouMean } from '../../logic/suggest.js';
import type { Iri, Literal } from '../../logic/terms.js';
import { ANY_LITERAL, NOTHING, THING } from '../../logic/vocabulary.js';
import { located, quoted } from '../input.js';
import { wellTyped } from '../literals.js';
import { type Call, isCall, printTree, type Tree, Unsupported } from './tree.js';

export type Sort = 'class' | 'property' | 'individual' | 'datatype';
export type BareNames = (name: string, sort: Sort) => Iri;

const BOOLEANS = { IntersectionOf: 'and', UnionOf: 'or' } as const;
const QUANTIFIERS = { SomeValuesFrom: 'some', AllValuesFrom: 'all' } as const;
const COUNTS = {
  MinCardinality: 'min',
  MaxCardinality: 'max',
  ExactCardinality: 'exactly',
} as const;
const RESTRICTIONS = [...Object.keys(QUANTIFIERS), ...Object.keys(COUNTS), 'HasValue'];
const SETS = [...Object.keys(BOOLEANS), 'ComplementOf', 'OneOf'];
const CLASSES = [
  ...[...SETS, ...RESTRICTIONS, 'HasSelf'].map((name) => `Object${name}`),
  ...RESTRICTIONS.map((name) => `Data${name}`),
];
const RANGES = [...SETS.map((name) => `Data${name}`), 'DatatypeRestriction'];

const NO_BARE_NAMES: BareNames = (name) => {
  throw badInput(`${quoted(name)} needs a prefix, as in :${name}, or angle brackets.`);
};

/** Translates the parts of axioms. */
export class Expressions {
  /** The call whose arguments are being read: leaves have no position of their own. */
  private at: Position = {};

  constructor(private readonly bareNames: BareNames = NO_BARE_NAMES) {}

  /** The call's arguments without its annotations, once their number is checked. */
  argumentsOf(tree: Call, least: number, most = least): Tree[] {
    this.at = tree.at;
    const args = tree.args.filter((arg) => !isCall(arg, 'Annotation'));
    if (args.length >= least && args.length <= most) return args;
    const range = most === least ? '' : most === Infinity ? ' or more' : ` or ${most}`;
    const noun = most === 1 ? 'argument' : 'arguments';
    throw badInput(`${tree.name} takes ${least}${range} ${noun}, not ${args.length}.`, tree.at);
  }

  unexpected(tree: Tree, wanted: string, known: Iterable<string> = []): Error {
    if (isCall(tree, '?')) return new Unsupported((tree.args[0] as Literal).lexical);
    const found = isCall(tree) ? tree.name || '(' : printTree(tree, (iri) => `<${iri}>`);
    const at = typeof tree === 'object' && 'at' in tree ? tree.at : this.at;
    const hint = isCall(tree) ? didYouMean(tree.name, known) : '';
    return badInput(`Expected ${wanted}, but found ${quoted(found)}.${hint}`, at);
  }

  name(tree: Tree, sort: Sort): Iri {
    if (typeof tree === 'string') return tree;
    if (tree.kind === 'bare') return located(tree.at, () => this.bareNames(tree.name, sort));
    throw this.unexpected(tree, sort === 'individual' ? 'an individual' : `a ${sort}`);
  }

  individuals(trees: readonly Tree[]): Iri[] {
    return trees.map((tree) => this.name(tree, 'individual'));
  }

  literal(tree: Tree): Literal {
    if (typeof tree === 'object' && tree.kind === 'literal') return wellTyped(tree);
    throw this.unexpected(tree, 'a literal');
  }

  role(tree: Tree, data: boolean): Role {
    if (!data && isCall(tree, 'ObjectInverseOf')) {
      return inverseOf(this.role(this.argumentsOf(tree, 1)[0], false));
    }
    const iri = this.name(tree, 'property');
    return data ? { iri, data } : { iri };
  }

  filler(tree: Tree, data: boolean): ClassExpression {
    return data ? { kind: 'data', range: this.range(tree) } : this.class(tree);
  }

  classes(trees: readonly Tree[]): ClassExpression[] {
    return trees.map((tree) => this.class(tree));
  }

  class(tree: Tree): ClassExpression {
    if (!isCall(tree)) return namedClass(this.name(tree, 'class'));
    if (!CLASSES.includes(tree.name)) throw this.unexpected(tree, 'a class expression', CLASSES);
    const data = tree.name.startsWith('Data');
    const name = tree.name.slice(data ? 4 : 6);
    switch (name) {
      case 'IntersectionOf':
      case 'UnionOf': {
        const operands = this.classes(this.argumentsOf(tree, 0, Infinity));
        if (operands.length > 1) return { kind: BOOLEANS[name], operands };
        return operands[0] ?? namedClass(name === 'UnionOf' ? NOTHING : THING);
      }
      case 'ComplementOf':
        return { kind: 'not', operand: this.class(this.argumentsOf(tree, 1)[0]) };
      case 'OneOf': {
        const individuals = this.individuals(this.argumentsOf(tree, 0, Infinity));
        return individuals.length > 0 ? { kind: 'oneOf', individuals } : namedClass(NOTHING);
      }
      case 'SomeValuesFrom':
      case 'AllValuesFrom': {
        const [role, filler, more] = this.argumentsOf(tree, 2, data ? Infinity : 2);
        if (more) throw new Unsupported('OWL 2 has no data range over several properties');
        return {
          kind: QUANTIFIERS[name],
          role: this.role(role, data),
          filler: this.filler(filler, data),
        };
      }
      case 'HasValue': {
        const [role, target] = this.argumentsOf(tree, 2);
        const value = data ? this.literal(target) : this.name(target, 'individual');
        return { kind: 'hasValue', role: this.role(role, data), value };
      }
      case 'HasSelf':
        return { kind: 'self', role: this.role(this.argumentsOf(tree, 1)[0], false) };
      default: {
        const [count, role, filler = data ? ANY_LITERAL : THING] = this.argumentsOf(tree, 2, 3);
        return {
          kind: COUNTS[name as keyof typeof COUNTS],
          count: this.count(count),
          role: this.role(role, data),
          filler: this.filler(filler, data),
        };
      }
    }
  }

  range(tree: Tree): DataRange {
    if (!isCall(tree)) return { kind: 'datatype', iri: this.name(tree, 'datatype') };
    if (!RANGES.includes(tree.name)) throw this.unexpected(tree, 'a data range', RANGES);
    if (tree.name === 'DataComplementOf') {
      return { kind: 'not', operand: this.range(this.argumentsOf(tree, 1)[0]) };
    }
    if (tree.name === 'DataOneOf') {
      return {
        kind: 'oneOf',
        values: this.argumentsOf(tree, 0, Infinity).map((arg) => this.literal(arg)),
      };
    }
    const args = this.argumentsOf(tree, 1, Infinity);
    if (tree.name !== 'DatatypeRestriction') {
      const operands = args.map((arg) => this.range(arg));
      return operands.length === 1
        ? operands[0]
        : { kind: tree.name === 'DataUnionOf' ? 'or' : 'and', operands };
    }
    const datatype = this.name(args[0], 'datatype');
    if (args.length % 2 === 0) throw badInput('Each facet needs a value.', tree.at);
    const facets: Facet[] = [];
    for (let index = 1; index < args.length; index += 2) {
      facets.push({
        facet: this.name(args[index], 'datatype'),
        value: this.literal(args[index + 1]),
      });
    }
    return { kind: 'restriction', datatype, facets };
  }

  private count(tree: Tree): number {
    const text = typeof tree === 'object' && tree.kind === 'literal' ? tree.lexical.trim() : '';
    if (!/^\+?\d+(\.0*)?$/.test(text)) throw this.unexpected(tree, 'a cardinality of 0 or more');
    if (Number.isSafeInteger(Number(text))) return Number(text);
    throw new Unsupported('its cardinality is too large');
  }
}
