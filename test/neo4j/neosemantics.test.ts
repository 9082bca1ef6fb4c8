/** The graphs here are made with Cypher in the layout of neosemantics. The plugin is not run. */
import { beforeEach, describe, expect, test } from 'vitest';
import { literal } from '../../src/logic/terms.js';
import { SKOLEM_NAMESPACE } from '../../src/logic/vocabulary.js';
import { edit, fact, factsIn, NS, shown, tagged, typed } from '../store/facts.js';
import { serve, NS as TEST } from '../support/gateway.js';
import { cypher, emptiedNeo4j, NEO4J_URL } from '../support/stores.js';
import { open } from './open.js';

const url = NEO4J_URL as string;
const OWL = 'http://www.w3.org/2002/07/owl#';
const RDFS = 'http://www.w3.org/2000/01/rdf-schema#';
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const AXIOMS = `SubClassOf(:Cat :Animal) ObjectPropertyDomain(:livesIn :Animal)
  DataPropertyDomain(:mass :Animal) DataPropertyRange(:mass xsd:decimal)
  DataPropertyDomain(:nick :Animal) DataPropertyRange(:born xsd:gYear) DataPropertyDomain(:born :Animal)`;

type Namer = (namespace: string, local: string, kind: 'label' | 'type' | 'key') => string;

const PREFIXES: Record<string, string> = {
  [TEST]: 'ns0',
  [OWL]: 'owl',
  [RDFS]: 'rdfs',
  [RDF]: 'rdf',
};
const shortened: Namer = (namespace, local) => `${PREFIXES[namespace]}__${local}`;
const MODES: [string, object, Namer][] = [
  ['SHORTEN', { _handleVocabUris: 0 }, shortened],
  ['SHORTEN_STRICT', { _handleVocabUris: 1 }, shortened],
  ['IGNORE', { _handleVocabUris: 2 }, (_, local) => local],
  [
    'IGNORE with Neo4j naming',
    { _handleVocabUris: 2, _applyNeo4jNaming: true },
    (_, local, kind) => (kind === 'type' ? local.toUpperCase() : local),
  ],
  ['MAP', { _handleVocabUris: 3 }, (_, local) => (local === 'livesIn' ? 'HOME' : local)],
  ['KEEP', { _handleVocabUris: 4 }, (namespace, local) => namespace + local],
  ['SHORTEN with types as nodes', { _handleRDFTypes: 1 }, shortened],
  ['SHORTEN with labels and nodes', { _handleRDFTypes: 2 }, shortened],
];

/** Two cats, a blank node that lives somewhere, and a little of the ontology. */
async function writeZoo(config: Record<string, unknown>, name: Namer): Promise<void> {
  const own = (local: string, kind: Parameters<Namer>[2]) => `\`${name(TEST, local, kind)}\``;
  const typing = config._handleRDFTypes ?? 0;
  const typed = (node: string, target: string, label: string): string[] => [
    ...(typing === 1 ? [] : [`SET ${node}:\`${label}\``]),
    ...(typing === 0 ? [] : [`CREATE (${node})-[:rdf__type]->(${target})`]),
  ];
  const [mass, nick, born] = ['mass', 'nick', 'born'].map((key) => own(key, 'key'));
  await cypher(
    [
      'CREATE (config:_GraphConfig), (prefixes:_NsPrefDef) SET config = $config, prefixes = $prefixes',
      `CREATE (:_MapDef {_key: "HOME", _local: "livesIn"})-[:_IN]->(:_MapNs {_ns: $ns}),
      (tom:Resource {uri: $ns + "tom", ${mass}: 4.5, ${nick}: ["Tommy@en", "T"], ${born}: "2020"}),
      (kit:Resource {uri: $ns + "kit", ${mass}: 0.1}), (barn:Resource {uri: $ns + "barn"}),
      (cat:Resource {uri: $ns + "Cat"})-[:\`${name(RDFS, 'subClassOf', 'type')}\`]->(:Resource {uri: $ns + "Animal"}),
      (:Resource {uri: "bnode://genid-1"})-[:${own('livesIn', 'type')}]->(barn)`,
      ...(typing === 0 ? [] : [`CREATE (class:Resource {uri: "${OWL}Class"})`]),
      ...['tom', 'kit'].flatMap((node) => typed(node, 'cat', name(TEST, 'Cat', 'label'))),
      ...typed('cat', 'class', name(OWL, 'Class', 'label')),
    ].join('\n'),
    {
      ns: TEST,
      config: { _keepLangTag: true, ...config },
      prefixes: Object.fromEntries(Object.entries(PREFIXES).map((pair) => pair.toReversed())),
    },
  );
}

