// `atLeast` asks for one more neighbour and `count` for a model with few: two ways to one number.
import { expect, test } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import { ANSWER, atom, type Condition, type Query } from '../../src/logic/rules.js';
import { type Iri, localName, variable } from '../../src/logic/terms.js';
import { createReasoner } from '../../src/reasoning/create-reasoner.js';
import { OPEN_WORLD } from '../../src/reasoning/reasoner.js';
import { snapshotOf } from '../../src/store/memory.js';
import { knowledgeBaseOf, randomSample } from '../oracle/families.js';
import { oracleRows } from '../oracle/oracle.js';
import { CLASSES, NAMES, RandomLogic, SIMPLE_ROLES } from '../oracle/random-logic.js';

const [X, Y] = [variable('x'), variable('y')];
const SEEDS = Array.from(
  { length: Number(process.env.ERGOQL_SEEDS ?? 12) },
  (_, index) => index + 1,
);

test.each(SEEDS)(
  'least counts agree with each other and with small models, seed %i',
  async (seed) => {
    const base = knowledgeBaseOf(randomSample(seed % 2 ? 'horn' : 'expressive', seed));
    const reasoner = createReasoner({
      ...base,
      snapshot: snapshotOf(base.facts),
      shorten: localName,
    });
    const asking = { deadline: Deadline.after(60_000) };
    const hasModel = (await reasoner.consistent(asking)).value;
    const roles = new Set(JSON.stringify(base).match(/[^"]*[#:/][rs](?=")/g));
    expect(hasModel).not.toBeNull();
    for (const role of hasModel ? roles : []) {
      const body = [atom(role, X, Y)];
      const subjects: Query = { variables: ['x'], rules: [{ head: [atom(ANSWER, X)], body }] };
      const pairs: Query = { variables: ['x', 'y'], rules: [{ head: [atom(ANSWER, X, Y)], body }] };
      const counted = await reasoner.count({ rows: subjects }, ['y'], asking);
      const iris = counted.value.rows.map(({ row }) => row[0] as Iri);
      expect(counted.gaps).toEqual([]);
      expect(await reasoner.atLeast(pairs, iris, asking)).toMatchObject({
        value: counted.value.atLeast,
        gaps: [],
      });
      for (const [index, iri] of iris.entries()) {
        const values = Array.from({ length: Math.min(3, counted.value.atLeast[index]) }, (_, at) =>
          variable(`y${at}`),
        );
        const differ = values.flatMap((left, at) =>
          values
            .slice(0, at)
            .map((right) => ({ kind: 'compare', operator: '!=', left, right }) as const),
        );
        const rule = {
          head: [atom(ANSWER)],
          body: [...values.map((value) => atom(role, iri, value)), ...differ],
        };
        expect(oracleRows(base, { variables: [], rules: [rule] }, {}, 2) ?? [[]]).toEqual([[]]);
      }
    }
  },
);

test.each(SEEDS)('a count is exact where all models can be tried, seed %i', async (seed) => {
  const logic = new RandomLogic(seed, {
    horn: seed % 2 === 0,
    existentials: true,
    counting: true,
    nominals: false,
    data: false,
    blanks: false,
    paths: false,
    equality: false,
  });
  const role = { iri: SIMPLE_ROLES[0] };
  const [sub, filler] = [logic.namedClass(), logic.namedClass()];
  const base = knowledgeBaseOf({
    shape: 'finite',
    axioms: [
      { kind: 'subClass', sub, sup: { kind: 'min', count: logic.between(1, 2), role, filler } },
      ...logic.some(1, 2, () => logic.axiom()),
    ],
    rules: [],
    facts: [
      ...NAMES.map((name) => ({ predicate: logic.pick(CLASSES), args: [name] })),
      ...logic.some(1, 3, () => ({
        predicate: role.iri,
        args: [logic.pick(NAMES), logic.pick(NAMES)],
      })),
    ],
    semantics: OPEN_WORLD,
    questions: [],
  });
  const matchOf = (name: string): Condition[] => {
    const [end, middle] = [variable(name), seed % 3 ? X : variable(`before-${name}`)];
    return [...(middle === X ? [] : [atom(role.iri, X, middle)]), atom(role.iri, middle, end)];
  };
  const having = (names: string[]): Query => {
    const differ = names.flatMap((left, at) =>
      names.slice(0, at).map(
        (right): Condition => ({
          kind: 'compare',
          operator: '!=',
          left: variable(left),
          right: variable(right),
        }),
      ),
    );
    const body = [...names.flatMap(matchOf), ...differ];
    return { variables: ['x'], rules: [{ head: [atom(ANSWER, X)], body }] };
  };
  const levels = [['y'], ['y', 'z'], ['y', 'z', 'w']].map((names) =>
    oracleRows(base, having(names), {}, 0),
  );
  const reasoner = createReasoner({
    ...base,
    snapshot: snapshotOf(base.facts),
    shorten: localName,
  });
  const asking = { deadline: Deadline.after(60_000) };
  expect((await reasoner.consistent(asking)).value).toBe(levels[0] !== undefined);
  if (!levels[0]) return;
  const { value, gaps } = await reasoner.count({ rows: having(['y']) }, ['y'], asking);
  expect(gaps).toEqual([]);
  expect(value.rows.flatMap(({ row }, at) => Array(value.atLeast[at]).fill(row[0])).sort()).toEqual(
    levels.flat(2).sort(),
  );
});
