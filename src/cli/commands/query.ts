import { text as readAll } from 'node:stream/consumers';
import { Deadline } from '../../logic/deadline.js';
import { badInput } from '../../logic/errors.js';
import type { Query } from '../../logic/rules.js';
import type { SparqlQuery } from '../../logic/sparql.js';
import type { Asking } from '../../reasoning/reasoner.js';
import type { Select } from '../../reasoning/sparql/algebra.js';
import { sparqlPage } from '../../reasoning/sparql/page.js';
import { openKnowledge } from '../../server/knowledge.js';
import { parseQuery } from '../../syntax/index.js';
import { looksLikeSparql, parseSparql } from '../../syntax/sparql/index.js';
import { type Answer, type Format, linesOf } from '../output.js';
import { type Flags, optionsFor } from '../settings.js';
import { EXIT_INCOMPLETE, print, terminalLog, warn } from '../terminal.js';

interface QueryFlags extends Flags {
  readonly format: Format;
  readonly mode: 'certain' | 'possible';
  readonly negation: 'not-certain' | 'per-model';
  readonly limit?: number;
}

const CHUNK_LENGTH = 2 ** 16;
const GRAPHQL = /^\s*((query|mutation|subscription)\b[\w\s]*)?\{/;

export async function query(text: string, files: string[], flags: QueryFlags): Promise<void> {
  const options = await optionsFor(files, flags, 'try');
  const source = text === '-' ? await readAll(process.stdin) : text;
  if (GRAPHQL.test(source)) {
    throw badInput('"query" takes rules or SPARQL. For GraphQL, run "ergoql serve".');
  }
  const knowledge = await openKnowledge(options, terminalLog(flags));
  try {
    const { reasoner, names } = await knowledge.current();
    const asking: Asking = {
      deadline: Deadline.after(options.limits.timeoutMs),
      mode: flags.mode === 'possible' ? 'POSSIBLE' : 'CERTAIN',
      negation: flags.negation === 'per-model' ? 'PER_MODEL' : 'NOT_CERTAIN',
    };
    const gaps = new Set<string>();
    const select: Select = async (selection) => {
      const outcome = await reasoner.select(selection, asking);
      for (const gap of outcome.gaps) gaps.add(gap);
      return { value: outcome.value, complete: outcome.gaps.length === 0 };
    };
    const answer = looksLikeSparql(source)
      ? await answerSparql(await parseSparql(source, names), flags, select, asking.deadline)
      : await answerRules(await parseQuery(source, names), flags, select);
    await printLines(linesOf(answer, flags.format, (iri) => names.shorten(iri)));
    if (answer.complete) return;
    warn(`Rows may be missing. ${[...gaps].join(' ')}`);
    process.exitCode = EXIT_INCOMPLETE;
  } finally {
    await knowledge.close();
  }
}

async function answerRules(query: Query, { limit }: QueryFlags, select: Select): Promise<Answer> {
  const { value, complete } = await select({ rows: query, limit });
  return { variables: query.variables, rows: value[0].rows.map(({ row }) => row), complete };
}

async function answerSparql(
  query: SparqlQuery,
  { mode, negation, limit }: QueryFlags,
  select: Select,
  deadline: Deadline,
): Promise<Answer> {
  if (mode === 'possible' || negation === 'per-model') {
    throw badInput('--mode and --negation apply to the rule language, not to SPARQL.');
  }
  const { rows, complete, gap } = await sparqlPage(query, { limit }, select, deadline);
  if (gap) warn(gap);
  return { variables: query.variables, rows: rows.map(({ row }) => row), complete };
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
