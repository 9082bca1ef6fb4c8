import { finished } from 'node:stream/promises';
import { JsonLdParser } from 'jsonld-streaming-parser';
import { DataFactory } from 'n3';
import { badInput, ErgoqlError, type Position } from '../../logic/errors.js';
import type { Content } from '../content.js';
import { type Input, positionIn, wholeText } from '../input.js';
import { checkNesting, checkTermSize, MAX_NESTING, MAX_TERM } from '../limits.js';
import { blankLabels, quadSink, type RdfQuad } from './terms.js';

type Options = NonNullable<ConstructorParameters<typeof JsonLdParser>[0]>;

/** JSON-LD's keys come in any order, so a document is read whole. Nothing is fetched. */
export async function* parseJsonLd(input: Input, content: Content): AsyncGenerator<void> {
  const text = await wholeText(input);
  const find = (value = ''): Position =>
    positionIn(text, Math.max(text.indexOf(JSON.stringify(value)), 0), input.file);
  notePrefixes(parseJson(text, input.file), content);
  let quads: RdfQuad[];
  try {
    quads = await toQuads(text, input, true, find);
  } catch (strictError) {
    // JSON-LD skips a key that its context does not map. The user should hear of it.
    quads = await toQuads(text, input, false, find);
    input.warn(
      `Part of it is not linked data, and was skipped. ${(strictError as Error).message.replace(/^.*?:\d+:\d+: /, '')}`,
    );
  }
  quads.forEach(quadSink(input, content, find));
  yield;
}

async function toQuads(
  text: string,
  input: Input,
  strictValues: boolean,
  find: (value: string) => Position,
): Promise<RdfQuad[]> {
  const label = blankLabels();
  const blankNode = (name?: string): unknown => DataFactory.blankNode(label(name));
  let refusal: ErgoqlError | undefined;
  const parser = new JsonLdParser({
    baseIRI: input.base,
    strictValues,
    dataFactory: { ...DataFactory, blankNode } as unknown as Options['dataFactory'],
    documentLoader: {
      async load(url) {
        refusal = badInput(
          `The remote context <${url}> is not fetched. Put its content in "@context".`,
          find(url),
        );
        throw refusal;
      },
    },
  });
  const quads: RdfQuad[] = [];
  try {
    parser.on('data', (quad: RdfQuad) => quads.push(quad));
    const done = finished(parser as unknown as NodeJS.ReadableStream);
    parser.end(text);
    await done;
    return quads;
  } catch (error) {
    if (refusal || error instanceof ErgoqlError) throw refusal ?? error;
    const { message } = error as Error;
    const culprit = /: (\S+)$/.exec(message)?.[1] ?? /'([^']+)'/.exec(message)?.[1] ?? '';
    throw badInput(`This is not valid JSON-LD: ${message.slice(0, 200)}`, find(culprit));
  }
}

function parseJson(text: string, file: string): unknown {
  let depth = 0;
  let stringStart = -1;
  for (let index = 0; index < text.length; index++) {
    const char = text[index];
    if (stringStart >= 0) {
      if (char === '\\') index++;
      else if (char === '"') stringStart = -1;
      else if (index - stringStart > MAX_TERM)
        checkTermSize(index - stringStart, positionIn(text, stringStart, file));
    } else if (char === '"') stringStart = index;
    else if (char === '}' || char === ']') depth--;
    else if ((char === '{' || char === '[') && ++depth > MAX_NESTING)
      checkNesting(depth, positionIn(text, index, file));
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const excerpt = /, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message)?.[1];
    const near =
      excerpt === undefined
        ? text.length
        : text.indexOf(excerpt) + Math.min(10, excerpt.length >> 1);
    const offset = Number(/position (\d+)/.exec(message)?.[1] ?? near);
    const cause = message.replace(/(?: in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    throw badInput(`This is not valid JSON: ${cause}.`, positionIn(text, offset, file));
  }
}

function notePrefixes(json: unknown, content: Content): void {
  const contexts = [(json as { '@context'?: unknown } | null)?.['@context']].flat();
  for (const [key, iri] of contexts.flatMap((context) => Object.entries(context ?? {}))) {
    if (typeof iri !== 'string' || !/^[a-z][\w+.-]*:.*[#/:]$/i.test(iri)) continue;
    if (key === '@vocab') content.prefixes[''] = iri;
    else if (/^\p{L}[\p{L}\p{N}_-]*$/u.test(key)) content.prefixes[key] = iri;
  }
}
