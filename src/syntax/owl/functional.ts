import { badInput } from '../../logic/errors.js';
import { didYouMean } from '../../logic/suggest.js';
import type { Iri } from '../../logic/terms.js';
import { STANDARD_PREFIXES } from '../../logic/vocabulary.js';
import type { Content } from '../content.js';
import { type Input, located, quoted, resolveIri } from '../input.js';
import { type Grammar, type Token, tokenBatches, unexpected } from '../lexer.js';
import { checkNesting } from '../limits.js';
import { numberLiteral, stringLiteral, suffixPattern, unescapeOwl } from '../literals.js';
import type { Prefixes } from '../names.js';
import type { BareNames } from './expressions.js';
import { Translator } from './translator.js';
import { type Call, call, isCall, type Tree } from './tree.js';

const NAME = String.raw`[^\s()<>"=^@#][^\s()<>"=^]*`;
export const OWL_STRING = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"`;

export const FUNCTIONAL_GRAMMAR: Grammar = [
  ['space', /\s+|#.*/y],
  ['symbol', /[()=]/y],
  ['iri', /<[^<>"\n]*>/y],
  ['number', /[+-]?\d+(?:\.\d+)?(?![^\s()])/y],
  ['name', new RegExp(NAME, 'y')],
  ['string', new RegExp(OWL_STRING + suffixPattern(NAME), 'y')],
];

/** What a text may use without declaring it. */
export interface Surroundings {
  readonly prefixes?: Prefixes;
  readonly bareNames?: BareNames;
}

/** Reads a whole ontology document, or axioms with no header. */
export async function* parseFunctional(
  input: Input,
  content: Content,
  { prefixes, bareNames }: Surroundings = {},
): AsyncGenerator<void> {
  const translator = new Translator(content, input.base, bareNames);
  const reader = new TreeReader(input, content, prefixes, (tree, token) => {
    if (!isCall(tree)) throw unexpected(token, 'an axiom');
    translator.statement(tree);
  });
  for await (const tokens of tokenBatches(FUNCTIONAL_GRAMMAR, input)) {
    for (const token of tokens) reader.push(token);
    yield;
  }
}

/** Expands a full IRI, a blank node's label or a prefixed name. */
export function expandName(name: string, input: Input, ...scopes: (Prefixes | undefined)[]): Iri {
  if (name.startsWith('<')) return resolveIri(name.slice(1, -1), input.base);
  if (name.startsWith('_:')) return input.blanks + name.slice(2);
  const colon = name.indexOf(':');
  if (colon < 0) throw badInput(`${quoted(name)} needs a prefix.`);
  const prefix = name.slice(0, colon);
  const scope = [...scopes, STANDARD_PREFIXES].find(
    (known) => known && Object.hasOwn(known, prefix),
  );
  if (scope) return scope[prefix] + name.slice(colon + 1).replace(/\\(.)/g, '$1');
  const known = Object.keys(Object.assign({}, STANDARD_PREFIXES, ...scopes));
  throw badInput(`Unknown prefix "${prefix}:" in ${quoted(name)}.${didYouMean(prefix, known)}`);
}

/** Builds trees from tokens, and hands over each one that stands at the top or in `Ontology`. */
export class TreeReader {
  private readonly open: Call[] = [];
  /** A name with no prefix is a constructor if a bracket follows. */
  private word?: Token;

  constructor(
    private readonly input: Input,
    private readonly content: Content,
    private readonly prefixes: Prefixes | undefined,
    private readonly emit: (tree: Tree, last: Token) => void,
  ) {}

  push(token: Token): void {
    const { word } = this;
    const parent = this.open.at(-1);
    this.word = undefined;
    const isList = parent?.name === 'HasKey' && !/^(Object|Data|Annotation)/.test(word?.text ?? '');
    if (word && (token.text !== '(' || isList))
      this.add({ kind: 'bare', name: word.text, at: word.at }, word);
    if (token.text === '(') {
      const start = isList ? undefined : word;
      checkNesting(this.open.push(call(start?.text ?? '', (start ?? token).at, [])), token.at);
    } else if (token.text === ')') this.close(token);
    else if (token.type === 'end') {
      if (parent)
        throw badInput(`The bracket of ${parent.name || 'this list'} is never closed.`, parent.at);
    } else if (parent?.name === 'Prefix') parent.args.push(token.text);
    else if (token.type === 'name' && !token.text.includes(':')) this.word = token;
    else this.add(this.leaf(token), token);
  }

  private leaf(token: Token): Tree {
    const expand = (name: string): Iri =>
      expandName(name, this.input, this.content.prefixes, this.prefixes);
    if (token.type === 'symbol') throw unexpected(token, 'a name, a literal or a bracket');
    if (token.type === 'number') return numberLiteral(token.text);
    if (token.type === 'string') return stringLiteral(token, unescapeOwl, expand);
    return located(token.at, () => expand(token.text));
  }

  private close(token: Token): void {
    const tree = this.open.pop();
    if (!tree) throw badInput('This bracket closes nothing.', token.at);
    if (tree.name === 'Prefix') {
      const [, prefix, iri] = /^([^\s:]*): = <(.*)>$/.exec(tree.args.join(' ')) ?? [];
      if (iri === undefined)
        throw badInput('A prefix is declared as Prefix(ex:=<https://example.org/>).', tree.at);
      this.content.prefixes[prefix] = resolveIri(iri, this.input.base);
    } else if (tree.name !== 'Ontology' || this.open.length > 0) this.add(tree, token);
  }

  private add(tree: Tree, token: Token): void {
    const parent = this.open.at(-1);
    const inOntology = parent?.name === 'Ontology' && this.open.length === 1;
    if (parent && !inOntology) parent.args.push(tree);
    else if (inOntology && typeof tree === 'string' && parent.args.length < 2) {
      parent.args.push(tree);
      this.content.names.push(tree);
    } else this.emit(tree, token);
  }
}
