import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import type { State } from '../../src/graphql/knowledge.js';
import { Deadline } from '../../src/logic/deadline.js';
import type { Fact } from '../../src/logic/facts.js';
import { openKnowledge, type StoredKnowledge } from '../../src/server/knowledge.js';
import { type GatewayOptions, parseOptions } from '../../src/server/options.js';
import { parseQuery } from '../../src/syntax/index.js';
import { edit, fact, factsIn, NS, randomFrom, shown } from '../store/facts.js';
import { folderWith } from '../support/folders.js';
import { STORES } from '../support/stores.js';

const ONTOLOGY = `Prefix(:=<${NS}>) Ontology(
  SubClassOf(:Cat :Animal) SubClassOf(:Dog :Animal) DisjointClasses(:Cat :Dog)
  SubClassOf(:Breeder ObjectSomeValuesFrom(:owns :Dog))
  SubClassOf(ObjectSomeValuesFrom(:owns :Animal) :Owner)
  TransitiveObjectProperty(:owns)
  SubClassOf(:Owner ObjectUnionOf(:Taxed :Exempt))
  SubClassOf(:Breeder :Exempt)
)`;

let warnings: string[];
let folder: string;

beforeEach(() => {
  warnings = [];
  folder = folderWith({ 'zoo.ofn': ONTOLOGY, 'pets.rules': 'Cat(tom). Dog(rex).' });
});

async function opened(options: GatewayOptions): Promise<StoredKnowledge> {
  const files = { ontology: [join(folder, 'zoo.ofn')], data: [join(folder, 'pets.rules')] };
  const log = { warn: (message: string) => warnings.push(message) };
  const knowledge = await openKnowledge(parseOptions({ ...files, ...options }), log);
  onTestFinished(() => knowledge.close());
  return knowledge;
}

function write(
  knowledge: StoredKnowledge,
  add: Fact[],
  remove: Fact[] = [],
  how: { dryRun?: boolean; deadline?: Deadline } = {},
): ReturnType<StoredKnowledge['change']> {
  const plan = async () => ({ add, remove });
  return knowledge.change({ plan, deadline: Deadline.after(60_000), ...how });
}

async function members(knowledge: StoredKnowledge, name: string): Promise<string[]> {
  const { reasoner, names } = await knowledge.current();
  const rows = await parseQuery(`q(?x) :- ${name}(?x).`, names);
  const { value, gaps } = await reasoner.select({ rows }, { deadline: Deadline.after(60_000) });
  expect(gaps).toEqual([]);
  return value[0].rows.map(({ row }) => String(row[0]).replace(NS, ''));
}

test.each<[GatewayOptions, string]>([
  [{ minimize: ['Taxd'] }, 'In the option "minimize": Unknown class "Taxd". Did you mean "Taxed"?'],
  [{ fixed: ['owns'] }, 'In the option "fixed": "owns" takes 2 arguments, not 1.'],
  [{ minimize: ['Cat'], fixed: ['Cat'] }, 'The class Cat is in both "minimize" and "fixed".'],
  [{ minimize: ['Cat'], prefer: [['Cat', 'Dog']] }, 'so it must be in "minimize" too.'],
  [{ minimize: ['Cat'], prefer: [['Cat', 'Cat']] }, 'The class Cat comes before itself'],
])('refuses %j', async (options, message) => {
  await expect(opened(options)).rejects.toThrow(message);
});

test('takes bare, prefixed and full names', async () => {
  const { semantics } = await opened({
    prefixes: { z: NS },
    closed: ['Cat', 'z:owns', `${NS}Dog`],
  });
  expect(semantics.closed).toEqual([`${NS}Cat/1`, `${NS}owns/2`, `${NS}Dog/1`]);
});

test('warns when consistency is undecided, and then refuses writes', async () => {
  const holes = Array.from({ length: 29 }, (_, n) => `:h${n}`).join(' ');
  const pigeons = Array.from({ length: 30 }, (_, n) => `ClassAssertion(:Pigeon :p${n})`).join(' ');
  const axioms = `SubClassOf(:Pigeon ObjectSomeValuesFrom(:in ObjectOneOf(${holes})))
    InverseFunctionalObjectProperty(:in) ${pigeons}`;
  writeFileSync(join(folder, 'zoo.ofn'), `Prefix(:=<${NS}>) Ontology(${axioms})`);
  const knowledge = await opened({ limits: { timeoutMs: 1 } });
  expect(warnings).toEqual([expect.stringMatching(/^It is undecided whether/)]);
  const refused = write(knowledge, [fact('Pigeon', 'p30')], [], { deadline: Deadline.after(0) });
  await expect(refused).rejects.toMatchObject({ code: 'REASONING_INCOMPLETE' });
  expect((await knowledge.current()).snapshot.revision).toBe(1);
});

