import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createGateway } from '../../src/index.js';
import { Deadline } from '../../src/logic/deadline.js';
import { literal } from '../../src/logic/terms.js';
import { unfold } from '../../src/reasoning/retrieval/unfold.js';
import { Connection } from '../../src/store/neo4j/connection.js';
import type { Snapshot } from '../../src/store/store.js';
import { EVERY_KIND, edit, fact, factsIn, NS, shown, source, typed } from '../store/facts.js';
import { type Client, clientOf, optionsFor, type Reply } from '../support/gateway.js';
import { cypher, emptiedNeo4j, NEO4J_URL } from '../support/stores.js';
import { open, watchStatements } from './open.js';

async function rowsOf(snapshot: Snapshot, name: string): Promise<unknown> {
  const rows = unfold(() => [], NS + name, snapshot.predicates);
  const found = rows && (await snapshot.retrieve?.({ rows }, Deadline.NEVER));
  return found?.groups[0].rows.map(({ row }) => row.join().replaceAll(NS, ''));
}

async function twoGateways(axioms: string, program?: string): Promise<Client[]> {
  const options = optionsFor({ axioms, program, store: NEO4J_URL });
  const gateways = await Promise.all([createGateway(options), createGateway(options)]);
  for (const gateway of gateways) onTestFinished(() => gateway.close());
  return gateways.map(clientOf);
}

function add(client: Client, predicate: string, ...ids: string[]): Promise<Reply> {
  const args = ids.map((id) => `{ id: "${id}" }`).join();
  return client.post(
    `mutation { changeFacts(add: [{ predicate: "${predicate}", args: [${args}] }]) { revision } }`,
  );
}

