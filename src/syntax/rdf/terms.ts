import type { Position } from '../../logic/errors.js';
import type { Constant, Iri } from '../../logic/terms.js';
import { RDF } from '../../logic/vocabulary.js';
import type { Content } from '../content.js';
import { detach, type Input } from '../input.js';
import { checkTermSize, MAX_TERM } from '../limits.js';
import { readLiteral } from '../literals.js';
import { Graph } from './graph.js';
import { mapToOwl } from './mapping.js';
import { survey } from './survey.js';

/** The part of an RDF/JS term that matters here. */
export interface RdfTerm {
  readonly termType: string;
  readonly value: string;
  readonly language?: string;
  readonly datatype?: { readonly value: string };
}

export interface RdfQuad {
  readonly subject: RdfTerm;
  readonly predicate: RdfTerm;
  readonly object: RdfTerm;
}

/**
 * Takes a parser's quads into the content. All graphs count as one. `locate` says where the
 * parser is, or where the given literal stands.
 */
export function quadSink(
  input: Input,
  content: Content,
  locate: (lexical?: string) => Position,
): (quad: RdfQuad) => void {
  const graph = new Graph(content, locate);
  content.pending = {
    survey: (kinds) => survey(graph, kinds),
    interpret: (kinds) => mapToOwl(graph, kinds, content, input.base),
  };
  const vocabulary = new Map<string, Iri>();
  const shared = (iri: string): Iri => {
    let copy = vocabulary.get(iri);
    if (copy === undefined) {
      copy = detach(iri);
      vocabulary.set(copy, copy);
    }
    return copy;
  };
  const constant = (term: RdfTerm): Constant => {
    const { termType, value } = term;
    if (value.length > MAX_TERM) checkTermSize(value.length, locate());
    if (termType === 'NamedNode') return value;
    if (termType === 'BlankNode') return input.blanks + value;
    const language = term.language ? shared(term.language) : undefined;
    return readLiteral(value, shared(term.datatype?.value ?? ''), language, () => locate(value));
  };
  let lastTerm: RdfTerm | undefined;
  let subject = '';
  return (quad) => {
    const predicate = shared(quad.predicate.value);
    if (quad.subject.termType === 'Quad' || quad.object.termType === 'Quad') {
      content.axioms.push({
        kind: 'unsupported',
        text: `A statement with <${predicate}> on line ${locate().line}`,
        reason: 'it is about a triple, which OWL 2 has no term for',
        mentions: [predicate],
      });
      return;
    }
    if (quad.subject !== lastTerm) subject = constant(quad.subject) as Iri;
    lastTerm = quad.subject;
    const isClass = predicate === TYPE && quad.object.termType === 'NamedNode';
    graph.add(subject, predicate, isClass ? shared(quad.object.value) : constant(quad.object));
  };
}

const TYPE = `${RDF}type`;

/** Labels that repeat in every pass over a file, and cannot clash with the file's own. */
export function blankLabels(): (label?: string) => string {
  let count = 0;
  return (label) =>
    label === undefined
      ? `n${++count}`
      : `b-${label.replace(/[^\p{L}\p{N}_.-]/gu, (other) => `~${other.codePointAt(0)}~`)}`;
}
