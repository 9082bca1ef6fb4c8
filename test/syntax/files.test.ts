import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { decode } from '../../src/syntax/encoding.js';
import { type ReadOptions, readDocuments, type StoredDocument } from '../../src/syntax/index.js';
import { MAX_TERM } from '../../src/syntax/limits.js';
import { folderWith } from '../support/folders.js';
import { SAMPLE_LINES, SAMPLES } from './samples.js';
import { factsOf, functional, linesIn, NS, rdfXml, read, refusal, turtle } from './support.js';

const windows = (text: string): string => `\uFEFF${text.replaceAll('\n', '\r\n')}`;

describe.each(Object.entries(SAMPLES))('.%s', (extension, text) => {
  test.each([
    ['plain', `a.${extension}`, text],
    ['called .owl', 'a.owl', text],
    ['gzipped', `a.${extension}.gz`, gzipSync(text)],
    ['with a byte order mark and CRLF', `a.${extension}`, windows(text)],
    ['in UTF-16', 'a.owl', Buffer.from(windows(text), 'utf16le')],
    ['in big-endian UTF-16 with no mark', 'a.owl', Buffer.from(text, 'utf16le').swap16()],
    ['in Windows-1252', `a.${extension}`, Buffer.from(text, 'latin1')],
  ])('%s', async (_, name, content) => {
    const lines = await linesIn({ [name]: content });
    expect(lines.filter((line) => line !== 'Thing(zoé)')).toEqual(SAMPLE_LINES);
  });
});

describe('positions', () => {
  const INTEGER = 'http://www.w3.org/2001/XMLSchema#integer';
  test.each([
    ['a.ttl', turtle('\n:a :age "forty"^^xsd:integer .'), '3:9'],
    ['a.ofn', functional('\nDataPropertyAssertion(:age :a "forty"^^xsd:integer)'), '3:31'],
    ['a.rdf', rdfXml(`<A>\n<age rdf:datatype="${INTEGER}">forty</age></A>`), '3:62'],
    ['a.omn', `Prefix: : <${NS}>\nIndividual: a\nFacts: age "forty"^^xsd:integer`, '3:12'],
    ['a.jsonld', `{"urn:age":\n{"@type": "${INTEGER}",\n"@value": "forty"}}`, '3:11'],
    ['a.rules', '% ages\n\nage(a, "forty"^^xsd:integer).', '3:8'],
  ])('of an ill-typed literal in %s, with a mark and CRLF', async (name, text, place) => {
    const message = await refusal(read({ [name]: windows(text) }));
    expect(message).toMatch(new RegExp(`^${name}:${place}: .*forty`));
  });

  test.each([
    ['a.ttl', turtle(':a :p :b :c .'), /^a.ttl:2:10: /],
    ['a.ttl', turtle(':a :p :b'), /^a.ttl:2:\d+: /],
    ['a.rdf', rdfXml('<A>').replace('</rdf:RDF>', ''), /^a.rdf:3:1: This is not well-formed XML/],
    ['a.jsonld', '{\n"a": 1,,\n}', /^a.jsonld:2:8: This is not valid JSON/],
    ['a.jsonld', '{"urn:n": 9007199254740993}', /^a.jsonld:1:11: JSON would round/],
    [
      'a.jsonld',
      '{"@context": "https://example.org/c"}',
      /^a.jsonld:1:14: The context .* is not fetched/,
    ],
    ['a.owl', '<!DOCTYPE html><html lang="en">', /^a.owl: This is a web page/],
    ['a.ttl.gz', gzipSync(SAMPLES.ttl).subarray(0, 100), /^a.ttl.gz: The gzip data is damaged/],
    ['a.txt', 'Dear reader', /^a.txt:1:1: The syntax cannot be told/],
  ])('of a fault in %s', async (name, content, message) => {
    expect(await refusal(read({ [name]: content }))).toMatch(message);
  });

  test('of a missing file', async () => {
    expect(await refusal(read({}, {}, ['gone.ttl']))).toBe(
      'gone.ttl: There is no such file or folder.',
    );
  });
});

