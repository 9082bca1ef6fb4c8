import { badInput } from '../logic/errors.js';
import { MemoryDictionary } from './dictionary.js';
import { EmbeddedStore } from './embedded/embedded-store.js';
import { TemporaryMedium } from './embedded/medium.js';
import type { Store } from './store.js';

interface Neo4jAddress {
  readonly url: string;
  readonly user?: string;
  readonly password?: string;
  readonly database?: string;
  readonly layout?: unknown;
}

const NEO4J_SCHEME = /^(neo4j|bolt)(\+s|\+ssc)?:\/\//i;

export function isUrl(text: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(text);
}

/** Opens a folder, a Neo4j database, or with no option a temporary store. Drivers load on demand. */
export async function openStore(option?: string | Neo4jAddress): Promise<Store> {
  if (typeof option === 'object') return openNeo4j(option);
  if (option !== undefined && isUrl(option)) return openNeo4j({ url: option });
  const dictionary = new MemoryDictionary();
  if (option === undefined) return new EmbeddedStore(dictionary, new TemporaryMedium());
  const { Disk } = await import('./embedded/disk.js');
  return new EmbeddedStore(dictionary, new Disk(option, dictionary));
}

async function openNeo4j(address: Neo4jAddress): Promise<Store> {
  if (!NEO4J_SCHEME.test(address.url)) {
    // The rest of the URL may hold a password.
    const found = isUrl(address.url) ? `, not ${address.url.split('://')[0]}://` : '';
    throw badInput(`The store's URL must start with neo4j:// or bolt://${found}.`);
  }
  const { openNeo4jStore } = await import('./neo4j/index.js');
  return openNeo4jStore(address);
}
