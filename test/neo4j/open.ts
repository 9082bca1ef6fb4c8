import { onTestFinished, vi } from 'vitest';
import { Connection } from '../../src/store/neo4j/connection.js';
import { type Neo4jOptions, openNeo4jStore, type Tuning } from '../../src/store/neo4j/index.js';
import type { Store } from '../../src/store/store.js';
import { NEO4J_URL } from '../support/stores.js';

/** Opens the test server as it is, until the test ends. */
export async function open(options: Partial<Neo4jOptions> = {}, tuning?: Tuning): Promise<Store> {
  const store = await openNeo4jStore({ url: NEO4J_URL as string, ...options }, tuning);
  onTestFinished(() => store.close());
  return store;
}

/** Gives a function that says what has been sent to Neo4j since it was last called. */
export function watchStatements(): () => Parameters<Connection['read']>[] {
  const spy = vi.spyOn(Connection.prototype, 'read');
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.splice(0);
}
