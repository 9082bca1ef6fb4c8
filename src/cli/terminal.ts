import { once } from 'node:events';
import { OutOfTime } from '../logic/deadline.js';
import { ErgoqlError } from '../logic/errors.js';
import type { Log } from '../server/sources.js';

export const EXIT_FAILED = 1;
export const EXIT_INCOMPLETE = 2;

const SILENT_MS = 1000;
const CLEAR_LINE = '\r\x1b[K';

let progressShown = false;

/** Shows control characters as escapes, so that text from a file cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    character < ' '
      ? JSON.stringify(character).slice(1, -1)
      : `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}

export function printableLines(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;
}

/** Writes a line to standard error. */
export function say(message: string): void {
  clearProgress();
  process.stderr.write(`${printableLines(message)}\n`);
}

export function warn(message: string): void {
  say(`ergoql: warning: ${message}`);
}

/** Writes to standard output, and waits while its reader is behind. */
export async function print(text: string): Promise<void> {
  clearProgress();
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Progress starts after a second: on one line of a terminal, else a line now and then. */
export function terminalLog({ quiet }: { readonly quiet?: boolean }): Log {
  const { isTTY, columns } = process.stderr;
  let next = Date.now() + SILENT_MS;
  const progress = (message: string): void => {
    if (quiet || Date.now() < next) return;
    next = Date.now() + (isTTY ? 100 : 2000);
    const line = printable(message);
    process.stderr.write(isTTY ? CLEAR_LINE + line.slice(0, (columns || 80) - 1) : `${line}\n`);
    progressShown = isTTY;
  };
  return { warn, progress };
}

/** One line of JSON on standard error for each entry. */
export function jsonLog(): Log & { tell(message: string): void } {
  const write = (level: string, fields: object, message: string): void => {
    const entry = { time: new Date().toISOString(), level, message, ...fields };
    process.stderr.write(`${JSON.stringify(entry)}\n`);
  };
  return {
    warn: (message) => write('warn', {}, message),
    tell: (message) => write('info', {}, message),
    request: (entry) => write('info', entry, 'request'),
  };
}

function clearProgress(): void {
  if (progressShown) process.stderr.write(CLEAR_LINE);
  progressShown = false;
}

export function reportFailure(error: unknown): void {
  process.exitCode = EXIT_FAILED;
  say(`ergoql: error: ${describe(error)}`);
}

export function describe(error: unknown): string {
  if (error instanceof OutOfTime) return 'Reasoning ran out of time. --timeout allows more.';
  if (!(error instanceof Error)) return String(error);
  if (process.env.ERGOQL_DEBUG) return error.stack ?? error.message;
  if (error instanceof ErgoqlError || 'syscall' in error) return error.message;
  return `${error.message}\nThis is a bug in ergoql. ERGOQL_DEBUG=1 shows where it happened.`;
}