describe.skipIf(!NEO4J_URL)('replicas on one Neo4j', () => {
  beforeEach(async () => void (await emptiedNeo4j()));

  test('a snapshot stays at its revision while another replica writes', async () => {
    const [store, replica] = [await open(), await open()];
    await store.load({ add: [source('a', EVERY_KIND)], drop: [] });
    const old = await store.snapshot();
    const newcomers = [fact('Cat', 'kit'), fact('Dog', 'tom'), fact('owns', 'tom', literal('x'))];
    await edit(replica, newcomers, [...EVERY_KIND]);
    await edit(replica, [fact('Cat', 'tom')]);

    expect(await factsIn(old)).toEqual(shown(EVERY_KIND));
    expect(await old.classesOf([`${NS}tom`, `${NS}acme`, `${NS}kit`])).toEqual([
      [`${NS}Cat`],
      [],
      undefined,
    ]);
    const about = EVERY_KIND.filter(({ args }) => args.includes(`${NS}tom`));
    expect(shown(await old.factsAbout([`${NS}tom`]))).toEqual(shown(about));
    expect([...(await old.individualsCalled(['acme', 'kit']))]).toEqual([
      ['acme', [`${NS}acme`]],
      ['kit', []],
    ]);
    const individuals = Array.from(await old.individuals(), (code) => old.dictionary.decode(code));
    expect(individuals).toContain(`${NS}lisbon`);
    expect(individuals).not.toContain(`${NS}kit`);
  });

  test('Cypher answers an old snapshot only if no newer write bears on the query', async () => {
    const [store, replica] = [await open(), await open()];
    await edit(store, [fact('Cat', 'tom'), fact('Dog', 'rex')]);
    const old = await store.snapshot();
    expect(await rowsOf(old, 'Cat/1')).toEqual(['tom']);
    await edit(replica, [fact('Cat', 'kit')]);
    expect([await rowsOf(old, 'Cat/1'), await rowsOf(old, 'Dog/1')]).toEqual([undefined, ['rex']]);
    expect(await rowsOf(await store.snapshot(), 'Cat/1')).toEqual(['kit', 'tom']);
  });

  test('readers never see a part of a write', async () => {
    const [store, replica] = [await open(), await open()];
    const pair = (n: number) => [fact('Left', `n${n}`), fact('Right', `n${n}`)];
    await edit(store, pair(0));
    let isWriting = true;
    const writing = (async () => {
      for (let n = 1; n <= 100; n++) await edit(store, pair(n), pair(n - 1));
    })().finally(() => {
      isWriting = false;
    });
    while (isWriting) {
      const snapshot = await replica.snapshot();
      expect(await factsIn(snapshot)).toEqual(shown(pair(snapshot.revision - 1)));
    }
    await writing;
  });

  test('fetched predicates catch up from the log', async () => {
    const [store, replica] = [await open(), await open()];
    await edit(store, [fact('Cat', 'tom'), fact('Cat', 'old')]);
    await (await replica.snapshot()).tuples(`${NS}Cat/1`);
    await edit(store, [fact('Cat', 'kit')], [fact('Cat', 'old')]);
    // A replica that fetched the predicate again would miss this one.
    await cypher('MATCH (x:Cat {_localName: "tom"}) REMOVE x:Cat');
    const snapshot = await replica.snapshot();
    const cats = Array.from(await snapshot.tuples(`${NS}Cat/1`), (c) =>
      snapshot.dictionary.decode(c),
    );
    expect(cats.sort()).toEqual([`${NS}kit`, `${NS}tom`]);
  });

  test.each([
    ['ones', ['1']],
    ['ones with several spellings', ['1', '01']],
  ])('a fetch takes back newer writes, also of %s', async (_, spellings) => {
    const store = await open();
    const ages = spellings.map((text) => fact('age', 'tom', typed(text, 'integer')));
    await edit(store, [...ages, fact('age', 'old', typed('9', 'integer'))]);
    const old = await store.snapshot();
    await edit(store, [fact('age', 'kit', typed('1', 'integer'))], ages);
    const rows = old.dictionary.decodeRow(await old.tuples(`${NS}age/2`));
    expect(rows.filter((arg) => typeof arg === 'string').sort()).toEqual([`${NS}old`, `${NS}tom`]);
  });

  test('a snapshot that the log no longer reaches refuses to answer', async () => {
    const store = await open();
    await edit(store, [fact('Cat', 'tom')]);
    const old = await store.snapshot();
    const many = Array.from({ length: 10_001 }, (_, n) => fact('age', 'tom', literal(`${n}`)));
    await store.load({ add: [source('a', many)], drop: [] });
    await expect(old.tuples(`${NS}Cat/1`)).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
    expect(await (await store.snapshot()).changesSince(old.revision)).toBeUndefined();
  });

  test('a replica starts afresh on a database that was replaced', async () => {
    const store = await open();
    await edit(store, [fact('Cat', 'tom')]);
    await (await store.snapshot()).tuples(`${NS}Cat/1`);
    await emptiedNeo4j();
    await expect(store.snapshot()).rejects.toThrow('The database was emptied');
    await edit(await open(), [fact('Cat', 'kit')]);
    const snapshot = await store.snapshot();
    expect(snapshot.dictionary.decodeRow(await snapshot.tuples(`${NS}Cat/1`))).toEqual([
      `${NS}kit`,
    ]);
  });

  test.each([1, 6])('nothing outlives a database replaced by one of %i writes', async (writes) => {
    const program = 'Sick(?y) :- Sick(?x), bit(?x, ?y), Cat(?y).';
    const [client] = await twoGateways('SubClassOf(:Sick :Cat)', program);
    await add(client, 'Sick', 'tom');
    await add(client, 'bit', 'tom', 'tom');
    await add(client, 'Cat', 'old');
    const next = await client.subscribe('subscription { sicks { entered { id } } }');
    expect(await client.ids('sicks')).toEqual(['tom']);
    await emptiedNeo4j();
    const [other] = await twoGateways('SubClassOf(:Sick :Cat)', program);
    await add(other, 'Sick', 'kit');
    for (let n = 1; n < writes; n++) await add(other, 'bit', 'kit', `n${n}`);
    expect(await client.ids('sicks')).toEqual(['kit']);
    let entered: unknown[] = [];
    while (entered.length === 0) entered = (await next())?.data?.sicks.entered ?? [];
    expect(entered).toEqual([{ id: 'kit' }]);
  });

  describe('a request that starts on the last known revision', () => {
    const NESTED = '{ animals(first: 5) { complete nodes { id bit { nodes { id } } } } }';
    const AXIOMS = 'SubClassOf(:Cat :Animal) ObjectPropertyDomain(:bit :Animal)';

    let now = 0;

    /** The clock all but stands still, since a gateway makes no guess after an idle second. */
    async function settled(): Promise<Client[]> {
      const clients = await twoGateways(AXIOMS);
      await add(clients[1], 'Cat', 'tom');
      await add(clients[1], 'bit', 'tom', 'tom');
      now = performance.now();
      const clock = vi.spyOn(performance, 'now').mockImplementation(() => {
        now += 0.001;
        return now;
      });
      onTestFinished(() => clock.mockRestore());
      for (const first of [1, 2]) await clients[0].ids(`animals(first: ${first})`);
      return clients;
    }

    test('sees what another gateway has just written, and streams no predicate', async () => {
      const [reader, writer] = await settled();
      await add(writer, 'bit', 'kit', 'tom');
      const sent = watchStatements();
      const { data, errors, extensions } = await reader.post(NESTED, {}, { plan: true });
      const bit = { nodes: [{ id: 'tom' }] };
      const nodes = ['kit', 'tom'].map((id) => ({ id, bit }));
      expect([errors, data]).toEqual([undefined, { animals: { complete: true, nodes } }]);
      expect(extensions.plan).toHaveLength(1);
      const statements = sent();
      expect(statements[0][0]).toContain('COLLECT');
      expect(statements.filter(([, , , take]) => take)).toEqual([]);
    });

    test('reads one revision in all its fields, also where rows were cached', async () => {
      const [reader, writer] = await settled();
      await add(writer, 'Cat', 'kit');
      const fields = 'animals(first: 2) { complete nodes { id } } cat(id: "kit") { id }';
      expect(await reader.data(`{ ${fields} cats { totalCount } }`)).toEqual({
        animals: { complete: true, nodes: [{ id: 'kit' }, { id: 'tom' }] },
        cat: { id: 'kit' },
        cats: { totalCount: 2 },
      });
    });

    test('needs no trip for the revision, unless the gateway has been idle', async () => {
      const [reader] = await settled();
      const sent = watchStatements();
      let first = 3;
      const asksLeader = async (): Promise<boolean[]> => {
        await reader.ids(`animals(first: ${first++})`);
        return sent().map(([, , { leader }]) => leader === true);
      };
      // On a busy machine a statement may be so slow that the revision is asked for beside it.
      await expect.poll(asksLeader, { timeout: 20_000 }).toEqual([false]);
      now += 1000;
      expect(await asksLeader()).toEqual([true, false]);
    });
  });

  test('a subscriber hears of what a write on another gateway implies', async () => {
    const [reader, writer] = await twoGateways('SubClassOf(:Cat :Animal)');
    const next = await reader.subscribe('subscription { animals { entered { id } } }');
    await add(writer, 'Cat', 'tom');
    expect(await next()).toEqual({ data: { animals: { entered: [{ id: 'tom' }] } } });
  });

  test('a read that may go to a follower carries the bookmark of the newest write', async () => {
    const [store, replica] = [await open(), await open()];
    const read = vi.spyOn(Connection.prototype, 'read');
    onTestFinished(() => read.mockRestore());
    await edit(store, [fact('Cat', 'tom')]);
    const connection = new Connection({ url: NEO4J_URL as string, database: 'neo4j' });
    onTestFinished(() => connection.close());
    const { bookmark } = await connection.read('RETURN 1', {}, { leader: true });
    read.mockClear();
    expect(await rowsOf(await replica.snapshot(), 'Cat/1')).toEqual(['tom']);
    const readings = read.mock.calls.map(([, , reading]) => reading);
    expect(bookmark).toBeTypeOf('string');
    expect(readings.filter(({ leader }) => !leader).map(({ after }) => after)).toEqual([bookmark]);
  });

  test('routing and a named database work', async () => {
    const url = (NEO4J_URL as string).replace(/^bolt/, 'neo4j');
    await edit(await open({ url, database: 'neo4j' }), [fact('Cat', 'tom')]);
    expect(await factsIn(await open({ url }))).toEqual(['Cat(tom)']);
    await expect(open({ database: 'nowhere' })).rejects.toThrow('has no such database');
  });

  test('two gateways make no twins, and accept one of two rival facts', async () => {
    const clients = await twoGateways(
      'DisjointClasses(:Cat :Dog) Declaration(ObjectProperty(:worksFor))',
    );
    const writes = Array.from({ length: 40 }, (_, n) =>
      add(clients[n % 2], 'worksFor', 'ann', 'acme'),
    );
    expect((await Promise.all(writes)).flatMap(({ errors }) => errors ?? [])).toEqual([]);
    const counts = 'RETURN COUNT { (:Individual) } AS nodes, COUNT { ()-[:worksFor]->() } AS links';
    expect(await cypher(counts)).toEqual([{ nodes: 2, links: 1 }]);

    const rivals = await Promise.all([
      add(clients[0], 'Cat', 'rex'),
      add(clients[1], 'Dog', 'rex'),
    ]);
    const codes = rivals.map(({ errors }) => errors?.[0].extensions.code);
    expect(codes.sort()).toEqual(['INCONSISTENT', undefined]);
    for (const client of clients) {
      expect([...(await client.ids('cats')), ...(await client.ids('dogs'))]).toEqual(['rex']);
    }
  });

  test('the first fact of a predicate reaches a query that another gateway has planned', async () => {
    const [reader, writer] = await twoGateways('SubClassOf(:Cat :Animal) SubClassOf(:Dog :Animal)');
    await add(writer, 'Cat', 'tom');
    expect(await reader.ids('animals')).toEqual(['tom']);
    await add(writer, 'Dog', 'rex');
    expect(await reader.ids('animals')).toEqual(['rex', 'tom']);
  });
});
