import { randomUUID } from 'node:crypto';
import { type ExecutionResult, getOperationAST } from 'graphql';
import { isAsyncIterable, type Plugin } from 'graphql-yoga';

const ROUTES = new Set(['/graphql', '/sparql', '/health', '/ready', '/metrics']);
const LONGEST_TEXT = 100;

/** What the log and the metrics learn of a request. It has no query text, value or credential. */
export interface Exchange {
  readonly requestId: string;
  readonly method: string;
  readonly route: string;
  readonly address: string;
  caller?: string;
  roles?: readonly string[];
  operation?: string;
  operationName?: string;
  /** The codes of the response's errors. */
  errors?: readonly string[];
}

export interface RequestEntry extends Readonly<Exchange> {
  readonly status: number;
  readonly milliseconds: number;
}

export function exchangeOf({ method, headers }: Request, url: URL, address: string): Exchange {
  const given = headers.get('x-request-id') ?? '';
  return {
    requestId: /^[\w.:-]{1,100}$/.test(given) ? given : randomUUID(),
    method,
    route: ROUTES.has(url.pathname) ? url.pathname : 'other',
    address: address.slice(0, LONGEST_TEXT),
  };
}

/** Notes what only GraphQL's side sees. */
export function useExchange(): Plugin<{ exchange: Exchange }, { exchange: Exchange }> {
  return {
    onValidate({ context: { exchange, params }, params: { documentAST } }) {
      const definition = getOperationAST(documentAST, params.operationName);
      exchange.operation = definition?.operation;
      exchange.operationName = definition?.name?.value.slice(0, LONGEST_TEXT);
    },
    onResultProcess({ result, serverContext: { exchange } }) {
      if (isAsyncIterable(result)) return;
      const errors = (result as ExecutionResult).errors ?? [];
      const codes = errors.map(({ extensions }) => `${extensions?.code ?? 'BAD_REQUEST'}`);
      if (codes.length > 0) exchange.errors = [...new Set(codes)];
    },
  };
}
