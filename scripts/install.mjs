// Installs the dependencies of a fresh clone, so that `npm start` and `npm test` need no other step.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/typescript')) {
  const command = 'npm ci --include=dev --no-audit --no-fund';
  process.exitCode = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] }).status ?? 1;
}