describe.skipIf(!NEO4J_URL)('a graph that neosemantics wrote', () => {
  beforeEach(async () => void (await emptiedNeo4j()));

  test.each(MODES)('is served in place under %s', async (_, config, name) => {
    await writeZoo(config, name);
    const size = await cypher('MATCH (x) RETURN count(x)');
    const client = await serve({ axioms: AXIOMS, store: { url, layout: 'neosemantics' } });
    const blank = `${SKOLEM_NAMESPACE}genid-1`;
    expect(await client.ids('animals')).toEqual(['kit', 'tom', blank]);
    expect(await client.ids('animals(where: { mass: { lt: "4.5" } })')).toEqual(['kit']);
    const data = await client.data(`{
      cat(id: "tom") { mass nick born types }
      animal(id: "${blank}") { livesIn { nodes { id } } }
      reasoner { answer(query: "q(?x) :- Named(?x).") { rows { values } } }
    }`);
    expect(data).toEqual({
      cat: { mass: [4.5], nick: ['T', 'Tommy'], born: ['2020'], types: ['Animal', 'Cat'] },
      animal: { livesIn: { nodes: [{ id: 'barn' }] } },
      reasoner: { answer: { rows: ['barn', 'kit', 'tom'].map((id) => ({ values: [id] })) } },
    });
    expect(await cypher('MATCH (x) RETURN count(x)')).toEqual(size);
  });

  test('is read together with the assertions in the files', async () => {
    await writeZoo({}, shortened);
    const axioms = `${AXIOMS} ClassAssertion(:Cat :felix) ClassAssertion(:Cat :tom)`;
    const client = await serve({ axioms, store: { url, layout: 'neosemantics' } });
    expect(await client.ids('cats')).toEqual(['felix', 'kit', 'tom']);
  });

  test('is refused where a bare name fits two IRIs', async () => {
    await writeZoo({ _handleVocabUris: 2 }, (_, local) => local);
    const serving = serve({
      axioms: 'SubClassOf(a:Cat b:Cat)',
      store: { url, layout: 'neosemantics' },
    });
    await expect(serving).rejects.toThrow('"Cat" may be either');
  });

  test('is refused if neosemantics did not write it', async () => {
    await expect((await open({ layout: 'neosemantics' })).snapshot()).rejects.toThrow(
      '_GraphConfig',
    );
  });

  describe('writing', () => {
    beforeEach(async () => {
      const config =
        '_handleMultival: 1, _multivalPropList: [$ns + "nick"], _keepLangTag: true, _keepCustomDataTypes: true';
      await cypher(`CREATE (:_GraphConfig {${config}}), (:_NsPrefDef {ns0: $ns})`, { ns: NS });
    });

    test('is forbidden by default', async () => {
      const write = edit(await open({ layout: 'neosemantics' }), [fact('Cat', 'tom')]);
      await expect(write).rejects.toMatchObject({ code: 'FORBIDDEN' });
    });

    test('follows its conventions', async () => {
      const store = await open({ layout: { kind: 'neosemantics', writable: true } });
      const facts = [
        fact('Cat', 'tom'),
        fact('owns', `${SKOLEM_NAMESPACE}b`, 'tom'),
        fact('nick', 'tom', tagged('Tommy', 'en')),
        fact('size', 'tom', literal('3x4', `${NS}grid`)),
        fact('age', 'tom', typed('3', 'integer')),
      ];
      const { revision } = await edit(store, facts);
      expect([await factsIn(store), (await store.snapshot()).revision]).toEqual([
        shown(facts),
        revision,
      ]);
      const text =
        'MATCH (:Resource {uri: "bnode://b"})-[:ns0__owns]->(x:ns0__Cat) RETURN properties(x) AS x';
      expect(await cypher(text)).toEqual([
        {
          x: { uri: `${NS}tom`, ns0__nick: ['Tommy@en'], ns0__size: '3x4^^ns0__grid', ns0__age: 3 },
        },
      ]);
      await edit(store, [], facts);
      expect(await cypher('MATCH (x:Resource) RETURN x')).toEqual([]);
    });

    test.each([
      [[fact('ships', 'a', 'b', 'c')], 'only classes, relationships and values'],
      [[fact('urn:other:Cat', 'a')], 'no name for <urn:other:Cat>'],
      [[fact('mass', 'a', typed('0.1000000000000000000001', 'decimal'))], 'exactly'],
      [[fact('mail', 'a', literal('me@home'))], 'exactly'],
      [['1', '2'].map((age) => fact('age', 'a', typed(age, 'integer'))), 'only one value'],
    ])('refuses what it would lose: %#', async (facts, reason) => {
      const store = await open({ layout: { kind: 'neosemantics', writable: true } });
      await expect(edit(store, [fact('Cat', 'tom'), ...facts])).rejects.toThrow(reason);
      expect(await factsIn(store)).toEqual([]);
    });
  });
});