describe('encodings', () => {
  test('the size of the chunks does not matter', async () => {
    const text = `${'plain\r\n'.repeat(60)}${'Zoé 書 🐈\r\n'.repeat(40)}`;
    for (const bytes of [Buffer.from(text), Buffer.from(`\uFEFF${text}`, 'utf16le')]) {
      for (const size of [1, 2, 3, 7, 257]) {
        const count = Math.ceil(bytes.length / size);
        const chunks = Array.from({ length: count }, (_, i) =>
          bytes.subarray(i * size, (i + 1) * size),
        );
        let decoded = '';
        for await (const piece of decode(chunks, { file: 'a' })) decoded += piece;
        expect(decoded).toBe(text.replaceAll('\r', ''));
      }
    }
  });

  test('another code page must be named', async () => {
    const files = {
      'a.rules': Buffer.concat([
        Buffer.from('\np("'),
        Buffer.from('cceef1eae2e0', 'hex'),
        Buffer.from('").'),
      ]),
    };
    expect(await refusal(read(files))).toMatch(/^a.rules:2:4: .*"encoding"/);
    expect(await linesIn(files, { encoding: 'windows-1251' })).toEqual(['p("Москва")']);
  });

  test('Windows-1252 comes with a warning', async () => {
    const { lines, warnings } = await read({ 'a.rules': Buffer.from('p("5 \x80").', 'latin1') });
    expect(lines).toEqual(['p("5 €")']);
    expect(warnings).toEqual([expect.stringContaining('read as Windows-1252')]);
  });
});

describe('several files', () => {
  const header = (name: string, imported: string): string =>
    turtle(
      `<http://example.org/${name}> a owl:Ontology ; owl:imports <http://example.org/${imported}> .`,
    );
  const zoo = `${header('zoo', 'base')} :Cat rdfs:subClassOf :Animal .`;
  const base = `${header('base', 'zoo')} :Animal rdfs:subClassOf :Being .`;
  const BOTH = { lines: ['SubClassOf(Animal Being)', 'SubClassOf(Cat Animal)'], warnings: [] };

  test('imports resolve by ontology IRI or version IRI, in a cycle too', async () => {
    expect(await read({ 'zoo.ttl': zoo, 'base.ttl': base })).toMatchObject(BOTH);
    const versioned = `Ontology(<urn:any> <http://example.org/base> SubClassOf(<${NS}Animal> <${NS}Being>))`;
    expect(await read({ 'zoo.ttl': zoo, 'base.ofn': versioned })).toMatchObject(BOTH);
  });

  test('imports resolve through a catalog', async () => {
    const catalog = `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
      <group xml:base=""><uri name="http://example.org/base" uri="my%20imports/b.ttl"/></group></catalog>`;
    const files = { 'zoo.ttl': zoo, 'my imports/b.ttl': base, 'catalog-v001.xml': catalog };
    expect(await read(files, {}, ['zoo.ttl'])).toMatchObject(BOTH);
  });

  test('an unresolved import is named, with how to supply it', async () => {
    expect(await read({ 'zoo.ttl': zoo })).toMatchObject({
      lines: ['SubClassOf(Cat Animal)'],
      warnings: [
        expect.stringMatching(
          /^zoo.ttl: The import <http:\/\/example.org\/base>.*catalog-v001.xml/,
        ),
      ],
    });
  });

  test('a folder gives its files of known kinds, each once', async () => {
    const files = {
      'd/zoo.ttl': zoo,
      'd/sub/base.ttl.gz': gzipSync(base),
      'd/README.md': '#',
      'd/.old/a.ttl': '?',
      'e/a.md': '',
    };
    const reading = await read(files, {}, ['d', 'd/zoo.ttl']);
    expect(reading).toMatchObject(BOTH);
    expect(reading.theory.axioms).toHaveLength(2);
    expect(await refusal(read(files, {}, ['e']))).toMatch(/^e: This folder has no file/);
  });

  test('blank nodes differ between files, and stay the same between readings', async () => {
    const text = turtle(':ann :owns _:b, [] .');
    const folder = folderWith({ 'a.ttl': text, 'b.ttl': text });
    const blanks = async () =>
      (await factsOf(await readDocuments([folder]))).map(({ args }) => args[1]);
    const first = await blanks();
    expect(new Set(first).size).toBe(4);
    expect(await blanks()).toEqual(first);
  });

  test('a file of many facts gives them all, less its annotations', async () => {
    const text = turtle(
      `:A rdfs:label "a" . :x :p ${Array.from({ length: 10_001 }, (_, i) => `:y${i}`).join(',')} .`,
    );
    const { facts, theory } = await read({ 'a.ttl': text, 'b.ttl': turtle(':A a owl:Class .') });
    expect([facts.length, theory.annotations.length]).toEqual([10_001, 1]);
  }, 30_000);
});

