import { ErgoqlError } from '../../logic/errors.js';
import { type Iri, literal } from '../../logic/terms.js';
import { ANY_LITERAL, NOTHING, RDF, THING, XSD } from '../../logic/vocabulary.js';
import { located } from '../input.js';
import type { Kinds } from '../kinds.js';
import type { Grammar, Tokens } from '../lexer.js';
import { numberLiteral, stringLiteral, suffixPattern, unescapeOwl } from '../literals.js';
import type { BareNames } from './expressions.js';
import { OWL_STRING } from './functional.js';
import { type Call, call, isCall, type Tree } from './tree.js';

const NAME = String.raw`[^\s()[\]{},<>"'=^@#?][^\s()[\]{},<>"=^]*`;
const IRI = String.raw`<(?![\d=+-])[^<>"\s]*>`;

export const MANCHESTER_GRAMMAR: Grammar = [
  ['space', /\s+|#.*/y],
  ['iri', new RegExp(IRI, 'y')],
  ['symbol', /->|<=|>=|[()[\]{},<>]/y],
  ['variable', new RegExp(String.raw`\?(?:${IRI}|${NAME})`, 'y')],
  ['number', /[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?[fF]?(?![^\s()[\]{},])/y],
  ['name', new RegExp(String.raw`${NAME}|'[^'\n]*'`, 'y')],
  ['string', new RegExp(OWL_STRING + suffixPattern(NAME), 'y')],
];

const RESTRICTIONS = new Map(
  Object.entries({
    some: 'SomeValuesFrom',
    only: 'AllValuesFrom',
    value: 'HasValue',
    Self: 'HasSelf',
    min: 'MinCardinality',
    max: 'MaxCardinality',
    exactly: 'ExactCardinality',
  }),
);

const FACETS = new Map([
  ...Object.entries({
    '<=': 'maxInclusive',
    '<': 'maxExclusive',
    '>=': 'minInclusive',
    '>': 'minExclusive',
  }).map(([symbol, name]) => [symbol, XSD + name] as const),
  ...['length', 'minLength', 'maxLength', 'pattern', 'totalDigits', 'fractionDigits'].map(
    (name) => [name, XSD + name] as const,
  ),
  ['langRange', `${RDF}langRange`],
]);

const OPERATORS = new Set(['and', 'or', 'that', 'not', 'o']);
const KEYWORD = /^[A-Z][A-Za-z]*:$/;
/** Protégé writes these with no prefix. Words that may well name a class, such as Name, are not here. */
const SHORT_DATATYPES = new Map([
  ...`integer decimal float string double boolean int dateTime dateTimeStamp long short byte anyURI
  nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger unsignedLong unsignedInt
  unsignedShort unsignedByte normalizedString hexBinary base64Binary`
    .split(/\s+/)
    .map((name) => [name, XSD + name] as const),
  ['PlainLiteral', `${RDF}PlainLiteral`],
]);

/** What these words mean unless a file declares an entity of that name. */
const UNDECLARED = new Map([
  ['Thing', THING],
  ['Nothing', NOTHING],
  ['Literal', ANY_LITERAL],
  ...['date', 'time', 'duration', 'gYear'].map((name) => [name, XSD + name] as const),
]);

/**
 * Manchester syntax spells classes and data ranges alike. This reads both as classes, and `Typing`
 * tells them apart once the declarations are known.
 */
export class Descriptions {
  constructor(
    private readonly tokens: Tokens,
    private readonly expand: (name: string) => Iri,
  ) {}

  description(): Tree {
    const { tokens } = this;
    return tokens.nested(() =>
      this.joined('ObjectUnionOf', ['or'], () =>
        this.joined('ObjectIntersectionOf', ['and', 'that'], () => this.primary()),
      ),
    );
  }

  name(wanted: string): Tree {
    if (!this.seesName()) throw this.tokens.unexpected(wanted);
    const { text, at } = this.tokens.next();
    if (text.startsWith("'")) return { kind: 'bare', name: text.slice(1, -1), at };
    return /[:<]/.test(text)
      ? located(at, () => this.expand(text))
      : { kind: 'bare', name: text, at };
  }

  seesName(): boolean {
    const { type, text } = this.tokens.peek();
    return type === 'iri' || (type === 'name' && !KEYWORD.test(text));
  }

  property(): Tree {
    const { tokens } = this;
    const { at } = tokens.peek();
    if (!tokens.accept('inverse')) return this.name('a property');
    const bracketed = tokens.accept('(');
    const property = this.name('a property');
    if (bracketed) tokens.expect(')');
    return call('ObjectInverseOf', at, [property]);
  }

  /** An individual or a literal. */
  value(): Tree {
    const { tokens } = this;
    const { type, text } = tokens.peek();
    if (text === 'true' || text === 'false') return literal(tokens.next().text, `${XSD}boolean`);
    if (type === 'string') {
      const datatypeOf = (name: string): Iri =>
        SHORT_DATATYPES.has(name) ? XSD + name : this.expand(/[:<]/.test(name) ? name : `:${name}`);
      return stringLiteral(tokens.next(), unescapeOwl, datatypeOf);
    }
    if (type !== 'number') return this.name('an individual or a literal');
    tokens.next();
    return /f$/i.test(text) ? literal(text.slice(0, -1), `${XSD}float`) : numberLiteral(text);
  }

  primary(): Tree {
    const { tokens } = this;
    const { at } = tokens.peek();
    if (tokens.accept('not'))
      return call('ObjectComplementOf', at, [tokens.nested(() => this.primary())]);
    if (tokens.sees('inverse') || (this.seesName() && RESTRICTIONS.has(tokens.peek(1).text))) {
      return tokens.nested(() => this.restriction());
    }
    if (tokens.accept('(')) {
      const inner = this.description();
      tokens.expect(')');
      return inner;
    }
    if (tokens.accept('{')) {
      const members = tokens.list(',', () => this.value());
      tokens.expect('}', '"," or "}"');
      return call('ObjectOneOf', at, members);
    }
    const name = this.name('a class or a data range');
    if (!tokens.accept('[')) return name;
    const facets = tokens.list(',', () => this.facet());
    tokens.expect(']', '"," or "]"');
    return call('DatatypeRestriction', at, [name, ...facets.flat()]);
  }

  private facet(): Tree[] {
    const facet = FACETS.get(this.tokens.peek().text);
    if (facet) this.tokens.next();
    return [facet ?? this.name('a facet'), this.value()];
  }

  private restriction(): Tree {
    const { tokens } = this;
    const { at } = tokens.peek();
    const property = this.property();
    const name = RESTRICTIONS.get(tokens.peek().text);
    if (!name) throw tokens.unexpected('some, only, value, Self, min, max or exactly');
    tokens.next();
    if (name === 'HasSelf' || (name === 'SomeValuesFrom' && tokens.accept('Self')))
      return call('ObjectHasSelf', at, [property]);
    if (name === 'HasValue') return call('ObjectHasValue', at, [property, this.value()]);
    if (!name.endsWith('Cardinality')) return call(`Object${name}`, at, [property, this.primary()]);
    if (tokens.peek().type !== 'number') throw tokens.unexpected('a number');
    const count = this.value();
    const { text } = tokens.peek();
    const qualified = ['(', '{', 'not'].includes(text) || (this.seesName() && !OPERATORS.has(text));
    return call(
      `Object${name}`,
      at,
      qualified ? [count, property, this.primary()] : [count, property],
    );
  }

  private joined(name: string, words: readonly string[], operand: () => Tree): Tree {
    const { at } = this.tokens.peek();
    const operands = [operand()];
    while (words.some((word) => this.tokens.accept(word))) operands.push(operand());
    return operands.length === 1 ? operands[0] : call(name, at, operands);
  }
}

export class Typing {
  constructor(
    private readonly kinds: Kinds,
    private readonly bareNames: BareNames,
  ) {}

  /** Puts OWL's own names in place of the bare words that stand for them. */
  builtIns(tree: Tree): Tree {
    if (isCall(tree)) {
      const isTerm = (index: number): boolean =>
        /^(Object(\w+ValuesFrom|\w+Cardinality)|\w+Property(Domain|Range))$/.test(tree.name)
          ? index > (tree.name.endsWith('Cardinality') ? 1 : 0)
          : /^(SubClassOf|\w+Classes|Object(Union|Intersection|Complement)Of)$/.test(tree.name) ||
            (index === 0 && /^(ClassAssertion|DatatypeRestriction)$/.test(tree.name));
      const args = tree.args.map((arg, i) => (isCall(arg) || isTerm(i) ? this.builtIns(arg) : arg));
      return { ...tree, args };
    }
    if (typeof tree === 'string' || tree.kind !== 'bare') return tree;
    const meant = UNDECLARED.get(tree.name);
    return meant && !this.isDeclared(tree.name) ? meant : tree;
  }

  private isDeclared(name: string): boolean {
    try {
      return this.kinds.terms.has(this.bareNames(name, 'class'));
    } catch (error) {
      if (error instanceof ErgoqlError) return false;
      throw error;
    }
  }

  /** Turns each restriction on a data property into its `Data` form. */
  classes(tree: Tree): Tree {
    if (!isCall(tree)) return tree;
    const [, name] = /^Object(\w+ValuesFrom|HasValue|\w+Cardinality)$/.exec(tree.name) ?? [];
    const [property, filler] = tree.args.slice(name?.endsWith('Cardinality') ? 1 : 0);
    if (!name || !this.isData(property, filler))
      return { ...tree, args: tree.args.map((arg) => this.classes(arg)) };
    return call(
      `Data${name}`,
      tree.at,
      tree.args.map((arg) => (arg === filler ? asRange(arg) : arg)),
    );
  }

  /** A declaration decides; else the value or filler does. */
  isData(property: Tree, filler?: Tree): boolean {
    if (isCall(property)) return false;
    const { kinds } = this;
    const iri = this.iriOf(property);
    const settled = kinds.is('objectProperty', iri) !== kinds.is('dataProperty', iri);
    return settled || filler === undefined ? kinds.isData(iri) : this.isRange(filler);
  }

  isRange(tree: Tree): boolean {
    if (typeof tree === 'string') return this.kinds.is('datatype', tree);
    if (tree.kind === 'bare') return SHORT_DATATYPES.has(tree.name);
    if (tree.kind === 'literal' || tree.name === 'DatatypeRestriction') return true;
    return /Of$/.test(tree.name) && this.isRange(tree.args[0]);
  }

  /** The text of a bare name that no file declares or uses as a property. */
  undeclaredWord(tree: Tree): string | undefined {
    if (typeof tree === 'string' || tree.kind !== 'bare') return undefined;
    const iri = this.iriOf(tree);
    return this.kinds.isTyped(iri) || this.kinds.used.has(iri) ? undefined : tree.name;
  }

  private iriOf(tree: Exclude<Tree, Call>): Iri {
    if (typeof tree === 'string') return tree;
    return tree.kind === 'bare'
      ? located(tree.at, () => this.bareNames(tree.name, 'property'))
      : '';
  }
}

export function asRange(tree: Tree): Tree {
  if (typeof tree === 'object' && tree.kind === 'bare' && SHORT_DATATYPES.has(tree.name))
    return SHORT_DATATYPES.get(tree.name) as Iri;
  if (!isCall(tree)) return tree;
  return call(tree.name.replace(/^Object(?=\w+Of$)/, 'Data'), tree.at, tree.args.map(asRange));
}
