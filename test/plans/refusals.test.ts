import { expect, test } from 'vitest';
import { type Setup, serve } from '../support/gateway.js';
import { plansOf, SETS } from './ask.js';

const resilient = { output: ['Depot'], open: ['Down'] };
const PLAN: Setup = {
  axioms: 'SubClassOf(:Down :Depot)',
  program: 'Site(a). Depot(?s) :- Site(?s).',
  resilient,
};
const withRule = (rule: string): Setup => ({ program: `${PLAN.program} ${rule}` });

test.each<[Setup, string]>([
  [{ closed: ['Site'] }, 'no defined meaning with "closed"'],
  [{ minimize: ['Down'] }, 'no defined meaning with "minimize"'],
  [{ uniqueNames: false }, 'no defined meaning with "uniqueNames: false"'],
  [{ repairs: 'AR' }, 'no defined meaning with "resilient"'],
  [{ resilient: { ...resilient, open: ['Down', 'Depot'] } }, 'Depot is in both'],
  [{ resilient: { output: ['Depo'] } }, 'Did you mean "Depot"?'],
  [{ resilient: { output: ['Depot'] } }, 'Down'],
  [withRule('A(?s) | B(?s) :- Site(?s).'), 'head'],
  [withRule('Depot(?s) :- Down(?s).'), 'could carry an unnamed object into an output'],
  [{ resilient: undefined, repairs: 'AR', closed: ['Site'] }, 'no defined meaning with "closed"'],
])('%j is refused', async (setup, cause) => {
  await expect(serve({ ...PLAN, ...setup })).rejects.toMatchObject({
    code: 'BAD_INPUT',
    message: expect.stringContaining(cause),
  });
});

test('only outputs are shown, and plans follow a write', async () => {
  const client = await serve(PLAN);
  expect(await client.error(`{ reasoner { answerSets(show: ["Down"]) ${SETS} } }`)).toBe(
    'BAD_INPUT: "show" takes outputs, and Down is not one.',
  );
  await client.data('mutation { createSite(id: "b") { added } }');
  expect(await plansOf(client)).toEqual({ complete: true, sets: ['Depot(a) Depot(b)'] });
});

test('a page that may leave plans out is not complete', async () => {
  const program = 'Depot(a) :- not Depot(b). Depot(b) :- not Depot(a).';
  const client = await serve({ ...PLAN, program });
  expect(await plansOf(client, undefined, 1)).toMatchObject({
    complete: false,
    sets: { length: 1 },
  });
  expect(await plansOf(client, undefined, 2)).toEqual({
    complete: true,
    sets: ['Depot(a)', 'Depot(b)'],
  });
});
