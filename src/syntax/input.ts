import { createHash } from 'node:crypto';
import { badInput, ErgoqlError, type Position } from '../logic/errors.js';
import type { Iri } from '../logic/terms.js';
import { SKOLEM_NAMESPACE } from '../logic/vocabulary.js';

/** A text that can be read more than once. */
export interface Input {
  /** What messages call it. */
  readonly file: string;
  /** For relative IRIs. */
  readonly base: Iri;
  /** Before a blank node's label, this makes its skolem IRI. */
  readonly blanks: Iri;
  /** In pieces, with no byte order mark, and with `\n` at the ends of lines. */
  text(): AsyncIterable<string>;
  warn(message: string): void;
}

export function blanksOf(id: string): Iri {
  return `${SKOLEM_NAMESPACE}${createHash('sha256').update(id).digest('hex').slice(0, 16)}-`;
}

export function textInput(text: string, file: string, base: Iri): Input {
  return {
    file,
    base,
    blanks: blanksOf(`text ${file}`),
    async *text() {
      yield plainText(text);
    },
    warn(message) {
      throw badInput(message, { file });
    },
  };
}

export function plainText(text: string): string {
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
}

export async function wholeText(input: Input): Promise<string> {
  let text = '';
  for await (const piece of input.text()) {
    if (text.length > 400_000_000) {
      throw badInput('This syntax is read whole, up to 400 million characters.', {
        file: input.file,
      });
    }
    text += piece;
  }
  return text;
}

export function positionIn(text: string, offset: number, file: string): Position {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
    line++;
    start = end + 1;
  }
  return { file, line, column: offset - start + 1 };
}

/** Copies a string. V8 keeps a whole chunk of input alive for as long as any slice of it lives. */
export function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

/** Gives the position to any BAD_INPUT from `work` that has none. */
export function located<Result>(position: Position, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const bare = error instanceof ErgoqlError && error.code === 'BAD_INPUT' && !error.details.line;
    throw bare ? badInput(error.message, position) : error;
  }
}

/** A piece of the user's text, short enough for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function resolveIri(reference: string, base: Iri): Iri {
  if (/^[a-z][a-z0-9+.-]*:/i.test(reference)) return reference;
  if (/^(#|$)/.test(reference)) return base.replace(/#.*/, '') + reference;
  // URL gets the path right, but would also escape the characters that IRIs allow.
  if (!URL.canParse(reference, base)) return base + reference;
  const { href } = new URL(reference, base);
  return base.startsWith('file:')
    ? href
    : href.replace(/(?:%[89A-F][0-9A-F])+/g, (bytes) => {
        return (reference + base).includes(bytes)
          ? bytes
          : Buffer.from(bytes.replaceAll('%', ''), 'hex').toString();
      });
}
