import { EventEmitter } from 'node:events';
import { DataFactory, Parser } from 'n3';
import { badInput, type Position } from '../../logic/errors.js';
import type { Content } from '../content.js';
import { extensionOf } from '../formats.js';
import { detach, type Input } from '../input.js';
import { checkNesting, checkTermSize, MAX_RDF_NESTING } from '../limits.js';
import type { Prefixes } from '../names.js';
import { blankLabels, quadSink, type RdfQuad } from './terms.js';

interface N3Token {
  readonly type: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

interface N3Error extends Error {
  readonly context?: { token?: N3Token; line: number; previousToken?: N3Token };
}

/** The published types of N3.js lag behind it. */
interface N3Parser {
  parse(
    stream: EventEmitter,
    callbacks: {
      onQuad(error: N3Error | null, quad: RdfQuad | null): void;
      onPrefix(prefix: string, iri: { value: string }): void;
      onToken(token: N3Token): void;
    },
  ): void;
}

const BRACKETS = new Map(
  Object.entries({ '[': 1, '(': 1, '<<': 1, '<<(': 1, ']': -1, ')': -1, '>>': -1, ')>>': -1 }),
);

/** Reads Turtle, TriG, N-Triples and N-Quads. `prefixes` may be used without a declaration. */
export async function* parseTurtle(
  input: Input,
  content: Content,
  prefixes: Prefixes = {},
): AsyncGenerator<void> {
  const preamble = Object.entries(prefixes).map(([name, iri]) => `@prefix ${name}: <${iri}> .`);
  const at = (line: number, start: number): Position => ({
    file: input.file,
    line: line - 1,
    column: start + 1,
  });
  let last: N3Token = { type: '', line: 2, start: 0, end: 0 };
  let lastLiteral = last;
  let depth = 0;
  let sinceToken = 0;
  const locate = (lexical?: string): Position => {
    const { line, start } = lexical === undefined ? last : lastLiteral;
    return at(line, start);
  };
  const sink = quadSink(input, content, locate);
  const label = blankLabels();
  const stream = new EventEmitter();
  const parser = new Parser({
    format: (await mayHoldQuads(input)) ? undefined : 'application/trig',
    baseIRI: input.base,
    blankNodePrefix: '',
    factory: { ...DataFactory, blankNode: (name) => DataFactory.blankNode(label(name)) },
  }) as unknown as N3Parser;

  parser.parse(stream, {
    onQuad(error, quad) {
      if (quad) sink(quad);
      if (!error) return;
      const { token, line = last.line } = error.context ?? {};
      const start = token?.start ?? (line === last.line ? last.end : 0);
      const cause = error.message.replace(/ on line \d+\.$/, '.').replace(/\beof\b/, 'end of file');
      throw badInput(cause.length > 200 ? `${cause.slice(0, 200)}…` : cause, at(line, start));
    },
    onPrefix(prefix, iri) {
      content.prefixes[detach(prefix)] = detach(iri.value);
    },
    onToken(token) {
      last = token;
      sinceToken = 0;
      if (token.type === 'literal') lastLiteral = token;
      const step = BRACKETS.get(token.type);
      if (step === undefined) return;
      depth += step;
      checkNesting(depth, locate(), MAX_RDF_NESTING);
    },
  });
  stream.emit('data', `${preamble.join(' ')}\n`);
  for await (const piece of input.text()) {
    // N3.js may wait for its buffer to double before it looks at a long token again.
    checkTermSize(sinceToken / 3, locate());
    if (!/^#/m.test(piece)) sinceToken += piece.length;
    stream.emit('data', piece);
    yield;
  }
  stream.emit('end');
}

/** In Turtle, a fourth term is a slip of punctuation and must not pass for a graph's name. */
async function mayHoldQuads(input: Input): Promise<boolean> {
  const extension = extensionOf(input.file);
  if (extension === 'nq') return true;
  if (['ttl', 'trig', 'nt', 'n3'].includes(extension)) return false;
  for await (const piece of input.text())
    return /^<[^\s>]*>\s*<|^_:\S+\s+</m.test(piece) && !/^[ \t]*@?prefix\s/im.test(piece);
  return false;
}
