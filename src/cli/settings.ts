import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { badInput } from '../logic/errors.js';
import { type Options, parseOptions } from '../server/options.js';
import { STORE_FILE } from '../store/embedded/folder.js';
import { isUrl } from '../store/open.js';

const CONFIG_FILE = 'ergoql.yaml';
const STORES_FOLDER = '.ergoql';

export interface Flags {
  readonly config?: string;
  readonly store?: string;
  readonly quiet?: boolean;
  readonly closed?: readonly string[];
  readonly minimize?: readonly string[];
  readonly repairs?: 'AR' | 'IAR' | 'BRAVE';
  readonly timeout?: number;
}

/**
 * What a command does with the default store: `keep` makes it, `try` uses a temporary one for the
 * files on its command line, and `read` uses a temporary one unless the default is already there.
 */
export type StoreUse = 'keep' | 'try' | 'read';

/** The options for a command. Flags beat the environment, which beats the configuration file. */
export async function optionsFor(
  files: readonly string[],
  flags: Flags,
  use: StoreUse,
): Promise<Options> {
  const missing = files.find((file) => !existsSync(file));
  if (missing !== undefined) throw badInput('No such file or folder.', { file: missing });
  const config = configFor(files, flags);
  const base =
    config === undefined
      ? parseOptions({})
      : await (await import('../server/config.js')).readConfig(config);

  const chosen = flags.store || base.store;
  const hasFiles = files.length + base.ontology.length + base.data.length + base.rules.length > 0;
  if (!hasFiles && chosen === undefined) {
    throw badInput('Nothing to work on. Name some files, or give --config or --store.');
  }
  if (!hasFiles && typeof chosen === 'string' && !isUrl(chosen) && !holdsStore(chosen)) {
    throw badInput('This folder holds no store, and there are no files to load.', { file: chosen });
  }
  return {
    ...base,
    ontology: config === undefined ? [...files] : base.ontology,
    data: config === undefined ? [] : [...base.data, ...files],
    closed: [...base.closed, ...(flags.closed ?? [])],
    minimize: [...base.minimize, ...(flags.minimize ?? [])],
    repairs: flags.repairs ?? base.repairs,
    limits: { ...base.limits, timeoutMs: flags.timeout ?? base.limits.timeoutMs },
    store: chosen ? withCredentials(chosen, base.store) : defaultStore(files, config, use),
  };
}

export function configFor(files: readonly string[], { config }: Flags): string | undefined {
  return config ?? (files.length === 0 && existsSync(CONFIG_FILE) ? CONFIG_FILE : undefined);
}

export function holdsStore(folder: string): boolean {
  return existsSync(join(folder, STORE_FILE));
}

/** A URL on the command line keeps the configured settings only if it is the configured URL. */
function withCredentials(
  store: NonNullable<Options['store']>,
  configured: Options['store'],
): Options['store'] {
  if (typeof store === 'string' && !isUrl(store)) return store;
  const same = typeof configured === 'object' && configured.url === store;
  const address = typeof store === 'object' ? store : same ? configured : { url: store };
  const { NEO4J_USERNAME: user, NEO4J_PASSWORD: password } = process.env;
  return { ...address, ...(user && { user }), ...(password && { password }) };
}

/** One folder for each configuration or first file, so that unrelated runs never mix. */
function defaultStore(
  files: readonly string[],
  config: string | undefined,
  use: StoreUse,
): string | undefined {
  if (use === 'try' && files.length > 0) return undefined;
  const home = config === undefined ? '.' : dirname(config);
  // By relative path, so that a project keeps its store when it moves.
  const key = relative(home, config ?? files[0]);
  const hash = createHash('sha256').update(key).digest('hex').slice(0, 10);
  const stem = basename(resolve(home, key)).split('.')[0];
  const folder = join(home, STORES_FOLDER, `${stem.replace(/[^\w-]/g, '_').slice(0, 40)}-${hash}`);
  if (use === 'read') return holdsStore(folder) ? folder : undefined;
  if (mkdirSync(dirname(folder), { recursive: true })) {
    writeFileSync(join(dirname(folder), '.gitignore'), '*\n');
  }
  return folder;
}

/** The store's folder or URL, without a password. */
export function placeOf({ store }: Options): string {
  const place = typeof store === 'object' ? store.url : (store ?? 'memory');
  return isUrl(place) ? place.replace(/\/\/.*@/, '//') : place;
}
