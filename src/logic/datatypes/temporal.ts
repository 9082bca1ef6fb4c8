import {
  add,
  floor,
  fromDecimal,
  negate,
  type Rational,
  rational,
  subtract,
  toDecimal,
} from './rational.js';

const YEAR = '(?<year>-?(?:[1-9]\\d{4,}|\\d{4}))';
const MONTH = '(?<month>0[1-9]|1[0-2])';
const DAY = '(?<day>\\d\\d)';
const TIME = '(?<hour>[01]\\d|2[0-4]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d(?:\\.\\d+)?)';
const ZONE = '(?<zone>Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))?';

function form(fields: string): RegExp {
  return new RegExp(`^${fields}${ZONE}$`);
}

const FORMS = {
  dateTime: form(`${YEAR}-${MONTH}-${DAY}T${TIME}`),
  date: form(`${YEAR}-${MONTH}-${DAY}`),
  time: form(TIME),
  gYearMonth: form(`${YEAR}-${MONTH}`),
  gYear: form(YEAR),
  gMonthDay: form(`--${MONTH}-${DAY}`),
  gMonth: form(`--${MONTH}`),
  gDay: form(`---${DAY}`),
};

export type MomentSpace = keyof typeof FORMS;
export const MOMENT_SPACES = Object.keys(FORMS) as MomentSpace[];

/** A date, a time or a part of one. As in OWL 2, the offset is part of the value. */
export interface Moment {
  readonly space: MomentSpace;
  /** Seconds from 1970 to its start, on the local clock. Missing fields are those of 1972-01-01. */
  readonly local: Rational;
  /** Minutes east of Greenwich. */
  readonly offset?: number;
}

export interface Duration {
  readonly space: 'duration';
  readonly months: bigint;
  readonly seconds: Rational;
}

export const SECONDS_A_DAY = 86_400n;
/** The Gregorian calendar repeats after 400 years, which lets `Date` serve for any year. */
const DAYS_AN_ERA = 146_097n;
export const SECONDS_A_MEAN_MONTH = (DAYS_AN_ERA * SECONDS_A_DAY) / 4800n;

/** Days from 1970; undefined if the month has no such day. */
export function dayNumber(year: bigint, month: number, day: number): bigint | undefined {
  const eras = floor({ n: year - 2000n, d: 400n });
  const date = new Date(Date.UTC(Number(year - eras * 400n), month - 1, day));
  if (date.getUTCDate() !== day) return undefined;
  return eras * DAYS_AN_ERA + BigInt(date.getTime() / 86_400_000);
}

export function calendarDate(local: Rational): { year: bigint; month: number; day: number } {
  const days = floor({ n: floor(local), d: SECONDS_A_DAY });
  const eras = floor({ n: days, d: DAYS_AN_ERA });
  const date = new Date(Number(days - eras * DAYS_AN_ERA) * 86_400_000);
  const year = BigInt(date.getUTCFullYear()) + eras * 400n;
  return { year, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export function parseMoment(space: MomentSpace, text: string): Moment | undefined {
  const fields = FORMS[space].exec(text)?.groups;
  if (!fields) return undefined;
  const { year = '1972', month = '1', day = '1', hour = '0', minute = '0', second = '0' } = fields;
  const days = dayNumber(BigInt(year), Number(month), Number(day));
  const seconds = fromDecimal(second);
  if (days === undefined) return undefined;
  if (hour === '24' && (minute !== '00' || seconds.n !== 0n)) return undefined;
  const hours = space === 'time' ? Number(hour) % 24 : Number(hour);
  const whole = days * SECONDS_A_DAY + BigInt(hours * 3600 + Number(minute) * 60);
  return { space, local: add(rational(whole), seconds), offset: parseZone(fields.zone) };
}

function parseZone(zone: string | undefined): number | undefined {
  if (zone === undefined) return undefined;
  const minutes = zone === 'Z' ? 0 : Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4));
  return zone[0] === '-' ? 0 - minutes : minutes;
}

/** Seconds from 1970 in UTC. A moment with no zone is read as if it were in UTC. */
export function instantOf({ local, offset = 0 }: Moment): Rational {
  return subtract(local, rational(BigInt(offset * 60)));
}

function pad(number: number | bigint, width = 2): string {
  return String(number).padStart(width, '0');
}

export function printMoment({ space, local, offset }: Moment): string {
  const date = calendarDate(local);
  const year = date.year < 0n ? `-${pad(-date.year, 4)}` : pad(date.year, 4);
  const [month, day, time] = [pad(date.month), pad(date.day), printTime(local)];
  const texts: Record<MomentSpace, string> = {
    dateTime: `${year}-${month}-${day}T${time}`,
    date: `${year}-${month}-${day}`,
    time,
    gYearMonth: `${year}-${month}`,
    gYear: year,
    gMonthDay: `--${month}-${day}`,
    gMonth: `--${month}`,
    gDay: `---${day}`,
  };
  return texts[space] + printZone(offset);
}

function printTime(local: Rational): string {
  const whole = floor(local);
  const seconds = ((whole % SECONDS_A_DAY) + SECONDS_A_DAY) % SECONDS_A_DAY;
  const fraction = toDecimal(subtract(local, rational(whole)))?.slice(1) ?? '';
  return `${pad(seconds / 3600n)}:${pad((seconds / 60n) % 60n)}:${pad(seconds % 60n)}${fraction}`;
}

function printZone(offset: number | undefined): string {
  if (offset === undefined) return '';
  if (offset === 0) return 'Z';
  const minutes = Math.abs(offset);
  return `${offset < 0 ? '-' : '+'}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
}

const DURATION =
  /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

export function parseDuration(text: string): Duration | undefined {
  const match = DURATION.exec(text);
  if (!match) return undefined;
  const [y, mo, d, h, mi] = match.slice(2, 7).map((field) => BigInt(field ?? 0));
  const months = y * 12n + mo;
  const seconds = add(rational(((d * 24n + h) * 60n + mi) * 60n), fromDecimal(match[7] ?? '0'));
  return match[1]
    ? { space: 'duration', months: -months, seconds: negate(seconds) }
    : { space: 'duration', months, seconds };
}

export function printDuration({ months, seconds }: Duration): string {
  if (months < 0n || seconds.n < 0n) {
    return `-${printDuration({ space: 'duration', months: -months, seconds: negate(seconds) })}`;
  }
  if (months === 0n) return `PT${toDecimal(seconds)}S`;
  return seconds.n === 0n ? `P${months}M` : `P${months}MT${toDecimal(seconds)}S`;
}

/** In seconds, with months of mean length. */
export function lengthOf({ months, seconds }: Duration): Rational {
  return add(rational(months * SECONDS_A_MEAN_MONTH), seconds);
}
