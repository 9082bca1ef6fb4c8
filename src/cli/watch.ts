import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 250;

/**
 * Notices changes to files and folders. It polls, since the system's events miss files that an
 * editor replaces, and those on mounted volumes.
 */
export class FileWatch {
  private paths: readonly string[] = [];
  private handled = '';
  private stopped = false;
  private loop: Promise<void> | undefined;

  /** Call it before reading the files, so that a change while they are read is not lost. */
  async follow(paths: readonly string[]): Promise<void> {
    this.handled = await stampOf(paths);
    this.paths = paths;
  }

  /** Calls `onChange`, one call at a time, once the files have changed and then lain still. */
  start(onChange: () => Promise<void>): void {
    this.loop = this.poll(onChange);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.loop;
  }

  private async poll(onChange: () => Promise<void>): Promise<void> {
    for (let last = this.handled; !this.stopped; await sleep(POLL_MS)) {
      const stamp = await stampOf(this.paths);
      if (stamp === last && stamp !== this.handled) {
        this.handled = stamp;
        await onChange();
      }
      last = stamp;
    }
  }
}

async function stampOf(paths: readonly string[]): Promise<string> {
  return (await Promise.all(paths.map(stampOfOne))).join('\n');
}

/** Leaves out dot files, such as the default store, and the store's own files wherever they are. */
async function stampOfOne(path: string): Promise<string> {
  try {
    const stats = await stat(path);
    if (!stats.isDirectory()) return `${path} ${stats.size} ${stats.mtimeMs}`;
    const names = (await readdir(path)).filter((name) => !/^\.|\.mdb(-lock)?$/.test(name));
    return await stampOf(names.map((name) => join(path, name)));
  } catch {
    return `${path} is missing`;
  }
}
