import { describe, expect, test } from 'vitest';
import type { TableOptions } from '../../src/syntax/index.js';
import { linesOf, read, refusal, turtle } from './support.js';

const ZOO =
  turtle(`:Animal a owl:Class . :BigCat a owl:Class . :C17 a owl:Class ; rdfs:label "night hunter" .
  :name rdfs:range xsd:string . :weightKg rdfs:range xsd:decimal . :visits rdfs:range xsd:integer .
  :bornOn rdfs:range xsd:date . :fedAt rdfs:range xsd:dateTime . :tame rdfs:range xsd:boolean .
  :keptBy a owl:ObjectProperty . :Keeper a owl:Class .`);

async function table(content: string | Uint8Array, csv?: TableOptions): Promise<string[]> {
  const { theory, facts } = await read({ 'Animals.csv': content, 'zoo.ttl': ZOO }, { csv });
  return linesOf({ ...theory, axioms: [] }, facts);
}

const CLEAN = `id,type,name,weightKg,bornOn,tame,keptBy
leo,BigCat,"Léo, Sr",1190.5,2019-03-04,false,kim
pip,,Pip,0.125,2021-11-23,true,
`;

describe('as spreadsheets save them', () => {
  test.each([
    ['clean', CLEAN],
    ['with a mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['in Windows-1252', Buffer.from(CLEAN, 'latin1')],
    [
      'with a title, empty rows and totals',
      `Our animals, 2026\n,,,\n${CLEAN.replace('\npip', '\n\n,,\npip')}Total,,,1190.625\n`,
    ],
    [
      'German',
      'sep=;\nID;Type;Name;Weight Kg;Born On;Tame;Kept By\nleo;big cat;Léo, Sr;1.190,5;04.03.2019;FALSCH;kim\npip;;Pip;0,125;23.11.2021;WAHR;\n',
    ],
    [
      'American, as UTF-16 text',
      Buffer.from(
        '\uFEFFanimal\ttype\tNAME\tweight_kg\tborn-on\ttame\tkept by\t\n leo \tBigCat\t"Léo, Sr"\t1,190.5\t3/4/2019\tNo\tkim\t\npip\t\tPip \t.125\t11/23/2021\tYes\tN/A\t',
        'utf16le',
      ),
    ],
  ])('%s', async (_, content) => {
    expect(await table(content)).toEqual([
      'Animal(pip)',
      'BigCat(leo)',
      'bornOn(leo, "2019-03-04"^^date)',
      'bornOn(pip, "2021-11-23"^^date)',
      'keptBy(leo, kim)',
      'name(leo, "Léo, Sr")',
      'name(pip, "Pip")',
      'tame(leo, false)',
      'tame(pip, true)',
      'weightKg(leo, 1190.5)',
      'weightKg(pip, 0.125)',
    ]);
  });
});

test.each<[string, string, string, TableOptions?]>([
  ['visits', '12,500', '12500'],
  ['visits', '1 250 000', '1250000'],
  ['visits', '7.0', '7'],
  ['visits', '1.25E+03', '1250'],
  ['visits', '9007199254740993', '9007199254740993'],
  ['weightKg', '(1’234.50)', '-1234.50'],
  ['weightKg', '1.234', '1.234'],
  ['weightKg', '1,234', '1.234', { decimal: ',' }],
  ['weightKg', '2.5E-03', '0.0025'],
  ['bornOn', 'March 4th, 2019', '"2019-03-04"^^date'],
  ['bornOn', '4. März 2019', '"2019-03-04"^^date'],
  ['bornOn', '04-Mar-19', '"2019-03-04"^^date', { firstYear: 1950 }],
  ['bornOn', '03/04/2019', '"2019-04-03"^^date', { dates: 'DMY' }],
  ['bornOn', '43528', '"2019-03-04"^^date'],
  ['bornOn', '2019/3/4 0:00', '"2019-03-04"^^date'],
  ['fedAt', '1/31/2026 12:05 AM', '"2026-01-31T00:05:00"^^dateTime'],
  ['fedAt', '2026-03-01T00:30:00.000123+01:00', '"2026-03-01T00:30:00.000123+01:00"^^dateTime'],
  ['name', "'=1+1", '"=1+1"'],
  ['name', '007', '"007"'],
])('%s reads %j', async (column, cell, value, options) => {
  expect(await table(`id,${column}\nleo,"${cell}"`, options)).toEqual([
    'Animal(leo)',
    `${column}(leo, ${value})`,
  ]);
});

test('a cell may list classes or individuals, and a column may have a language', async () => {
  expect(
    await table('id,type,keptBy,label@fr,notes\nleo,"BigCat, Night Hunter",kim|max,lion,old', {
      ignore: ['Notes'],
    }),
  ).toEqual([
    'BigCat(leo)',
    'C17(leo)',
    'keptBy(leo, kim)',
    'keptBy(leo, max)',
    'label(leo, "lion"@fr)',
  ]);
});

test.each([
  [
    'id,bornOn\nleo,03/04/2026',
    '2:2: In column "bornOn": "03/04/2026" may be 2026-04-03 or 2026-03-04, and nothing in the file settles it. Set "csv.dates" to DMY or MDY.',
  ],
  [
    'id;weightKg\nleo;1.234',
    '2:2: In column "weightKg": "1.234" may be 1.234 or 1234, and nothing in the file settles it. Set "csv.decimal" to "." or ",".',
  ],
  [
    'id,bornOn\nleo,13/4/26',
    '2:2: In column "bornOn": "13/4/26" does not say its century. Write the year in full, or set "csv.firstYear" to the earliest year that two digits may mean.',
  ],
  [
    '\uFEFFid,name,visits\r\na,"two\r\nlines",1\r\nleo,,many',
    '4:3: In column "visits": "many" cannot be read as xsd:integer.',
  ],
  [
    'id,visits\nleo,1.23457E+11',
    '2:2: In column "visits": "1.23457E+11" cannot be read as xsd:integer. The spreadsheet has cut its digits: format the column as text and save again.',
  ],
  [
    'id,bornOn\nleo,2026-02-30',
    '2:2: In column "bornOn": "2026-02-30" cannot be read as xsd:date.',
  ],
  [
    'id,visit\nleo,1',
    '1:2: Unknown property "visit". Did you mean "visits"? To leave the column out, list it in "csv.ignore".',
  ],
  ['id,name\n,Leo', '2:1: In column "id": This row has values, but no name.'],
  [
    'id,name\nleo,Leo,Sr',
    '2:3: "Sr" stands under no column name. Name the column, or quote a value that holds the separator.',
  ],
  ['id,name\nleo,"Leo\npip,Pip', '2:1: A quotation mark in or after this row is never closed.'],
])('%j is refused', async (content, message) => {
  expect(await refusal(table(content))).toBe(`Animals.csv:${message}`);
});

test('a name that is all but another gets a warning', async () => {
  const { warnings } = await read({
    'Animals.csv': 'id,keptBy\nleo,KIM\npip,Leo.\nLEO,sam\nzed,kim\n',
    'zoo.ttl': `${ZOO} :kim a :Keeper .`,
  });
  expect(warnings).toEqual([
    expect.stringContaining('"KIM" on line 2 and "kim" are read as two individuals'),
    expect.stringContaining('"Leo." on line 3 and "leo" are read as two individuals'),
  ]);
});
