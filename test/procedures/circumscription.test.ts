import { describe, expect, test, vi } from 'vitest';
import { localName } from '../../src/logic/terms.js';
import {
  Circumscription,
  TUNING,
  type Tuning,
} from '../../src/reasoning/circumscription/circumscription.js';
import { tabulate } from '../../src/reasoning/circumscription/tabulate.js';
import { createReasoner } from '../../src/reasoning/create-reasoner.js';
import { formOf, joinForms } from '../../src/reasoning/search/coded.js';
import { Constants } from '../../src/reasoning/search/constants.js';
import type { WorkerPool } from '../../src/reasoning/search/pool.js';
import type {
  CodedAtom,
  CodedForm,
  Problem,
  Procedure,
} from '../../src/reasoning/search/problem.js';
import type { SearchBase } from '../../src/reasoning/search/search.js';
import { openTableau } from '../../src/reasoning/tableau/tableau.js';
import { snapshotOf } from '../../src/store/memory.js';
import { knowledgeBaseOf, randomSample } from '../oracle/families.js';
import { oracleRows } from '../oracle/oracle.js';
import { atom, bound, clause, problemOf, taskOf, X, Y } from '../tableau/problems.js';
import { compare, seeds, soon } from './agreement.js';
import { Crowds, spelled } from './crowds.js';

const NEVER_SPLIT = { batch: 1, least: Number.POSITIVE_INFINITY };
const WAYS = {
  'lemmas first': { ...TUNING, splitting: NEVER_SPLIT, stratify: false },
  'lemmas on demand': {
    splitting: NEVER_SPLIT,
    patience: { lessons: 0, rounds: 0 },
    stratify: false,
    tabulate: false,
  },
  halves: { ...TUNING, splitting: { batch: 1, least: 0 }, tabulate: false },
  tables: { ...TUNING, splitting: { batch: 1, least: 0 }, stratify: false },
  'every shortcut': { ...TUNING, splitting: { batch: 1, least: 0 } },
} satisfies Record<string, Tuning>;

let tuning: Tuning = TUNING;

/** Runs the reasoner's searches in this thread, so that a test can choose how. */
const inProcess: Pick<WorkerPool, 'run'> = {
  async run({ shipment: { glossary: ofBase, ...problem } }, call, glossary, deadline) {
    const constants = new Constants();
    for (const each of [ofBase, glossary]) constants.learn(each);
    const procedure = new Circumscription({ ...problem, constants }, openTableau, tuning);
    const literals = new Map();
    if (call.kind === 'certain')
      return { literals, result: procedure.certain(call.task, deadline) };
    if (call.kind === 'possible')
      return { literals, result: procedure.possible(call.task, deadline) };
    return { literals, result: procedure.satisfiable(call.task, deadline) };
  },
};

vi.mock('../../src/reasoning/search/open-search.js', async (original) => {
  const { openSearch } =
    await original<typeof import('../../src/reasoning/search/open-search.js')>();
  return { openSearch: (base: SearchBase) => openSearch(base, inProcess as WorkerPool) };
});

test('each way agrees with the preferred models of small domains', async () => {
  let decided = 0;
  for (const seed of seeds(20)) {
    const sample = randomSample('circumscription', 1000 + seed);
    const base = knowledgeBaseOf(sample);
    for (const { query, ...asking } of sample.questions) {
      const small = (unnamed: number): string[] | undefined =>
        oracleRows(base, query, asking, unnamed)
          ?.map((row) => JSON.stringify(row))
          .sort();
      const expected = small(sample.shape === 'finite' ? 0 : 3);
      for (const [name, way] of expected ? Object.entries(WAYS) : []) {
        tuning = way;
        const reasoner = createReasoner({
          ...base,
          snapshot: snapshotOf(base.facts),
          shorten: localName,
        });
        const { value, gaps } = await reasoner.select(
          { rows: query },
          { ...asking, deadline: soon() },
        );
        if (gaps.length > 0) continue;
        const got = value[0].rows.map(({ row }) => JSON.stringify(row)).sort();
        const enough = String(got) === String(expected) || sample.shape === 'finite';
        expect(got, `seed ${seed}, ${name}`).toEqual(enough ? expected : small(6));
        decided++;
      }
    }
  }
  expect(decided).toBeGreaterThan(5 * seeds(20).length);
});

test('closing and splitting change no answer', () => {
  let decided = 0;
  for (const seed of seeds(40)) {
    const random = new Crowds(seed);
    const problem = random.problem(random.pick([0, 0, 1, 2]), random.pick([0, 0, 0, 1]), {
      minimize: ['E', 'D'].slice(0, random.between(1, 2)),
      fixed: random.chance(0.1) ? ['C'] : [],
      prefer: [],
    });
    const { semantics } = problem;
    const ranked = semantics.minimize.length === 2 && random.chance(0.4);
    const prefer = ranked ? [['E', 'D'] as const] : [];
    const shortcut = [WAYS['every shortcut'], WAYS.tables, WAYS.halves][seed % 3];
    const [fast, slow] = [shortcut, WAYS['lemmas first']].map(
      (way) =>
        new Circumscription({ ...problem, semantics: { ...semantics, prefer } }, openTableau, way),
    );
    decided += compare(problem, random, fast, slow, `seed ${seed}`);
  }
  expect(decided).toBeGreaterThan(3 * seeds(40).length);
});

