import { text as readAll } from 'node:stream/consumers';
import { Deadline } from '../../logic/deadline.js';
import { openKnowledge } from '../../server/knowledge.js';
import { parseQuery } from '../../syntax/index.js';
import { type Format, linesOf } from '../output.js';
import { type Flags, optionsFor } from '../settings.js';
import { EXIT_INCOMPLETE, print, terminalLog, warn } from '../terminal.js';

interface QueryFlags extends Flags {
  readonly format: Format;
  readonly mode: 'certain' | 'possible';
  readonly negation: 'not-certain' | 'per-model';
  readonly limit?: number;
}

const CHUNK_LENGTH = 2 ** 16;

export async function query(text: string, files: string[], flags: QueryFlags): Promise<void> {
  const options = await optionsFor(files, flags, 'try');
  const source = text === '-' ? await readAll(process.stdin) : text;
  const knowledge = await openKnowledge(options, terminalLog(flags));
  try {
    const { reasoner, names } = await knowledge.current();
    const parsed = await parseQuery(source, names);
    const { value, gaps } = await reasoner.select(
      { rows: parsed, limit: flags.limit },
      {
        deadline: Deadline.after(options.limits.timeoutMs),
        mode: flags.mode === 'possible' ? 'POSSIBLE' : 'CERTAIN',
        negation: flags.negation === 'per-model' ? 'PER_MODEL' : 'NOT_CERTAIN',
      },
    );
    const rows = value[0].rows.map(({ row }) => row);
    const answer = { variables: parsed.variables, rows, complete: gaps.length === 0 };
    await printLines(linesOf(answer, flags.format, (iri) => names.shorten(iri)));
    if (answer.complete) return;
    warn(`Rows may be missing. ${gaps.join(' ')}`);
    process.exitCode = EXIT_INCOMPLETE;
  } finally {
    await knowledge.close();
  }
}

async function printLines(lines: Iterable<string>): Promise<void> {
  let chunk = '';
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    await print(chunk);
    chunk = '';
  }
  await print(chunk);
}