describe('with a store', () => {
  function reader(folder: string) {
    const notes = new Map<string, string>();
    let sources: readonly StoredDocument[] = [];
    const store = {
      sources: async () => sources,
      snapshot: async () => ({ predicates: new Map(), individualsCalled: async () => new Map() }),
      readNote: async (key: string) => notes.get(key),
      writeNote: async (key: string, text: string) => void notes.set(key, text),
    };
    return async (options: ReadOptions = {}) => {
      let parsed = false;
      const onProgress = (): void => {
        parsed = true;
      };
      const { documents, changed } = await readDocuments([folder], {
        store,
        onProgress,
        ...options,
      });
      sources = documents;
      return { parsed, changed: changed.map(({ id }) => id.slice(folder.length + 1)) };
    };
  }

  test('a file counts as changed when its bytes change, or what they mean', async () => {
    const folder = folderWith({
      'a.ttl': turtle(':x a :B .'),
      'b.ttl': turtle(':A rdfs:label "a" .'),
      'c.rules': 'p(y).',
      'd.ttl': turtle(':x :r :z .'),
    });
    const again = reader(folder);
    expect((await again()).changed).toHaveLength(4);
    expect(await again()).toEqual({ parsed: false, changed: [] });
    writeFileSync(join(folder, 'a.ttl'), turtle(':A a owl:Class .'));
    expect((await again()).changed).toEqual(['a.ttl', 'b.ttl']);
    expect((await again({ prefixes: { '': 'urn:new:' } })).changed).toEqual(['c.rules']);
  });
});

describe('limits', () => {
  const nest = (open: string, core: string, close: string, depth = 20_000): string =>
    open.repeat(depth) + core + close.repeat(depth);
  const laughs = Array.from(
    { length: 12 },
    (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`,
  );
  const entity = (declarations: string, use: string): string =>
    rdfXml(`<A><p>${use}</p></A>`, `<!DOCTYPE rdf:RDF [${declarations}]>`);
  const range = (length: number, item: (i: number) => string): string =>
    Array.from({ length }, (_, i) => item(i)).join('\n');

  test.each(
    [
      [
        'a.ofn',
        functional(`SubClassOf(:A ${nest('ObjectComplementOf(', ':B', ')')})`),
        'nested deeper',
      ],
      ['a.omn', `Prefix: : <${NS}> Class: A SubClassOf: ${nest('not ', 'B', '')}`, 'nested deeper'],
      [
        'a.owx',
        `<Ontology >${nest('<ObjectComplementOf>', '', '</ObjectComplementOf>')}</Ontology>`,
        'nested deeper',
      ],
      ['a.rules', `p() :- (${nest('(', 'r', ')')})(a, b).`, 'nested deeper'],
      ['a.jsonld', nest('{"urn:p":', '1', '}'), 'nested deeper'],
      ['a.ttl', turtle(`:a :p ${nest('[ :p ', '1', ' ]')} .`), 'nested deeper'],
      [
        'b.ttl',
        turtle(
          `:A rdfs:subClassOf _:0 .\n${range(2000, (i) => `_:${i} owl:complementOf _:${i + 1} .`)}`,
        ),
        'nested deeper',
      ],
      [
        'c.ttl',
        turtle(
          `:A rdfs:subClassOf _:0 .\n${range(40, (i) => `_:${i} owl:unionOf (_:${i + 1} _:${i + 1}) .`)}`,
        ),
        'larger than the limit',
      ],
      [
        'a.rdf',
        entity(`<!ENTITY e0 "ha">${laughs.join('')}`, '&e12;'),
        'limit on entity expansion',
      ],
      ['b.rdf', entity('<!ENTITY a "&b;"><!ENTITY b "&a;">', '&a;'), 'nested deeper'],
      [
        'c.rdf',
        entity('<!ENTITY secret SYSTEM "secret.txt">', '&secret;'),
        'external entity &secret; is not read',
      ],
      ['d.ttl', turtle(`:a :p "${'x'.repeat(MAX_TERM + 1)}" .`), 'longer than the limit'],
      ['b.rules', `p("${'x'.repeat(MAX_TERM + 1)}").`, 'longer than the limit'],
      [
        'a.ofn.gz',
        gzipSync(`Ontology(${`${' '.repeat(999_999)}#\n`.repeat(20)})`),
        'times its size',
      ],
    ].map(([name, content, cause]) => ({ name: String(name), content, cause })),
  )(
    '$name: $cause',
    async ({ name, content, cause }) => {
      expect(await refusal(read({ [name]: content }))).toContain(cause);
    },
    30_000,
  );

  test('no token is cut where a long file is read in pieces', async () => {
    const text = range(7000, (i) => `p(n${i}, """${'x\n'.repeat(5)}${'y'.repeat(1000)}"""@en-GB).`);
    const { facts } = await read({ 'a.rules': text });
    expect(new Set(facts.map(({ args }) => JSON.stringify(args[1]))).size).toBe(1);
    expect(await refusal(read({ 'a.rules': `${text}\n  !` }))).toMatch(/^a.rules:42001:3: /);
  }, 30_000);
});
