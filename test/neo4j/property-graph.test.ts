import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { createGateway } from '../../src/index.js';
import type { Fact } from '../../src/logic/facts.js';
import { literal } from '../../src/logic/terms.js';
import { readConfig } from '../../src/server/config.js';
import { ergoql } from '../cli/run.js';
import { edit, fact, factsIn, NS, shown, typed } from '../store/facts.js';
import { folderWith } from '../support/folders.js';
import { clientOf } from '../support/gateway.js';
import { cypher, emptiedNeo4j, NEO4J_URL } from '../support/stores.js';
import { compareWithDatalog } from './agreement.js';
import { open } from './open.js';
import { Generator } from './random-programs.js';

const MOVIES = `CREATE
  (tom:Person:Actor {name: "Tom Hanks", born: 1956}), (rob:Person {name: "Rob/Z 100%"}),
  (gump:Movie {title: "Forrest Gump", rating: 8.8, tags: ["drama", "war"]}),
  (big:Movie {title: "Big", rating: 7, tags: []}), (note:Review {text: "fine"}),
  (tom)-[:ACTED_IN]->(gump), (tom)-[:ACTED_IN]->(gump), (tom)-[:ACTED_IN]->(big),
  (rob)-[:DIRECTED]->(gump), (note)-[:ABOUT]->(big), (:Review {text: "fine"})`;

const LAYOUT = {
  kind: 'graph',
  namespace: NS,
  labels: { Person: { class: 'Person', id: 'name' }, Actor: 'Actor' },
  types: { ACTED_IN: 'actedIn', KNOWS: 'knows' },
  keys: { name: 'name', born: 'born' },
  refreshMs: 0,
};
const TOM = `${NS}Person/Tom%20Hanks`;

