import { expect, test } from 'vitest';
import { Random } from '../oracle/random.js';
import { serve } from '../support/gateway.js';
import { plansOf, seeds, setTexts } from './ask.js';
import { answerSetsOf, OPEN, OUTPUT, sampleOf, textOf } from './programs.js';

test.each(seeds(30))('answer sets agree with the definition, seed %i', async (seed) => {
  const sample = sampleOf(new Random(seed));
  const texts = textOf(sample);
  const right = answerSetsOf(sample);
  const about = `${texts.axioms}\n${texts.program}`;
  const client = await serve({ ...texts, resilient: { output: OUTPUT, open: OPEN } }).catch(
    (error) => {
      expect([error.code, right], about).toEqual(['INCONSISTENT', []]);
    },
  );
  if (!client) return;
  expect(await plansOf(client), about).toEqual({ complete: true, sets: setTexts(right) });
  const shown = setTexts(right.map((plan) => plan.filter((atom) => atom.startsWith('Q'))));
  expect(await plansOf(client, ['Q']), about).toEqual({
    complete: true,
    sets: [...new Set(shown)],
  });
});
