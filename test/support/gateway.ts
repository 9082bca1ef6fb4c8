import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { createGateway, type Gateway, type GatewayOptions } from '../../src/index.js';
import { folderWith } from './folders.js';

export const NS = 'http://example.org/test#';

const PREFIXES = {
  '': NS,
  a: 'http://example.org/first#',
  b: 'http://example.org/second#',
  owl: 'http://www.w3.org/2002/07/owl#',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
};

/** Texts get the prefixes `:`, `a:`, `b:` and the standard ones, on their first line. */
export interface Setup extends GatewayOptions {
  /** In OWL functional syntax. */
  readonly axioms?: string;
  /** One Turtle file, or several. */
  readonly turtle?: string | readonly string[];
  readonly program?: string;
}

// biome-ignore lint/suspicious/noExplicitAny: a response has the shape of its query
export type Json = any;

export interface Reply {
  readonly data?: Json;
  readonly errors?: { message: string; path?: unknown[]; extensions: Record<string, unknown> }[];
  readonly extensions?: Json;
}

export interface Client {
  readonly gateway: Gateway;
  /** The whole response. IRIs in the default namespace come back as their local names. */
  post(query: string, variables?: object, extensions?: object): Promise<Reply>;
  /** The data of a response that must have no errors. */
  data(query: string, variables?: object): Promise<Json>;
  /** The ids of a root connection, such as `books(first: 2)`, which must be complete. */
  ids(field: string): Promise<string[]>;
  /** The only error of a response, as `CODE: message`. */
  error(query: string, variables?: object): Promise<string>;
  /** Resolves once the subscription is live, to a function that gives its next event. */
  subscribe(query: string): Promise<() => Promise<Reply | undefined>>;
}

/** Writes the texts to files that last as long as the test. */
export function optionsFor({ axioms, turtle = [], program, ...options }: Setup): GatewayOptions {
  const folder = folderWith();
  const file = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const entries = Object.entries(PREFIXES);
  const ofn = entries.map(([name, iri]) => `Prefix(${name}:=<${iri}>)`).join(' ');
  const ttl = entries.map(([name, iri]) => `@prefix ${name}: <${iri}> .`).join(' ');
  return {
    ontology: axioms ? [file('ontology.ofn', `${ofn} Ontology(${axioms}\n)`)] : [],
    data: [turtle].flat().map((text, index) => file(`data${index}.ttl`, `${ttl} ${text}`)),
    rules: program ? [file('program.rules', program)] : [],
    prefixes: { '': NS },
    ...options,
  };
}

/** Starts a gateway that is closed when the test ends. */
export async function serve(setup: Setup): Promise<Client> {
  const gateway = await createGateway(optionsFor(setup), { warn: (text) => console.warn(text) });
  onTestFinished(() => gateway.close());
  return clientOf(gateway);
}

export function clientOf(gateway: Gateway): Client {
  const send = (body: object, accept = 'application/json'): Promise<Response> =>
    gateway.fetch(
      new Request('http://localhost/graphql', {
        method: 'POST',
        headers: { 'content-type': 'application/json', accept },
        body: JSON.stringify(body),
      }),
    );
  const client: Client = {
    gateway,
    post: async (query, variables, extensions) =>
      parse(await (await send({ query, variables, extensions })).text()),
    async data(query, variables) {
      const { data, errors } = await client.post(query, variables);
      expect(errors).toBeUndefined();
      return data;
    },
    async ids(field) {
      const { list } = await client.data(`{ list: ${field} { complete nodes { id } } }`);
      expect(list.complete).toBe(true);
      return idsOf(list);
    },
    async error(query, variables) {
      const { errors = [] } = await client.post(query, variables);
      expect(errors).toHaveLength(1);
      return `${errors[0].extensions.code}: ${errors[0].message}`;
    },
    async subscribe(query) {
      const events = eventsOf(await send({ query }, 'text/event-stream'));
      return async () => (await events.next()).value ?? undefined;
    },
  };
  return client;
}

export function idsOf(connection: { nodes: { id: string }[] }): string[] {
  return connection.nodes.map(({ id }) => id);
}

/** The ids on all pages of a list. In its field, `%` stands for the arguments of paging. */
export async function walk(
  { data }: Client,
  field: string,
  size: number,
  direction: 'forward' | 'backward',
  afterFirstPage?: () => Promise<unknown>,
): Promise<string[]> {
  const forward = direction === 'forward';
  const window = forward ? `first: ${size}, after: $cursor` : `last: ${size}, before: $cursor`;
  const query = `query($cursor: String) { list: ${field.replace('%', () => window)} {
    nodes { id } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`;
  const pages: string[][] = [];
  for (let cursor: string | undefined, more = true; more; ) {
    const { list } = await data(query, { cursor });
    if (pages.push(idsOf(list)) === 1) await afterFirstPage?.();
    const { hasNextPage, hasPreviousPage, startCursor, endCursor } = list.pageInfo;
    [cursor, more] = forward ? [endCursor, hasNextPage] : [startCursor, hasPreviousPage];
  }
  return (forward ? pages : pages.reverse()).flat();
}

function parse(text: string): Reply {
  return JSON.parse(text.replaceAll(NS, ''));
}

async function* eventsOf(response: Response): AsyncGenerator<Reply> {
  let pending = '';
  for await (const chunk of response.body as unknown as AsyncIterable<Uint8Array>) {
    const lines = (pending + Buffer.from(chunk).toString()).split('\n');
    pending = lines.pop() ?? '';
    for (const line of lines) if (line.startsWith('data: {')) yield parse(line.slice(6));
  }
}
