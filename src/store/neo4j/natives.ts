/** Between literals and the values that Neo4j has types for. */
import neo4j, { type Duration } from 'neo4j-driver';
import { denotationOf } from '../../logic/datatypes/datatypes.js';
import { floor, type Rational, rational, toDecimal } from '../../logic/datatypes/rational.js';
import { calendarDate, type Moment, SECONDS_A_DAY } from '../../logic/datatypes/temporal.js';
import { printFloating } from '../../logic/datatypes/value.js';
import { type Literal, literal } from '../../logic/terms.js';
import { literalFault } from '../../logic/values.js';
import { XSD } from '../../logic/vocabulary.js';

export const GREATEST_INTEGER = 2n ** 63n - 1n;
const GREATEST_YEAR = 999_999_998n;
const NANOS = 1_000_000_000n;
const WKT = 'http://www.opengis.net/ont/geosparql#wktLiteral';

/** The nearest value of Neo4j's, which may have lost digits, a zone, a tag or the datatype. */
export function nativeOf(value: Literal): unknown {
  const denoted = denotationOf(value);
  switch (denoted.space) {
    case 'real': {
      const { n, d } = denoted.number;
      const fits = d === 1n && n <= GREATEST_INTEGER && n >= -GREATEST_INTEGER - 1n;
      return fits && value.datatype !== `${XSD}decimal` ? n : floatOf(denoted.number);
    }
    case 'float':
    case 'double':
      return Number(printFloating(denoted).replace('INF', 'Infinity'));
    case 'boolean':
      return denoted.truth;
    case 'date':
      return dateOf(denoted.local) ?? value.lexical;
    case 'dateTime':
      return dateTimeOf(denoted) ?? value.lexical;
    default:
      return wellFormed(value.lexical);
  }
}

/** A list holds one type, so values of several are shown as they were spelled. */
export function nativesOf(values: readonly Literal[]): unknown[] {
  const natives = values.map(nativeOf);
  const types = new Set(natives.map((native) => Object(native).constructor));
  if (types.size === 1) return natives;
  if (types.size === 2 && types.has(Number) && types.has(BigInt)) return natives.map(Number);
  return values.map(({ lexical }) => wellFormed(lexical));
}

export function floatOf(number: Rational): number {
  return Number(toDecimal(number) ?? Number(number.n) / Number(number.d));
}

export function dateOf(seconds: Rational): unknown {
  const { year, month, day } = calendarDate(seconds);
  if (year > GREATEST_YEAR || year < -GREATEST_YEAR) return undefined;
  return new neo4j.types.Date(Number(year), month, day);
}

function dateTimeOf({ local, offset }: Moment): unknown {
  const { year, month, day } = calendarDate(local);
  if (year > 9999n || year < 0n) return undefined;
  const whole = floor(local);
  const seconds = Number(((whole % SECONDS_A_DAY) + SECONDS_A_DAY) % SECONDS_A_DAY);
  const nanos = Number(((local.n - whole * local.d) * 1_000_000_000n) / local.d);
  const clock = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60] as const;
  const fields = [Number(year), month, day, ...clock, nanos] as const;
  if (offset === undefined) return new neo4j.types.LocalDateTime(...fields);
  return new neo4j.types.DateTime(...fields, offset * 60);
}

function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\uFFFD');
}

/** The literal that a value of Neo4j's stands for when nothing else is known of it. */
export function literalOfNative(native: unknown): Literal {
  const typed = (type: string, text = String(native)): Literal => literal(text, XSD + type);
  if (typeof native === 'string') return literal(native);
  if (typeof native === 'bigint') return typed('integer');
  if (typeof native === 'boolean') return typed('boolean');
  if (typeof native === 'number') {
    return typed('double', printFloating({ space: 'double', number: native }));
  }
  if (neo4j.isPoint(native)) {
    const { x, y, z } = native;
    return literal(z === undefined ? `Point(${x} ${y})` : `Point Z(${x} ${y} ${z})`, WKT);
  }
  // Neo4j has some that XML Schema lacks, such as a zone's offset with seconds.
  const temporal = temporalOf(native);
  return literalFault(temporal) ? literal(String(native)) : temporal;
}

function temporalOf(native: unknown): Literal {
  if (neo4j.isDuration(native)) return literal(durationText(native), `${XSD}duration`);
  const text = String(native)
    .replace(/\[.*\]$/, '')
    .replace(/^\+?(-?)0*(\d{4,}-)/, '$1$2')
    .replace(/(\.\d*?[1-9])0+(?!\d)/, '$1');
  if (neo4j.isDate(native)) return literal(text, `${XSD}date`);
  const isTime = neo4j.isTime(native) || neo4j.isLocalTime(native);
  return literal(text, XSD + (isTime ? 'time' : 'dateTime'));
}

/** XML Schema has one sign, in front. If months and seconds pull apart, Neo4j's text stays. */
function durationText(duration: Duration): string {
  const whole = (part: unknown): bigint => BigInt(String(part));
  const seconds = whole(duration.days) * SECONDS_A_DAY + whole(duration.seconds);
  const [months, nanos] = [whole(duration.months), seconds * NANOS + whole(duration.nanoseconds)];
  if (months * nanos < 0n) return String(duration);
  const sign = months < 0n || nanos < 0n ? -1n : 1n;
  const [m, s] = [sign * months, (sign * nanos) / NANOS];
  const part = (count: bigint, unit: string): string => (count > 0n ? count + unit : '');
  const rest = toDecimal(rational((sign * nanos) % (60n * NANOS), NANOS));
  const date = part(m / 12n, 'Y') + part(m % 12n, 'M') + part(s / SECONDS_A_DAY, 'D');
  const clock = part((s / 3600n) % 24n, 'H') + part((s / 60n) % 60n, 'M');
  const time = clock + (rest !== '0' || date + clock === '' ? `${rest}S` : '');
  return `${sign < 0n ? '-' : ''}P${date}${time && `T${time}`}`;
}
