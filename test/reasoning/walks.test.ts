import { expect, test } from 'vitest';
import { serve } from '../support/gateway.js';

test('a path that ends in a proof by cases builds no closure', async () => {
  const chain = Array.from({ length: 3000 }, (_, n) => `:n${n} :next :n${n + 1} .`);
  const { data } = await serve({
    axioms: 'DisjointUnion(:Stop :Cold :Warm) ObjectPropertyRange(:next :Stop)',
    turtle: `:n0 a :Cold . :n3000 a :Warm . ${chain.join('\n')}`,
  });
  const query = 'q(?s) :- (next*)(?s, ?x), Cold(?x), next(?x, ?y), Warm(?y).';
  const { reasoner } = await data(`{ reasoner { answer(query: "${query}") { rows { values } } } }`);
  expect(reasoner.answer.rows).toEqual([{ values: ['n0'] }]);
});
