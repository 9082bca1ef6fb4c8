/** The RDF syntax of SWRL (Horrocks and others 2004, section 6). */
import type { Constant, Iri } from '../../logic/terms.js';
import type { Call, Tree } from '../owl/tree.js';
import type { Nodes } from './expressions.js';
import { termOf } from './graph.js';

export function ruleTree(nodes: Nodes, node: Iri): Call {
  const atoms = (key: string): Tree[] =>
    nodes.list(nodes.only(node, key), (item) => atomTree(nodes, item));
  return nodes.call(
    'DLSafeRule',
    nodes.call('Body', atoms('swrl:body')),
    nodes.call('Head', atoms('swrl:head')),
  );
}

function atomTree(nodes: Nodes, node: Constant): Tree {
  const { graph, kinds } = nodes;
  const part = (name: string, read: (value: Constant) => Tree | Tree[]): Tree | Tree[] => {
    const value = nodes.only(node, `swrl:${name}`);
    return value === undefined
      ? nodes.unreadable(`an atom needs one swrl:${name}`, node)
      : read(value);
  };
  const term = (value: Constant): Tree =>
    typeof value === 'string' && kinds.variables.has(value) ? nodes.call('Variable', value) : value;
  const first = (): Tree | Tree[] => part('argument1', term);
  const second = (): Tree | Tree[] => part('argument2', term);
  const property = (): Tree | Tree[] => part('propertyPredicate', (value) => nodes.property(value));
  const type = graph
    .peek(node, 'rdf:type')
    .map(termOf)
    .find((name) => name?.startsWith('swrl:'));
  switch (type) {
    case 'swrl:ClassAtom':
      return nodes.call(
        'ClassAtom',
        part('classPredicate', (value) => nodes.set(value, false)),
        first(),
      );
    case 'swrl:DataRangeAtom':
      return nodes.call(
        'DataRangeAtom',
        part('dataRange', (value) => nodes.set(value, true)),
        first(),
      );
    case 'swrl:IndividualPropertyAtom':
      return nodes.call('ObjectPropertyAtom', property(), first(), second());
    case 'swrl:DatavaluedPropertyAtom':
      return nodes.call('DataPropertyAtom', property(), first(), second());
    case 'swrl:SameIndividualAtom':
    case 'swrl:DifferentIndividualsAtom':
      return nodes.call(type.slice('swrl:'.length), first(), second());
    case 'swrl:BuiltinAtom':
      return nodes.call(
        'BuiltInAtom',
        part('builtin', (value) => value),
        part('arguments', (list) => nodes.list(list, term)),
      );
    default:
      return nodes.unreadable('an atom has no known type', node);
  }
}
