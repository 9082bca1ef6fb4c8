import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import { literal } from '../../src/logic/terms.js';
import { unfold } from '../../src/reasoning/retrieval/unfold.js';
import { edit, fact, factsIn, NS, shown, tagged, typed } from '../store/facts.js';
import { cypher, emptiedNeo4j, NEO4J_URL } from '../support/stores.js';
import { compareWithDatalog } from './agreement.js';
import { open } from './open.js';
import { Generator } from './random-programs.js';
import { restore } from './restore.js';

/** Two files and an edit, as the first version stored them. It must never be written again. */
const FIXTURE = new URL('fixtures/format-1.json', import.meta.url);

describe.skipIf(!NEO4J_URL)('the graph that ergoql writes', () => {
  beforeEach(async () => void (await emptiedNeo4j()));

  test('is what a Neo4j user would query', async () => {
    await edit(await open(), [
      fact('Person', 'ann'),
      fact('worksFor', 'ann', 'acme'),
      fact('name', 'ann', literal('Ann')),
      fact('age', 'ann', typed('041', 'int')),
      fact('born', 'ann', typed('1985-02-28', 'date')),
      fact('nick', 'ann', tagged('Annie', 'en')),
      fact('nick', 'ann', literal('A')),
      fact('ships', 'acme', 'bolts', 'lisbon'),
    ]);
    const found = await cypher(`
      MATCH (p:Person {name: "Ann"})-[:worksFor]->(c)<-[:_ARG1]-(:ships)-[:_ARG3]->(port)
      WHERE p.age > 40 AND p.born < date("1990-01-01") RETURN p.nick AS nicks, port.iri AS port`);
    expect(found).toEqual([{ nicks: ['Annie', 'A'], port: `${NS}lisbon` }]);
  });

  test('treats any name as a name', async () => {
    const names = [
      'a b',
      'a`b',
      'a\\u0060b',
      '`) DETACH DELETE x //',
      '_Ergoql',
      'Individual',
      'iri',
      'localName',
      '',
      'NULL',
      '1st',
      'not',
    ];
    const facts = names.flatMap((name) => [
      fact(name, 'tom'),
      fact(name, 'tom', name),
      fact(name, 'tom', typed('1', 'integer')),
      fact(`urn:other:${name}`, 'rex'),
    ]);
    const store = await open({}, { indexFrom: 100 });
    await edit(store, facts);
    const snapshot = await store.snapshot();
    expect(await factsIn(snapshot)).toEqual(shown(facts));
    for (const name of names) {
      const rows = unfold(() => [], `${NS}${name}/1`, snapshot.predicates);
      const found = rows && (await snapshot.retrieve?.({ rows, limit: 5 }, Deadline.NEVER));
      expect(found?.groups[0].rows).toEqual([{ row: [`${NS}tom`], keys: [] }]);
    }
    await edit(store, [], facts);
    expect(await cypher('MATCH (x:Individual) RETURN x')).toEqual([]);
  });

  test('takes a value that is too long for an index that it has made', async () => {
    const store = await open({}, { indexFrom: 1 });
    const facts = [
      fact('motto', 'a', literal('short')),
      fact('motto', 'b', literal('x'.repeat(20_000))),
    ];
    const indexes = 'SHOW INDEXES YIELD name WHERE name = "ergoql_value_motto"';
    await edit(store, [facts[0]]);
    expect(await cypher(indexes)).toHaveLength(1);
    await edit(store, [facts[1]]);
    expect(await factsIn(store)).toEqual(shown(facts));
    expect(await cypher(indexes)).toHaveLength(0);
  });

  test('refuses an IRI that no index holds', async () => {
    const store = await open();
    await edit(store, [fact('Cat', 'x'.repeat(7900))]);
    const write = edit(store, [fact('Cat', 'tom'), fact('Cat', 'x'.repeat(9000))]);
    await expect(write).rejects.toMatchObject({ code: 'BAD_INPUT' });
    expect(await factsIn(store)).toHaveLength(1);
  });

  test("leaves another program's graph alone", async () => {
    await cypher('CREATE (:Person {name: "Ann"})');
    await expect(open()).rejects.toThrow('holds a graph that ergoql did not write');
    expect(await cypher('MATCH (x) RETURN count(x) AS n')).toEqual([{ n: 1 }]);
  });

  test('refuses a later format', async () => {
    await open();
    await cypher('MATCH (s:_Ergoql) SET s.format = 2');
    await expect(open()).rejects.toThrow('has format 2, but this ergoql reads format 1');
  });

  test('reads, queries and edits a database of format 1', async () => {
    const { facts, ...graph } = JSON.parse(readFileSync(FIXTURE, 'utf8'));
    await restore(graph);
    const store = await open();
    const snapshot = await store.snapshot();
    expect(await factsIn(snapshot)).toEqual([...new Set(shown(facts))]);
    expect(await store.readNote('note')).toBe('text');
    expect(shown((await snapshot.changesSince(1))?.removed ?? [])).toEqual(['Cat(tom)']);
    expect(await compareWithDatalog(snapshot, facts, new Generator(2), 25)).toBeGreaterThan(0.5);

    const again = await edit(store, facts);
    expect(again.added).toEqual([]);
    await store.load({ add: [], drop: ['kinds', 'random'] });
    expect(await factsIn(store)).toEqual(['Cat(kit)']);
  });
});
