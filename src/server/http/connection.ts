import type { IncomingMessage } from 'node:http';
import type { Server, Socket } from 'node:net';

/** What is known of how a request came. Of one that was handed to `fetch`, nothing is. */
export interface Connection {
  readonly peer?: string;
  /** The IP address that the server listens on. */
  readonly bound?: string;
}

export function connectionOf(message: IncomingMessage | undefined): Connection {
  const socket: (Socket & { server?: Server }) | undefined = message?.socket;
  return { peer: socket?.remoteAddress, bound: socket?.server && boundAddress(socket.server) };
}

const addresses = new WeakMap<Server, string>();

/** A server that has begun to stop no longer tells its address. A Unix socket has none. */
function boundAddress(server: Server): string | undefined {
  const address = server.address();
  if (typeof address === 'string') return undefined;
  if (address) addresses.set(server, address.address);
  return addresses.get(server) ?? '::';
}

export function isLoopback(address: string): boolean {
  return /^(::ffff:)?127\.\d+\.\d+\.\d+$/.test(address) || address === '::1';
}

/** Each trusted proxy appends its peer to `X-Forwarded-For`. What stands before that is hearsay. */
export function clientAddress(headers: Headers, { peer }: Connection, proxies: number): string {
  const hops = proxies > 0 ? headers.get('x-forwarded-for')?.split(',') : undefined;
  return hops?.at(-Math.min(proxies, hops.length))?.trim() ?? peer ?? 'unknown';
}
