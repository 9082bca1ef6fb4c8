// Where models are small, the oracle tries them all for a match of one query and none of the other.
import { expect, test } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import { ANSWER, atom, type Condition, type Query } from '../../src/logic/rules.js';
import { localName, variable } from '../../src/logic/terms.js';
import { createReasoner } from '../../src/reasoning/create-reasoner.js';
import { OPEN_WORLD } from '../../src/reasoning/reasoner.js';
import { snapshotOf } from '../../src/store/memory.js';
import { knowledgeBaseOf } from '../oracle/families.js';
import { oracleRows } from '../oracle/oracle.js';
import { RandomLogic } from '../oracle/random-logic.js';
import { variablesOf } from '../oracle/rules.js';

const X = variable('x');
const [INNER, OUTER] = ['urn:ergoql:query:inner', 'urn:ergoql:query:outer'];
const SAMPLES = Number(process.env.ERGOQL_SEEDS ?? 24);

const rulesFor = (head: string, bodies: Condition[][]): Query['rules'] =>
  bodies.map((body) => ({ head: [atom(head, X)], body }));

/** The product's verdict, and the oracle's. */
async function verdictsFor(seed: number): Promise<[boolean | null, boolean]> {
  // Either every object has a name, or a counterexample can be cut down to the match.
  const allNamed = seed % 2 === 0;
  const logic = new RandomLogic(seed, {
    horn: seed % 3 === 0,
    existentials: allNamed,
    counting: seed % 5 === 0,
    nominals: false,
    data: false,
    blanks: false,
    paths: seed % 4 === 0,
    equality: false,
  });
  const base = knowledgeBaseOf({
    shape: allNamed ? 'finite' : 'free',
    axioms: logic.some(2, 5, () => logic.axiom()).filter(({ kind }) => kind !== 'classAssertion'),
    rules: logic.some(0, 1, () => logic.rule(false)),
    facts: [],
    semantics: OPEN_WORLD,
    questions: [],
  });
  const inner = logic.body(4);
  const part = inner.filter(() => logic.chance(0.6));
  const outer = logic.some(1, 2, () => logic.body(1));
  if (logic.chance(0.3) && variablesOf(part).includes('x')) outer.push(part);

  const body: Condition[] = [atom(INNER, X), { kind: 'not', condition: atom(OUTER, X) }];
  const rules = [...rulesFor(INNER, [inner]), ...rulesFor(OUTER, outer)];
  const gap = { variables: [], rules: [...rules, { head: [atom(ANSWER)], body }] };
  const found = oracleRows(
    base,
    gap,
    { mode: 'POSSIBLE', negation: 'PER_MODEL' },
    allNamed ? 0 : 3,
  );
  const reasoner = createReasoner({ ...base, snapshot: snapshotOf([]), shorten: localName });
  const { value } = await reasoner.containedIn(
    { variables: ['x'], rules: rulesFor(ANSWER, [inner]) },
    { variables: ['x'], rules: rulesFor(ANSWER, outer) },
    { deadline: Deadline.after(20_000) },
  );
  return [value, !found?.length];
}

test('containment agrees with a search of all small models', async () => {
  const seen = new Set<boolean>();
  for (let seed = 1; seed <= SAMPLES; seed++) {
    const [got, right] = await verdictsFor(seed);
    expect.soft(got, `seed ${seed}`).toBe(right);
    seen.add(right);
  }
  expect(seen).toEqual(new Set([true, false]));
});
