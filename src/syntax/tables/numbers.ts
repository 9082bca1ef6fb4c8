import { XSD } from '../../logic/vocabulary.js';

export type DecimalMark = '.' | ',';

const WHOLE =
  /^(integer|long|int|short|byte|(non)?(Negative|Positive)Integer|(negative|positive)Integer|unsigned\w+)$/;
const CURRENCY = /^\p{Sc}\s*|\s*\p{Sc}$/u;

const PATTERNS = { '.': patternFor('.'), ',': patternFor(',') };

/** Digits come in groups of three, or of two as in India. */
function patternFor(mark: DecimalMark): RegExp {
  const group = `[${mark === '.' ? ',' : '.'}\\s'’]`;
  const digits = String.raw`\d*|[1-9]\d{0,2}(?:${group}\d{3})+|[1-9]\d?(?:${group}\d{2})+${group}\d{3}`;
  return new RegExp(String.raw`^(${digits})(?:[${mark}](\d*))?(?:[eE]([+-]?\d{1,3}))?$`);
}

export function isWhole(datatype: string): boolean {
  return datatype.startsWith(XSD) && WHOLE.test(datatype.slice(XSD.length));
}

export function isNumeric(datatype: string): boolean {
  return isWhole(datatype) || /#(decimal|double|float|real|rational)$/.test(datatype);
}

/** A number as people write it, in XML Schema's spelling; undefined if it is none with this mark. */
export function readNumber(cell: string, datatype: string, mark: DecimalMark): string | undefined {
  if (cell.length > 1000) return undefined;
  // The commonest spelling. Only three digits after the point could also be a group.
  if (/^-?\d+\.(?!\d{3}$)\d+$/.test(cell) && !isWhole(datatype)) {
    return mark === '.' ? cell : undefined;
  }
  const floating = /#(double|float)$/.test(datatype);
  if (floating && /^([+-]?INF|NaN)$/.test(cell)) return cell;
  const signed = cell
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/^\((.*)\)$/, '-$1')
    .replace(/^([^-]+)-$/, '-$1')
    .replace(CURRENCY, '');
  const [, sign, rest] = /^([+-]?)\s*(.*)$/s.exec(signed) as RegExpExecArray;
  const match = PATTERNS[mark].exec(rest.replace(CURRENCY, ''));
  if (!match || !/\d/.test(match[1] + (match[2] ?? ''))) return undefined;
  const whole = match[1].replace(/\D/g, '');
  const [, , fraction = '', exponent] = match;
  const plain = sign + (whole || '0') + (fraction && `.${fraction}`);
  if (floating) return exponent === undefined ? plain : plain + rest.slice(rest.search(/e/i));
  // A spreadsheet shows a long whole number as 1.23457E+11, and saves only the digits that it shows.
  if (isWhole(datatype) && Number(exponent) > fraction.length && Number(exponent) > 10)
    return undefined;
  const text = exponent === undefined ? plain : sign + shifted(whole, fraction, Number(exponent));
  return isWhole(datatype) ? /^([+-]?\d+)(?:\.0+)?$/.exec(text)?.[1] : text;
}

function shifted(whole: string, fraction: string, exponent: number): string {
  const point = whole.length + exponent;
  const digits = '0'.repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, '0');
  const cut = Math.max(point, 1);
  const after = digits.slice(cut).replace(/0+$/, '');
  return digits.slice(0, cut).replace(/^0+(?=\d)/, '') + (after && `.${after}`);
}
