import { expect, test } from 'vitest';
import { type Answer, type Format, linesOf } from '../../src/cli/output.js';
import { type Constant, literal } from '../../src/logic/terms.js';
import { RDF } from '../../src/logic/vocabulary.js';
import { NS, tagged, typed } from '../store/facts.js';

function printed(format: Format, answer: Partial<Answer>): string[] {
  const whole = { variables: ['x', 'name'], rows: [], complete: true, ...answer };
  return [...linesOf(whole, format, (iri) => iri.replace(NS, ''))];
}

test('a table lines up, and shows control characters as escapes', () => {
  const rows = [
    [`${NS}tom`, literal('a\nb\x1b[2J\x9b')],
    [`${NS}garfield`, typed('7', 'integer')],
  ];
  expect(printed('table', { rows })).toEqual([
    'x         name',
    '--------  ---------------------',
    'tom       "a\\nb\\u001b[2J\\u009b"',
    'garfield  7',
  ]);
});

test('JSON loses nothing, and says whether it is complete', () => {
  const lines = printed('json', { rows: [[`${NS}tom`, tagged('Tom', 'en')]], complete: false });
  expect(JSON.parse(lines.join('\n'))).toEqual({
    variables: ['x', 'name'],
    complete: false,
    rows: [[{ id: `${NS}tom` }, { value: 'Tom', datatype: `${RDF}langString`, language: 'en' }]],
  });
});

test.each<[Constant, string]>([
  [literal('=1+1'), "'=1+1"],
  [literal('+31 20'), "'+31 20"],
  [literal('-5'), "'-5"],
  [tagged('@home', 'en'), "'@home"],
  [literal(' =1'), "' =1"],
  [literal('\t1'), `"'\t1"`],
  [literal('-2+A1', `${NS}grid`), "'-2+A1"],
  [literal('a;=1'), '"a;=1"'],
  [typed('-5.5', 'decimal'), '-5.5'],
  [literal('say "hi", then\ngo'), '"say ""hi"", then\ngo"'],
  [literal(''), '""'],
  [`${NS}tom`, `${NS}tom`],
])('CSV writes %j as %j', (term, cell) => {
  expect(printed('csv', { variables: ['x'], rows: [[term]] })).toEqual(['x', cell]);
});

test('a Boolean query is true, false or undecided', () => {
  expect(printed('table', { variables: [], rows: [[]] })).toEqual(['true']);
  expect(printed('table', { variables: [] })).toEqual(['false']);
  expect(printed('csv', { variables: [], complete: false })).toEqual(['undecided']);
});
