import type * as Ast from '@traqula/rules-sparql-1-1';
import { atom, type Condition, type Path } from '../../logic/rules.js';
import type { GraphPattern } from '../../logic/sparql.js';
import { type Iri, isVariable, localName, type Term } from '../../logic/terms.js';
import { OWL, RDF, RDFS } from '../../logic/vocabulary.js';
import type { Source } from './source.js';

const TYPE = `${RDF}type`;
const NO_MATCH: GraphPattern = { kind: 'values', rows: [] };

function match(condition: Condition): GraphPattern {
  return { kind: 'match', condition };
}

/** The pattern in which a term is this IRI. */
function equate(term: Term, iri: Iri): GraphPattern {
  if (isVariable(term)) return { kind: 'values', rows: [new Map([[term.name, iri]])] };
  return term === iri ? { kind: 'join', parts: [] } : NO_MATCH;
}

export function readTriples(triples: Ast.BasicGraphPattern, source: Source): GraphPattern[] {
  return triples.flatMap((triple) => {
    if (triple.type === 'tripleCollection') return readCollection(triple, source);
    const [subject, object] = [triple.subject, triple.object].map((node) =>
      node.type === 'term' ? node : node.identifier,
    );
    const inner = [triple.subject, triple.object].flatMap((node) =>
      node.type === 'term' ? [] : readCollection(node, source),
    );
    return [readTriple(source.term(subject), triple.predicate, object, source), ...inner];
  });
}

function readCollection(collection: Ast.TripleCollection, source: Source): GraphPattern[] {
  if (collection.subType === 'list') throw source.unsupported('An RDF list', collection);
  return source.nested(collection, () => readTriples(collection.triples, source));
}

function readTriple(
  subject: Term,
  verb: Ast.TripleNesting['predicate'],
  object: Ast.Term,
  source: Source,
): GraphPattern {
  if (verb.subType === 'variable')
    return anyProperty(subject, source.term(verb), source.term(object), source);
  if (verb.subType !== 'namedNode' || source.iri(verb) !== TYPE || object.subType !== 'namedNode') {
    return readPath(subject, verb, source.term(object), source);
  }
  if (source.iri(object) === `${OWL}NamedIndividual`) {
    return {
      kind: 'join',
      parts: [match(atom(`${OWL}Thing`, subject)), match({ kind: 'named', term: subject })],
    };
  }
  return match(atom(predicateOf(object, 1, source), subject));
}

/** Axioms are not facts, so a pattern about them would match nothing, and say nothing of it. */
function predicateOf(node: Ast.TermIri, arity: number, source: Source): Iri {
  const iri = source.iri(node);
  const reserved = [RDF, RDFS, OWL].some((namespace) => iri.startsWith(namespace));
  if (reserved && source.names.findPredicate(`<${iri}>`, arity) === undefined) {
    throw source.unsupported(`A pattern about the ontology itself (${localName(iri)})`, node);
  }
  return source.predicate(node, arity);
}

function anyClass(subject: Term, type: Term, { names }: Source): GraphPattern {
  const parts = [...names.signature.classes]
    .filter((iri) => isVariable(type) || iri === type)
    .map(
      (iri): GraphPattern => ({
        kind: 'join',
        parts: [equate(type, iri), match(atom(iri, subject))],
      }),
    );
  return { kind: 'union', parts };
}

function anyProperty(subject: Term, verb: Term, object: Term, source: Source): GraphPattern {
  const { objectProperties, dataProperties, annotationProperties } = source.names.signature;
  const properties = new Set([...objectProperties, ...dataProperties, ...annotationProperties]);
  const choices = [
    [equate(verb, TYPE), anyClass(subject, object, source)],
    ...[...properties].map((iri) => [equate(verb, iri), match(atom(iri, subject, object))]),
  ];
  return { kind: 'union', parts: choices.map((parts) => ({ kind: 'join', parts })) };
}

/** Only closures stay paths. The rest become joins and unions, which a store can run. */
function readPath(from: Term, path: Ast.Path, to: Term, source: Source): GraphPattern {
  if (path.type === 'term') {
    if (source.iri(path) === TYPE) return anyClass(from, to, source);
    return match(atom(predicateOf(path, 2, source), from, to));
  }
  return source.nested(path, (): GraphPattern => {
    switch (path.subType) {
      case '^':
        return readPath(to, path.items[0], from, source);
      case '|':
        return { kind: 'union', parts: path.items.map((item) => readPath(from, item, to, source)) };
      case '/': {
        const stops = [from, ...path.items.slice(1).map(() => source.fresh()), to];
        return {
          kind: 'join',
          parts: path.items.map((item, i) => readPath(stops[i], item, stops[i + 1], source)),
        };
      }
      default:
        return match({ kind: 'path', path: readClosure(path, source), from, to });
    }
  });
}

const PATH_KINDS = { '*': 'star', '+': 'plus', '?': 'optional', '^': 'inverse' } as const;

function readClosure(path: Ast.Path, source: Source): Path {
  if (path.type === 'term') {
    if (source.iri(path) === TYPE) throw source.unsupported('rdf:type under *, + or ?', path);
    const iri = predicateOf(path, 2, source);
    const { dataProperties, objectProperties } = source.names.signature;
    const data = dataProperties.has(iri) && !objectProperties.has(iri);
    return { kind: 'step', role: data ? { iri, data } : { iri } };
  }
  if (path.subType === '!') throw source.unsupported('A negated property set (!)', path);
  const parts = source.nested(path, () => path.items.map((item) => readClosure(item, source)));
  if (path.subType === '/') return { kind: 'sequence', parts };
  if (path.subType === '|') return { kind: 'choice', parts };
  return { kind: PATH_KINDS[path.subType], path: parts[0] };
}
