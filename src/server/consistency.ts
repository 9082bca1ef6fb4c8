import { OutOfTime } from '../logic/deadline.js';
import { ErgoqlError } from '../logic/errors.js';
import type { Asking, Reasoner } from '../reasoning/reasoner.js';

const OUT_OF_TIME = 'Reasoning ran out of time (limits.timeoutMs).';

/**
 * Throws `INCONSISTENT`, with what clashes, if there is no model. Otherwise gives the reasons why
 * the question is still open: none when there is one.
 */
export async function requireModel(
  reasoner: Reasoner,
  asking: Asking,
  refusal: string,
): Promise<readonly string[]> {
  const verdict = await inTime(reasoner.consistent(asking));
  if (verdict?.value === true) return [];
  if (verdict?.value !== false) return verdict?.gaps.length ? verdict.gaps : [OUT_OF_TIME];
  const conflict = (await inTime(reasoner.conflict(asking))) ?? [];
  const list = conflict.map((line) => `\n  ${line}`).join('');
  const cause = list ? `These cannot all hold:${list}` : 'What clashes was not found in time.';
  throw new ErgoqlError('INCONSISTENT', `${refusal} ${cause}`, { conflict });
}

/** Undefined if time ran out. */
export async function inTime<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  }
}
