// A file under bench/ that has a "Usage:" line in its opening comment is a benchmark of its own.
// It is given the data files that the line names, and prints its own results.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runProcess, Skipped } from './measure.mjs';

const BENCH = fileURLToPath(new URL('..', import.meta.url));

/** The arguments of a usage line, but for the optional ones. A quick run takes the small LUBM. */
function argumentsOf(usage, { quick, dataFile }) {
  const words = usage.replace(/\[.*\]/, '').match(/\S+/g) ?? [];
  const shrinks = quick && !words.includes('lubm-1.ttl.gz');
  return words.map((word) => {
    const name = shrinks ? word.replace('lubm-10.', 'lubm-1.') : word;
    if (!/\.(owl|gz|yaml)$/.test(name)) throw new Skipped(`it needs the argument ${word}`);
    return dataFile(join(/uobm|-dl\./.test(name) ? 'uobm' : 'lubm', name));
  });
}

async function* runScript(path, usage, context) {
  if (path.startsWith('neo4j') && !process.env.ERGOQL_TEST_NEO4J?.includes('://')) {
    throw new Skipped('ERGOQL_TEST_NEO4J names no database that may be emptied');
  }
  const limit = Math.min(context.timeLimit(), Math.max(2 * context.share, 10));
  const args = [join(BENCH, path), ...argumentsOf(usage, context)];
  const env = context.quick ? { BENCH_QUICK: '1' } : {};
  const { seconds, cpu, stopped } = await runProcess(process.execPath, args, {
    limit,
    env,
    echo: true,
  });
  const time = `${seconds.toFixed(1)} s${cpu ? `, CPU ${cpu.toFixed(1)} s` : ''}`;
  yield { work: path, text: `${stopped ? 'stopped after' : 'ended in'} ${time}`, isScript: true };
}

export function findScripts() {
  const paths = readdirSync(BENCH, { recursive: true }).filter((path) => path.endsWith('.mjs'));
  return paths.sort().flatMap((path) => {
    const [comment] = /^(\/\/.*\r?\n)*/.exec(readFileSync(join(BENCH, path), 'utf8'));
    const usage = /^\/\/ Usage: .*?\.mjs(.*)/m.exec(comment)?.[1];
    if (usage === undefined) return [];
    const name = `scripts/${path.replaceAll(sep, '/').replace(/\.mjs$/, '')}`;
    const [about] = comment
      .replace(/\s*^\/\/ ?/gm, ' ')
      .trim()
      .split(/(?<=\.) /);
    const run = async function* (context) {
      try {
        yield* runScript(path, usage, context);
      } catch (error) {
        if (!(error instanceof Skipped)) throw error;
        yield { work: path, skipped: error.message, isScript: true };
      }
    };
    return [{ name, about, run }];
  });
}
