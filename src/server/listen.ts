import { createServer } from 'node:http';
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
  /** Stops listening, and leaves the gateway open. */
  close(): Promise<void>;
}

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'this user may not open the port',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'the host name is unknown',
};

export async function listen(gateway: Gateway, { host, port }: Address): Promise<Listener> {
  const server = createServer(gateway.requestListener);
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
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