test('tables of preferred choices change no answer', () => {
  let [decided, tabulated] = [0, 0];
  for (const seed of seeds(40)) {
    const random = new Crowds(seed);
    const prefer = random.chance(0.3) ? [['E', 'D'] as const] : [];
    const start = random.problem(0, random.pick([0, 0, 1]), { minimize: ['E', 'D'], prefer });
    const clash = clause([atom(random.pick(['A', 'B']), X)], atom('D', X), atom('E', X));
    const problem = { ...start, form: joinForms(start.form, formOf([clash])) };
    const preferred = (part: Problem, way: Tuning = WAYS['lemmas first']): Procedure =>
      new Circumscription(part, openTableau, way);
    if (tabulate(problem, new Map(), preferred, soon())) tabulated++;
    const fast = preferred(problem, WAYS.tables);
    decided += compare(problem, random, fast, preferred(problem), `seed ${seed}`);
  }
  expect(decided).toBeGreaterThan(3 * seeds(40).length);
  expect(tabulated).toBeGreaterThan(seeds(40).length / 2);
});

test('a query may join a thousand people whose defaults clash', () => {
  const people = Array.from({ length: 1000 }, (_, index) => 10 + index);
  const clauses = [
    clause([atom('Student', X)], atom('Exempt', X), atom('OddStudent', X)),
    clause([atom('Employee', X)], atom('Taxed', X), atom('OddEmployee', X)),
    clause([atom('Exempt', X), atom('Taxed', X)]),
  ];
  const facts = people.flatMap((code, index) => [
    atom('Employee', code),
    ...(index % 2 ? [atom('Student', code)] : []),
    atom('knows', code, people[(index + 1) % people.length]),
  ]);
  const problem = problemOf({ clauses }, facts, { minimize: ['OddStudent', 'OddEmployee'] });
  const procedure = new Circumscription(problem, openTableau);
  const knowing = (...names: string[]): number => {
    const rules = names.map((name) => clause([atom('knows', X, Y), atom(name, Y)], atom('q', X)));
    const { rows, gaps } = procedure.certain({ ...taskOf(...rules), goal: 'q/1' }, soon());
    expect(gaps).toEqual([]);
    return rows.size;
  };
  expect([knowing('Taxed'), knowing('Exempt'), knowing('Taxed', 'Exempt')]).toEqual([500, 0, 1000]);
});

test('a clause too long to match leaves the question open', () => {
  const members = Array.from({ length: 20_000 }, (_, index) => atom('A', 10 + index));
  const problem = problemOf({ clauses: [clause(members)] }, members);
  expect(openTableau(problem).satisfiable(taskOf(), soon())).toMatchObject({
    holds: null,
    gaps: [expect.stringContaining('2000 conditions')],
  });
});

function certainMembers(procedure: Procedure, name: string): string[] {
  const task = { ...taskOf(clause([atom(name, X)], atom('q', X))), goal: 'q/1' };
  const found = procedure.certain(task, soon());
  expect(found.gaps).toEqual([]);
  return spelled(found);
}

test('two components may pay for each other under unrelated priorities', () => {
  // Each individual has an early class of one pair or the late class of the other.
  const clauses = [
    clause([atom('P', X)], atom('B', X), atom('C', X)),
    clause([atom('Q', X)], atom('D', X), atom('A', X)),
  ];
  const problem = problemOf({ clauses }, [atom('P', 0), atom('Q', 1)], {
    minimize: ['A', 'B', 'C', 'D'],
    prefer: [
      ['B', 'A'],
      ['D', 'C'],
    ],
  });
  const both = taskOf(clause([], atom('B', 0)), clause([], atom('D', 1)));
  const procedure = new Circumscription(problem, openTableau, WAYS['every shortcut']);
  expect(procedure.satisfiable(both, soon()).holds).toBe(false);
});

describe('a thousand birds with a default cost no more than a few', () => {
  const birds = Array.from({ length: 1000 }, (_, index) => 10 + index);
  const flight = [
    clause([atom('Bird', X)], atom('Flies', X), atom('Odd', X)),
    clause([atom('Penguin', X), atom('Flies', X)]),
  ];
  const fliers = (form: Partial<CodedForm>, more: CodedAtom[] = []): number => {
    const facts = [atom('Penguin', 10), ...birds.map((code) => atom('Bird', code)), ...more];
    const clauses = [...flight, ...(form.clauses ?? [])];
    let largest = 0;
    const open = (part: Problem): Procedure => {
      const tableau = openTableau(part);
      const note = (): Procedure => {
        largest = Math.max(largest, part.individuals.length);
        return tableau;
      };
      return {
        satisfiable: (...args) => note().satisfiable(...args),
        certain: (...args) => note().certain(...args),
        possible: (...args) => note().possible(...args),
      };
    };
    const problem = problemOf({ ...form, clauses }, facts, { minimize: ['Odd'] });
    const { length } = certainMembers(new Circumscription(problem, open), 'Flies');
    expect(largest).toBeLessThan(30);
    return length;
  };

  test('with no witnesses', () => expect(fliers({})).toBe(999));

  test('when a named bird can be every witness', () => {
    expect(fliers({ atLeast: [bound('Bird', 1, 'parent', 'Bird')] })).toBe(999);
  });

  test('when every model needs an unnamed witness', () => {
    const clauses = [
      clause([atom('nest', X, Y)], atom('Bird', X)),
      clause([atom('Nest', X), atom('Bird', X)]),
    ];
    expect(fliers({ clauses, atLeast: [bound('Bird', 1, 'nest', 'Nest')] })).toBe(999);
  });

  test('when each has a witness of its own', () => {
    const clauses = [
      clause([atom('beak', X, Y)], atom('Bird', X)),
      clause([atom('Beak', X), atom('Bird', X)]),
    ];
    const [atLeast, atMost] = [[bound('Bird', 1, 'beak', 'Beak')], [bound('*', 1, '^beak', '*')]];
    expect(fliers({ clauses, atLeast, atMost })).toBe(999);
  });
});
