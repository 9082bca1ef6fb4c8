import { describe, expect, onTestFinished, test } from 'vitest';
import { createGateway, type GatewayOptions } from '../../src/index.js';
import { looksLikeSparql } from '../../src/syntax/sparql/index.js';
import { CASE_NAMESPACE, filesOf } from '../support/cases.js';
import { STORES } from '../support/stores.js';

type Gateway = Awaited<ReturnType<typeof createGateway>>;

interface Answer {
  readonly rows: { values: (string | null)[] }[];
  readonly complete: boolean;
  readonly totalCount: number;
  readonly pageInfo: { hasNextPage: boolean; endCursor: string };
}

const ONTOLOGY = `
  SubClassOf(:Student :Person)
  SubClassOf(:Student ObjectSomeValuesFrom(:advisor :Professor))
  SubClassOf(:Professor :Person)
  SubClassOf(:Guest ObjectUnionOf(:Speaker :Listener))
  Declaration(DataProperty(:age))
  Declaration(DataProperty(:nick))`;
const FACTS = `
  Student(ann). Student(bob). Professor(cy). Guest(dee). advisor(ann, cy).
  knows(ann, bob). knows(bob, cy). age(ann, 9). age(bob, 10). age(cy, 61.5).
  nick(ann, "Annie"@en). nick(bob, "=1+1 <b>").`;

async function open(options: GatewayOptions = {}, rules = FACTS): Promise<Gateway> {
  const files = filesOf({ ontology: ONTOLOGY, rules });
  const gateway = await createGateway({ ...files, prefixes: { '': CASE_NAMESPACE }, ...options });
  onTestFinished(() => gateway.close());
  return gateway;
}

async function ask(
  gateway: Gateway,
  variables: { query: string; first?: number; after?: string },
): Promise<Answer> {
  const query = `query($query: String!, $first: Int, $after: String) { reasoner {
    sparql(query: $query, first: $first, after: $after) {
      complete totalCount pageInfo { hasNextPage endCursor } rows { values } } } }`;
  const init = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  };
  const response = await gateway.fetch(new Request('http://localhost/graphql', init));
  const { data, errors } = (await response.json()) as {
    data: { reasoner: { sparql: Answer } };
    errors?: { message: string; extensions: { code: string } }[];
  };
  if (errors) throw new Error(`${errors[0].extensions.code} ${errors[0].message}`);
  return data.reasoner.sparql;
}

