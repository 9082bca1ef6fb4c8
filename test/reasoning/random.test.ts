// ERGOQL_SEEDS is how many samples each family gets, or a range such as 100-200.
// ERGOQL_STRICT=1 also reports what is suspicious but not proved wrong: an incomplete answer, and
// one that only a model larger than the oracle's could justify.
import { describe, expect, test } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import { ErgoqlError } from '../../src/logic/errors.js';
import { type Constant, localName } from '../../src/logic/terms.js';
import { createReasoner } from '../../src/reasoning/create-reasoner.js';
import type { Reasoner } from '../../src/reasoning/reasoner.js';
import { snapshotOf } from '../../src/store/memory.js';
import {
  enoughUnnamed,
  FAMILIES,
  knowledgeBaseOf,
  type Question,
  randomSample,
  type Sample,
} from '../oracle/families.js';
import { oracleRows } from '../oracle/oracle.js';
import { printSample, shrink } from '../oracle/shrink.js';

const [FIRST, LAST] = /-/.test(process.env.ERGOQL_SEEDS ?? '')
  ? String(process.env.ERGOQL_SEEDS).split('-').map(Number)
  : [1, Number(process.env.ERGOQL_SEEDS ?? 10)];
const SEEDS = Array.from({ length: LAST - FIRST + 1 }, (_, i) => FIRST + i);
const STRICT = process.env.ERGOQL_STRICT === '1';
const TIMEOUT_MS = 3000;
/** Where no bound is known: how many unnamed objects to try first, and before voicing a doubt. */
const [FEW, MANY] = [3, 6];
const NO_QUESTION: Question = { query: { variables: [], rules: [] } };

interface Fault {
  readonly kind: 'wrong' | 'doubtful' | 'undecided' | 'threw';
  readonly text: string;
}

function textOf(row: readonly Constant[]): string {
  return `(${row.map((item) => (typeof item === 'string' ? localName(item) : item.lexical))})`;
}

async function consistencyFault(
  sample: Sample,
  reasoner: Reasoner,
): Promise<Fault | 'no model' | undefined> {
  const bound = enoughUnnamed(sample, NO_QUESTION);
  const hasModel = (unnamed: number): boolean =>
    oracleRows(knowledgeBaseOf(sample), NO_QUESTION.query, {}, unnamed) !== undefined;
  const found = hasModel(bound ?? FEW) || (bound === undefined && hasModel(MANY));
  const { value, gaps } = await reasoner.consistent({ deadline: Deadline.after(TIMEOUT_MS) });
  if (value === null && STRICT) return { kind: 'undecided', text: `consistency: ${gaps}` };
  if (value === !found && (found || bound !== undefined))
    return { kind: 'wrong', text: `consistent is ${value}` };
  if (value && !found && STRICT)
    return { kind: 'doubtful', text: 'consistent, but no small model' };
  return found ? undefined : 'no model';
}

async function answerFault(
  sample: Sample,
  reasoner: Reasoner,
  question: Question,
): Promise<Fault | undefined> {
  const { query, mode, negation } = question;
  const { value, gaps, tier } = await reasoner.select(
    { rows: query },
    { mode, negation, deadline: Deadline.after(TIMEOUT_MS) },
  );
  const got = value[0].rows.map(({ row }) => textOf(row));
  if (new Set(got).size < got.length) return { kind: 'wrong', text: `a row came twice: ${got}` };
  const bound = enoughUnnamed(sample, question);
  // With too few objects to bound a possible row, `not` still needs enough for certain ones.
  const few = bound ?? Math.max(FEW, enoughUnnamed(sample, NO_QUESTION) ?? 0);
  for (const unnamed of bound === undefined && STRICT ? [few, MANY] : [few]) {
    const expected = oracleRows(knowledgeBaseOf(sample), query, question, unnamed)?.map(textOf);
    if (!expected) continue;
    const surplus = got.filter((row) => !expected.includes(row));
    const missing = gaps.length > 0 ? [] : expected.filter((row) => !got.includes(row));
    const [refuted, unconfirmed] = mode === 'POSSIBLE' ? [missing, surplus] : [surplus, missing];
    const text = `the ${tier} tier gave [${got}], the oracle [${expected}]`;
    if (refuted.length > 0) return { kind: 'wrong', text };
    if (unconfirmed.length === 0) break;
    if (bound !== undefined) return { kind: 'wrong', text };
    if (unnamed === MANY) return { kind: 'doubtful', text };
  }
  // A finite domain leaves nothing beyond a decision.
  const owed = STRICT || sample.shape === 'finite';
  return gaps.length > 0 && owed ? { kind: 'undecided', text: gaps.join(' ') } : undefined;
}

async function faultOf(sample: Sample): Promise<Fault | undefined> {
  const { theory, facts, semantics } = knowledgeBaseOf(sample);
  try {
    const reasoner = createReasoner({
      theory,
      semantics,
      snapshot: snapshotOf(facts),
      shorten: localName,
    });
    const verdict = await consistencyFault(sample, reasoner);
    if (verdict) return verdict === 'no model' ? undefined : verdict;
    for (const question of sample.questions) {
      const fault = await answerFault(sample, reasoner, question);
      if (fault) return fault;
    }
    return undefined;
  } catch (error) {
    const text =
      error instanceof ErgoqlError ? `${error.code}: ${error.message}` : (error as Error).stack;
    return { kind: 'threw', text: String(text) };
  }
}

async function reportOf(sample: Sample): Promise<string | undefined> {
  let fault = await faultOf(sample);
  if (!fault) return undefined;
  const deadline = Deadline.after(20_000);
  const small = await shrink(sample, async (smaller) => {
    const next = deadline.remaining > 0 ? await faultOf(smaller) : undefined;
    if (next?.kind !== fault?.kind) return false;
    fault = next;
    return true;
  });
  return `${fault.kind} (${small.shape}): ${fault.text}\n${printSample(small)}`;
}

describe.each(['CERTAIN', 'POSSIBLE'])('%s answers agree with the oracle', (mode) => {
  describe.each(FAMILIES)('on %s', (family) => {
    test.each(SEEDS)('seed %i', async (seed) => {
      const sample = randomSample(family, seed);
      const questions = sample.questions.filter((question) => question.mode === mode);
      const report = await reportOf({ ...sample, questions });
      if (report) expect.fail(report);
    });
  });
});
