import type { Store } from '../store.js';
import { AttachedStore } from './attached/attached-store.js';
import { parseLayout } from './attached/options.js';
import { type Address, Connection } from './connection.js';
import { ManagedStore } from './managed/managed-store.js';

export interface Neo4jOptions extends Address {
  /** How to read a graph that ergoql did not write. */
  readonly layout?: unknown;
}

/** Thresholds that tests lower, to reach on a few facts what takes many. */
export interface Tuning {
  readonly patienceMs?: number;
  readonly loadPatienceMs?: number;
  readonly indexFrom?: number;
}

export async function openNeo4jStore(options: Neo4jOptions, tuning: Tuning = {}): Promise<Store> {
  const layout = options.layout === undefined ? undefined : parseLayout(options.layout);
  const connection = new Connection(options, tuning.patienceMs);
  try {
    await connection.verify();
    if (layout) return await AttachedStore.open(connection, layout);
    return await ManagedStore.open(connection, tuning);
  } catch (error) {
    await connection.close();
    throw error;
  }
}