describe.each(STORES)('on the $name store', ({ fresh }) => {
  let store: GatewayOptions['store'];
  beforeEach(async () => {
    store = await fresh();
  });

  test('a restart loads nothing, checks nothing, and keeps edits', async () => {
    const first = await opened({ store });
    const { revision } = await write(first, [fact('Cat', 'kit')], [fact('Dog', 'rex')]);
    await first.close();
    const second = await opened({ store, limits: { timeoutMs: 0.001 } });
    expect((await second.current()).snapshot.revision).toBe(revision);
    expect(await members(second, 'Animal')).toEqual(['kit', 'tom']);
    expect(warnings).toEqual([]);
  });

  test('a changed file replaces its facts, and an unlisted one keeps them', async () => {
    await write(await opened({ store }), [fact('Cat', 'kit')]);
    writeFileSync(join(folder, 'pets.rules'), 'Dog(fido).');
    expect(await members(await opened({ store }), 'Animal')).toEqual(['fido', 'kit']);
    expect(await members(await opened({ store, data: [] }), 'Animal')).toEqual(['fido', 'kit']);
    expect(warnings).toEqual([expect.stringMatching(/no longer listed.*ergoql load --drop /)]);
  });

  test('new settings are checked against the stored facts', async () => {
    await opened({ store });
    const closed = opened({ store, closed: ['Animal'] });
    await expect(closed).rejects.toMatchObject({ code: 'INCONSISTENT' });
  });

  test('an inconsistent file is refused with just what clashes', async () => {
    writeFileSync(join(folder, 'pets.rules'), 'Cat(tom). Dog(rex). Cat(rex).');
    const error = await opened({ store }).catch((thrown) => thrown);
    expect(error.code).toBe('INCONSISTENT');
    const conflict = ['Cat(rex)', 'DisjointClasses(Cat Dog)', 'Dog(rex)'];
    expect([...error.details.conflict].sort()).toEqual(conflict);
    expect(await factsIn((await opened({ store, data: [] })).store)).toEqual([]);
  });

  test('a refused write and a dry run change nothing', async () => {
    const knowledge = await opened({ store });
    const before = await knowledge.current();
    await expect(write(knowledge, [fact('Dog', 'tom')])).rejects.toMatchObject({
      code: 'INCONSISTENT',
      message: expect.stringContaining('DisjointClasses(Cat Dog)'),
    });
    const tried = await write(knowledge, [fact('Cat', 'kit')], [], { dryRun: true });
    expect(shown(tried.added)).toEqual(['Cat(kit)']);
    expect(await knowledge.current()).toBe(before);
    expect(await members(knowledge, 'Animal')).toEqual(['rex', 'tom']);
  });

  test('a contradiction written behind its back is reported', async () => {
    const knowledge = await opened({ store });
    await edit(knowledge.store, [fact('Dog', 'tom')]);
    await expect(members(knowledge, 'Animal')).rejects.toMatchObject({ code: 'INCONSISTENT' });
    await write(knowledge, [], [fact('Dog', 'tom')]);
    expect(await members(knowledge, 'Dog')).toEqual(['rex']);
  });

  test('watchers hear of a write, on any replica', async () => {
    const replicas = [await opened({ store }), await opened({ store })];
    const heard = replicas.map((each) => new Promise<State>((resolve) => each.watch(resolve)));
    const { revision } = await write(replicas[0], [fact('Cat', 'kit')]);
    for (const state of await Promise.all(heard)) expect(state.snapshot.revision).toBe(revision);
    expect(await replicas[0].current()).toBe(await heard[0]);
  });

  test.each<[number, GatewayOptions]>([
    [1, {}],
    [2, { closed: ['Dog'] }],
    [3, { minimize: ['Exempt'] }],
  ])('random writes answer as a fresh load does: seed %i, %j', async (seed, settings) => {
    const below = randomFrom(seed);
    const some = (): string => ['tom', 'rex', 'ann', 'bob'][below(4)];
    const random = (): Fact =>
      below(3) ? fact(['Cat', 'Dog', 'Breeder'][below(3)], some()) : fact('owns', some(), some());
    const codeOf = (error: { code?: string }): string => error.code ?? String(error);
    const knowledge = await opened({ store, ...settings });
    const file = join(folder, 'fresh.rules');
    let facts = ['Cat(tom)', 'Dog(rex)'];
    for (let step = 0; step < 12; step++) {
      const [add, remove] = [[random()], [random(), random(), random()]];
      const next = [...facts.filter((text) => !shown(remove).includes(text)), ...shown(add)];
      writeFileSync(file, next.map((text) => `${text}.\n`).join(''));
      const loaded = await opened({ ...settings, data: [file] }).catch(codeOf);
      const written = await write(knowledge, add, remove).then(() => 'written', codeOf);
      expect(written).toBe(typeof loaded === 'string' ? 'INCONSISTENT' : 'written');
      if (typeof loaded === 'string') continue;
      facts = next;
      for (const name of ['Animal', 'Owner', 'Taxed']) {
        expect(await members(knowledge, name)).toEqual(await members(loaded, name));
      }
    }
  });
});
