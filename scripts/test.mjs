// Runs the tests that take turns on Neo4j beside those that never touch it. Arguments go to vitest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const VITEST = fileURLToPath(new URL('../node_modules/vitest/vitest.mjs', import.meta.url));
const args = process.argv.slice(2);

async function passes(lane) {
  const env = { ...process.env, ERGOQL_TEST_LANE: lane };
  const child = spawn(process.execPath, [VITEST, 'run', ...args], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  child.stdout.pipe(process.stdout, { end: false });
  const [code] = await once(child, 'close');
  return code === 0;
}

// Packing may build again, so it runs when nothing else reads dist/.
const stages = args.length > 0 ? [['all']] : [['stores', 'rest'], ['package']];
for (const lanes of stages) {
  const results = await Promise.all(lanes.map(passes));
  const failed = lanes.filter((_, index) => !results[index]);
  if (failed.length === 0) continue;
  console.error(`Tests failed in: ${failed.join(', ')}.`);
  process.exitCode = 1;
}
