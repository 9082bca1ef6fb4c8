import type { Plugin, YogaServer } from 'graphql-yoga';
import { ErgoqlError, type ErrorCode } from '../logic/errors.js';
import { type Constant, literal } from '../logic/terms.js';
import { RESULT_FORMATS, type SparqlResult } from '../syntax/sparql/results.js';
import { bodyOf } from './limits/body.js';
import type { Limits } from './options.js';

const OPERATION = `query Sparql($query: String!) { reasoner { sparql(query: $query) {
  form variables complete pageInfo { hasNextPage } rows { terms { id value datatype language } }
} } }`;

const STATUSES: Readonly<Record<ErrorCode, number>> = {
  BAD_INPUT: 400,
  LIMIT_EXCEEDED: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  INCONSISTENT: 409,
  REASONING_INCOMPLETE: 503,
  STORE_UNAVAILABLE: 503,
};
const UNSUPPORTED_PARAMETERS = ['update', 'default-graph-uri', 'named-graph-uri'];
const PASSED_BACK = ['www-authenticate', 'retry-after'];

interface TermReply {
  readonly id: string | null;
  readonly value: string;
  readonly datatype: string;
  readonly language: string | null;
}

interface AnswerReply extends Omit<SparqlResult, 'rows'> {
  readonly complete: boolean;
  readonly pageInfo: { readonly hasNextPage: boolean };
  readonly rows: readonly { readonly terms: readonly (TermReply | null)[] }[];
}

interface Reply {
  readonly data?: { readonly reasoner?: { readonly sparql?: AnswerReply } };
  readonly errors?: readonly { message: string; extensions?: { code?: ErrorCode } }[];
}

/** Becomes a plain-text response. */
class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

/**
 * Serves the SPARQL 1.1 Protocol at `/sparql`. Each request is put to `reasoner { sparql }` with
 * the client's own headers, so that every access rule and limit applies as it does to GraphQL.
 */
export function useSparql(limits: Limits): Plugin {
  let yoga: YogaServer<object, object>;
  return {
    onYogaInit(event) {
      yoga = event.yoga;
    },
    onRequest({ request, url, serverContext, fetchAPI, endResponse }) {
      if (url.pathname !== '/sparql') return;
      const ask = async (query: string): Promise<Response> => {
        const headers = new fetchAPI.Headers([...request.headers]);
        for (const name of ['content-length', 'content-encoding', 'accept-encoding'])
          headers.delete(name);
        for (const name of ['content-type', 'accept']) headers.set(name, 'application/json');
        const body = JSON.stringify({ query: OPERATION, variables: { query } });
        const target = new URL(yoga.graphqlEndpoint, request.url);
        const init = { method: 'POST', headers, body, signal: request.signal };
        return yoga.handle(new fetchAPI.Request(target, init), serverContext);
      };
      return respond(request, ask, limits).then(([body, init]) =>
        endResponse(new fetchAPI.Response(body, init)),
      );
    },
  };
}

async function respond(
  request: Request,
  ask: (query: string) => Promise<Response>,
  limits: Limits,
): Promise<[string, ResponseInit]> {
  const headersFor = (type: string, more: object): Record<string, string> => ({
    'content-type': `${type}; charset=utf-8`,
    'x-content-type-options': 'nosniff',
    vary: 'accept',
    ...more,
  });
  try {
    const parameters = await parametersOf(request, limits);
    const [type, format] = negotiate(request.headers.get('accept') || '*/*');
    const answer = await answerOf(
      await ask(queryOf(parameters)),
      parameters.get('partial') === 'true',
    );
    if (answer.pageInfo.hasNextPage) {
      const advice = 'Ask for them in parts, with LIMIT and OFFSET.';
      throw new Refusal(
        400,
        `The answer has more than ${limits.maxPageSize} rows (limits.maxPageSize). ${advice}`,
      );
    }
    const rows = answer.rows.map(({ terms }) => terms.map(constantOf));
    const headers = headersFor(type, { 'ergoql-complete': String(answer.complete) });
    return [format({ ...answer, rows }), { headers }];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return [
      `${error.message}\n`,
      { status: error.status, headers: headersFor('text/plain', error.headers) },
    ];
  }
}

async function parametersOf(request: Request, limits: Limits): Promise<URLSearchParams> {
  const parameters = new URL(request.url).searchParams;
  if (request.method === 'GET') return parameters;
  if (request.method !== 'POST') throw new Refusal(405, 'Use GET or POST.', { allow: 'GET, POST' });
  const type = request.headers.get('content-type')?.split(';')[0].trim().toLowerCase();
  if (type === 'application/sparql-query') {
    parameters.append('query', await textOf(request, limits));
  } else if (type === 'application/x-www-form-urlencoded') {
    for (const [name, value] of new URLSearchParams(await textOf(request, limits)))
      parameters.append(name, value);
  } else if (type === 'application/sparql-update') {
    throw new Refusal(400, 'SPARQL Update is not supported.');
  } else {
    throw new Refusal(415, 'Send application/sparql-query or application/x-www-form-urlencoded.');
  }
  return parameters;
}

function textOf(request: Request, limits: Limits): Promise<string> {
  return bodyOf(request, limits).catch((error) => {
    throw error instanceof ErgoqlError ? new Refusal(413, error.message) : error;
  });
}

function queryOf(parameters: URLSearchParams): string {
  const unsupported = UNSUPPORTED_PARAMETERS.find((name) => parameters.get(name));
  if (unsupported) throw new Refusal(400, `The parameter "${unsupported}" is not supported.`);
  const queries = parameters.getAll('query');
  if (queries.length !== 1) throw new Refusal(400, 'Give exactly one "query" parameter.');
  return queries[0];
}

/** The format with the highest quality, which the most specific range that covers it gives. */
function negotiate(accept: string): [string, (result: SparqlResult) => string] {
  const qualities = new Map(
    accept
      .toLowerCase()
      .split(',')
      .map((range) => [range.split(';')[0].trim(), Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1)]),
  );
  const qualityOf = (type: string): number =>
    qualities.get(type) ??
    qualities.get(type.replace(/\/.*/, '/*')) ??
    (qualities.get('*/*') ?? 0) / 2;
  const [best] = [...RESULT_FORMATS].sort(([a], [b]) => qualityOf(b) - qualityOf(a));
  if (qualityOf(best[0]) > 0) return best;
  throw new Refusal(406, `Accept one of ${[...RESULT_FORMATS.keys()].join(', ')}.`);
}

/** The formats cannot say that rows are missing, so a client must ask for a `partial` answer. */
async function answerOf(response: Response, partial: boolean): Promise<AnswerReply> {
  const isJson = response.headers.get('content-type')?.includes('json');
  const { data, errors = [] }: Reply = isJson
    ? ((await response.json()) as Reply)
    : { errors: [{ message: await response.text() }] };
  const answer = data?.reasoner?.sparql;
  if (answer?.complete || (answer && partial && answer.form === 'SELECT')) return answer;
  const code = errors[0]?.extensions?.code;
  const status = response.ok ? (code && STATUSES[code]) || 500 : response.status;
  const headers = [...response.headers].filter(([name]) => PASSED_BACK.includes(name));
  const advice =
    answer?.form === 'SELECT' ? ['Add partial=true to get the rows proved so far.'] : [];
  const message = [...errors.map((error) => error.message), ...advice].join('\n');
  throw new Refusal(status, message, Object.fromEntries(headers));
}

function constantOf(term: TermReply | null): Constant | null {
  if (term === null) return null;
  return term.id ?? { ...literal(term.value, term.datatype), language: term.language ?? undefined };
}
