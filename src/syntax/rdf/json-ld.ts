import { createRequire } from 'node:module';
import { badInput, type ErgoqlError, type Position } from '../../logic/errors.js';
import type { Content } from '../content.js';
import { type Input, positionIn, quoted, wholeText } from '../input.js';
import { checkNesting, checkTermSize, MAX_NESTING, MAX_TERM } from '../limits.js';
import { quadSink, type RdfQuad } from './terms.js';

/** What we use of jsonld.js, which ships no types. */
interface JsonLd {
  toRDF(
    document: unknown,
    options: {
      base: string;
      documentLoader(url: string): Promise<never>;
      eventHandler(notice: { event: { code: string; message: string; details: object } }): void;
    },
  ): Promise<RdfQuad[]>;
}

const jsonld: JsonLd = createRequire(import.meta.url)('jsonld');

/** Notices of parts that say nothing. */
const HARMLESS = /^(empty object|object with only @id|null @value value|invalid @language value)$/;

/** JSON-LD's keys come in any order, so a document is read whole. Nothing is fetched. */
export async function* parseJsonLd(input: Input, content: Content): AsyncGenerator<void> {
  const text = await wholeText(input);
  const find = (value = ''): Position =>
    positionIn(text, value ? Math.max(text.indexOf(JSON.stringify(value)), 0) : 0, input.file);
  const json = parseJson(text, input.file);
  if (typeof json !== 'object' || json === null)
    throw badInput('Expected a JSON object or array.', find());
  const skipped = new Set<string>();
  let refusal: ErgoqlError | undefined;
  const quads = await jsonld
    .toRDF(json, {
      base: input.base,
      async documentLoader(url) {
        refusal = badInput(
          `The context <${url}> is not fetched. Put its content in "@context".`,
          find(url),
        );
        throw refusal;
      },
      eventHandler({ event }) {
        if (!HARMLESS.test(event.code)) skipped.add(quoted(firstText(event.details) ?? event.code));
      },
    })
    .catch((error: Error & { details?: { term?: string } }) => {
      throw (
        refusal ??
        badInput(`This is not valid JSON-LD: ${error.message}`, find(error.details?.term))
      );
    });
  if (skipped.size > 0) {
    const list = [...skipped].slice(0, 10).join(', ') + (skipped.size > 10 ? ' and more' : '');
    input.warn(`Its "@context" gives no IRI for ${list}, so JSON-LD skips what uses them.`);
  }
  notePrefixes(json, content);
  quads.filter((quad) => quad.object).forEach(quadSink(input, content, find));
  yield;
}

function firstText(details: object): string | undefined {
  return Object.values(details).find((value) => typeof value === 'string');
}

/** Holds the text to the limits, and refuses a whole number that `JSON.parse` would round. */
function checkJson(text: string, file: string): void {
  const at = (offset: number): Position => positionIn(text, offset, file);
  const token = /["{}[\]]|\\.|(?<![\d.eE+])\d{16,}(?![\d.eE])/g;
  let depth = 0;
  let stringStart: number | undefined;
  for (const { 0: found, index } of text.matchAll(token)) {
    if (found === '"') {
      const length = index - (stringStart ?? index);
      if (length > MAX_TERM) checkTermSize(length, at(index - length));
      stringStart = stringStart === undefined ? index : undefined;
    } else if (stringStart !== undefined) continue;
    else if ('}]'.includes(found)) depth--;
    else if ('{['.includes(found)) {
      if (++depth > MAX_NESTING) checkNesting(depth, at(index));
    } else if (/^\d/.test(found) && !Number.isSafeInteger(Number(found))) {
      throw badInput(
        `JSON would round ${quoted(found)}. Write it as a string with an "@type".`,
        at(index),
      );
    }
  }
}

function parseJson(text: string, file: string): unknown {
  checkJson(text, file);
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
