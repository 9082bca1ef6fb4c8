import { badInput } from '../../logic/errors.js';
import { type Iri, type Literal, literal, localName } from '../../logic/terms.js';
import { literalFault } from '../../logic/values.js';
import { XSD } from '../../logic/vocabulary.js';
import { quoted } from '../input.js';
import type { TableOptions } from '../reading.js';
import { type DateOrder, isTemporal, readDate } from './dates.js';
import { type DecimalMark, isNumeric, readNumber } from './numbers.js';

/** One of two ways to read a number, or a date. */
export type Convention = DecimalMark | DateOrder;

const STANDARD_DATES = new Map([
  [`${XSD}date`, /^\d{4}-\d\d-\d\d$/],
  [`${XSD}dateTime`, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ?$/],
]);
const TRUE =
  /^(true|t|yes|y|1|x|on|✓|✔|wahr|ja|vrai|oui|verdadero|verdadeiro|vero|waar|sí|si|sim)$/i;
const FALSE = /^(false|f|no|n|0|off|falsch|nein|faux|non|falso|onwaar|nee|não)$/i;
const MISSING = /^(#?n\/a|null|nan|none|\\N|[-–—])$/i;

/** What exports write in place of an empty cell. In a column of text it is text. */
export function meansNothing(cell: string): boolean {
  return /^(#?N\/A|n\/a|NULL|\\N|[-–—])$/.test(cell);
}

/** Reads the cells of one column as values of a datatype. */
export class CellReader {
  /** The conventions that some cell of the column can only be read by. */
  readonly evidence = new Set<Convention>();
  private readonly conventions: readonly Convention[];
  /** Cells that no convention bears on, and that need no respelling. */
  private readonly standard?: RegExp;

  constructor(
    private readonly datatype: Iri,
    private readonly options: TableOptions,
  ) {
    const either = <Choice>(given: Choice | undefined, all: Choice[]): Choice[] =>
      given ? [given] : all;
    this.standard = isNumeric(datatype) ? /^-?\d+$/ : STANDARD_DATES.get(datatype);
    if (isNumeric(datatype)) this.conventions = either(options.decimal, ['.', ',']);
    else this.conventions = isTemporal(datatype) ? either(options.dates, ['DMY', 'MDY']) : [];
  }

  observe(cell: string): void {
    const readings = this.readings(cell);
    if (readings.size === 1) this.evidence.add([...readings.keys()][0]);
  }

  /** `elsewhere` is the evidence of the rest of the file, and `usual` what to assume without any. */
  read(cell: string, elsewhere: ReadonlySet<Convention>, usual?: Convention): Literal | undefined {
    const { datatype } = this;
    const readings = this.readings(cell);
    const distinct = new Set(readings.values());
    if (distinct.size === 1) return literal([...distinct][0], datatype);
    if (distinct.size === 0) return this.asSpelled(cell);
    for (const evidence of [this.evidence, elsewhere]) {
      const shown = [...readings].filter(([convention]) => evidence.has(convention));
      if (shown.length === 1) return literal(shown[0][1], datatype);
      if (shown.length > 1) return this.ambiguous(cell, distinct);
    }
    const assumed = usual && readings.get(usual);
    return assumed === cell ? literal(cell, datatype) : this.ambiguous(cell, distinct);
  }

  private ambiguous(cell: string, readings: Set<string>): never {
    const option = isNumeric(this.datatype)
      ? '"csv.decimal" to "." or ","'
      : '"csv.dates" to DMY or MDY';
    throw badInput(
      `${quoted(cell)} may be ${[...readings].join(' or ')}, and nothing in the file settles it. Set ${option}.`,
    );
  }

  private readings(cell: string): Map<Convention, string> {
    const { datatype, options } = this;
    const readings = new Map<Convention, string>();
    if (this.standard?.test(cell)) return readings;
    for (const convention of this.conventions) {
      const lexical =
        convention === '.' || convention === ','
          ? readNumber(cell, datatype, convention)
          : readDate(cell, datatype, convention, options.firstYear);
      if (lexical !== undefined && !literalFault(literal(lexical, datatype)))
        readings.set(convention, lexical);
    }
    return readings;
  }

  private asSpelled(cell: string): Literal | undefined {
    const { datatype } = this;
    const isBoolean = datatype === `${XSD}boolean`;
    if (isBoolean && (TRUE.test(cell) || FALSE.test(cell)))
      return literal(String(TRUE.test(cell)), datatype);
    const value = literal(cell, datatype);
    const misread = isNumeric(datatype) && /[.,]/.test(cell);
    if (!misread && literalFault(value) === undefined) return value;
    if (MISSING.test(cell) || cell === 'NA') return undefined;
    const cause = /^[\d.,]+E\+\d+$/i.test(cell)
      ? ' The spreadsheet has cut its digits: format the column as text and save again.'
      : '';
    throw badInput(
      `${quoted(cell)} cannot be read as ${datatype.startsWith(XSD) ? 'xsd:' : ''}${localName(datatype)}.${cause}`,
    );
  }
}
