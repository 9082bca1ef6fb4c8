import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { serve } from '../support/gateway.js';

const inExample = (name: string): string =>
  fileURLToPath(new URL(`../../examples/supply-chain/${name}`, import.meta.url));

test('the supply chain shows inference, an unnamed value, a closed list and a default', async () => {
  const config = parse(readFileSync(inExample('ergoql.yaml'), 'utf8'));
  const files = { ontology: config.ontology.map(inExample), data: config.data.map(inExample) };
  const { data } = await serve({ ...config, ...files, prefixes: {} });
  const labels = (...names: string[]): object => ({ nodes: names.map((label) => ({ label })) });
  expect(
    await data(`{
      auditedSuppliers { nodes { label } }
      flaggedSuppliers { nodes { label } }
      approvedSuppliers { nodes { label } }
      riskyParts { nodes { label } }
      supplier(id: "brightCells") { auditedBy { totalCount atLeast } }
    }`),
  ).toEqual({
    auditedSuppliers: labels('Alder Frames', 'Bright Cells', 'Delta Motors'),
    flaggedSuppliers: labels('Bright Cells', 'Cobalt Trading', 'Flint Rubber'),
    approvedSuppliers: labels('Alder Frames', 'Delta Motors', 'Ember Wire'),
    riskyParts: labels('Battery', 'Tyre'),
    supplier: { auditedBy: { totalCount: 0, atLeast: 1 } },
  });
});
