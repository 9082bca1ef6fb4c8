import { badInput, type Position } from '../../logic/errors.js';
import type { Grade } from '../../logic/facts.js';
import type { Atom, Condition, Operator, Path, Rule } from '../../logic/rules.js';
import { type Iri, literal, type Term, variable } from '../../logic/terms.js';
import { XSD } from '../../logic/vocabulary.js';
import { located } from '../input.js';
import { type Grammar, type Token, Tokens } from '../lexer.js';
import {
  numberLiteral,
  stringLiteral,
  suffixPattern,
  unescapeTurtle,
  wellTyped,
} from '../literals.js';

const WORD = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_-]*`;
const LOCAL_PART = String.raw`[\p{L}\p{M}\p{N}_-]|%[0-9a-fA-F]{2}`;
const LOCAL = String.raw`(?:[\p{L}\p{N}_]|%[0-9a-fA-F]{2})(?:\.?(?:${LOCAL_PART}))*`;
const NAME = `(?:${WORD})?:(?![-:])(?:${LOCAL})?|${WORD}`;
const stringOf = (q: string): string =>
  String.raw`${q}{3}[^${q}\\]*(?:(?:\\[^]|${q}(?!${q}{2}))[^${q}\\]*)*${q}{3}|` +
  String.raw`${q}[^${q}\\\n]*(?:\\.[^${q}\\\n]*)*${q}`;

export const RULES_GRAMMAR: Grammar = [
  ['space', /\s+|%.*/y],
  ['variable', /\?[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*/uy],
  ['iri', /<[a-zA-Z][a-zA-Z0-9+.-]*:[^<>"{}|^`\\\s]*>/y],
  ['number', /[+-]?(?:\d+\.\d+|\d+|(?<![)\w"'>])\.\d+)(?:[eE][+-]?\d+)?/y],
  ['symbol', /@prefix\b|:-|::|!=|<=|>=|[-()[\],.|@=<>^/*+?]/y],
  ['name', new RegExp(NAME, 'uy')],
  ['string', new RegExp(`(?:${stringOf('"')}|${stringOf("'")})${suffixPattern(NAME)}`, 'uy')],
];

const OPERATORS = new Set(['=', '!=', '<', '<=', '>', '>=']);
const REPEATS = new Map<string, 'star' | 'plus' | 'optional'>([
  ['*', 'star'],
  ['+', 'plus'],
  ['?', 'optional'],
]);

/** Gives names their IRIs. */
export interface Resolver {
  predicate(name: string, arity: number, inHead: boolean): Iri;
  individual(name: string): Iri;
  datatype(name: string): Iri;
}

/** Leaves names as they are spelled, for a first look at a text. */
export const AS_SPELLED: Resolver = {
  predicate: (name) => name,
  individual: (name) => name,
  datatype: (name) => `spelled:${name}`,
};

export interface Statement {
  readonly rule: Rule;
  readonly at: Position;
  /** Where each variable first occurs. */
  readonly variables: ReadonlyMap<string, Position>;
}

/** Parses a text one statement at a time, as its tokens arrive. */
export class RuleParser {
  /** Those that the text declares. */
  readonly prefixes: Record<string, Iri> = {};
  private waiting: Token[] = [];
  private tokens = new Tokens([]);
  private variables = new Map<string, Position>();

  constructor(
    private readonly resolver: Resolver,
    /** Whether the last statement may lack its full stop. */
    private readonly openEnded = false,
  ) {}

  *statements(tokens: Iterable<Token>): Generator<Statement> {
    for (const token of tokens) {
      if (token.type === 'end' && this.waiting.length === 0) return;
      this.waiting.push(token);
      if (token.text !== '.' && token.type !== 'end') continue;
      this.tokens = new Tokens(this.waiting);
      this.waiting = [];
      this.variables = new Map();
      const { at } = this.tokens.peek();
      if (this.tokens.accept('@prefix')) this.prefix();
      else yield { rule: this.rule(), at, variables: this.variables };
    }
  }

  private prefix(): void {
    const { tokens } = this;
    if (!/^[^:]*:$/.test(tokens.peek().text)) throw tokens.unexpected('a prefix such as "ex:"');
    const prefix = tokens.next().text.slice(0, -1);
    if (tokens.peek().type !== 'iri') throw tokens.unexpected('a full IRI in angle brackets');
    this.prefixes[prefix] = tokens.next().text.slice(1, -1);
    tokens.expect('.');
  }

  private rule(): Rule {
    const { tokens } = this;
    const { at } = tokens.peek();
    const probability = this.probability();
    const head = tokens.sees(':-') ? [] : tokens.list('|', () => this.atom(true));
    const degree = tokens.accept('@') ? this.fraction('A degree') : undefined;
    const body = tokens.accept(':-') ? tokens.list(',', () => this.condition()) : [];
    if (!this.openEnded || tokens.peek().type !== 'end') {
      tokens.expect('.', body.length > 0 ? '"," or "."' : '":-" or "."');
    }
    if (degree === undefined)
      return probability ? { head, body, grade: probability } : { head, body };
    if (probability) throw badInput('A statement has a probability or a degree, not both.', at);
    if (body.length > 0 || head.length > 1) throw badInput('Only a fact can have a degree.', at);
    return { head, body, grade: { kind: 'degree', degree } };
  }

  private probability(): Grade | undefined {
    const { tokens } = this;
    const { type, at } = tokens.peek();
    const interval = tokens.accept('[');
    if (!interval && type !== 'number') return undefined;
    const lower = this.fraction('A probability');
    if (interval) tokens.expect(',');
    const upper = interval ? this.fraction('A probability') : lower;
    if (interval) tokens.expect(']');
    tokens.expect('::');
    if (lower > upper) throw badInput(`The interval [${lower}, ${upper}] is empty.`, at);
    return { kind: 'probability', lower, upper };
  }

  private fraction(what: string): number {
    if (this.tokens.peek().type !== 'number') throw this.tokens.unexpected('a number from 0 to 1');
    const { text, at } = this.tokens.next();
    if (Number(text) >= 0 && Number(text) <= 1) return Math.abs(Number(text));
    throw badInput(`${what} lies between 0 and 1, and ${text} does not.`, at);
  }

  private condition(): Condition {
    const { tokens } = this;
    const comparing = OPERATORS.has(tokens.peek(1).text);
    if (!comparing && tokens.accept('not')) {
      if (tokens.sees('not')) throw tokens.unexpected('an atom');
      return { kind: 'not', condition: this.condition() };
    }
    if (tokens.accept('(')) {
      const path = this.path();
      tokens.expect(')');
      const [from, to] = this.exactly(2, 'A path');
      return { kind: 'path', path, from, to };
    }
    if (!comparing && tokens.accept('Named')) {
      return { kind: 'named', term: this.exactly(1, 'Named')[0] };
    }
    if (comparing || ['variable', 'string', 'number'].includes(tokens.peek().type)) {
      const left = this.term();
      if (!OPERATORS.has(tokens.peek().text)) throw tokens.unexpected('=, !=, <, <=, > or >=');
      return {
        kind: 'compare',
        operator: tokens.next().text as Operator,
        left,
        right: this.term(),
      };
    }
    const atom = this.atom(false);
    return tokens.accept('@') ? { ...atom, threshold: this.fraction('A threshold') } : atom;
  }

  private atom(inHead: boolean): Atom {
    const negated = this.tokens.accept('-');
    const name = this.name(inHead ? 'a fact or a rule' : 'an atom');
    if (name.text === 'not' || name.text === 'Named') {
      throw badInput(`"${name.text}" cannot stand in a head or after "-".`, name.at);
    }
    const args = this.arguments();
    const predicate = this.predicate(name, args.length, inHead);
    return negated ? { kind: 'atom', predicate, args, negated } : { kind: 'atom', predicate, args };
  }

  private arguments(): Term[] {
    const { tokens } = this;
    tokens.expect('(');
    const args = tokens.sees(')') ? [] : tokens.list(',', () => this.term());
    tokens.expect(')', '"," or ")"');
    return args;
  }

  private exactly(count: 1 | 2, what: string): Term[] {
    const { at } = this.tokens.peek();
    const args = this.arguments();
    if (args.length === count) return args;
    throw badInput(
      `${what} takes ${count === 1 ? '1 argument' : '2 arguments'}, not ${args.length}.`,
      at,
    );
  }

  private term(): Term {
    const token = this.tokens.peek();
    const { type, text, at } = token;
    if (text === 'true' || text === 'false')
      return literal(this.tokens.next().text, `${XSD}boolean`);
    if (type === 'number') return numberLiteral(this.tokens.next().text);
    if (type === 'string') {
      const datatypeOf = (name: string): Iri => this.resolver.datatype(this.withPrefixes(name));
      return wellTyped(stringLiteral(this.tokens.next(), unescapeTurtle, datatypeOf));
    }
    if (type === 'variable') {
      const name = this.tokens.next().text.slice(1);
      if (!this.variables.has(name)) this.variables.set(name, at);
      return variable(name);
    }
    this.name('a variable, a name or a literal');
    return located(at, () => this.resolver.individual(this.withPrefixes(text)));
  }

  /** As in SPARQL: repetition binds tightest, then `^`, then `/`, then `|`. */
  private path(): Path {
    const { tokens } = this;
    const join = (kind: 'choice' | 'sequence', parts: Path[]): Path =>
      parts.length === 1 ? parts[0] : { kind, parts };
    const sequence = (): Path =>
      join(
        'sequence',
        tokens.list('/', () => this.step()),
      );
    return tokens.nested(() => join('choice', tokens.list('|', sequence)));
  }

  private step(): Path {
    const { tokens } = this;
    const inverse = tokens.accept('^');
    const path = this.repeated(this.primary());
    if (!inverse) return path;
    if (path.kind !== 'step') return { kind: 'inverse', path };
    const { iri } = path.role;
    return { kind: 'step', role: path.role.inverse ? { iri } : { iri, inverse: true } };
  }

  private repeated(path: Path): Path {
    const kind = REPEATS.get(this.tokens.peek().text);
    if (!kind) return path;
    this.tokens.next();
    return this.tokens.nested(() => this.repeated({ kind, path }));
  }

  private primary(): Path {
    const { tokens } = this;
    if (tokens.accept('(')) {
      const path = this.path();
      tokens.expect(')');
      return path;
    }
    if (tokens.accept('[')) {
      const iri = this.predicate(this.name('a class'), 1, false);
      tokens.expect(']');
      return { kind: 'test', class: iri };
    }
    return { kind: 'step', role: { iri: this.predicate(this.name('a property'), 2, false) } };
  }

  private name(wanted: string): Token {
    const { type } = this.tokens.peek();
    if (type !== 'name' && type !== 'iri') throw this.tokens.unexpected(wanted);
    return this.tokens.next();
  }

  private predicate({ text, at }: Token, arity: number, inHead: boolean): Iri {
    return located(at, () => this.resolver.predicate(this.withPrefixes(text), arity, inHead));
  }

  private withPrefixes(name: string): string {
    const colon = name.indexOf(':');
    const prefix = name.slice(0, colon);
    if (colon < 0 || !Object.hasOwn(this.prefixes, prefix)) return name;
    return `<${this.prefixes[prefix]}${name.slice(colon + 1)}>`;
  }
}
