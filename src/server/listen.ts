import { createServer, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { badInput } from '../logic/errors.js';
import type { Gateway } from './gateway.js';

export interface Address {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
}

export interface Listener {
  /** Where GraphQL is served. */
  readonly url: string;
  /**
   * Stops listening, gives running requests `graceMs` (default: 10,000) to finish, and leaves the
   * gateway open.
   */
  close(options?: { readonly graceMs?: number }): Promise<void>;
}

export const GRACE_MS = 10_000;
const SWEEP_MS = 25;

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'this user may not open the port',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'the host name is unknown',
};

export async function listen(
  gateway: Pick<Gateway, 'requestListener'>,
  { host, port }: Address,
): Promise<Listener> {
  const open = new Set<ServerResponse>();
  const server = createServer((request, response) => {
    open.add(response);
    // Node keeps a response's headers for `getHeader` only if one was set before they are written.
    response.setHeader('x-content-type-options', 'nosniff');
    response.once('close', () => open.delete(response));
    gateway.requestListener(request, response);
  });
  const shownHost = host.includes(':') ? `[${host}]` : host;
  try {
    await new Promise<void>((resolve, reject) => {
      server.once('error', reject).listen(port, host, resolve);
    });
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw badInput(`Cannot listen on ${shownHost}:${port}: ${CAUSES[code] ?? message}.`);
  }
  return {
    url: `http://${shownHost}:${(server.address() as AddressInfo).port}/graphql`,
    close: ({ graceMs = GRACE_MS } = {}) => drain(server, open, graceMs),
  };
}

/** A subscription never finishes, so it is cut, which tells its client to connect again. */
async function drain(server: Server, open: Set<ServerResponse>, graceMs: number): Promise<void> {
  const sweeper = setInterval(() => {
    server.closeIdleConnections();
    for (const response of open) {
      const type = `${response.getHeader('content-type')}`;
      if (/^(text\/event-stream|multipart\/)/.test(type)) response.destroy();
    }
  }, SWEEP_MS);
  const cutOff = setTimeout(() => server.closeAllConnections(), graceMs);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(sweeper);
  clearTimeout(cutOff);
}
