import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { type Fact, partsOf, predicate } from '../../src/logic/facts.js';
import { literal } from '../../src/logic/terms.js';
import { EMPTY_THEORY } from '../../src/logic/theory.js';
import { SKOLEM_NAMESPACE } from '../../src/logic/vocabulary.js';
import type { GatewayOptions } from '../../src/server/options.js';
import { openStore } from '../../src/store/open.js';
import type { Snapshot, Store } from '../../src/store/store.js';
import { STORES } from '../support/stores.js';
import {
  EVERY_KIND,
  edit,
  fact,
  factsIn,
  NS,
  randomFrom,
  shown,
  shownDelta,
  source,
  tagged,
  typed,
} from './facts.js';

const TEMPORARY = { name: 'temporary', fresh: async () => undefined };

async function tuplesIn(snapshot: Snapshot, key: string): Promise<string[]> {
  const { iri, arity } = partsOf(key);
  const tuples = await snapshot.tuples(key);
  const facts: Fact[] = [];
  for (let at = 0; at < tuples.length; at += arity) {
    const args = snapshot.dictionary.decodeRow(tuples.subarray(at, at + arity));
    facts.push({ predicate: iri, args });
  }
  return shown(facts);
}

describe.each([TEMPORARY, ...STORES])('the $name store', ({ name, fresh }) => {
  const durable = test.skipIf(name === 'temporary');
  const opened: Store[] = [];
  let option: GatewayOptions['store'];
  let store: Store;

  const another = async (): Promise<Store> => {
    opened.push(await openStore(option));
    return opened[opened.length - 1];
  };
  const load = (id: string, facts: readonly Fact[], digest?: string): Promise<void> =>
    store.load({ add: [source(id, facts, digest)], drop: [] });
  const revision = async (): Promise<number> => (await store.snapshot()).revision;

  beforeEach(async () => {
    option = await fresh();
    store = await another();
  });
  afterEach(async () => {
    for (const each of opened.splice(0)) await each.close();
  });

  describe('reading', () => {
    test('starts empty', async () => {
      const snapshot = await store.snapshot();
      expect([...snapshot.predicates]).toEqual([]);
      expect(await snapshot.individuals()).toHaveLength(0);
      expect(await snapshot.tuples(predicate(`${NS}Cat`, 1))).toHaveLength(0);
      expect(snapshot.hasSkolems).toBe(false);
      expect(await store.sources()).toEqual([]);
    });

    test('keeps every kind of fact whole', async () => {
      await load('a', EVERY_KIND);
      const snapshot = await store.snapshot();
      expect(await factsIn(snapshot)).toEqual(shown(EVERY_KIND));
      expect(shown(await snapshot.gradedFacts())).toEqual(shown(EVERY_KIND.filter((f) => f.grade)));
      expect(snapshot.hasSkolems).toBe(true);
    });

    test('sums up each predicate, and leaves graded facts out', async () => {
      await load('a', EVERY_KIND);
      const { predicates } = await store.snapshot();
      expect(predicates.get(`${NS}owns/2`)).toMatchObject({ individuals: true, literals: true });
      expect(predicates.get(`${NS}owns/2`)?.count).toBeGreaterThanOrEqual(3);
      expect(predicates.get(`${NS}nick/2`)).toMatchObject({ individuals: false, literals: true });
      expect(predicates.get(`-${NS}Dog/1`)).toMatchObject({ individuals: true, literals: false });
      expect(predicates.has(`${NS}raining/0`)).toBe(true);
      expect(predicates.has(`${NS}Tall/1`)).toBe(false);
    });

    test('gives distinct tuples, by predicate, arity and sign', async () => {
      await load('a', [...EVERY_KIND, fact('Cat', 'tom')]);
      await load('b', [fact('Cat', 'tom')]);
      const snapshot = await store.snapshot();
      expect(await tuplesIn(snapshot, `${NS}Cat/1`)).toEqual(['Cat(tom)']);
      expect(await tuplesIn(snapshot, `${NS}Cat/2`)).toEqual(['Cat(tom, jerry)']);
      expect(await tuplesIn(snapshot, `-${NS}Dog/1`)).toEqual(['Dog(tom)']);
      expect(await tuplesIn(snapshot, `${NS}ships/3`)).toEqual(['ships(acme, bolts, lisbon)']);
      expect(await tuplesIn(snapshot, `${NS}Tall/1`)).toEqual([]);
    });

    test('gives equal values one code, and each individual its own spelling', async () => {
      const facts = [
        fact('mass', 'a', typed('1', 'integer')),
        fact('mass', 'b', typed('1.0', 'decimal')),
        fact('mass', 'c', typed('01', 'integer')),
      ];
      await load('a', facts);
      const snapshot = await store.snapshot();
      const tuples = await snapshot.tuples(`${NS}mass/2`);
      expect(new Set([tuples[1], tuples[3], tuples[5]]).size).toBe(1);
      expect(snapshot.dictionary.find(typed('1.00', 'decimal'))).toBe(tuples[1]);
      expect(await tuplesIn(snapshot, `${NS}mass/2`)).toEqual(shown(facts));
    });

    test('makes one tuple of two spellings of one fact', async () => {
      await load('a', [fact('nick', 'a', tagged('x', 'en')), fact('nick', 'a', tagged('x', 'EN'))]);
      expect(await (await store.snapshot()).tuples(`${NS}nick/2`)).toHaveLength(2);
    });

    test('keeps codes as they were across writes', async () => {
      const { dictionary } = await store.snapshot();
      const code = dictionary.encode(`${NS}late`);
      await load('a', [fact('Cat', 'tom')]);
      await edit(store, [fact('Dog', 'late')]);
      expect([...(await (await store.snapshot()).tuples(`${NS}Dog/1`))]).toEqual([code]);
    });

    test('finds individuals, their classes and their facts', async () => {
      const blank = `${SKOLEM_NAMESPACE}b`;
      const other = 'http://example.org/other/tom';
      const about = [
        fact('Cat', 'tom'),
        fact('Pet', 'tom'),
        { ...fact('Dog', 'tom'), negated: true },
        fact('owns', 'ann', 'tom'),
        fact('gives', 'ann', 'tom', blank),
        fact('age', 'tom', typed('03', 'integer')),
      ];
      await load('a', [...about, fact('Cat', other)]);
      const snapshot = await store.snapshot();
      const individuals = Array.from(await snapshot.individuals(), (code) =>
        snapshot.dictionary.decode(code),
      );
      expect(individuals.sort()).toEqual([other, `${NS}ann`, `${NS}tom`, blank]);

      const called = await snapshot.individualsCalled(['tom', 'nobody']);
      expect(called.get('tom')?.sort()).toEqual([other, `${NS}tom`]);
      expect(called.get('nobody') ?? []).toEqual([]);

      const classes = await snapshot.classesOf([`${NS}tom`, `${NS}ann`, `${NS}nobody`]);
      expect(classes.map((list) => list?.sort())).toEqual([
        [`${NS}Cat`, `${NS}Pet`],
        [],
        undefined,
      ]);
      expect(shown(await snapshot.factsAbout([`${NS}tom`]))).toEqual(shown(about));
    });

    test('gives the same snapshot until the revision moves', async () => {
      const first = await store.snapshot();
      await store.writeNote('key', 'text');
      expect(await store.snapshot()).toBe(first);
      await load('a', [fact('Cat', 'tom')]);
      expect(await revision()).toBeGreaterThan(first.revision);
    });
  });

  describe('loading', () => {
    test('replaces the earlier version of a source', async () => {
      await load('a', [fact('Cat', 'tom'), fact('Dog', 'rex')]);
      await load('a', [fact('Cat', 'tom'), fact('Cat', 'kit')], 'v2');
      const snapshot = await store.snapshot();
      expect(await factsIn(snapshot)).toEqual(['Cat(kit)', 'Cat(tom)']);
      expect([...snapshot.predicates.keys()]).toEqual([`${NS}Cat/1`]);
      expect(await snapshot.classesOf([`${NS}rex`])).toEqual([undefined]);
      expect(await store.sources()).toEqual([{ id: 'a', digest: 'v2', theory: EMPTY_THEORY }]);
    });

    test('keeps a fact while any source asserts it', async () => {
      await load('a', EVERY_KIND);
      await load('b', [...EVERY_KIND, fact('Cat', 'kit')]);
      await store.load({ add: [], drop: ['b'] });
      expect(await factsIn(store)).toEqual(shown(EVERY_KIND));
      await store.load({ add: [], drop: ['a'] });
      expect(await factsIn(store)).toEqual([]);
      expect((await store.snapshot()).hasSkolems).toBe(false);
      expect(await store.sources()).toEqual([]);
    });

    test('shows accept the new facts, and changes nothing if it throws', async () => {
      await load('a', [fact('Cat', 'tom')]);
      const before = await revision();
      const accept = async (snapshot: Snapshot): Promise<void> => {
        throw new Error((await tuplesIn(snapshot, `${NS}Cat/1`)).join());
      };
      const refused = store.load({ add: [source('b', [fact('Cat', 'kit')])], drop: ['a'], accept });
      await expect(refused).rejects.toThrow(/^Cat\(kit\)$/);
      expect(await factsIn(store)).toEqual(['Cat(tom)']);
      expect((await store.sources()).map(({ id }) => id)).toEqual(['a']);
      expect(await revision()).toBe(before);
    });

    test('leaves nothing of a file that breaks halfway', async () => {
      await load('a', [fact('Cat', 'tom')]);
      async function* facts(): AsyncIterable<Fact[]> {
        yield Array.from({ length: 5000 }, (_, n) => fact('Cat', `c${n}`));
        throw new Error('broken');
      }
      const add = [source('b', [fact('Dog', 'rex')]), { ...source('a', [], 'v2'), facts }];
      await expect(store.load({ add, drop: [] })).rejects.toThrow('broken');
      expect(await factsIn(store)).toEqual(['Cat(tom)']);
      expect(await store.sources()).toMatchObject([{ id: 'a', digest: 'v1' }]);
    });
  });

  describe('writing', () => {
    test('adds and removes every kind of fact', async () => {
      expect(shown((await edit(store, [...EVERY_KIND])).added)).toEqual(shown(EVERY_KIND));
      expect(await factsIn(store)).toEqual(shown(EVERY_KIND));
      expect(shown((await edit(store, [], [...EVERY_KIND])).removed)).toEqual(shown(EVERY_KIND));
      expect(await factsIn(store)).toEqual([]);
      expect(await (await store.snapshot()).individuals()).toHaveLength(0);
    });

    test('reports only what really changed', async () => {
      await load('a', [fact('Cat', 'tom'), fact('Cat', 'kit')]);
      const add = [fact('Cat', 'tom'), fact('Dog', 'rex'), fact('Dog', 'rex')];
      const result = await edit(store, add, [fact('Cat', 'kit'), fact('Cat', 'nobody')]);
      expect(shownDelta(result)).toEqual({ added: ['Dog(rex)'], removed: ['Cat(kit)'] });
      expect(result.revision).toBe(await revision());
    });

    test('leaves the revision alone when nothing changes', async () => {
      const tom = fact('Cat', 'tom');
      await load('a', [tom]);
      const before = await revision();
      expect(await edit(store, [tom], [tom])).toEqual({ added: [], removed: [], revision: before });
      expect(await factsIn(store)).toEqual(['Cat(tom)']);
      expect(await revision()).toBe(before);
    });

    test('matches literals by value', async () => {
      await load('a', [fact('age', 'tom', typed('3', 'integer'))]);
      const again = await edit(store, [fact('age', 'tom', typed('03', 'integer'))]);
      expect(again.added).toEqual([]);
      await edit(store, [], [fact('age', 'tom', typed('3.0', 'decimal'))]);
      expect(await factsIn(store)).toEqual([]);
    });

    test('removes a fact from every source that asserts it', async () => {
      await load('a', [fact('Cat', 'tom')]);
      await load('b', [fact('Cat', 'tom')]);
      await edit(store, [], [fact('Cat', 'tom')]);
      await store.load({ add: [], drop: ['a'] });
      expect(await factsIn(store)).toEqual([]);
    });

    test('keeps an added fact when files come and go', async () => {
      await edit(store, [fact('Cat', 'tom')]);
      await load('a', [fact('Cat', 'tom'), fact('Cat', 'kit')]);
      await store.load({ add: [], drop: ['a'] });
      expect(await factsIn(store)).toEqual(['Cat(tom)']);
    });

    test('changes nothing on a dry run or a refusal', async () => {
      await load('a', [fact('Cat', 'tom')]);
      const before = await revision();
      const plan = async () => ({ add: [fact('Cat', 'kit')], remove: [fact('Cat', 'tom')] });
      const seen: string[][] = [];
      const look = async (after: Snapshot): Promise<void> => {
        seen.push(await tuplesIn(after, `${NS}Cat/1`));
      };
      const tried = await store.change({ plan, accept: look, dryRun: true });
      expect(shownDelta(tried)).toEqual({ added: ['Cat(kit)'], removed: ['Cat(tom)'] });
      expect(tried.revision).toBe(before);
      expect(seen).toEqual([['Cat(kit)']]);

      const accept = (): Promise<void> => Promise.reject(new Error('refused'));
      await expect(store.change({ plan, accept })).rejects.toThrow('refused');
      expect(await tuplesIn(await store.snapshot(), `${NS}Cat/1`)).toEqual(['Cat(tom)']);
      expect(await revision()).toBe(before);
    });

    test('logs the net change since a revision', async () => {
      await load('a', [fact('Cat', 'tom'), fact('Cat', 'kit')]);
      const start = await revision();
      await edit(store, [fact('Dog', 'rex'), fact('Dog', 'fido')], [fact('Cat', 'tom')]);
      await edit(store, [fact('Cat', 'tom')], [fact('Dog', 'fido'), fact('Cat', 'kit')]);
      const snapshot = await store.snapshot();
      const net = { added: ['Dog(rex)'], removed: ['Cat(kit)'] };
      expect(shownDelta(await snapshot.changesSince(start))).toEqual(net);
      expect(await snapshot.changesSince(snapshot.revision)).toEqual({ added: [], removed: [] });
    });

    test('never passes off a load as no change', async () => {
      const start = await revision();
      await load('a', [fact('Cat', 'tom')]);
      const delta = shownDelta(await (await store.snapshot()).changesSince(start));
      expect([undefined, { added: ['Cat(tom)'], removed: [] }]).toContainEqual(delta);
    });

    test.each([1, 2, 3])('agrees with plain sets on random writes, seed %i', async (seed) => {
      const below = randomFrom(seed);
      const some = (): string => `i${below(4)}`;
      const makers = [
        () => fact('A', some()),
        () => fact('r', some(), some()),
        () => fact('v', some(), literal(`t${below(2)}`)),
        () => fact('t', some(), 'i0', some()),
      ];
      const several = (): Fact[] => Array.from({ length: below(7) }, () => makers[below(4)]());
      const owners = new Map([['edits', new Set<string>()]]);
      const all = (): string[] => [...new Set([...owners.values()].flatMap((set) => [...set]))];
      for (let step = 0; step < 15; step++) {
        const [add, remove, id] = [several(), several(), `file${below(2)}`];
        if (below(4) === 0) {
          await load(id, add, `v${step}`);
          owners.set(id, new Set(shown(add)));
        } else {
          // Which owner keeps a fact that is removed and added at once is left to the store.
          const gone = remove.filter((item) => !shown(add).includes(shown([item])[0]));
          await edit(store, add, gone);
          for (const set of owners.values()) for (const text of shown(gone)) set.delete(text);
          for (const text of shown(add)) if (!all().includes(text)) owners.get('edits')?.add(text);
        }
        const snapshot = await store.snapshot();
        const keys = [...snapshot.predicates.keys()];
        const tuples = await Promise.all(keys.map((key) => tuplesIn(snapshot, key)));
        expect(tuples.flat().sort()).toEqual(all().sort());
        expect(await factsIn(snapshot)).toEqual(all().sort());
      }
    });
  });

  describe('restarts and replicas', () => {
    test('keeps notes', async () => {
      const key = 'long '.repeat(300);
      expect(await store.readNote(key)).toBeUndefined();
      await store.writeNote(key, 'first');
      await store.writeNote(key, 'second');
      expect(await store.readNote(key)).toBe('second');
    });

    durable('has everything after a restart', async () => {
      const theory = { ...EMPTY_THEORY, prefixes: { '': NS } };
      await store.load({ add: [{ ...source('a', EVERY_KIND), theory }], drop: [] });
      await edit(store, [fact('Cat', 'kit')], [EVERY_KIND[0]]);
      await store.writeNote('key', 'text');
      const before = await revision();
      await opened.pop()?.close();
      store = await another();
      expect(await factsIn(store)).toEqual(shown([...EVERY_KIND.slice(1), fact('Cat', 'kit')]));
      expect(await store.sources()).toEqual([{ id: 'a', digest: 'v1', theory }]);
      expect(await store.readNote('key')).toBe('text');
      expect(await revision()).toBe(before);
    });

    durable('shows a write to the next read of a replica', async () => {
      const replica = await another();
      const start = await replica.snapshot();
      start.dictionary.encode(`${NS}onlyInAQuery`);
      await edit(store, [fact('owns', 'ann', 'tom')]);
      await edit(replica, [fact('owns', 'bob', 'rex')]);
      const both = ['owns(ann, tom)', 'owns(bob, rex)'];
      for (const each of [store, replica]) {
        const snapshot = await each.snapshot();
        expect(await tuplesIn(snapshot, `${NS}owns/2`)).toEqual(both);
        expect(shownDelta(await snapshot.changesSince(start.revision))?.added).toEqual(both);
      }
    });

    durable('lets only one of two replicas write a rival fact', async () => {
      const claim = (replica: Store, kind: string, pet: string): Promise<unknown> =>
        replica.change({
          plan: async () => ({ add: [fact(kind, pet)], remove: [] }),
          async accept(after) {
            const [classes] = await after.classesOf([NS + pet]);
            if (classes?.length !== 1) throw new Error('clash');
          },
        });
      const replica = await another();
      for (const pet of ['a', 'b', 'c', 'd']) {
        const rivals = [claim(store, 'Cat', pet), claim(replica, 'Dog', pet)];
        const outcomes = (await Promise.allSettled(rivals)).map(({ status }) => status);
        expect(outcomes.sort()).toEqual(['fulfilled', 'rejected']);
      }
      expect(await factsIn(store)).toHaveLength(4);
    });

    durable('stores once what replicas add many times at once', async () => {
      const replicas = [store, await another()];
      const writes = Array.from({ length: 20 }, (_, n) =>
        edit(replicas[n % 2], [fact('worksFor', 'ann', 'acme')]),
      );
      expect((await Promise.all(writes)).flatMap(({ added }) => added)).toHaveLength(1);
      expect(await factsIn(store)).toEqual(['worksFor(ann, acme)']);
    });
  });
});
