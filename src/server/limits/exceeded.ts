import { ErgoqlError } from '../../logic/errors.js';

/** A refusal before execution, which has the status of a request that is not valid. */
export function exceeded(message: string): ErgoqlError {
  return new ErgoqlError('LIMIT_EXCEEDED', message, { http: { status: 400, spec: true } });
}
