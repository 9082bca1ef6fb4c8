import { expect, test } from 'vitest';
import { applyBuiltin, knowsBuiltin } from '../../src/logic/builtins.js';
import type { Literal } from '../../src/logic/terms.js';
import { typed } from './literals.js';

const SWRLB = 'http://www.w3.org/2003/11/swrlb#';
const text = (lexical: string): Literal => typed(lexical, 'string');
const decimal = (lexical: string): Literal => typed(lexical, 'decimal');

test.each<[string, Literal[], Literal | undefined]>([
  ['add', [decimal('0.1'), decimal('0.2')], decimal('0.3')],
  ['add', [typed('9007199254740992'), typed(1), typed(0)], typed('9007199254740993')],
  ['add', [typed(1), typed('0.5', 'float')], typed('1.5', 'float')],
  ['add', [typed(1), text('1')], undefined],
  ['subtract', [typed(1, 'double'), typed(3, 'float')], typed(-2, 'double')],
  ['multiply', [decimal('1.5'), typed(4)], typed(6)],
  ['divide', [typed(1), typed(3)], typed('1/3', 'rational')],
  ['divide', [typed(1), typed(0)], undefined],
  ['divide', [typed(1, 'double'), typed(0)], typed('INF', 'double')],
  ['integerDivide', [typed(-7), typed(2)], typed(-3)],
  ['mod', [typed(-7), typed(2)], typed(-1)],
  ['pow', [typed(2), typed(-2)], decimal('0.25')],
  ['pow', [typed(4), decimal('0.5')], typed(2, 'double')],
  ['ceiling', [decimal('-1.5')], typed(-1)],
  ['round', [decimal('-2.5')], typed(-2)],
  ['roundHalfToEven', [decimal('2.5')], typed(2)],
  ['booleanNot', [typed(1, 'boolean')], typed('false', 'boolean')],
  ['stringConcat', [text('no. '), typed('07')], text('no. 7')],
  ['stringLength', [text('a😀')], typed(2)],
  ['substring', [text('12345'), decimal('1.5'), decimal('2.6')], text('234')],
  ['substringAfter', [text('a@b'), text('@')], text('b')],
  ['normalizeSpace', [text(' a \n b ')], text('a b')],
  ['translate', [text('--aaa--'), text('abc-'), text('ABC')], text('AAA')],
])('%s of %j', (name, operands, result) => {
  const all = result && [result, ...operands];
  expect(applyBuiltin(SWRLB + name, [undefined, ...operands])).toEqual(all);
  expect(applyBuiltin(SWRLB + name, [result, ...operands])).toEqual(all);
  expect(applyBuiltin(SWRLB + name, [typed(99), ...operands])).toBeUndefined();
});

test.each<[string, Literal, Literal, boolean]>([
  ['greaterThan', typed(18), decimal('17.5'), true],
  ['endsWith', text('abc'), text('b'), false],
  ['containsIgnoreCase', text('aBc'), text('bC'), true],
  ['matches', text('ab12'), text('b[0-9]+$'), true],
  ['matches', text('ab12'), text('^b'), false],
])('%s of %j and %j', (name, left, right, truth) => {
  expect(applyBuiltin(SWRLB + name, [left, right])).toEqual(truth ? [left, right] : undefined);
});

test('says what it lacks, and stops at a huge result', () => {
  expect([knowsBuiltin(`${SWRLB}add`), knowsBuiltin(`${SWRLB}tokenize`)]).toEqual([true, false]);
  expect(() => applyBuiltin(`${SWRLB}pow`, [undefined, typed(9), typed(10 ** 9)])).toThrow(
    'digits',
  );
});
