import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { serve } from '../support/gateway.js';
import { type Field, tableOf } from './ask.js';

const manual = readFileSync(new URL('../../docs/grades.md', import.meta.url), 'utf8');

test.each(['Degrees', 'Probabilities', 'Bounds'])('the example under "%s"', async (title) => {
  const section = manual.split('\n## ').find((text) => text.startsWith(`${title}\n`)) ?? '';
  const client = await serve({ program: section.match(/```prolog\n(.*?)```/s)?.[1] });
  const examples = [...section.matchAll(/^\| `(\w+)` \| `(q.*)` \| (.*) \|$/gm)];
  expect(examples.length).toBeGreaterThan(1);
  for (const [, field, query, printed] of examples) {
    const rows = Object.entries(await tableOf(client, field as Field, query));
    expect(rows.map((row) => row.flat().join(' ').trim()).join('; '), query).toBe(printed);
  }
});
