import { beforeEach, describe, expect, test } from 'vitest';
import { Deadline, OutOfTime } from '../../src/logic/deadline.js';
import type { Fact } from '../../src/logic/facts.js';
import { unfold } from '../../src/reasoning/retrieval/unfold.js';
import type { Retrieval } from '../../src/store/retrieval.js';
import type { Store } from '../../src/store/store.js';
import { edit, fact, factsIn, NS, shown, source } from '../store/facts.js';
import { serve } from '../support/gateway.js';
import { fetchFrom } from '../support/http.js';
import { cypher, emptiedNeo4j, NEO4J_URL } from '../support/stores.js';
import { open } from './open.js';
import { type Proxy as Between, COMMIT, proxyTo } from './proxy.js';

const UNAVAILABLE = { code: 'STORE_UNAVAILABLE' };

describe.skipIf(!NEO4J_URL)('when the connection to Neo4j fails', () => {
  let proxy: Between;
  let store: Store;

  beforeEach(async () => {
    proxy = await proxyTo(await emptiedNeo4j());
    store = await open({ url: proxy.url }, { patienceMs: 4000, loadPatienceMs: 4000 });
    await edit(store, [fact('Cat', 'tom')]);
  });

  test.each(['down', 'hung'] as const)(
    'calls fail while it is %s, and then work',
    async (state) => {
      const snapshot = await store.snapshot();
      proxy.become(state);
      const calls = [
        store.snapshot(),
        snapshot.tuples(`${NS}Cat/1`),
        edit(store, [fact('Cat', 'kit')]),
      ];
      await Promise.all(calls.map((call) => expect(call).rejects.toMatchObject(UNAVAILABLE)));
      proxy.become('up');
      expect(await snapshot.tuples(`${NS}Cat/1`)).toHaveLength(1);
      await edit(store, [fact('Dog', 'rex')]);
      expect(await factsIn(store)).toEqual(['Cat(tom)', 'Dog(rex)']);
    },
  );

  test('opening says where it looked, and shows no password', async () => {
    proxy.become('down');
    const opening = open({ url: proxy.url.replace('//', '//ann:secret@') });
    await expect(opening).rejects.toMatchObject({
      ...UNAVAILABLE,
      message: `Neo4j at ${proxy.url} cannot be reached: the connection failed or was cut.`,
    });
  });

  test('a slow link is no failure', async () => {
    proxy.delay(1000);
    expect(await (await store.snapshot()).tuples(`${NS}Cat/1`)).toHaveLength(1);
  });

  test('a read that is cut is sent again', async () => {
    const snapshot = await store.snapshot();
    let cuts = 0;
    proxy.intercept('MATCH (x:Cat)', (link) => link.loseReply() ?? cuts++);
    expect(await snapshot.tuples(`${NS}Cat/1`)).toHaveLength(1);
    expect(cuts).toBe(1);
  });

  test.each([
    ['in the middle', '_Predicate {key', 'cut', 2],
    ['before its commit arrives', COMMIT, 'cut', 2],
    ['after its commit arrives', COMMIT, 'loseReply', 1],
  ] as const)('a write that is cut %s is applied once', async (_, bytes, action, attempts) => {
    const { revision } = await store.snapshot();
    proxy.intercept(bytes, (link) => link[action]());
    let plans = 0;
    const result = await store.change({
      async plan(before) {
        plans++;
        const cats = await before.tuples(`${NS}Cat/1`);
        return { add: [fact('Cat', `number${cats.length + 1}`)], remove: [] };
      },
    });
    expect([plans, shown(result.added), result.revision]).toEqual([
      attempts,
      ['Cat(number2)'],
      revision + 1,
    ]);
    expect(await factsIn(store)).toEqual(['Cat(number2)', 'Cat(tom)']);
  });

  test('a write that hangs frees the lock for other replicas', async () => {
    proxy.intercept('_Predicate {key', () => proxy.become('hung'));
    await expect(edit(store, [fact('Cat', 'kit')])).rejects.toMatchObject(UNAVAILABLE);
    const replica = await open();
    await edit(replica, [fact('Dog', 'rex')]);
    expect(await factsIn(replica)).toEqual(['Cat(tom)', 'Dog(rex)']);
  });

  test.each(['down', 'hung'] as const)('a load that finds it %s leaves nothing', async (state) => {
    const replica = await open();
    const facts: Fact[] = Array.from({ length: 50 }, (_, n) => fact('owns', 'ann', `cat${n}`));
    const load = { add: [source('a', facts), source('b', [fact('Dog', 'rex')])], drop: [] };
    proxy.intercept('_Predicate {key', () => proxy.become(state));
    await expect(store.load(load)).rejects.toMatchObject(UNAVAILABLE);
    expect([await factsIn(replica), await replica.sources()]).toEqual([['Cat(tom)'], []]);
    expect(await cypher('MATCH (x:Individual) RETURN count(x) AS n')).toEqual([{ n: 1 }]);
    proxy.become('up');
    await store.load(load);
    expect(await factsIn(replica)).toHaveLength(52);
  });

  test.each(['a load', 'an edit'])(
    '%s clears away a first load that was cut short',
    async (next) => {
      await edit(store, [], [fact('Cat', 'tom')]);
      const replica = await open();
      const first = source('a', [fact('owns', 'ann', 'kit'), fact('ships', 'ann', 'kit', 'home')]);
      proxy.intercept('_Predicate {key', () => proxy.become('down'));
      await expect(store.load({ add: [first], drop: [] })).rejects.toMatchObject(UNAVAILABLE);
      expect(await cypher('MATCH (x:Individual) RETURN count(x) AS n')).toEqual([{ n: 3 }]);
      const empty = await replica.snapshot();
      expect(
        [await empty.individuals(), await empty.factsAbout([`${NS}ann`])].map((l) => l.length),
      ).toEqual([0, 0]);
      expect([await empty.classesOf([`${NS}ann`]), await replica.sources()]).toEqual([
        [undefined],
        [],
      ]);

      const dog = [fact('Dog', 'ann')];
      await (next === 'a load'
        ? replica.load({ add: [source('b', dog)], drop: [] })
        : edit(replica, dog));
      expect(await factsIn(replica)).toEqual(['Dog(ann)']);
      expect(await cypher('MATCH (x:Individual|_Fact|_Staging) RETURN count(x) AS n')).toEqual([
        { n: 1 },
      ]);
    },
  );

  test('a first load that loses the reply to a batch stores it once', async () => {
    await edit(store, [], [fact('Cat', 'tom')]);
    proxy.intercept('CREATE (x)-[', (link) => {
      proxy.intercept(COMMIT, (commit) => commit.loseReply());
      link.pass();
    });
    await store.load({ add: [source('a', [fact('owns', 'ann', 'kit')])], drop: [] });
    expect(await cypher('MATCH ()-[r:owns]->() RETURN count(r) AS n')).toEqual([{ n: 1 }]);
  });

  test('a first load that is refused leaves no node', async () => {
    await edit(store, [], [fact('Cat', 'tom')]);
    const accept = () => Promise.reject(new Error('refused'));
    await expect(
      store.load({ add: [source('a', [fact('Cat', 'kit')])], drop: [], accept }),
    ).rejects.toThrow('refused');
    expect(await cypher('MATCH (x:Individual|_Source|_Staging) RETURN x')).toEqual([]);
  });

  test('a query stops when its time is up, or its client has gone', async () => {
    const snapshot = await store.snapshot();
    const rows = unfold(() => [], `${NS}Cat/1`, snapshot.predicates) as Retrieval;
    const client = new AbortController();
    proxy.intercept('MATCH (v0:Cat)', () => client.abort());
    await expect(
      snapshot.retrieve?.({ rows }, Deadline.after(false, client.signal)),
    ).rejects.toThrow(OutOfTime);
    proxy.become('hung');
    await expect(snapshot.retrieve?.({ rows }, Deadline.after(50))).rejects.toThrow(OutOfTime);
  });

  test('a load of a file that is cut starts again', async () => {
    proxy.intercept('_Predicate {key', (link) => link.cut());
    const client = await serve({ turtle: ':kit a :Pet . :rex a :Pet .', store: proxy.url });
    expect(await client.ids('pets')).toEqual(['kit', 'rex']);
  });

  test('a gateway reports it by its code, and recovers by itself', async () => {
    const client = await serve({
      axioms: 'SubClassOf(:Pet :Animal)',
      turtle: ':kit a :Pet .',
      store: proxy.url,
    });
    const readiness = async () => (await fetchFrom(client.gateway, '/ready')).status;
    proxy.become('down');
    expect(await readiness()).toBe(503);
    expect(await client.error('{ animals { totalCount } }')).toMatch(
      /^STORE_UNAVAILABLE: Neo4j at/,
    );
    proxy.become('up');
    expect([await readiness(), await client.ids('animals')]).toEqual([200, ['kit']]);
    proxy.become('hung');
    expect(await readiness()).toBe(503);
    proxy.become('up');
    expect(await client.ids('animals')).toEqual(['kit']);
  });
});
