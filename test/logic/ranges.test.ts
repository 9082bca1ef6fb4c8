import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { DataRange } from '../../src/logic/axioms.js';
import {
  compilePattern,
  compileSearch,
  PatternAutomaton,
} from '../../src/logic/datatypes/automata.js';
import { comparisonRange, inRange, rangeFault, sampleValues } from '../../src/logic/ranges.js';
import type { Operator } from '../../src/logic/rules.js';
import type { Literal } from '../../src/logic/terms.js';
import { holds, literalFault, valueKey } from '../../src/logic/values.js';
import { RDF, XSD } from '../../src/logic/vocabulary.js';
import { iriOf, MIXED, typed } from './literals.js';

const OPERATORS: Operator[] = ['=', '!=', '<', '<=', '>', '>=', 'contains', 'startsWith'];
const BOUNDS = ['minInclusive', 'minExclusive', 'maxInclusive', 'maxExclusive'];

function type(name: string, facets: Record<string, Literal> = {}): DataRange {
  const list = Object.entries(facets).map(([facet, value]) => ({
    facet: (facet === 'langRange' ? RDF : XSD) + facet,
    value,
  }));
  if (list.length === 0) return { kind: 'datatype', iri: iriOf(name) };
  return { kind: 'restriction', datatype: iriOf(name), facets: list };
}

function between(name: string, low: string | number, high: string | number): DataRange {
  return type(name, { minInclusive: typed(low, name), maxInclusive: typed(high, name) });
}

const not = (operand: DataRange): DataRange => ({ kind: 'not', operand });
const text = (lexical: string): Literal => typed(lexical, 'string');
const pattern = (source: string): DataRange => type('string', { pattern: text(source) });
const MANY = 2000;

test.each<[string, DataRange[], number]>([
  ['bytes', [type('byte')], 256],
  ['bytes of both kinds', [type('byte'), type('unsignedInt')], 128],
  ['zero', [type('nonNegativeInteger'), type('nonPositiveInteger')], 1],
  ['integers between decimals', [type('int'), between('decimal', 0.5, 3.5)], 3],
  ['irrationals', [type('real'), not(type('rational'))], MANY],
  ['thirds', [between('rational', 0, 1), not(type('decimal'))], MANY],
  ['real doubles', [type('real'), type('double')], 0],
  ['zeros', [between('float', 0, 0)], 2],
  ['neighbouring floats', [between('float', 16777216, 16777226)], 6],
  [
    'floats below the least',
    [type('float', { minExclusive: typed(0, 'float'), maxExclusive: typed('1.4e-45', 'float') })],
    0,
  ],
  [
    'zones of an instant',
    [between('dateTime', '2026-01-01T00:00:00Z', '2026-01-01T00:00:00Z')],
    1681,
  ],
  [
    'a leap February',
    [
      between('date', '2024-02-01', '2024-02-29'),
      not(between('date', '2024-02-01Z', '2024-02-29Z')),
      comparisonRange('=', typed('2024-02-01', 'date')),
    ],
    1,
  ],
  ['months', [type('yearMonthDuration'), between('duration', 'P1M', 'P1Y')], 12],
  ['booleans', [type('boolean'), not({ kind: 'oneOf', values: [typed(1, 'boolean')] })], 1],
  ['one byte', [type('hexBinary', { maxLength: typed(1) })], 257],
  ['codes', [pattern('[A-C][0-9]{2}'), not(pattern('B.*'))], 200],
  [
    'even lengths',
    [pattern('(ab)*'), type('string', { minLength: typed(3), maxLength: typed(9) })],
    3,
  ],
  ['subtracted classes', [pattern('[a-z-[aeiou]]')], 21],
  ['tokens that start with a space', [type('token'), comparisonRange('startsWith', text(' '))], 0],
  ['a huge length limit', [type('string', { maxLength: typed(2 ** 31) }), pattern('x')], 1],
  [
    'British but not English',
    [
      type('PlainLiteral', { langRange: text('en-GB') }),
      not(type('PlainLiteral', { langRange: text('en') })),
    ],
    0,
  ],
  ['anything', [], MANY],
])('counts %s', (_, ranges, count) => {
  const samples = sampleValues(ranges, MANY);
  expect(new Set(samples.map(valueKey)).size).toBe(count);
  expect(samples.filter((sample) => !ranges.every((range) => inRange(range, sample)))).toEqual([]);
});

test('a comparison range has the values of which the comparison holds', () => {
  for (const operator of OPERATORS) {
    for (const right of MIXED.filter((_, i) => i % 3 === 0)) {
      const range = comparisonRange(operator, right);
      const wrong = MIXED.filter((left) => inRange(range, left) !== holds(operator, left, right));
      expect(wrong).toEqual([]);
    }
  }
});

