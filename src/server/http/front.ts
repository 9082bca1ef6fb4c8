import type { Knowledge } from '../../graphql/knowledge.js';
import { within } from '../../logic/deadline.js';
import { ErgoqlError } from '../../logic/errors.js';
import { NO_GRANT, type Pass, type Policy } from '../access/policy.js';
import type { Endpoints } from '../endpoints.js';
import { toClientError } from '../errors.js';
import { RateLimit } from '../limits/rate.js';
import type { Options } from '../options.js';
import type { Log } from '../sources.js';
import { checkHost, checkOrigin, corsHeaders } from './browser.js';
import { type Connection, clientAddress, isLoopback } from './connection.js';
import { type Exchange, exchangeOf } from './exchange.js';
import { Metrics } from './metrics.js';
import { Running } from './running.js';

const PROBE_MS = 2000;
const PROBES = new Set(['/health', '/ready']);
/** nginx's status for a client that left. Only the log and the metrics see it. */
const CLIENT_LEFT = 499;

interface Parts {
  readonly knowledge: Knowledge;
  readonly policy: Policy;
  readonly endpoints: Endpoints;
  readonly options: Options;
  readonly log: Log;
  readonly logBug: (cause: unknown) => void;
}

interface Visit {
  readonly request: Request;
  readonly url: URL;
  readonly connection: Connection;
  readonly exchange: Exchange;
}

/** What every request passes before GraphQL or SPARQL sees it: origin, credentials and rate. */
export class Front {
  private readonly running = new Running();
  private readonly rate: RateLimit;
  private readonly metrics: Metrics;
  private probe: Promise<number | undefined> | undefined;
  private stopping = false;

  constructor(private readonly parts: Parts) {
    this.rate = new RateLimit(parts.options.limits.rate);
    this.metrics = new Metrics({
      running: () => this.running.count,
      subscriptions: () => parts.endpoints.subscriptions.open,
      revision: () => this.revision(),
    });
  }

  async handle(request: Request, connection: Connection): Promise<Response> {
    if (!URL.canParse(request.url))
      return new Response('The host is not valid.\n', { status: 400 });
    const { http } = this.parts.options;
    const start = performance.now();
    const url = new URL(request.url);
    const exchange = exchangeOf(
      request,
      url,
      clientAddress(request.headers, connection, http.proxies),
    );
    const visit = { request, url, connection, exchange };
    const response = await this.route(visit).catch((error) => this.refusal(error, visit));
    const headers = {
      ...corsHeaders(request, http),
      'x-request-id': exchange.requestId,
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
      'cache-control': 'no-store',
    };
    for (const [name, value] of Object.entries(headers)) response.headers.set(name, value);
    const status = request.signal.aborted ? CLIENT_LEFT : response.status;
    const milliseconds = Math.round((performance.now() - start) * 10) / 10;
    this.metrics.noteRequest(exchange, status, milliseconds);
    if (!PROBES.has(exchange.route) || !response.ok) {
      this.parts.log.request?.({ ...exchange, status, milliseconds });
    }
    return response;
  }

  /** Readiness fails from now on. Running requests get `graceMs`, and are then cancelled. */
  stop(graceMs: number): Promise<void> {
    this.stopping = true;
    return this.running.finish(graceMs);
  }

  private async route(visit: Visit): Promise<Response> {
    const { request, url, connection, exchange } = visit;
    const { options, policy, endpoints } = this.parts;
    if (exchange.route === '/health') return Response.json({ status: 'alive' });
    if (exchange.route === '/ready') return this.readiness();
    const listens = connection.bound !== undefined;
    if ((listens && policy.admitsAnyone) || options.http.hosts.length > 0) {
      checkHost(url, options.http);
    }
    checkOrigin(request, url, options.http);
    if (request.method === 'OPTIONS') return new Response(null, { status: 204 });

    const { grant, expires } = await this.admit(visit);
    if (exchange.route === '/metrics') {
      if (grant.permissions.metrics) return this.metrics.response();
      throw new ErgoqlError('FORBIDDEN', 'No role of yours has "metrics: true".');
    }
    if (this.stopping) throw new ErgoqlError('STORE_UNAVAILABLE', 'The gateway is stopping.');
    const onStep = this.metrics.noteQuestion.bind(this.metrics);
    return this.running.run(request, async (signal) =>
      endpoints.for(grant, listens).handleRequest(request, { signal, expires, exchange, onStep }),
    );
  }

  /** A caller is counted by its credentials, and one with none or wrong ones by its address. */
  private async admit({ request, connection: { bound }, exchange }: Visit): Promise<Pass> {
    const exposed = bound !== undefined && !isLoopback(bound);
    const pass = await this.parts.policy.admit(request.headers, exposed).catch((error) => {
      this.rate.take(exchange.address);
      // GraphiQL is where a person types the credentials, so its page needs none.
      const wantsPage =
        request.method === 'GET' && request.headers.get('accept')?.includes('text/html');
      if (!wantsPage || exchange.route !== '/graphql') throw error;
      return undefined;
    });
    if (!pass) return { roles: [], grant: NO_GRANT };
    exchange.caller = pass.id;
    if (pass.roles.length > 0) exchange.roles = pass.roles;
    this.rate.take(pass.id ?? exchange.address);
    return pass;
  }

  private async readiness(): Promise<Response> {
    if (this.stopping) return Response.json({ status: 'stopping' }, { status: 503 });
    if ((await this.revision()) !== undefined) return Response.json({ status: 'ready' });
    return Response.json({ status: 'store unavailable' }, { status: 503 });
  }

  /** Probes share one question to the store, so that they never pile up on one that hangs. */
  private revision(): Promise<number | undefined> {
    this.probe ??= this.parts.knowledge
      .current()
      .then(({ snapshot }) => snapshot.revision)
      .catch(() => undefined)
      .finally(() => {
        this.probe = undefined;
      });
    return within(PROBE_MS, this.probe);
  }

  private refusal(error: unknown, { exchange }: Visit): Response {
    const { message, extensions } = toClientError(error, this.parts.logBug);
    const { http, ...shown } = extensions as { http?: ResponseInit; code: string };
    const init = http ?? { status: STATUSES[shown.code] ?? 500 };
    exchange.errors = [shown.code];
    if (exchange.route === '/sparql') return new Response(`${message}\n`, init);
    return Response.json({ errors: [{ message, extensions: shown }] }, init);
  }
}

const STATUSES: Readonly<Record<string, number>> = { FORBIDDEN: 403, STORE_UNAVAILABLE: 503 };
