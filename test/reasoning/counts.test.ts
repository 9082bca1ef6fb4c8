// `atLeast` asks for one more neighbour and `count` for a model with few: two ways to one number.
import { expect, test } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import { ANSWER, atom, type Query } from '../../src/logic/rules.js';
import { type Iri, localName, variable } from '../../src/logic/terms.js';
import { createReasoner } from '../../src/reasoning/create-reasoner.js';
import { snapshotOf } from '../../src/store/memory.js';
import { knowledgeBaseOf, randomSample } from '../oracle/families.js';
import { oracleRows } from '../oracle/oracle.js';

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
