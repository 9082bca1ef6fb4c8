import { badInput } from '../../logic/errors.js';
import { quoted } from '../input.js';

export type DateOrder = 'DMY' | 'MDY';

const TIME =
  /(?:^|T|,?\s+(?:at\s+)?)(\d{1,2})(?::(\d\d)(?::(\d\d)([.,]\d+)?)?\s*(?:([ap])\.?m\.?)?|\s*([ap])\.?m\.?)\s*(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];
/** Spreadsheets count days from here. */
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);

let months: Map<string, number> | undefined;

export function isTemporal(datatype: string): boolean {
  return /#(date|time|dateTime|dateTimeStamp)$/.test(datatype);
}

/** A date or time as people write it, in XML Schema's spelling. It may still be no real day. */
export function readDate(
  cell: string,
  datatype: string,
  order: DateOrder,
  firstYear?: number,
): string | undefined {
  if (cell.length > 80) return undefined;
  const text = fromSerial(cell) ?? cell.replace(WEEKDAY, '');
  const match = TIME.exec(text);
  const time = match ? timeOf(match) : '00:00:00';
  if (datatype.endsWith('#time')) return match?.index === 0 ? time : undefined;
  const day = dayOf(text.slice(0, match?.index).trim(), order, firstYear);
  if (day === undefined || time === undefined) return undefined;
  if (!datatype.endsWith('#date')) return `${day}T${time}`;
  return /^00:00:00(\.0+)?$/.test(time) ? day : undefined;
}

function fromSerial(cell: string): string | undefined {
  if (!/^\d{5}([.,]\d+)?$/.test(cell)) return undefined;
  const seconds = Math.round(Number(cell.replace(',', '.')) * 86_400);
  return new Date(SERIAL_EPOCH + seconds * 1000).toISOString().slice(0, 19);
}

function timeOf(match: RegExpExecArray): string | undefined {
  const [, hours, minutes = '00', seconds = '00', fraction = '', , , zone = ''] = match;
  const half = (match[5] ?? match[6])?.toLowerCase();
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  const offset = /^[a-z]/i.test(zone)
    ? 'Z'
    : zone && `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
  return `${two(hour)}:${minutes}:${seconds}${fraction.replace(',', '.')}${offset}`;
}

function dayOf(text: string, order: DateOrder, firstYear: number | undefined): string | undefined {
  const spaced = text
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b/gi, '');
  const parts = spaced.split(/[\s,./年月日-]+/).filter(Boolean);
  if (parts.length !== 3) return undefined;
  const named = parts.findIndex((part) => !/^\d+$/.test(part));
  const [a, b, c] = parts.map((part, index) => (index === named ? String(monthNamed(part)) : part));
  // No country writes the month first with full stops.
  const dayFirst = named < 0 ? order === 'DMY' || text.includes('.') : named === 1;
  const [year, month, day] = a.length === 4 ? [a, b, c] : dayFirst ? [c, b, a] : [c, a, b];
  if (named === 2 || !/^(\d\d){1,2} \d\d? \d\d?$/.test(`${year} ${month} ${day}`)) return undefined;
  if (year.length === 4) return `${year}-${two(month)}-${two(day)}`;
  if (firstYear === undefined) {
    throw badInput(
      `${quoted(text)} does not say its century. Write the year in full, or set "csv.firstYear" to the earliest year that two digits may mean.`,
    );
  }
  return `${firstYear + ((Number(year) - (firstYear % 100) + 100) % 100)}-${two(month)}-${two(day)}`;
}

function monthNamed(word: string): number | undefined {
  const keyOf = (name: string): string => name.toLowerCase().replace('.', '');
  if (!months) {
    months = new Map([
      ['sept', 9],
      ['mrz', 3],
    ]);
    for (const language of LANGUAGES) {
      for (const month of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
        for (let index = 0; index < 12; index++)
          months.set(keyOf(format.format(Date.UTC(2000, index))), index + 1);
      }
    }
  }
  return months.get(keyOf(word));
}

function two(value: string | number): string {
  return String(value).padStart(2, '0');
}
