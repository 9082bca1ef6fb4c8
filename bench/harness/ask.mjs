// For the scripts that ask a gateway in their own process.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const LIMITS = { timeoutMs: 60_000, maxPageSize: false, maxCost: false };

/** The result of one field of `reasoner`. Any error is thrown, that of an incomplete answer too. */
export async function ask(gateway, field) {
  const response = await gateway.fetch(
    new Request('http://localhost/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query: `{ reasoner { result: ${field} } }` }),
    }),
  );
  const { data, errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
  return data.reasoner.result;
}

export async function rowsOf(gateway, query) {
  const field = `answer(query: ${JSON.stringify(query)}) { rows { values } }`;
  return (await ask(gateway, field)).rows.map(({ values }) => values);
}

/** `file(name, text)` writes into a folder that is removed when the process ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ergoql-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const file = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  return { file };
}
