/** Axioms and class expressions that a request asks about, in the names of the knowledge base. */
import type { ClassExpression } from '../logic/axioms.js';
import { badInput } from '../logic/errors.js';
import type { Fact } from '../logic/facts.js';
import type { Theory } from '../logic/theory.js';
import { XSD } from '../logic/vocabulary.js';
import { Content, type Parser } from './content.js';
import { Draft } from './draft.js';
import { parserFor, syntaxNamed, syntaxOf } from './formats.js';
import { type Input, plainText, textInput, wholeText } from './input.js';
import { Kinds } from './kinds.js';
import { Lexer, unexpected } from './lexer.js';
import type { Names } from './names.js';
import { type BareNames, Expressions } from './owl/expressions.js';
import { FUNCTIONAL_GRAMMAR, parseFunctional, TreeReader } from './owl/functional.js';
import { type Tree, Unsupported } from './owl/tree.js';
import { parseRules, surveyRules } from './rules/file.js';

/** In the functional syntax or in Manchester syntax. */
export async function parseClassExpression(text: string, names: Names): Promise<ClassExpression> {
  const input = textInput(text, 'class', names.namespace);
  const bareNames = await bareNamesIn(input, names);
  const tree = /^\s*(?:[A-Z]\w+\s*\(|[^\s(){}]*\s*$)/.test(text)
    ? functionalTree(plainText(text), input, names)
    : (await import('./owl/manchester.js')).manchesterClass(
        plainText(text),
        input,
        Kinds.of(names.signature),
        { prefixes: names.prefixes, bareNames },
      );
  try {
    return new Expressions(bareNames).class(tree);
  } catch (error) {
    throw error instanceof Unsupported
      ? badInput(`This class cannot be used: ${error.message}.`)
      : error;
  }
}

function functionalTree(text: string, input: Input, names: Names): Tree {
  const trees: Tree[] = [];
  const reader = new TreeReader(input, new Content(), names.prefixes, (tree, token) => {
    if (trees.push(tree) > 1) throw unexpected(token, 'one class expression');
  });
  for (const token of new Lexer(FUNCTIONAL_GRAMMAR, input.file).feed(text, true)) {
    reader.push(token);
    if (token.type === 'end' && trees.length === 0) throw unexpected(token, 'a class expression');
  }
  return trees[0];
}

/**
 * Reads bare axioms or a whole document; `syntax` is a file extension. Blank nodes get skolem
 * IRIs that no file has. Annotations claim nothing, so they are left out of the facts.
 */
export async function parseAxioms(
  text: string,
  syntax: string,
  names: Names,
): Promise<{ theory: Theory; facts: Fact[] }> {
  const input = textInput(text, 'axioms', names.namespace);
  syntaxNamed(syntax);
  const found = await syntaxOf(input, syntax.toLowerCase().replace(/^\./, ''));
  if (found === 'table') throw badInput('Axioms cannot be given as a table.');
  if (found === 'rules') return parseRuleText(input, names);

  const { prefixes } = names;
  let parser: Parser = await parserFor(found);
  if (found === 'functional' || found === 'manchester') {
    const parse =
      found === 'functional'
        ? parseFunctional
        : (await import('./owl/manchester.js')).parseManchester;
    const bareNames = await bareNamesIn(input, names);
    parser = (source, content) => parse(source, content, { prefixes, bareNames });
  } else if (found === 'turtle') {
    const { parseTurtle } = await import('./rdf/turtle.js');
    parser = (source, content) => parseTurtle(source, content, prefixes);
  }
  const draft = await Draft.scan(input, parser);
  const kinds = Kinds.of(names.signature);
  Draft.settle([draft], kinds);
  const claims = ({ predicate, args }: Fact): boolean =>
    args.length !== 2 || !kinds.isAnnotation(predicate);
  return { theory: draft.content.theory, facts: (await collect(draft.facts())).filter(claims) };
}

async function parseRuleText(
  input: Input,
  names: Names,
): Promise<{ theory: Theory; facts: Fact[] }> {
  const individuals = new Set<string>();
  await surveyRules(input, { individuals, predicates: new Set(), prefixes: {} });
  const scope = { names, declared: names, individual: await names.individualResolver(individuals) };
  const content = new Content();
  const facts = await collect(parseRules(input, scope, content, []));
  return { theory: content.theory, facts };
}

async function bareNamesIn(input: Input, names: Names): Promise<BareNames> {
  const words = (await wholeText(input)).split(/[\s(){},[\]]+/);
  const individual = await names.individualResolver(
    words.filter((word) => /^[\p{L}\p{N}_][^"<>]*$/u.test(word)),
  );
  return (name, sort) => {
    if (sort === 'individual') return individual(name);
    return sort === 'datatype' ? XSD + name : names.predicate(name, sort === 'class' ? 1 : 2);
  };
}

async function collect(batches: AsyncIterable<readonly Fact[]>): Promise<Fact[]> {
  const all: (readonly Fact[])[] = [];
  for await (const facts of batches) all.push(facts);
  return all.flat();
}
