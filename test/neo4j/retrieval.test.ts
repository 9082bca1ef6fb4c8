import { describe, expect, onTestFinished, test } from 'vitest';
import { openNeo4jStore } from '../../src/store/neo4j/index.js';
import { source } from '../store/facts.js';
import { emptiedNeo4j, NEO4J_URL } from '../support/stores.js';
import { compareWithDatalog } from './agreement.js';
import { Generator } from './random-programs.js';

const [FIRST, COUNT] = (process.env.ERGOQL_TEST_SEEDS ?? '1,3').split(',').map(Number);
const SEEDS = Array.from({ length: COUNT }, (_, at) => FIRST + at);

describe.skipIf(!NEO4J_URL)('retrieval', () => {
  test.each(SEEDS)('agrees with the Datalog engine, seed %i', async (seed) => {
    const generator = new Generator(seed);
    const facts = generator.facts();
    const store = await openNeo4jStore({ url: await emptiedNeo4j() }, { indexFrom: 1 });
    onTestFinished(() => store.close());
    await store.load({ add: [source('a', facts)], drop: [] });
    const answered = await compareWithDatalog(await store.snapshot(), facts, generator, 40);
    expect(answered).toBeGreaterThan(0.6);
  });
});
