import { setMaxListeners } from 'node:events';
import type { RequestListener } from 'node:http';
import type { GraphQLSchema } from 'graphql';
import { createYoga } from 'graphql-yoga';
import type { Knowledge } from '../graphql/knowledge.js';
import { deriveSchema } from '../graphql/schema.js';
import { toClientError } from './errors.js';
import { offlineGraphiQL } from './graphiql.js';
import { type Log, openKnowledge } from './knowledge.js';
import { type GatewayOptions, type Options, parseOptions } from './options.js';
import { useReport } from './use-report.js';
import { useSparql } from './use-sparql.js';

export interface Gateway {
  readonly schema: GraphQLSchema;
  /** A WHATWG fetch handler. GraphQL and GraphiQL are at /graphql, and SPARQL at /sparql. */
  fetch(request: Request): Promise<Response>;
  /** The same handler, for `node:http` and the frameworks built on it. */
  readonly requestListener: RequestListener;
  /** Ends subscriptions and closes the store. Afterwards nothing keeps the process alive. */
  close(): Promise<void>;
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
  const { schema, model } = await deriveSchema(context, options);
  const logBug = (cause: unknown): void =>
    log.warn(`Unexpected error: ${cause instanceof Error ? cause.stack : cause}`);
  const yoga = createYoga({
    schema,
    context,
    plugins: [useReport(), useSparql(options.limits)],
    maskedErrors: { maskError: (error) => toClientError(error, logBug) },
    // Yoga's own look-alikes fail the `instanceof Response` that other frameworks test for.
    fetchAPI: { Response, ReadableStream },
    cors: false,
    logging: false,
    landingPage: false,
    ...offlineGraphiQL(knowledge, model),
  });
  let closed: Promise<void> | undefined;
  return {
    schema,
    fetch: async (request) => yoga.fetch(request),
    requestListener: yoga,
    close() {
      closing.abort();
      closed ??= Promise.resolve(yoga.dispose()).then(() => knowledge.close());
      return closed;
    },
  };
}