function textsOf({ rows }: Answer): string[] {
  return rows.map(({ values }) =>
    values.map((value) => value?.replace(/.*#/, '') ?? '-').join(' '),
  );
}

const ANSWERS: [string, string[]][] = [
  ['SELECT ?x { ?x a :Person }', ['ann', 'bob', 'cy']],
  ['SELECT ?x { ?x :advisor [ a :Person ] }', ['ann', 'bob']],
  ['SELECT ?x { ?x :advisor ?y }', ['ann', 'bob']],
  ['SELECT * { ?x :advisor ?y }', ['ann cy']],
  ['SELECT * { ?x ?p ?y . ?y a :Professor . ?x :age 9 }', ['ann advisor cy']],
  ['SELECT ?x { { ?x a :Speaker } UNION { ?x a :Listener } }', ['dee']],
  ['SELECT ?x { VALUES ?c { :Speaker :Listener } ?x a ?c }', ['dee']],
  ['SELECT ?x ?y { ?x a :Student OPTIONAL { ?x :advisor ?y } }', ['ann cy', 'bob -']],
  ['SELECT ?x { ?x a :Person FILTER NOT EXISTS { ?x :advisor ?y } }', ['cy']],
  ['SELECT ?x { ?x a :Person MINUS { ?x a :Student } }', ['cy']],
  ['SELECT ?x { ?x :age ?a FILTER NOT EXISTS { ?y :age ?b FILTER(?b > ?a) } }', ['cy']],
  ['SELECT ?y { :ann :knows+ ?y }', ['bob', 'cy']],
  ['SELECT ?a { :cy ^:knows/:age ?a }', ['10']],
  ['SELECT ?c { :ann a ?c }', ['Person', 'Student']],
  ['SELECT ?p ?o { :cy ?p ?o }', ['age 61.5', 'type Person', 'type Professor']],
  ['SELECT ?x { ?x :age ?a FILTER(?a >= 10.0 && ?a < 1e2) }', ['bob', 'cy']],
  ['SELECT ?x { ?x :age ?a } ORDER BY DESC(?a) LIMIT 2', ['cy', 'bob']],
  ['SELECT ?x { ?x a :Person } LIMIT 1 OFFSET 1', ['bob']],
  ['SELECT ?x { ?x a :Person } LIMIT 0', []],
  [
    'SELECT ?x (?a / 3 AS ?b) { ?x :age ?a } ORDER BY (0 - ?a)',
    ['cy 20.5', 'bob 3.33333333333333333333', 'ann 3'],
  ],
  [
    'SELECT ?x { ?x :nick ?n FILTER(REGEX(?n, "^an+ie$", "i") && langMatches(LANG(?n), "EN")) }',
    ['ann'],
  ],
  [
    'SELECT ?t { :ann :nick ?n BIND(CONCAT(UCASE(SUBSTR(?n, 1, 2)), STR(YEAR("2026-01-31"^^xsd:date))) AS ?t) }',
    ['AN2026'],
  ],
  [
    `BASE <${CASE_NAMESPACE}> PREFIX c: <#> SELECT ?x { ?x c:knows <#cy> } VALUES ?x { c:bob c:ann }`,
    ['bob'],
  ],
  ['ASK { :bob :advisor [] }', ['']],
  ['ASK { :cy :advisor [] }', []],
];

describe.each(STORES)('on the $name store', (store) => {
  test('gives certain answers', async () => {
    const gateway = await open({ store: await store.fresh() });
    for (const [query, rows] of ANSWERS) {
      const answer = await ask(gateway, { query });
      expect
        .soft([textsOf(answer), answer.complete, answer.totalCount], query)
        .toEqual([rows, true, rows.length]);
    }
  });

  test('gives the same rows a page at a time', async () => {
    const gateway = await open({ store: await store.fresh() });
    for (const [query, rows] of ANSWERS.filter(([, each]) => each.length > 1)) {
      let page = await ask(gateway, { query, first: 1 });
      const seen = textsOf(page);
      while (page.pageInfo.hasNextPage && seen.length <= rows.length) {
        page = await ask(gateway, { query, first: 1, after: page.pageInfo.endCursor });
        seen.push(...textsOf(page));
      }
      expect.soft(seen, query).toEqual(rows);
    }
  });
});

test('says what is wrong or unsupported, and where', async () => {
  const gateway = await open();
  const faults = [
    ['', 'query: The query is empty.'],
    ['SELECT ?x {\n ?x a }', 'query:2:7: Unexpected "}".'],
    ['ASK { ?x a', 'query:1:11: The query ends too soon.'],
    ['ASK { ~ }', 'query:1:7: Unexpected "~".'],
    ['ASK { ?x a rdff:A }', 'query:1:12: Unknown prefix "rdff:". Did you mean "rdf"?'],
    ['ASK { ?x a :Persno }', 'Did you mean "Person"?'],
    ['ASK { ?x :age "ten"^^xsd:integer }', 'query:1:15: "ten" is not a valid xsd:integer.'],
    ['ASK { ?x :knows <bob> }', 'The relative IRI <bob> needs a BASE.'],
    ['CONSTRUCT WHERE { ?s ?p ?o }', 'CONSTRUCT is not supported.'],
    ['INSERT DATA { :a a :Person }', 'SPARQL Update is not supported.'],
    ['SELECT (COUNT(*) AS ?n) { ?x a :Person }', 'The aggregate COUNT is not supported.'],
    ['ASK { SERVICE <urn:other> { ?s ?p ?o } }', 'query:1:7: SERVICE is not supported.'],
    ['ASK { GRAPH ?g { ?s ?p ?o } }', 'GRAPH is not supported.'],
    ['ASK { { SELECT * { ?s ?p ?o } } }', 'A subquery is not supported.'],
    ['ASK { ?x !:knows ?y }', 'A negated property set (!) is not supported.'],
    [
      'ASK { ?c rdfs:subClassOf :Person }',
      'about the ontology itself (subClassOf) is not supported.',
    ],
    ['ASK { FILTER(MD5("a")) }', 'The function MD5 is not supported.'],
    ['ASK { FILTER(REGEX("a", "(a")) }', 'The pattern "(a" cannot be used'],
    [`ASK ${'{'.repeat(300)}${'}'.repeat(300)}`, 'nested more than 200 levels deep.'],
    [
      `ASK { FILTER${'('.repeat(50_000)}1${')'.repeat(50_000)} }`,
      'nested more than 200 levels deep.',
    ],
  ];
  for (const [query, message] of faults) {
    const error = await ask(gateway, { query }).then(String, String);
    expect.soft(error).toContain('BAD_INPUT');
    expect.soft(error).toContain(message);
  }
  const unions = '{ ?x a :Student } UNION { ?x a :Guest } '.repeat(20);
  await expect(ask(gateway, { query: `ASK { ${unions} }` })).rejects.toThrow('LIMIT_EXCEEDED');
});

describe('the protocol', () => {
  const NICKS = 'SELECT ?n ?y { ?x :nick ?n OPTIONAL { ?x :advisor ?y } }';
  const get = (
    gateway: Gateway,
    parameters: Record<string, string>,
    accept = '*/*',
  ): Promise<Response> | Response =>
    gateway.fetch(
      new Request(`http://localhost/sparql?${new URLSearchParams(parameters)}`, {
        headers: { accept },
      }),
    );
  const post = (gateway: Gateway, type: string, body: string): Promise<Response> | Response =>
    gateway.fetch(
      new Request('http://localhost/sparql', {
        method: 'POST',
        headers: { 'content-type': type },
        body,
      }),
    );

  test('writes the four formats', async () => {
    const gateway = await open();
    const text = async (accept: string): Promise<string> =>
      (await get(gateway, { query: NICKS }, accept)).text();
    const cy = `${CASE_NAMESPACE}cy`;
    expect(JSON.parse(await text('*/*'))).toEqual({
      head: { vars: ['n', 'y'] },
      results: {
        bindings: [
          { n: { type: 'literal', value: '=1+1 <b>' } },
          {
            n: { type: 'literal', value: 'Annie', 'xml:lang': 'en' },
            y: { type: 'uri', value: cy },
          },
        ],
      },
    });
    expect(await text('text/csv;q=0.5, application/sparql-results+xml')).toContain(
      '<result><binding name="n"><literal>=1+1 &#60;b&#62;</literal></binding></result>',
    );
    expect(await text('text/csv')).toBe(`n,y\r\n'=1+1 <b>,\r\nAnnie,${cy}\r\n`);
    expect(await text('text/tab-separated-values')).toBe(
      `?n\t?y\n"\\u003d1+1 <b>"\t\n"Annie"@en\t<${cy}>\n`,
    );
  });

  test('takes both kinds of POST', async () => {
    const gateway = await open();
    const query = 'ASK { :ann a :Person }';
    for (const [type, body] of [
      ['application/sparql-query', query],
      ['application/x-www-form-urlencoded; charset=UTF-8', `${new URLSearchParams({ query })}`],
    ]) {
      expect(await (await post(gateway, type, body)).json()).toEqual({ head: {}, boolean: true });
    }
  });

  test('refuses with a status and a cause', async () => {
    const gateway = await open({ limits: { maxPageSize: 2, maxBodyBytes: 1000 } });
    const refusals: [Promise<Response> | Response, number, string][] = [
      [get(gateway, {}), 400, 'exactly one "query"'],
      [get(gateway, { query: 'ASK {' }), 400, 'ends too soon'],
      [get(gateway, { query: 'ASK {}', 'default-graph-uri': 'urn:g' }), 400, 'default-graph-uri'],
      [get(gateway, { query: 'SELECT * { ?x a :Person }' }), 400, 'more than 2 rows'],
      [get(gateway, { query: 'ASK {}' }, 'image/png'), 406, 'text/csv'],
      [post(gateway, 'text/plain', 'ASK {}'), 415, 'application/sparql-query'],
      [post(gateway, 'application/sparql-query', ' '.repeat(1001)), 413, 'maxBodyBytes'],
    ];
    for (const [pending, status, cause] of refusals) {
      const response = await pending;
      expect
        .soft([response.status, await response.text()])
        .toEqual([status, expect.stringContaining(cause)]);
    }
  });

  test('gives an incomplete answer only when asked to', async () => {
    const ontology =
      'SubClassOf(DataSomeValuesFrom(:age DatatypeRestriction(xsd:decimal xsd:totalDigits "2"^^xsd:integer)) :Person)';
    const gateway = await open(filesOf({ ontology, rules: 'Person(ann). age(bob, 10).' }));
    const query = 'SELECT ?x { ?x a :Person }';
    expect((await get(gateway, { query })).status).toBe(503);
    const partial = await get(gateway, { query, partial: 'true' }, 'text/csv');
    expect(partial.headers.get('ergoql-complete')).toBe('false');
    expect(await partial.text()).toBe(`x\r\n${CASE_NAMESPACE}ann\r\n`);
  });
});

test.each([
  ['# people\nselect * {}', true],
  ['ASK{}', true],
  ['SELECT (1 AS ?n) {}', true],
  ['q(?x) :- Person(?x).', false],
  ['select(?x) :- Person(?x). q(?x) :- select(?x).', false],
])('%j is SPARQL: %s', (text, truth) => {
  expect(looksLikeSparql(text)).toBe(truth);
});

test('a part with too many rows is refused without sorting them', async () => {
  const facts = Array.from({ length: 1500 }, (_, n) => `age(p${n}, ${n}).`).join(' ');
  const query = 'SELECT * { ?x :age ?a . ?y :age ?b FILTER(?a + ?b = 7) }';
  await expect(ask(await open({}, facts), { query })).rejects.toThrow('LIMIT_EXCEEDED');
});

test('a result that is sorted in several runs is in order', async () => {
  const facts = Array.from({ length: 150 }, (_, n) => `age(p${n}, ${n}).`).join(' ');
  const query =
    'SELECT ?a ?b { ?x :age ?a . ?y :age ?b } ORDER BY DESC(?b) ?a OFFSET 11249 LIMIT 2';
  expect(textsOf(await ask(await open({}, facts), { query }))).toEqual(['149 75', '0 74']);
});
