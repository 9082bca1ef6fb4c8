import { Neo4jError } from 'neo4j-driver';
import { OutOfTime } from '../../logic/deadline.js';
import { badInput, ErgoqlError } from '../../logic/errors.js';

/** A failure that may be gone at the next attempt. */
export class Interrupted extends ErgoqlError {
  constructor(message: string) {
    super('STORE_UNAVAILABLE', message);
  }
}

/** The server is well, but could not plan or run one statement. */
export class StatementFailed extends ErgoqlError {
  constructor(message: string) {
    super('STORE_UNAVAILABLE', message);
  }
}

export function unavailable(message: string): ErgoqlError {
  return new ErgoqlError('STORE_UNAVAILABLE', message);
}

export function hasCode(error: unknown, code: RegExp): boolean {
  return error instanceof Neo4jError && code.test(error.code);
}

/** Puts the driver's error in a user's terms. Any that is left as it was is a bug of ours. */
export function explained(error: unknown, address: string): unknown {
  if (!(error instanceof Neo4jError)) return error;
  const neo4j = `Neo4j at ${address}`;
  if (hasCode(error, /TransactionTimedOut/)) return new OutOfTime();
  if (hasCode(error, /OutOfMemory|MemoryLimit/)) {
    const advice = 'Raise its server.memory.heap.max_size, or load fewer files at a time.';
    return new ErgoqlError('LIMIT_EXCEEDED', `${neo4j} ran out of memory. ${advice}`);
  }
  if (hasCode(error, /Security\.(Unauthorized|AuthenticationRateLimit|CredentialsExpired)/)) {
    const advice = 'Set them in the store option, or as NEO4J_USERNAME and NEO4J_PASSWORD.';
    return unavailable(`${neo4j} refused the user name or password. ${advice}`);
  }
  if (hasCode(error, /DatabaseNotFound/)) return badInput(`${neo4j} has no such database.`);
  if (hasCode(error, /ServiceUnavailable|SessionExpired|ProtocolError|^N\/A$|^E[A-Z_]+$/)) {
    return new Interrupted(`${neo4j} cannot be reached: ${networkCause(error)}.`);
  }
  if (hasCode(error, /TransientError|NotALeader|Terminated|Bookmark|EntityNotFound/)) {
    return new Interrupted(`${neo4j} could not finish: ${error.message}`);
  }
  if (hasCode(error, /Statement\.(TypeError|ExecutionFailed)|General\.UnknownError/)) {
    return new StatementFailed(
      `${neo4j} could not run a statement: ${error.message.slice(0, 500)}`,
    );
  }
  if (hasCode(error, /Security|ReadOnly|DatabaseError/)) {
    return unavailable(`${neo4j} refused: ${error.message}`);
  }
  return error;
}

function networkCause(error: Error): string {
  // A failure to fetch a routing table has the real one as its cause.
  const message = `${error.message} ${error.cause ?? ''}`;
  if (/ECONNREFUSED/.test(message)) return 'nothing listens there';
  if (/ENOTFOUND|EAI_AGAIN/.test(message)) return 'the host name is unknown';
  if (/certificate/i.test(message)) return 'its certificate is not trusted';
  if (/HTTP/.test(message)) return 'that is its HTTP port, not its Bolt port';
  if (/routing/i.test(message)) return 'no server gave a routing table';
  return 'the connection failed or was cut';
}
