import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { denotationOf, spell } from '../../src/logic/datatypes/datatypes.js';
import { didYouMean } from '../../src/logic/suggest.js';
import type { Literal } from '../../src/logic/terms.js';
import {
  compareConstants,
  holds,
  literalFault,
  sortKey,
  valueKey,
} from '../../src/logic/values.js';
import { MIXED, typed } from './literals.js';

const RUNS = { seed: 1, numRuns: 500 };

function order<Key>(a: Key, b: Key): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

describe('identity', () => {
  test.each<[Literal, Literal]>([
    [typed(1), typed('+01', 'byte')],
    [typed(1), typed('1.0', 'decimal')],
    [typed(0), typed('-.0', 'decimal')],
    [typed('0.5', 'decimal'), typed('2/4', 'rational')],
    [typed('1e0', 'double'), typed('1.00', 'double')],
    [typed('16777217', 'float'), typed('16777216', 'float')],
    [typed('1', 'boolean'), typed('true', 'boolean')],
    [typed('lift', '@en-GB'), typed('lift@EN-gb', 'PlainLiteral')],
    [typed('me@home', 'string'), typed('me@home@', 'PlainLiteral')],
    [typed('a', 'string'), typed('a', 'token')],
    [
      typed('2026-02-28T24:00:00Z', 'dateTime'),
      typed('2026-03-01T00:00:00.0-00:00', 'dateTimeStamp'),
    ],
    [typed('P1Y', 'duration'), typed('P12M', 'yearMonthDuration')],
    [typed('0a', 'hexBinary'), typed('0A', 'hexBinary')],
    [typed(`<a y='1' x = "2"/>`, 'XMLLiteral'), typed('<a x="2" y="1"></a >', 'XMLLiteral')],
  ])('%j is %j', (a, b) => {
    expect(valueKey(a)).toBe(valueKey(b));
    expect(compareConstants(a, b)).toBe(0);
  });

  test.each<[Literal, Literal]>([
    [typed('9007199254740993'), typed('9007199254740992')],
    [typed('0.1', 'decimal'), typed('0.1000000000000000000001', 'decimal')],
    [typed(1), typed(1, 'double')],
    [typed(1, 'float'), typed(1, 'double')],
    [typed('0', 'float'), typed('-0', 'float')],
    [typed('lift', '@en'), typed('lift', 'string')],
    [typed('2026-03-01T01:00:00+01:00', 'dateTime'), typed('2026-03-01T00:00:00Z', 'dateTime')],
    [typed('3x4', 'urn:test:grid'), typed('03x4', 'urn:test:grid')],
  ])('%j is not %j', (a, b) => {
    expect(valueKey(a)).not.toBe(valueKey(b));
    expect(compareConstants(a, b)).not.toBe(0);
  });

  test('spelling a value keeps it', () => {
    for (const literal of MIXED) {
      expect(literalFault(literal)).toBeUndefined();
      expect(valueKey(spell(denotationOf(literal)))).toBe(valueKey(literal));
    }
  });
});

test.each([
  ['forty', 'integer'],
  ['', 'decimal'],
  ['1.0', 'integer'],
  ['128', 'byte'],
  ['1e3', 'decimal'],
  ['Infinity', 'double'],
  ['2026-02-29', 'date'],
  ['31/02', 'date'],
  ['2026-01-01T24:00:01', 'dateTime'],
  ['2026-01-01T00:00:00', 'dateTimeStamp'],
  ['P', 'duration'],
  ['P1DT', 'duration'],
  ['yes', 'boolean'],
  ['a b', 'NCName'],
  ['abc', 'hexBinary'],
  ['A', 'base64Binary'],
])('"%s" is no %s', (lexical, type) => {
  expect(literalFault(typed(lexical, type))).toBe(`"${lexical}" is not a valid xsd:${type}`);
});

test('a number past the limit is refused with the limit', () => {
  expect(literalFault(typed('9'.repeat(10_001)))).toContain('at most 10000 characters');
});

describe('order', () => {
  test('rationals sort as their cross products do', () => {
    const small = fc.tuple(fc.bigInt(-12n, 12n), fc.bigInt(1n, 12n));
    const large = fc.tuple(fc.bigInt(-(10n ** 30n), 10n ** 30n), fc.bigInt(1n, 10n ** 15n));
    const fraction = fc.oneof(small, large);
    const key = (n: bigint, d: bigint): string => sortKey(typed(`${n}/${d}`, 'rational'));
    const agrees = fc.property(fraction, fraction, ([a, b], [c, d]) => {
      expect(order(key(a, b), key(c, d))).toBe(order(a * d, c * b));
    });
    fc.assert(agrees, RUNS);
  });

  test.each([
    ['double', fc.double({ noNaN: true })],
    ['float', fc.float({ noNaN: true })],
  ])('each %s sorts as in JavaScript', (type, numbers) => {
    const key = (n: number): string => sortKey(typed(String(n).replace('Infinity', 'INF'), type));
    fc.assert(
      fc.property(numbers, numbers, (a, b) => order(key(a), key(b)) === order(a, b)),
      RUNS,
    );
  });

  test('moments sort as Date does, and are spelled back', () => {
    const [min, max] = [new Date('0001-01-01Z'), new Date('9999-01-01Z')];
    const zone = fc.constantFrom('Z', '+01:00', '-13:45');
    const text = fc
      .tuple(fc.date({ min, max, noInvalidDate: true }), zone)
      .map(([date, offset]) => date.toISOString().replace('Z', offset));
    const agrees = fc.property(text, text, (a, b) => {
      const [left, right] = [typed(a, 'dateTime'), typed(b, 'dateTime')];
      expect(order(sortKey(left), sortKey(right))).toBe(order(Date.parse(a), Date.parse(b)));
      expect(Date.parse(spell(denotationOf(left)).lexical)).toBe(Date.parse(a));
    });
    fc.assert(agrees, RUNS);
  });

  test('numbers of all types lie on one line, after IRIs', () => {
    const sorted = [
      'urn:a',
      typed('-INF', 'float'),
      typed(-10),
      typed('0.1', 'decimal'),
      typed('0.1000000000000000000001', 'decimal'),
      typed('1/3', 'rational'),
      typed('0.5', 'double'),
      typed('20000000000000000000'),
      typed('INF', 'double'),
    ];
    expect(sorted.toReversed().sort(compareConstants)).toEqual(sorted);
  });

  test('comparisons cross numeric types and zones, and nothing else', () => {
    expect(holds('=', typed('0.1', 'float'), typed('0.10', 'decimal'))).toBe(true);
    const early = typed('2026-03-01T00:30:00.000123+01:00', 'dateTime');
    expect(holds('<', early, typed('2026-02-28T23:45:00Z', 'dateTime'))).toBe(true);
    expect(holds('startsWith', typed('lift', '@en'), typed('li', 'string'))).toBe(true);
    expect(holds('contains', typed(123), typed('2', 'string'))).toBe(false);
    for (const operator of ['=', '<', '>='] as const) {
      expect(holds(operator, typed(1), typed('1', 'string'))).toBe(false);
      expect(holds(operator, typed('NaN', 'double'), typed(1))).toBe(false);
    }
  });
});

test.each([
  ['Persno', ' Did you mean "Person"?'],
  ['person', ' Did you mean "Person"?'],
  ['Pat', ' Did you mean "Cat"?'],
  ['Vehicle', ''],
])('the suggestion for %s', (name, sentence) => {
  expect(didYouMean(name, ['Pet', 'Person', 'Cat'])).toBe(sentence);
});
