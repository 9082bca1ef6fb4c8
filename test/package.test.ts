import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { ZOO } from './cli/run.js';
import { folderWith } from './support/folders.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

const PROGRAM = `
import { createGateway, type GatewayOptions } from 'ergoql';
import { graphql, printSchema } from 'graphql';

// @ts-expect-error: the options are typed
const wrong: GatewayOptions = { closed: 7 };
const gateway = await createGateway({ ontology: ['zoo.ttl'], data: ['pets.ttl'], store: 'db' });
const result = await graphql({ schema: gateway.schema, source: '{ animals { totalCount } }' });
console.log(printSchema(gateway.schema).includes('type Cat '), JSON.stringify(result));
await gateway.close();
`;

function run(cwd: string, command: string, ...args: string[]): string {
  const env = { ...process.env, ERGOQL_STORE: '' };
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', timeout: 100_000 });
}

/** Unpacks the package beside links to only what it declares, which needs no registry. */
function install(folder: string): void {
  const home = join(folder, 'node_modules/ergoql');
  mkdirSync(home, { recursive: true });
  run(ROOT, 'npm', 'pack', '--ignore-scripts', '-s', '--pack-destination', folder);
  const [tarball] = readdirSync(folder).filter((name) => name.endsWith('.tgz'));
  run(folder, 'tar', '-xzf', tarball, '-C', home, '--strip-components=1');
  for (const name of [...declared, '@types/node']) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link, 'junction');
  }
}

test('the packed command and typed library work beside the graphql of the user', () => {
  const folder = folderWith({ ...ZOO, 'main.mts': PROGRAM });
  install(folder);
  const command = join('node_modules/ergoql', manifest.bin.ergoql);
  const rows = run(
    folder,
    process.execPath,
    command,
    'query',
    'q(?x) :- Animal(?x).',
    ...Object.keys(ZOO),
  );
  expect(rows).toBe('x\n---\nrex\ntom\n');

  const flags = ['--strict', '--module', 'nodenext', '--types', 'node', '--skipLibCheck'];
  run(folder, join(ROOT, 'node_modules/.bin/tsc'), ...flags, 'main.mts');
  expect(run(folder, process.execPath, 'main.mjs')).toBe(
    'true {"data":{"animals":{"totalCount":2}}}\n',
  );
});

test('imports only what it declares, and none of the inner files of graphql', () => {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' });
  const imports = files
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(join(ROOT, 'src', file), 'utf8'))
    .flatMap((text) => [...text.matchAll(/(?: from |\bimport\()'([\w@][\w./-]*)'/g)])
    .map(([, name]) => name);
  expect(imports).toContain('graphql');
  const isDeclared = (name: string): boolean =>
    declared.some((own) => name === own || (own !== 'graphql' && name.startsWith(`${own}/`)));
  expect(imports.filter((name) => !isDeclared(name))).toEqual([]);
  expect(manifest.dependencies).not.toHaveProperty('graphql');
});
