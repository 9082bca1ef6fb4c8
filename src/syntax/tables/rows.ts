import { pipeline } from 'node:stream';
import { CsvError, type Options, Parser } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { badInput } from '../../logic/errors.js';
import type { Input } from '../input.js';
import { MAX_TERM } from '../limits.js';

export interface Row {
  /** Where it starts. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Layout {
  readonly separator: string;
  readonly header: Row;
  /** Some of the rows below the header. */
  readonly sample: readonly Row[];
}

interface Parsed {
  readonly record: string[];
  readonly info: { readonly lines: number };
}

const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE = 1 << 16;
/** How many rows may stand above the header. */
const PREAMBLE = 30;

function parserOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    max_record_size: 4 * MAX_TERM,
  };
}

/** The separator and the header are those that give the most known column names. */
export async function layoutOf(
  input: Input,
  given: string | undefined,
  isKnown: (name: string) => boolean,
): Promise<Layout | undefined> {
  let head = '';
  for await (const piece of input.text()) {
    head += piece;
    if (head.length >= SAMPLE) break;
  }
  const declared = given ?? /^"?sep=(.)"?\n/i.exec(head)?.[1];
  let best: (Layout & { score: number }) | undefined;
  for (const separator of declared ? [declared] : SEPARATORS) {
    const options = {
      ...parserOptions(separator),
      info: true,
      skip_records_with_error: true,
      to: 200,
    };
    const rows = (parseAll(head, options) as unknown as Parsed[]).map(rowOf).filter(isFilled);
    for (const [index, header] of rows.slice(0, PREAMBLE).entries()) {
      const filled = header.cells.filter(Boolean);
      if (/^sep=/i.test(filled[0])) continue;
      // Where no name is known, the widest row is the one to report.
      const score = filled.filter(isKnown).length + Math.min(filled.length, 2) / 10;
      if (score > (best?.score ?? 0))
        best = { separator, header, sample: rows.slice(index + 1), score };
    }
  }
  return best;
}

/** Notes each record's line as it comes. The option `info` would take half of the parser's time. */
class RowParser extends Parser {
  /** The parser runs ahead of its reader, so only it knows where a broken row starts. */
  nextLine = 1;

  override push(record: string[] | null): boolean {
    if (record === null) return super.push(null);
    this.nextLine = this.info.lines + 1;
    return super.push(rowOf({ record, info: this.info }));
  }
}

/** The rows below the header that are not empty, with their cells trimmed. */
export async function* rowsOf(input: Input, { separator, header }: Layout): AsyncGenerator<Row> {
  const parser = new RowParser(parserOptions(separator));
  try {
    // An error on either side destroys the stream, and so reaches this loop.
    for await (const row of pipeline(input.text(), parser, () => {}) as AsyncIterable<Row>) {
      if (row.line > header.line && isFilled(row)) yield row;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const causes: Record<string, string> = {
      CSV_QUOTE_NOT_CLOSED: 'A quotation mark in or after this row is never closed.',
      CSV_MAX_RECORD_SIZE: `A row is longer than the limit of ${4 * MAX_TERM} characters.`,
    };
    throw badInput(causes[error.code] ?? error.message, {
      file: input.file,
      line: parser.nextLine,
      column: 1,
    });
  }
}

function rowOf({ record, info }: Parsed): Row {
  const breaks = record.reduce(
    (sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0),
    0,
  );
  return { line: info.lines - breaks, cells: record.map(cleaned) };
}

function isFilled({ cells }: Row): boolean {
  return cells.some(Boolean);
}

/** Undoes the guards that keep a spreadsheet from taking text for a number or a formula. */
function cleaned(cell: string): string {
  if (/^(?! )[\w .:/-]*$/.test(cell) && !cell.endsWith(' ')) return cell;
  const text = cell
    .replace(/^[\s\u200B]+/, '')
    .trimEnd()
    .replace(/\u200B$/, '')
    .replaceAll('\0', '');
  return text
    .replace(/^="(.*)"$/s, '$1')
    .replace(/^'(?=[=+@-])/, '')
    .normalize('NFC');
}
