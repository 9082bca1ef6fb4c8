import { setMaxListeners } from 'node:events';
import type { IncomingMessage, RequestListener } from 'node:http';
import { createServerAdapter } from '@whatwg-node/server';
import type { GraphQLSchema } from 'graphql';
import type { Knowledge } from '../graphql/knowledge.js';
import { deriveSchema } from '../graphql/schema.js';
import { policyOf } from './access/policy.js';
import { Endpoints } from './endpoints.js';
import { connectionOf } from './http/connection.js';
import { Front } from './http/front.js';
import { type Log, openKnowledge } from './knowledge.js';
import { type GatewayOptions, type Options, parseOptions } from './options.js';

export interface Gateway {
  /** The whole schema. Whoever executes it directly passes no check of `auth`. */
  readonly schema: GraphQLSchema;
  /** A WHATWG fetch handler. GraphQL and GraphiQL are at /graphql, and SPARQL at /sparql. */
  fetch(request: Request): Promise<Response>;
  /** The same handler, for `node:http` and the frameworks built on it. */
  readonly requestListener: RequestListener;
  /**
   * Ends subscriptions, cancels the requests that still run after `graceMs` (default: 0), and closes
   * the store. Afterwards nothing keeps the process alive.
   */
  close(options?: { readonly graceMs?: number }): Promise<void>;
}

const STANDARD_ERROR: Log = { warn: (message) => console.warn(`ergoql: ${message}`) };

/** Loads the files into the store, checks that they are consistent, and derives the schema. */
export async function createGateway(
  input: GatewayOptions = {},
  log: Log = STANDARD_ERROR,
): Promise<Gateway> {
  const options = parseOptions(input);
  const knowledge = await openKnowledge(options, log);
  try {
    return await gatewayOver(knowledge, options, log);
  } catch (error) {
    await knowledge.close();
    throw error;
  }
}

/** The gateway takes over the knowledge base, and closes it. */
export async function gatewayOver(
  knowledge: Knowledge,
  options: Options,
  log: Log,
): Promise<Gateway> {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const context = { knowledge, limits: options.limits, closing: closing.signal };
  const { names } = await knowledge.current();
  const policy = await policyOf(options.auth, knowledge, names);
  const derived = await deriveSchema(context, options);
  const logBug = (cause: unknown): void =>
    log.warn(`Unexpected error: ${cause instanceof Error ? cause.stack : cause}`);
  const endpoints = new Endpoints(context, { ...derived, names }, options, logBug);
  const front = new Front({ knowledge, policy, endpoints, options, log, logBug });
  let closed: Promise<void> | undefined;
  return {
    schema: derived.schema,
    fetch: (request) => front.handle(request, {}),
    requestListener: createServerAdapter<{ req?: IncomingMessage }>((request, { req }) =>
      front.handle(request, connectionOf(req)),
    ),
    close({ graceMs = 0 } = {}) {
      closing.abort();
      closed ??= front.stop(graceMs).then(() => knowledge.close());
      return closed;
    },
  };
}
