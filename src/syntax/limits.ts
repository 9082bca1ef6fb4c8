import { badInput, ErgoqlError, type Position } from '../logic/errors.js';

/** Levels of brackets, elements or blank nodes inside one another. */
export const MAX_NESTING = 256;
/** The same in Turtle and RDF/XML, where tools write a list with each cell inside the last. */
export const MAX_RDF_NESTING = 10_000;
/** Characters in one name or literal. */
export const MAX_TERM = 4_000_000;
/** Parts that a graph's axioms may have once shared blank nodes are written out: so many free… */
export const FREE_PARTS = 50_000;
/** …and so many for each triple. */
export const PARTS_PER_TRIPLE = 20;
/** Gzip and XML entities may give this many characters whatever the input's size. */
export const FREE_EXPANSION = 16_000_000;
/** Beyond that, what they give is at most this multiple of what was read. */
export const MAX_GZIP_RATIO = 400;
export const MAX_ENTITY_RATIO = 10;

export function checkNesting(depth: number, position: Position, limit = MAX_NESTING): void {
  if (depth > limit) {
    const { message } = badInput(
      `This is nested deeper than the limit of ${limit} levels.`,
      position,
    );
    throw new ErgoqlError('BAD_INPUT', message, { ...position, limit });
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
