// A run is `{ seconds, cpu, mib }`, or `{ seconds, stopped: true }` if its time limit ended it.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** A peer, a file or a server is missing. It is reported, and is no failure. */
export class Skipped extends Error {}

const HAS_GNU_TIME = spawnSync('time', ['-f', '%M', 'true']).status === 0;
const USAGE = /\nusage: (\S+) (\S+) (\d+)\s*$/;

export function requireCommand(command, advice) {
  if (process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, command)))) return;
  throw new Skipped(`${command} is missing; ${advice}`);
}

/** Times a process from outside, from its start to its exit. */
export function runProcess(command, args, { limit, env, exitCodes = [0], echo = false }) {
  const line = [...(HAS_GNU_TIME ? ['time', '-f', '\nusage: %U %S %M'] : []), command, ...args];
  const start = performance.now();
  // A group of its own lets the limit end its children too.
  const child = spawn(line[0], line.slice(1), {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  if (echo) child.stdout.pipe(process.stdout, { end: false });
  let stopped = false;
  const stop = () => {
    stopped = true;
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It ended by itself just now.
    }
  };
  const timer = setTimeout(stop, limit * 1000);
  process.on('exit', stop);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) => {
      const seconds = (performance.now() - start) / 1000;
      clearTimeout(timer);
      process.off('exit', stop);
      const [output, errors] = [out, err].map((chunks) => Buffer.concat(chunks).toString());
      if (stopped) return resolve({ seconds, stopped, output });
      if (!exitCodes.includes(code)) {
        const said = errors.replace(USAGE, '').trim() || output;
        return reject(new Error(`${command} ended with ${code}: ${said.slice(-800)}`));
      }
      const [, user, system, kib] = USAGE.exec(errors)?.map(Number) ?? [];
      resolve({ seconds, output, ...(kib && { cpu: user + system, mib: kib / 1024 }) });
    });
  });
}

/** Times work in this process. The CPU time covers its worker threads. */
export async function timed(work) {
  const [start, before] = [performance.now(), process.cpuUsage()];
  const value = await work();
  const { user, system } = process.cpuUsage(before);
  return [{ seconds: (performance.now() - start) / 1000, cpu: (user + system) / 1e6 }, value];
}

/**
 * Lets contestants `{ name, run }` take turns, so that a drift in the machine's speed meets all.
 * Gives a side for each: `{ name, runs }`, with `skipped` if it is missing.
 */
export async function race({ rounds, patience }, contestants) {
  const sides = contestants.map(({ name }) => ({ name, runs: [], spent: 0 }));
  for (let round = 0; round < rounds; round++) {
    for (const [index, side] of sides.entries()) {
      if (side.skipped || side.spent > patience || side.runs.at(-1)?.stopped) continue;
      const start = performance.now();
      try {
        const { output: _, ...run } = await contestants[index].run();
        side.runs.push(run);
      } catch (error) {
        if (!(error instanceof Skipped)) throw error;
        if (side.runs.length === 0) side.skipped = error.message;
      }
      side.spent += (performance.now() - start) / 1000;
    }
  }
  return sides.map(({ spent: _, ...side }) => side);
}

/** The side that is made of one part of each run. */
export function partOf(side, key) {
  return { ...side, runs: side.runs.map((run) => (run.stopped ? run : run[key])) };
}

/** A side that stands for a fixed allowance. */
export function allowance(run) {
  return { name: 'allowance', runs: [run] };
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Sums up rows, each a text with tabs between its values, whatever their order. */
export function digestOf(rows) {
  const sha256 = createHash('sha256').update(rows.toSorted().join('\n')).digest('hex');
  return { count: rows.length, sha256 };
}

export function requireRows(who, got, expected) {
  if (got.count === expected.count && got.sha256 === (expected.sha256 ?? got.sha256)) return;
  throw new Error(`${who} has other rows than expected: ${got.count} against ${expected.count}.`);
}
