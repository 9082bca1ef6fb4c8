import { badInput, type Position } from '../logic/errors.js';

/** Levels of brackets, elements or blank nodes inside one another. */
export const MAX_NESTING = 256;
/** Characters in one name or literal. */
export const MAX_TERM = 4_000_000;
/** Parts of one class expression, once the blank nodes that it shares are written out. */
export const MAX_EXPRESSION = 1_000_000;
/** Gzip and XML entities may give this many characters whatever the input's size. */
export const FREE_EXPANSION = 16_000_000;
/** Beyond that, what they give is at most this multiple of what was read. */
export const MAX_GZIP_RATIO = 400;
export const MAX_ENTITY_RATIO = 10;

export function checkNesting(depth: number, position: Position): void {
  if (depth > MAX_NESTING) {
    throw badInput(`This is nested deeper than the limit of ${MAX_NESTING} levels.`, position);
  }
}

export function checkTermSize(length: number, position: Position): void {
  if (length > MAX_TERM) {
    throw badInput(
      `A name or literal is longer than the limit of ${MAX_TERM} characters.`,
      position,
    );
  }
}