describe.skipIf(!NEO4J_URL)('a plain property graph', () => {
  beforeEach(async () => void (await emptiedNeo4j()));

  test('gets an API from ergoql init', async () => {
    await cypher(MOVIES);
    const folder = folderWith();
    const run = await ergoql(
      folder,
      'init',
      '--store',
      NEO4J_URL as string,
      '--namespace',
      'urn:m:',
    );
    expect(run).toMatchObject({ status: 0, stderr: '' });
    expect(run.stdout).toContain('4 classes and 9 properties');
    expect(readFileSync(join(folder, 'ontology.ttl'), 'utf8')).toContain(
      ':Actor a owl:Class ;\n  rdfs:subClassOf :Person .',
    );
    const again = await ergoql(folder, 'init', '--store', NEO4J_URL as string);
    expect([again.status, again.stderr]).toEqual([1, expect.stringContaining('already there')]);

    const gateway = await createGateway(await readConfig(join(folder, 'ergoql.yaml')));
    onTestFinished(() => gateway.close());
    const client = clientOf(gateway);
    const data = await client.data(`{
      actors { nodes { id born actedIn(orderBy: [{ rating: DESC }]) { nodes { title rating tags } } } }
      person(id: "urn:m:Person/Rob%2FZ%20100%25") { name directed { totalCount } }
      reviews(where: { about: { some: { rating: { lt: 8 } } } }) { nodes { id } }
    }`);
    const movies = [
      { title: 'Forrest Gump', rating: 8.8, tags: ['drama', 'war'] },
      { title: 'Big', rating: 7, tags: [] },
    ];
    expect(data.actors.nodes).toEqual([
      { id: 'urn:m:Person/Tom%20Hanks', born: expect.anything(), actedIn: { nodes: movies } },
    ]);
    expect(data.person).toEqual({ name: 'Rob/Z 100%', directed: { totalCount: 1 } });
    const [{ id }] = data.reviews.nodes;
    expect(await client.data(`{ review(id: "${id}") { text } }`)).toEqual({
      review: { text: 'fine' },
    });
  });

  test('is exported with well-typed values, as the ontology reads them', async () => {
    await cypher(`CREATE (:Run {id: 1, pace: 2, took: [duration("P1D"), duration("PT0S"),
      duration("-P1Y2M3DT4H5.5S"), duration({months: 1, days: -1})]}), (:Run {id: 2, pace: 2.5})`);
    const folder = folderWith();
    await ergoql(folder, 'init', '--store', NEO4J_URL as string, '--namespace', 'urn:m:');
    await ergoql(folder, 'export', '--output', 'all.rules');
    const query = 'q(?v) :- took(?x, ?v). q(?v) :- pace(?x, ?v).';
    const copy = await ergoql(
      folder,
      'query',
      query,
      'ontology.ttl',
      'all.rules',
      '--format',
      'json',
    );
    expect(
      JSON.parse(copy.stdout)
        .rows.flat()
        .map(({ value }: { value: string }) => value)
        .sort(),
    ).toEqual(['-P1Y2M3DT4H5.5S', '2', '2.5', 'P1D', expect.stringMatching(/^P1M-1D/), 'PT0S']);
  });

  test('shows only what is mapped, and notices outside changes', async () => {
    await cypher(MOVIES);
    const store = await open({ layout: LAYOUT });
    const first = await store.snapshot();
    expect([...first.predicates.keys()].sort()).toEqual(
      ['Actor/1', 'Person/1', 'born/2', 'name/2'].map((key) => NS + key),
    );
    expect(await store.snapshot()).toBe(first);
    expect(await first.tuples(`${NS}Actor/1`)).toHaveLength(1);
    await cypher('MATCH (x:Person) SET x:Actor');
    const second = await store.snapshot();
    expect(second.revision).toBeGreaterThan(first.revision);
    expect(await second.tuples(`${NS}Actor/1`)).toHaveLength(2);
    expect((await second.individualsCalled(['Tom%20Hanks'])).get('Tom%20Hanks')).toEqual([TOM]);
  });

  test('refuses ids that are not unique', async () => {
    await cypher('CREATE (:Person {name: "Ann"}), (:Person {name: "Ann"})');
    await expect((await open({ layout: LAYOUT })).snapshot()).rejects.toThrow(
      `are <${NS}Person/Ann>`,
    );
  });

  test.each([
    [
      { ...LAYOUT, lables: {} },
      'store.layout has the unknown key "lables". Did you mean "labels"?',
    ],
    [{ ...LAYOUT, namespace: 'movies' }, 'store.layout.namespace must be an IRI'],
    ['n10s', 'must be neosemantics or graph'],
  ])('names the fault in a layout: %#', async (layout, message) => {
    await expect(open({ layout })).rejects.toThrow(message);
  });

  test('takes writes that keep every IRI as it is', async () => {
    await cypher(MOVIES);
    const store = await open({ layout: { ...LAYOUT, writable: true } });
    const ann = `${NS}Person/Ann%20Lee`;
    const { added } = await edit(store, [
      fact('knows', TOM, ann),
      fact('born', ann, typed('1970', 'integer')),
    ]);
    expect(shown(added)).toEqual(
      expect.arrayContaining(shown([fact('Person', ann), fact('name', ann, literal('Ann Lee'))])),
    );
    const text = 'MATCH (:Actor)-[:KNOWS]->(x:Person) RETURN properties(x) AS x';
    expect(await cypher(text)).toEqual([{ x: { name: 'Ann Lee', born: 1970 } }]);
    await expect(edit(store, [fact('name', ann, literal('Nan'))])).rejects.toThrow("node's IRI");
    await expect(edit(store, [], [fact('Person', ann)])).rejects.toThrow("node's IRI");
    await expect(edit(store, [fact('Actor', 'bob')])).rejects.toThrow('needs an IRI made of');
  });

  test.each(['a b', 'a`b', 'a\\u0060b', 'a\\\\u0060b', 'a"b', '`) DETACH DELETE x //', 'not'])(
    'treats %j as a name',
    async (name) => {
      await cypher('CREATE (x:$($name))-[:$($name)]->(x), (:Other) SET x = $values', {
        name,
        values: { [name]: 'v' },
      });
      const labels = { [name]: { class: 'C', id: name } };
      const store = await open({
        layout: { ...LAYOUT, labels, types: { [name]: 'r' }, keys: { [name]: 'p' } },
      });
      const id = `${NS}${encodeURIComponent(name)}/v`;
      const facts = shown([fact('C', id), fact('r', id, id), fact('p', id, literal('v'))]);
      expect(await factsIn(store)).toEqual(facts);
      expect(shown(await (await store.snapshot()).factsAbout([id]))).toEqual(facts);
      expect(await cypher('MATCH (x) RETURN count(x) AS n')).toEqual([{ n: 2 }]);
    },
  );

  test.each([
    [1, 'toInteger(rand * 3) - 1', '[rand < 0.5]'],
    [2, 'round(rand * 4) / 2', '[date("2026-02-27") + duration({days: toInteger(rand * 3)})]'],
  ])('answers as the Datalog engine does, seed %i', async (seed, size, misc) => {
    const generator = new Generator(seed);
    const rows = Array.from({ length: 12 }, (_, at) => ({
      labels: [
        at < 10 ? 'Node' : 'Unmapped',
        ...generator.some(2, () => generator.pick([...'ABC'])),
      ],
      values: {
        id: `${at}`,
        name: generator.pick(['an', 'ann', 'bo', null]),
        nick: generator.some(2, () => generator.pick(['an', 'é'])),
      },
      rand: generator.below(10) / 10,
    }));
    const links = Array.from({ length: 25 }, () => [
      generator.below(12),
      generator.pick([...'rst']),
      generator.below(12),
    ]);
    await cypher(
      `UNWIND $rows AS row WITH row, row.rand AS rand CREATE (x:$(row.labels))
      SET x = row.values, x.size = ${size}, x.misc = ${misc}
      WITH collect(x) AS xs UNWIND $links AS link
      WITH xs[toInteger(link[0])] AS x, link[1] AS type, xs[toInteger(link[2])] AS y CREATE (x)-[:$(type)]->(y)`,
      { rows, links },
    );
    const same = (names: string[]) => Object.fromEntries(names.map((name) => [name, name]));
    const labels = { Node: { class: 'D', id: 'id' }, ...same([...'ABC']) };
    const layout = {
      ...LAYOUT,
      labels,
      types: same([...'rst']),
      keys: same(['name', 'nick', 'size', 'misc']),
    };
    const snapshot = await (await open({ layout })).snapshot();
    const facts: Fact[] = [];
    for await (const batch of snapshot.facts()) facts.push(...batch);
    generator.people = Array.from({ length: 12 }, (_, at) => `${NS}Node/${at}`);
    expect(await compareWithDatalog(snapshot, facts, generator, 30)).toBeGreaterThan(0.4);
  });
});
