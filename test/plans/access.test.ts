import { expect, test } from 'vitest';
import { type Client, type Setup, serve } from '../support/gateway.js';
import { withHeaders } from '../support/http.js';

const AXIOMS = 'DisjointClasses(:Spy :Clerk) SubClassOf(:Spy :Staff) SubClassOf(:Clerk :Staff)';
const PLANS: Setup = {
  program: 'Spy(ann). Posted(?x) :- Spy(?x).',
  resilient: { output: ['Posted', 'Spy'], open: ['Clerk', 'Staff'] },
};
const CLASH: Setup = { turtle: ':ann a :Spy, :Clerk . :bob a :Spy .', repairs: 'AR' };

async function office(setup: Setup): Promise<Record<'chief' | 'guest', Client>> {
  const [chief, guest] = ['chief', 'guest'].map((role) => ({
    key: `${role}-0123456789abcdef`,
    roles: [role],
  }));
  const { gateway } = await serve({
    ...setup,
    axioms: AXIOMS,
    auth: {
      roles: { chief: { read: 'all' }, guest: { read: 'all', hide: ['Spy'] } },
      keys: { chief, guest },
    },
  });
  return {
    chief: withHeaders(gateway, { 'x-api-key': chief.key }),
    guest: withHeaders(gateway, { 'x-api-key': guest.key }),
  };
}

test.each<[string, Setup]>([
  ['bounded(predicate: "Clerk", given: ["Staff"]) { holds }', CLASH],
  ['answerSets { sets { atoms { predicate } } }', PLANS],
  ['conflicts { sets { facts { text } } }', CLASH],
])('%s is for roles that may read everything', async (field, setup) => {
  const { chief, guest } = await office(setup);
  const query = `{ reasoner { ${field} } }`;
  expect(JSON.stringify(await chief.data(query))).toMatch(/Spy|true/);
  expect(await guest.error(query)).toMatch(/^FORBIDDEN: .*may read everything/);
});

test('hidden facts take part in repairs, and are not named', async () => {
  const { guest } = await office(CLASH);
  expect(await guest.data('{ staff(id: "ann") { types } }')).toEqual({
    staff: { types: ['Staff'] },
  });
  const brave = (name: string): string =>
    `{ reasoner { answer(query: "q(?x) :- ${name}(?x).", repairs: BRAVE) { rows { values } } } }`;
  expect((await guest.data(brave('Clerk'))).reasoner.answer.rows).toEqual([{ values: ['ann'] }]);
  expect(await guest.error(brave('Spy'))).toMatch(/^BAD_INPUT.*Unknown class "Spy"/);
});
