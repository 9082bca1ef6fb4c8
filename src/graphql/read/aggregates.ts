import type { GraphQLResolveInfo } from 'graphql';
import { isLiteral, type Literal, literal } from '../../logic/terms.js';
import { compareConstants } from '../../logic/values.js';
import { XSD } from '../../logic/vocabulary.js';
import type { DataField } from '../model/model.js';
import { jsonOf, scalarFor } from '../scalars.js';
import type { Connection } from './connection.js';
import { pathQuery } from './order.js';

type Json = string | number | boolean | null;

export interface Aggregate {
  readonly count: number;
  readonly min: Json;
  readonly max: Json;
  readonly sum: Json;
  readonly avg: Json;
  readonly complete: boolean;
}

/** Digits that an average has beyond those of its values. */
const EXTRA_DIGITS = 12;

/** Over every certain value of every certain row of the connection, on all its pages. */
export async function aggregate(
  connection: Connection,
  field: DataField,
  info: GraphQLResolveInfo,
): Promise<Aggregate> {
  const { scope } = connection;
  const rows = await connection.allRows(info);
  const found = await Promise.all(
    rows.ids.map((id) =>
      scope.load(`aggregate ${field.name}`, id, async (given) => {
        const { value, complete } = await scope.select(info, { rows: pathQuery([field]), given });
        return value.map((group) => ({ values: group.rows.map(({ row }) => row[0]), complete }));
      }),
    ),
  );
  const complete = rows.complete && found.every((each) => each.complete);
  return { ...summarise(found.flatMap(({ values }) => values.filter(isLiteral))), complete };
}

export function summarise(values: readonly Literal[]): Omit<Aggregate, 'complete'> {
  const extreme = (sign: number): Json =>
    values.length === 0
      ? null
      : jsonOf(
          values.reduce((best, value) => (compareConstants(value, best) * sign > 0 ? value : best)),
          'LiteralValue',
        );
  return { count: values.length, min: extreme(-1), max: extreme(1), ...totals(values) };
}

/** Exact on integers and decimals. One floating-point value makes the whole sum so. */
function totals(values: readonly Literal[]): { sum: Json; avg: Json } {
  const kinds = new Set(values.map(({ datatype }) => scalarFor(datatype)));
  const numeric = [...kinds].every((kind) => ['Int', 'BigInt', 'Decimal', 'Double'].includes(kind));
  if (!numeric || values.length === 0) return { sum: numeric ? 0 : null, avg: null };
  if (kinds.has('Double')) {
    const sum = values.reduce(
      (all, { lexical }) => all + Number(lexical.replace('INF', 'Infinity')),
      0,
    );
    return { sum: doubleJson(sum), avg: doubleJson(sum / values.length) };
  }
  const parts = values.map(({ lexical }) => lexical.trim().split('.'));
  const scale = parts.reduce((most, [, fraction = '']) => Math.max(most, fraction.length), 0);
  const sum = parts.reduce(
    (all, [whole, fraction = '']) => all + BigInt(whole + fraction.padEnd(scale, '0')),
    0n,
  );
  const count = BigInt(values.length);
  const half = sum < 0n ? -count : count;
  const average = (sum * 10n ** BigInt(EXTRA_DIGITS) * 2n + half) / (count * 2n);
  return { sum: decimalJson(sum, scale), avg: decimalJson(average, scale + EXTRA_DIGITS) };
}

function doubleJson(number: number): Json {
  return Number.isFinite(number) ? number : `${number}`.replace('Infinity', 'INF');
}

function decimalJson(units: bigint, scale: number): Json {
  let [size, places] = [units < 0n ? -units : units, scale];
  for (; places > 0 && size % 10n === 0n; places--) size /= 10n;
  const digits = `${size}`.padStart(places + 1, '0');
  const text = places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits;
  return jsonOf(literal(`${units < 0n ? '-' : ''}${text}`, `${XSD}decimal`), 'Decimal');
}