/** Ranges about the values of some datatypes, so that their intersections are often small. */
function rangesAbout(names: string[], extra: DataRange[] = []): fc.Arbitrary<DataRange> {
  const values = fc.constantFrom(
    ...MIXED.filter((l) => names.some((name) => inRange(type(name), l))),
  );
  const name = fc.constantFrom(...names);
  const leaf = fc.oneof(
    fc.constantFrom(...names.map((each) => type(each)), ...extra),
    fc
      .tuple(name, fc.constantFrom(...BOUNDS), values)
      .map(([n, facet, v]) => type(n, { [facet]: v })),
    fc.tuple(fc.constantFrom(...OPERATORS), values).map(([op, v]) => comparisonRange(op, v)),
    fc.array(values, { maxLength: 3 }).map((list): DataRange => ({ kind: 'oneOf', values: list })),
  );
  const either = fc.tuple(leaf, leaf).map((operands): DataRange => ({ kind: 'or', operands }));
  return fc.oneof(leaf, leaf.map(not), either);
}

const lengths = (name: string): DataRange[] =>
  [0, 1, 2].flatMap((n) => ['length', 'maxLength'].map((f) => type(name, { [f]: typed(n) })));

test.each<[string[], DataRange[]]>([
  [['real', 'decimal', 'integer', 'byte', 'positiveInteger'], []],
  [['float', 'double', 'decimal'], []],
  [
    ['string', 'NCName', 'token'],
    [...lengths('string'), pattern('a*b?'), pattern('[a-c]{1,2}')],
  ],
  [
    ['PlainLiteral', 'anyURI'],
    [...lengths('PlainLiteral'), type('langString', { langRange: text('en') })],
  ],
  [['hexBinary', 'base64Binary', 'boolean', 'urn:test:grid'], lengths('hexBinary')],
  [['dateTime', 'dateTimeStamp'], []],
  [['duration', 'dayTimeDuration', 'yearMonthDuration'], []],
  ...['date', 'time', 'gYear', 'gYearMonth', 'gMonthDay', 'gMonth', 'gDay'].map(
    (name): [string[], DataRange[]] => [[name], []],
  ),
])(
  'samples of %j are members, and all of them if they are few',
  (names, extra) => {
    const conjunction = fc.array(rangesAbout(names, extra), { minLength: 1, maxLength: 4 });
    const exact = fc.property(fc.constantFrom(...names), conjunction, (name, rest) => {
      const ranges = [type(name), ...rest];
      const isMember = (value: Literal): boolean => ranges.every((range) => inRange(range, value));
      const samples = sampleValues(ranges, 20);
      const keys = new Set(samples.map(valueKey));
      expect(keys.size).toBe(samples.length);
      expect(samples.filter((sample) => literalFault(sample) || !isMember(sample))).toEqual([]);
      if (samples.length === 20) return;
      expect(MIXED.filter((value) => isMember(value) && !keys.has(valueKey(value)))).toEqual([]);
    });
    fc.assert(exact, { seed: 1, numRuns: Number(process.env.ERGOQL_SEEDS ?? 40) });
  },
  600_000,
);

test('patterns match as JavaScript does', () => {
  const { source } = fc.letrec<{ source: string }>((tie) => ({
    source: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', '.', '[^a]', '[a-b]', '\\.', ''),
      fc.tuple(tie('source'), fc.constantFrom('', '|'), tie('source')).map((p) => p.join('')),
      fc
        .tuple(tie('source'), fc.constantFrom('*', '+', '?', '{2}', '{1,2}', '{2,}'))
        .map(([inner, times]) => `(${inner})${times}`),
    ),
  }));
  const word = fc.string({ unit: fc.constantFrom('a', 'b', 'B', '.'), maxLength: 5 });
  const anchors = fc.tuple(
    fc.constantFrom('', '^'),
    fc.constantFrom('', '$'),
    fc.constantFrom('', 'i'),
  );
  const agrees = fc.property(source, word, anchors, (regex, input, [start, end, flags]) => {
    const [whole, search] = [compilePattern(regex), compileSearch(start + regex + end, flags)];
    expect(whole instanceof PatternAutomaton && whole.matches(input)).toBe(
      new RegExp(`^(${regex})$`).test(input),
    );
    expect(search instanceof PatternAutomaton && search.matches(input)).toBe(
      new RegExp(start + regex + end, flags).test(input),
    );
  });
  fc.assert(agrees, { seed: 1, numRuns: 1000 });
});

test('a pattern that would backtrack for ever does not', () => {
  expect(inRange(pattern('(a+)+b'), text('a'.repeat(5000)))).toBe(false);
});

test.each<[DataRange, string | undefined]>([
  [pattern('\\d{3}-\\p{Lu}+'), undefined],
  [type('urn:test:grid'), undefined],
  [pattern('(a'), 'the pattern "(a" cannot be used: it ends too soon'],
  [pattern('(a{999}){999}'), 'the pattern "(a{999}){999}" cannot be used: it is too large'],
  [type('string', { minLength: typed(10 ** 9) }), 'its strings are too hard to find'],
  [type('integer', { pattern: text('1+') }), 'the facet pattern "1+" is not supported on integer'],
  [
    not(type('decimal', { totalDigits: typed(3) })),
    'the facet totalDigits "3" is not supported on decimal',
  ],
  [between('integer', 'one', 2), '"one" is not a valid xsd:integer'],
])('the fault of range %#', (range, fault) => {
  expect(rangeFault(range)).toBe(fault);
});
