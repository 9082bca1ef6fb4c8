import { SaxesParser } from 'saxes';
import { badInput, type Position } from '../logic/errors.js';
import { detach, type Input, located } from './input.js';
import {
  checkNesting,
  checkTermSize,
  FREE_EXPANSION,
  MAX_ENTITY_RATIO,
  MAX_TERM,
} from './limits.js';

/** What we need of a saxes parser. The RDF/XML library brings its own copy. */
export interface Sax {
  readonly line: number;
  readonly column: number;
  readonly position: number;
  readonly ENTITIES: Record<string, string>;
  on(event: 'error', handler: (error: Error) => void): void;
  on(event: 'doctype', handler: (doctype: string) => void): void;
  write(text: string): unknown;
  close(): unknown;
}

export interface XmlHandlers {
  /** `name` has no prefix; the attributes keep theirs. */
  open(name: string, attributes: Record<string, string>, at: Position): void;
  close(text: string): void;
}

const DECLARATION = /<!--[\s\S]*?-->|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;
const PREDEFINED = ['amp', 'lt', 'gt', 'quot', 'apos'];
const REFERENCE = /&(#x[0-9a-fA-F]+|#\d+|[^\s&;#]+);/g;

export function saxPosition(sax: Pick<Sax, 'line' | 'column'>, file: string): Position {
  return { file, line: sax.line, column: Math.max(sax.column, 1) };
}

/** Calls the handlers for each element, and yields after each piece of the text. */
export function readXml(input: Input, handlers: XmlHandlers): AsyncGenerator<void> {
  const sax = new SaxesParser({ xmlns: true });
  let depth = 0;
  let text = '';
  let start: Position = {};
  sax.on('opentagstart', ({ name }) => {
    start = { file: input.file, line: sax.line, column: Math.max(sax.column - name.length - 1, 1) };
  });
  sax.on('opentag', (tag) => {
    checkNesting(++depth, start);
    text = '';
    const attributes = Object.values(tag.attributes).map(({ name, value }) => {
      checkTermSize(value.length, start);
      return [name, detach(value)];
    });
    handlers.open(tag.local, Object.fromEntries(attributes), start);
  });
  for (const event of ['text', 'cdata'] as const) {
    sax.on(event, (piece) => {
      text += piece;
      checkTermSize(text.length, start);
    });
  }
  sax.on('closetag', () => {
    depth--;
    handlers.close(detach(text));
    text = '';
  });
  return feedXml(sax, input);
}

/** Runs a parser over the input, with bounded entities and with a position in every error. */
export async function* feedXml(sax: Sax, input: Input): AsyncGenerator<void> {
  const here = (): Position => saxPosition(sax, input.file);
  sax.on('error', (error) => {
    throw badInput(
      `This is not well-formed XML: ${error.message.replace(/^\d+:\d+: /, '')}`,
      here(),
    );
  });
  sax.on('doctype', (doctype) => located(here(), () => defineEntities(sax, doctype, here)));
  let started = false;
  for await (const piece of input.text()) {
    // XML wants its declaration first, and editors put blank lines before it.
    sax.write(started ? piece : piece.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1'));
    started ||= piece !== '';
    yield;
  }
  sax.close();
}

/** Internal entities expand on use, against an allowance. External ones are never read. */
function defineEntities(sax: Sax, doctype: string, here: () => Position): void {
  const expanded = new Map<string, string>();
  let depth = 0;
  let spent = 0;
  const resolve = (reference: string, name: string): string => {
    if (!name.startsWith('#')) {
      const value = sax.ENTITIES[name];
      if (typeof value !== 'string')
        throw badInput(`The entity ${reference} is not declared.`, here());
      return value;
    }
    const point = Number(name.replace('#', '0'));
    if (point > 0x10ffff) throw badInput(`${reference} is no character.`, here());
    return String.fromCodePoint(point);
  };
  const expand = (name: string, definition: string | undefined): string => {
    if (definition === undefined)
      throw badInput(`The external entity &${name}; is not read.`, here());
    if (definition.includes('<'))
      throw badInput(`The entity &${name}; holds markup, which is not read.`, here());
    checkNesting(++depth, here());
    const value = expanded.get(name) ?? definition.replace(REFERENCE, resolve);
    depth--;
    expanded.set(name, value);
    spent += value.length;
    if (value.length > MAX_TERM || spent > FREE_EXPANSION + MAX_ENTITY_RATIO * sax.position) {
      throw badInput(
        `The entity &${name}; takes this file past the limit on entity expansion.`,
        here(),
      );
    }
    return value;
  };
  for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
    // The first declaration of a name counts.
    if (name === undefined || Object.hasOwn(sax.ENTITIES, name) || PREDEFINED.includes(name))
      continue;
    Object.defineProperty(sax.ENTITIES, name, { get: () => expand(name, double ?? single) });
  }
}
