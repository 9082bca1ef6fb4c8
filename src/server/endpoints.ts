import { GraphQLError } from 'graphql';
import { createYoga, type Plugin, type YogaServerInstance } from 'graphql-yoga';
import { narrowModel } from '../graphql/model/narrow.js';
import type { StepListener } from '../graphql/report.js';
import { type Derived, schemaOf } from '../graphql/schema.js';
import type { Context } from '../graphql/session.js';
import { Recent } from '../logic/recent.js';
import type { Names } from '../syntax/names.js';
import { guardKnowledge } from './access/guard-knowledge.js';
import type { Grant } from './access/policy.js';
import { toClientError } from './errors.js';
import { offlineGraphiQL } from './graphiql.js';
import { type Exchange, useExchange } from './http/exchange.js';
import { useBodyLimit } from './limits/body.js';
import { SubscriptionLimit } from './limits/subscriptions.js';
import { useLimits } from './limits/use-limits.js';
import type { Options } from './options.js';
import { useReport } from './use-report.js';
import { ResultCache, useResultCache } from './use-result-cache.js';
import { useSparql } from './use-sparql.js';

/** What the front adds to the context of each request. */
interface RequestContext extends Pick<Context, 'signal' | 'expires'> {
  readonly exchange: Exchange;
  readonly onStep: StepListener;
}

type Endpoint = YogaServerInstance<RequestContext, object>;

/** How many sets of roles keep their schemas. */
const MOST_ENDPOINTS = 64;

/**
 * A GraphQL server for each set of roles, made when it is first needed. Its schema lacks what the
 * roles may not read, and its resolvers reach the facts only through a guard.
 */
export class Endpoints {
  readonly subscriptions: SubscriptionLimit;
  private readonly made = new Recent<Endpoint>(MOST_ENDPOINTS);
  private readonly results = new ResultCache();

  constructor(
    private readonly base: Context,
    private readonly whole: Derived & { readonly names: Names },
    private readonly options: Options,
    private readonly logBug: (cause: unknown) => void,
  ) {
    this.subscriptions = new SubscriptionLimit(options.limits.maxSubscriptions);
  }

  /** `isPiped` says that responses go to a socket, so that no caller sees them as objects. */
  for(grant: Grant, isPiped: boolean): Endpoint {
    return this.made.get(`${isPiped} ${grant.key}`, () => this.make(grant, isPiped));
  }

  private make({ key, permissions, readOnly }: Grant, isPiped: boolean): Endpoint {
    const { base, whole, options } = this;
    const { limits } = options;
    const guarded = guardKnowledge(base.knowledge, permissions, whole.names, readOnly);
    const context = { ...base, knowledge: this.subscriptions.over(guarded) };
    const model = permissions.readsAll ? whole.model : narrowModel(whole.model, permissions.reads);
    return createYoga<RequestContext, object>({
      schema: permissions.readsAll ? whole.schema : schemaOf(model, context, options),
      context,
      plugins: [
        useNoForms(),
        useJsonParameters(),
        useBodyLimit(limits),
        useLimits(limits),
        useExchange(),
        useReport(),
        useResultCache(this.results, key),
        useSparql(limits),
      ],
      maskedErrors: { maskError: (error) => toClientError(error, this.logBug) },
      maxRequestBodySize: false,
      // Yoga's own look-alikes are faster, but fail the `instanceof Response` of other frameworks.
      fetchAPI: isPiped ? undefined : { Response, ReadableStream },
      cors: false,
      multipart: false,
      logging: false,
      landingPage: false,
      ...offlineGraphiQL(base.knowledge, model),
    });
  }
}

/** A form can post to any origin, and an old browser does not say where it comes from. */
function useNoForms(): Plugin {
  return {
    onRequestParse({ request: { method, headers }, endResponse }) {
      const isJson = /^\s*application\/(json|graphql)/i.test(headers.get('content-type') ?? '');
      if (method !== 'POST' || isJson) return;
      endResponse(new Response('Send application/json.\n', { status: 415 }));
    },
  };
}

/** Yoga takes broken JSON in a URL for a bug of the server's. */
function useJsonParameters(): Plugin {
  return {
    onRequestParse({ request, url }) {
      for (const name of request.method === 'GET' ? ['variables', 'extensions'] : []) {
        try {
          JSON.parse(url.searchParams.get(name) || 'null');
        } catch {
          const extensions = { code: 'BAD_REQUEST', http: { status: 400 } };
          throw new GraphQLError(`The parameter "${name}" is not valid JSON.`, { extensions });
        }
      }
    },
  };
}
