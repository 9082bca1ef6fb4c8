import { badInput, type Position } from '../../logic/errors.js';
import type { Iri } from '../../logic/terms.js';
import type { Content } from '../content.js';
import { type Input, located, resolveIri } from '../input.js';
import { numberLiteral, readLiteral, STRING } from '../literals.js';
import { readXml } from '../xml.js';
import { expandName } from './functional.js';
import { ENTITIES, Translator } from './translator.js';
import { type Call, call, isCall, type Tree } from './tree.js';

interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly at: Position;
  readonly base: Iri;
  readonly language?: string;
  readonly children: Tree[];
}

/** OWL/XML has an element for each constructor of the functional syntax, with few exceptions. */
export function parseOwlXml(input: Input, content: Content): AsyncGenerator<void> {
  const translator = new Translator(content, input.base);
  const open: Element[] = [];
  return readXml(input, {
    open(name, attributes, at) {
      const parent = open.at(-1);
      const base = resolveIri(attributes['xml:base'] ?? '', parent?.base ?? input.base);
      open.push({
        name,
        attributes,
        at,
        base,
        language: attributes['xml:lang'] ?? parent?.language,
        children: [],
      });
      if (parent) return;
      if (name !== 'Ontology')
        throw badInput(`Expected an Ontology element, but found ${name}.`, at);
      for (const iri of [attributes.ontologyIRI, attributes.versionIRI])
        if (iri) content.names.push(iri);
    },
    close(text) {
      const element = open.pop() as Element;
      if (open.length === 0) return;
      const trees = located(element.at, () => treesOf(element, text, input, content));
      if (open.length > 1) open[open.length - 1].children.push(...trees);
      else {
        for (const tree of trees) {
          if (!isCall(tree))
            throw badInput(`Expected an axiom, but found ${element.name}.`, element.at);
          translator.statement(tree);
        }
      }
    },
  });
}

function treesOf(element: Element, text: string, input: Input, content: Content): Tree[] {
  const { name, attributes, at, base, children } = element;
  const required = (key: string): string => {
    const value = attributes[key];
    if (value === undefined) throw badInput(`${name} needs the attribute ${key}.`);
    return value;
  };
  const abbreviated = (spelled: string): Iri =>
    expandName(spelled.includes(':') ? spelled : `:${spelled}`, input, content.prefixes);
  const iri = (): Iri =>
    attributes.abbreviatedIRI === undefined
      ? resolveIri(required('IRI'), base)
      : abbreviated(attributes.abbreviatedIRI);

  if (ENTITIES.has(name) || name === 'NamedIndividual' || name === 'Variable')
    return [call(name, at, [iri()])];
  const args = name === 'Declaration' ? children : children.map(withoutKind);
  switch (name) {
    case 'Prefix':
      content.prefixes[required('name')] = resolveIri(required('IRI'), base);
      return [];
    case 'IRI':
      return [resolveIri(text.trim(), base)];
    case 'AbbreviatedIRI':
      return [abbreviated(text.trim())];
    case 'Import':
      return [call(name, at, [resolveIri(text.trim(), base)])];
    case 'AnonymousIndividual':
      return [input.blanks + required('nodeID').replace(/^_:/, '')];
    case 'Literal': {
      const datatype =
        attributes.datatypeIRI === undefined ? STRING : resolveIri(attributes.datatypeIRI, base);
      const plain =
        attributes.datatypeIRI === undefined || /#(PlainLiteral|langString)$/.test(datatype);
      return [
        readLiteral(
          text,
          plain ? STRING : datatype,
          plain ? element.language : undefined,
          () => at,
        ),
      ];
    }
    case 'FacetRestriction':
      return [resolveIri(required('facet'), base), ...args];
    case 'BuiltInAtom':
      return [call(name, at, [iri(), ...args])];
    case 'HasKey':
      return [keyOf(children, at)];
    default:
      return [
        call(
          name,
          at,
          name.endsWith('Cardinality') ? [numberLiteral(required('cardinality')), ...args] : args,
        ),
      ];
  }
}

/** Outside a declaration, an entity is just its IRI. */
function withoutKind(tree: Tree): Tree {
  return isCall(tree) && (ENTITIES.has(tree.name) || tree.name === 'NamedIndividual')
    ? tree.args[0]
    : tree;
}

function keyOf(children: readonly Tree[], at: Position): Call {
  const parts = children.filter((child) => !isCall(child, 'Annotation'));
  const list = (data: boolean): Call =>
    call(
      '',
      at,
      parts
        .slice(1)
        .filter((part) => isCall(part, 'DataProperty') === data)
        .map(withoutKind),
    );
  return call('HasKey', at, [...parts.slice(0, 1).map(withoutKind), list(false), list(true)]);
}
