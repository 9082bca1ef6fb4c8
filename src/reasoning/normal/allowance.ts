import { ErgoqlError } from '../../logic/errors.js';
import { sum } from '../../logic/lists.js';
import type { Condition, Path, Query } from '../../logic/rules.js';

const LONGEST_RULE = 1000;

/** Compiling never yields, so one piece of work at a time has an allowance. */
let current: { readonly milliseconds: number; readonly end: number } | undefined;

/**
 * Bounds work that holds up the server's thread, and that some short questions make exponential.
 * It must change nothing that outlives it, as it may end at any `checkAllowance`.
 */
export function withAllowance<Result>(milliseconds: number, work: () => Result): Result {
  const outer = current;
  current = { milliseconds, end: performance.now() + milliseconds };
  try {
    return work();
  } finally {
    current = outer;
  }
}

export function checkAllowance(): void {
  if (!current || performance.now() < current.end) return;
  const seconds = Math.round(current.milliseconds / 1000);
  const cause = `The question is too intricate: preparing it takes more than ${seconds} s.`;
  const advice =
    'Shorten its rules and paths, or put Named on variables that only names can match.';
  throw new ErgoqlError('LIMIT_EXCEEDED', `${cause} ${advice}`);
}

/** Refuses at once what no allowance would be enough for. */
export function checkLength({ rules }: Query): void {
  if (rules.every(({ body }) => sum(body.map(lengthOf)) <= LONGEST_RULE)) return;
  const message = `A rule of a query has at most ${LONGEST_RULE} conditions and steps of paths.`;
  throw new ErgoqlError('LIMIT_EXCEEDED', message);
}

function lengthOf(part: Condition | Path): number {
  if ('parts' in part) return sum(part.parts.map(lengthOf));
  if ('path' in part) return lengthOf(part.path);
  return part.kind === 'not' ? lengthOf(part.condition) : 1;
}
