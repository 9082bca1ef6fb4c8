import { GraphQLError } from 'graphql';
import { OutOfTime } from '../logic/deadline.js';
import { ErgoqlError } from '../logic/errors.js';

/**
 * The one place where errors become what a client sees. A coded error keeps its message and code.
 * Any other that GraphQL did not raise itself is a bug: it is logged, and its text is withheld.
 */
export function toClientError(error: unknown, logBug: (cause: unknown) => void): GraphQLError {
  const cause = rootCause(error);
  const outer = error instanceof GraphQLError ? error : undefined;
  const place = { nodes: outer?.nodes, path: outer?.path };
  if (cause instanceof ErgoqlError) {
    // In a file, too much nesting is bad input. In a request, it is a limit like any other.
    const code = 'limit' in cause.details ? 'LIMIT_EXCEEDED' : cause.code;
    const extensions = { ...outer?.extensions, ...cause.details, code };
    return new GraphQLError((outer ?? cause).message, { ...place, extensions });
  }
  if (cause instanceof OutOfTime) {
    const message = 'Reasoning ran out of time (limits.timeoutMs).';
    return new GraphQLError(message, { ...place, extensions: { code: 'REASONING_INCOMPLETE' } });
  }
  if (outer && cause instanceof GraphQLError) {
    // GraphQL gives no code to what it refuses before any field runs, such as a variable's value.
    if (outer.extensions.code !== undefined || outer.path) return outer;
    const extensions = { ...outer.extensions, code: 'BAD_INPUT' };
    return new GraphQLError(outer.message, { ...place, extensions });
  }
  logBug(cause);
  const extensions = { code: 'INTERNAL_SERVER_ERROR', unexpected: true };
  return new GraphQLError('Unexpected error.', { ...place, extensions });
}

function rootCause(error: unknown): unknown {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  return cause;
}
