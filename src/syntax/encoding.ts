import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { badInput } from '../logic/errors.js';

export interface Decoding {
  readonly file: string;
  /** For bytes that are not UTF-8, when the file names no encoding. */
  readonly encoding?: string;
  warn?(message: string): void;
}

type Decoder = (bytes: Uint8Array, more: boolean) => string;

const STREAM = { stream: true };
const HEAD_BYTES = 256;
const ASK = 'Save the file as UTF-8, or name its encoding in the option "encoding".';

/** Decodes a whole file as `decode` does. */
export async function decodeText(bytes: Uint8Array, decoding: Decoding): Promise<string> {
  let text = '';
  for await (const piece of decode([bytes], decoding)) text += piece;
  return text;
}

/** Turns bytes into text, with no byte order mark and with `\n` at the ends of lines. */
export async function* decode(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  decoding: Decoding,
): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let head = Buffer.alloc(0);
  let line = 1;
  let column = 1;
  let started = false;
  let afterReturn = false;

  const convert = (bytes: Uint8Array, more: boolean): string => {
    decoder ??= decoderFor(head, decoding);
    let text: string;
    let fault: Undecodable | undefined;
    try {
      text = decoder(bytes, more);
    } catch (error) {
      if (!(error instanceof Undecodable)) throw error;
      fault = error;
      text = error.before;
    }
    if (text === '' && !fault) return text;
    if (!started) text = text.replace(/^\uFEFF+/, '');
    if (afterReturn && text.startsWith('\n')) text = text.slice(1);
    started = true;
    afterReturn = text.endsWith('\r');
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) line++;
    column = text.includes('\n') ? text.length - text.lastIndexOf('\n') : column + text.length;
    if (fault) throw badInput(fault.message, { file: decoding.file, line, column });
    return text;
  };

  for await (const chunk of chunks) {
    if (decoder) yield convert(chunk, true);
    else {
      head = Buffer.concat([head, chunk]);
      if (head.length >= HEAD_BYTES) yield convert(head, true);
    }
  }
  yield convert(decoder ? new Uint8Array() : head, false);
}

class Undecodable extends Error {
  constructor(
    message: string,
    /** What the same chunk holds before the fault. */
    readonly before: string,
  ) {
    super(message);
  }
}

function decoderFor(head: Buffer, decoding: Decoding): Decoder {
  const start = head.toString('latin1', 0, HEAD_BYTES);
  const hex = head.toString('hex', 0, 4);
  if (/^(504b0304|d0cf11e0)/.test(hex)) {
    const cause = 'This is a workbook or a zip archive. Save each sheet as CSV, or unpack it.';
    throw badInput(cause, { file: decoding.file });
  }
  if (/^(fffe0000|..000000)/.test(hex)) return utf32(true);
  if (/^(0000feff|000000..)/.test(hex)) return utf32(false);
  if (/^(fffe|..00..00)/.test(hex)) return strict('utf-16le', decoding);
  if (/^(feff|00..00..)/.test(hex)) return strict('utf-16be', decoding);
  if (hex.startsWith('efbbbf')) return strict('utf-8', decoding);
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(start)?.[1];
  // A declaration that was just read byte by byte cannot be right about UTF-16.
  if (declared && !/^(utf-?(8|16|32)|(us-)?ascii)/i.test(declared))
    return strict(declared, decoding);
  return utf8OrLegacy(decoding);
}

function strict(encoding: string, { file }: Decoding): Decoder {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw badInput(`Unknown encoding "${encoding}".`, { file });
  }
  return (bytes, more) => {
    try {
      // Outside stream mode, some releases of Node read Windows-1252 as Latin-1.
      return decoder.decode(bytes, STREAM) + (more ? '' : decoder.decode());
    } catch {
      const lenient = new TextDecoder(encoding).decode(bytes, STREAM).replace(/^\uFFFD{1,3}/, '');
      throw new Undecodable(
        `The bytes here are not ${encoding}. ${ASK}`,
        lenient.split('\uFFFD')[0],
      );
    }
  };
}

/** UTF-8, unless the first bytes beyond ASCII say otherwise. */
function utf8OrLegacy(decoding: Decoding): Decoder {
  const utf8 = strict('utf-8', decoding);
  let chosen: Decoder | undefined;
  let held: Uint8Array = new Uint8Array();
  return (chunk, more) => {
    if (chosen) return chosen(chunk, more);
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    if (isAscii(bytes)) return utf8(bytes, more);
    const first = bytes.findIndex((byte) => byte > 127);
    if (more && bytes.length - first < HEAD_BYTES) {
      held = bytes;
      return '';
    }
    const sample = new TextDecoder().decode(bytes.subarray(first), { stream: more });
    const invalid = sample.match(/\uFFFD/g)?.length ?? 0;
    const valid = (sample.match(/\P{ASCII}/gu)?.length ?? 0) - invalid;
    const sound = isUtf8Prefix(bytes, more);
    if (!sound && decoding.encoding) chosen = strict(decoding.encoding, decoding);
    else chosen = sound || valid >= invalid ? utf8 : western(decoding);
    return chosen(bytes, more);
  };
}

function isUtf8Prefix(bytes: Uint8Array, more: boolean): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: more });
    return true;
  } catch {
    return false;
  }
}

/**
 * Windows-1252, for as long as the text reads like it. Other code pages show as runs of accented
 * letters, as signs inside words, or as a capital after a small letter.
 */
function western(decoding: Decoding): Decoder {
  const decoder = strict('windows-1252', decoding);
  const odd =
    /[¡-ÿ]{4}|[\u0080-\u009f]|\p{L}[‚ƒ„†‡ˆ‰˜¡-¬¯±-³¶¸¹¼-¿×÷]\p{L}|\p{Ll}[À-ÞŠŒŽŸ]\p{Ll}|[a-z][Žˆƒ‡]/u;
  decoding.warn?.(
    `It is not UTF-8, and was read as Windows-1252. If that is wrong, set "encoding".`,
  );
  return (bytes, more) => {
    const text = decoder(bytes, more);
    const offset = text.search(odd);
    if (offset < 0) return text;
    throw new Undecodable(`This is neither UTF-8 nor Windows-1252. ${ASK}`, text.slice(0, offset));
  };
}

function utf32(littleEndian: boolean): Decoder {
  let rest = Buffer.alloc(0);
  return (chunk, more) => {
    const bytes = Buffer.concat([rest, chunk]);
    rest = bytes.subarray(bytes.length - (bytes.length % 4));
    let text = '';
    for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
      const point = littleEndian ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset);
      if (point > 0x10ffff) throw new Undecodable(`The bytes here are not UTF-32. ${ASK}`, text);
      text += String.fromCodePoint(point);
    }
    if (!more && rest.length > 0) throw new Undecodable('The file ends inside a character.', text);
    return text;
  };
}
