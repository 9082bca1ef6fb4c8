import { expect, test } from 'vitest';
import { type Constant, literal } from '../../src/logic/terms.js';
import { valueKey } from '../../src/logic/values.js';
import { SKOLEM_NAMESPACE } from '../../src/logic/vocabulary.js';
import { MemoryDictionary } from '../../src/store/dictionary.js';
import { NS, randomFrom, tagged, typed } from './facts.js';

const PIECES = ['a', 'b', '"', '[', '{', '\0', '\\', 'é', '書', '😀', '\ud83d', '\ude00', '\ufffd'];

function randomConstants(seed: number, count: number): Constant[] {
  const below = randomFrom(seed);
  const text = (): string =>
    Array.from({ length: below(4) }, () => PIECES[below(PIECES.length)]).join('');
  const makers = [
    () => text(),
    () => NS + text(),
    () => literal(text()),
    () => tagged(text(), below(2) ? 'en' : 'EN'),
    () => typed(`${'0'.repeat(below(3))}${below(20)}`, below(2) ? 'integer' : 'decimal'),
  ];
  return Array.from({ length: count }, () => makers[below(makers.length)]());
}

test.each([1, 2])('codes agree with a plain map of values, seed %i', (seed) => {
  const dictionary = new MemoryDictionary();
  const codes = new Map<string, number>();
  for (const constant of randomConstants(seed, 4000)) {
    const key = typeof constant === 'string' ? `iri ${constant}` : `value ${valueKey(constant)}`;
    expect(dictionary.find(constant)).toBe(codes.get(key));
    if (!codes.has(key)) codes.set(key, dictionary.size);
    expect(dictionary.encode(constant)).toBe(codes.get(key));
    expect(dictionary.decode(dictionary.termOf(constant))).toEqual(constant);
  }
});

test('terms pass to a dictionary that already has some of them', () => {
  const [from, to] = [new MemoryDictionary(), new MemoryDictionary()];
  const constants = randomConstants(3, 2000);
  for (const constant of randomConstants(4, 500)) to.termOf(constant);
  const terms = to.unpack(from.pack(constants.map((constant) => from.termOf(constant))));
  expect(Array.from(terms, (term) => to.decode(term))).toEqual(constants);
  expect(constants.map((constant) => to.termOf(constant))).toEqual([...terms]);
});

test('tells names, blank nodes and literals apart', () => {
  const dictionary = new MemoryDictionary();
  const constants = [`${NS}a`, '"odd', `${SKOLEM_NAMESPACE}1`, literal(`${NS}a`), tagged('', 'en')];
  const sorts = constants.map((constant) => dictionary.sortOf(dictionary.encode(constant)));
  expect(sorts).toEqual(['name', 'name', 'skolem', 'literal', 'literal']);
});

test('decodes a row as it was encoded', () => {
  const dictionary = new MemoryDictionary();
  const rows = ['1', '01', '+1'].map((text, n) => [`${NS}i${n}`, typed(text, 'integer')]);
  const coded = rows.map((row) => dictionary.encodeRow(row));
  expect(new Set(coded.map(([, value]) => value)).size).toBe(1);
  expect(coded.map((row) => dictionary.decodeRow(row))).toEqual(rows);
});
