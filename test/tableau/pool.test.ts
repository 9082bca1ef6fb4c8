import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import type { DataRange } from '../../src/logic/axioms.js';
import { Deadline } from '../../src/logic/deadline.js';
import type { Fact } from '../../src/logic/facts.js';
import { literal, variable } from '../../src/logic/terms.js';
import { XSD } from '../../src/logic/vocabulary.js';
import {
  type Clause,
  holdsOf,
  NO_CLAUSES,
  type NormalForm,
} from '../../src/reasoning/normal/clauses.js';
import { OPEN_WORLD } from '../../src/reasoning/reasoner.js';
import { openSearch } from '../../src/reasoning/search/open-search.js';
import { WorkerPool } from '../../src/reasoning/search/pool.js';
import { OUT_OF_TIME } from '../../src/reasoning/search/problem.js';
import type { Question, RowQuestion, Search } from '../../src/reasoning/search/search.js';
import { snapshotOf } from '../../src/store/memory.js';

const [X, Y] = [variable('x'), variable('y')];
const soon = (): Deadline => Deadline.after(60_000);
const fact = (predicate: string, ...args: string[]): Fact => ({ predicate, args });

function asking(...clauses: Clause[]): RowQuestion {
  return { rules: NO_CLAUSES, query: { ...NO_CLAUSES, clauses }, tables: new Map(), goal: 'q/1' };
}

function open(form: Partial<NormalForm>, facts: Fact[], pool?: WorkerPool) {
  const snapshot = snapshotOf(facts);
  const base = { form: { ...NO_CLAUSES, ...form }, semantics: OPEN_WORLD, snapshot };
  const search = openSearch(base, pool);
  const certain = async (question: RowQuestion, deadline = soon()) => {
    const { rows, gaps } = await search.certain(question, deadline);
    return { rows: [...rows.data].map((code) => snapshot.dictionary.decode(code)), gaps };
  };
  return { search, certain };
}

const BY_CASES = {
  clauses: [{ body: [holdsOf('A/1', X)], head: [holdsOf('B/1', X), holdsOf('C/1', X)] }],
};
const EITHER = ['B/1', 'C/1'].map((key) => ({
  body: [holdsOf(key, X)],
  head: [holdsOf('q/1', X)],
}));

/** Pigeons in too few holes unless `q(hard)`, written so that only clause learning can see it. */
function pigeonhole(holes: number): Clause[] {
  const sits = (pigeon: number, hole: number) => holdsOf(`sits${pigeon}-${hole}/0`);
  const numbers = (count: number): number[] => [...Array(count).keys()];
  return numbers(holes + 1).flatMap((pigeon) => [
    {
      body: [],
      head: [holdsOf('q/1', 'hard'), ...numbers(holes).map((hole) => sits(pigeon, hole))],
    },
    ...numbers(pigeon).flatMap((other) =>
      numbers(holes).map((hole) => ({ body: [sits(pigeon, hole), sits(other, hole)], head: [] })),
    ),
  ]);
}

function askHard(search: Search, signal: AbortSignal): Promise<boolean | null> {
  const question: Question = asking(...pigeonhole(18), { body: [holdsOf('q/1', X)], head: [] });
  return search.satisfiable(question, Deadline.after(false, signal)).then(({ holds }) => holds);
}

describe('the search tier in its workers', () => {
  test('fetches the facts of a predicate that only the question mentions', async () => {
    const { certain } = open(BY_CASES, [fact('A', 'a'), fact('A', 'b'), fact('r', 'c', 'a')]);
    const rules = ['B/1', 'C/1'].map((key) => ({
      body: [holdsOf('r/2', X, Y), holdsOf(key, Y)],
      head: [holdsOf('q/1', X)],
    }));
    expect(await certain(asking(...rules))).toEqual({ rows: ['c'], gaps: [] });
  });

  test('describes a model around the constants that it is given', async () => {
    const edge = { predicate: 'r/2', inverse: false };
    const atLeast = [{ when: 'A/1', count: 1, edge, filler: 'B/1', data: false }];
    const { search } = open({ atLeast }, [fact('A', 'a')]);
    const { model } = await search.satisfiable(asking(), soon(), ['a']);
    const witness = model?.find(({ predicate }) => predicate === 'r')?.args[1] as string;
    expect(model).toEqual(expect.arrayContaining([fact('r', 'a', witness), fact('B', witness)]));
  });

  test('knows a value that it made up when a later question names it', async () => {
    const range: DataRange = { kind: 'datatype', iri: `${XSD}boolean` };
    const edge = { predicate: 'p/2', inverse: false };
    const form: Partial<NormalForm> = {
      clauses: [{ body: [holdsOf('V/1', X)], head: [{ kind: 'inRange', range, term: X }] }],
      atLeast: [{ when: 'A/1', count: 2, edge, filler: 'V/1', data: true }],
    };
    const { search, certain } = open(form, [fact('A', 'a')]);
    expect((await search.satisfiable(asking(), soon())).holds).toBe(true);
    const body = [holdsOf('p/2', X, literal('true', range.iri))];
    expect((await certain(asking({ body, head: [holdsOf('q/1', X)] }))).rows).toEqual(['a']);
  });

  test('returns the rows proved so far when time runs out', async () => {
    const { certain } = open(BY_CASES, [fact('A', 'a'), fact('D', 'hard')]);
    await certain(asking(...EITHER));
    const found = await certain(asking(...EITHER, ...pigeonhole(18)), Deadline.after(3000));
    expect(found).toEqual({ rows: ['a'], gaps: [OUT_OF_TIME] });
  });

  test('answers an easy question while hard ones hold every worker, and stops on a signal', async () => {
    const pool = new WorkerPool({ threads: 1, queue: 10 });
    const { search, certain } = open(BY_CASES, [fact('A', 'a')], pool);
    const client = new AbortController();
    const hard = [askHard(search, client.signal), askHard(search, client.signal)];
    expect(await certain(asking(...EITHER))).toEqual({ rows: ['a'], gaps: [] });
    client.abort();
    expect(await Promise.all(hard)).toEqual([null, null]);
  });

  test('turns a question away when the queue is full', async () => {
    const pool = new WorkerPool({ threads: 1, queue: 1 });
    const { search, certain } = open(BY_CASES, [fact('A', 'a')], pool);
    const client = new AbortController();
    const hard = [askHard(search, client.signal), askHard(search, client.signal)];
    await expect(certain(asking(...EITHER))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    client.abort();
    await Promise.all(hard);
  });

  test('takes more bases than a worker keeps, and comes back to the first', async () => {
    const bases = Array.from({ length: 40 }, (_, i) => open(BY_CASES, [fact('A', `a${i}`)]));
    for (const index of [...bases.keys(), 0]) {
      expect((await bases[index].certain(asking(...EITHER))).rows).toEqual([`a${index}`]);
    }
  });

  test('keeps the process alive for a reply, and no longer', () => {
    const script = `
      const { openSearch } = await import('./dist/reasoning/search/open-search.js');
      const { snapshotOf } = await import('./dist/store/memory.js');
      const { Deadline } = await import('./dist/logic/deadline.js');
      const form = ${JSON.stringify(NO_CLAUSES)};
      const search = openSearch({ form, semantics: ${JSON.stringify(OPEN_WORLD)}, snapshot: snapshotOf([]) });
      const question = { rules: form, query: form, tables: new Map() };
      console.log(JSON.stringify(await search.satisfiable(question, Deadline.NEVER)));`;
    const options = { encoding: 'utf8', timeout: 25_000 } as const;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], options);
    expect(JSON.parse(output)).toEqual({ holds: true, gaps: [] });
  });
});
