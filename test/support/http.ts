import { onTestFinished } from 'vitest';
import { type Gateway, listen } from '../../src/index.js';
import { type Client, clientOf, type Setup, serve } from './gateway.js';

/** A client that adds the headers to every request. */
export function withHeaders(gateway: Gateway, headers: Record<string, string>): Client {
  return clientOf({
    ...gateway,
    fetch(request) {
      for (const [name, value] of Object.entries(headers)) request.headers.set(name, value);
      return gateway.fetch(request);
    },
  });
}

export function posting(query: string, headers: Record<string, string> = {}): RequestInit {
  return {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ query }),
  };
}

export function fetchFrom(gateway: Gateway, path: string, init?: RequestInit): Promise<Response> {
  return gateway.fetch(new Request(`http://localhost${path}`, init));
}

/** Serves on a loopback port until the test ends. */
export async function serveHttp(setup: Setup): Promise<Client & { url: string }> {
  const client = await serve(setup);
  const listener = await listen(client.gateway, { host: '127.0.0.1', port: 0 });
  onTestFinished(() => listener.close({ graceMs: 0 }));
  return { ...client, url: listener.url };
}
