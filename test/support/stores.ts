import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import neo4j from 'neo4j-driver';
import { afterAll } from 'vitest';
import type { GatewayOptions } from '../../src/server/options.js';

if (process.env.ERGOQL_TEST_LANE === 'rest') {
  throw new Error('A test that uses the stores must import this file itself, to be given Neo4j.');
}

const setting = process.env.ERGOQL_TEST_NEO4J;

/** The server that tests may empty; undefined when the Neo4j tests are skipped. */
export const NEO4J_URL: string | undefined = setting && setting !== 'off' ? setting : undefined;

/** Runs a statement behind the gateway's back. */
export async function cypher(
  text: string,
  parameters: Record<string, unknown> = {},
): Promise<Record<string, unknown>[]> {
  if (!NEO4J_URL) throw new Error('This test needs Neo4j.');
  const driver = neo4j.driver(NEO4J_URL, undefined, { disableLosslessIntegers: true });
  try {
    const { records } = await driver.session().run(text, parameters);
    return records.map((record) => record.toObject());
  } finally {
    await driver.close();
  }
}

export async function emptiedNeo4j(): Promise<string> {
  await cypher('MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 5000 ROWS');
  return NEO4J_URL as string;
}

const folders: string[] = [];

async function emptyFolder(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'ergoql-store-'));
  folders.push(folder);
  return folder;
}

afterAll(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** Each `fresh` gives the `store` option of an empty store. On Neo4j it ends the one before. */
export const STORES: { name: string; fresh(): Promise<GatewayOptions['store']> }[] = [
  { name: 'embedded', fresh: emptyFolder },
  ...(NEO4J_URL ? [{ name: 'neo4j', fresh: emptiedNeo4j }] : []),
];
