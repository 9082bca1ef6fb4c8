export type ErrorCode =
  | 'BAD_INPUT'
  | 'INCONSISTENT'
  | 'REASONING_INCOMPLETE'
  | 'LIMIT_EXCEEDED'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'STORE_UNAVAILABLE';

/** Lines and columns count from 1. */
export interface Position {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** An error that a user can act on. Any other error is a bug of ours. */
export class ErgoqlError extends Error {
  override readonly name = 'ErgoqlError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Shown under `extensions` in GraphQL. */
    readonly details: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }
}

export function badInput(cause: string, position: Position = {}): ErgoqlError {
  const { file, line, column } = position;
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  return new ErgoqlError('BAD_INPUT', place ? `${place}: ${cause}` : cause, { ...position });
}
