import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** A Bolt COMMIT: a chunk of two bytes, an empty structure with the tag 0x12, and the end mark. */
export const COMMIT = Buffer.from([0x00, 0x02, 0xb0, 0x12, 0x00, 0x00]);

/** Stands between a gateway and the test server, and misbehaves when told to. */
export interface Proxy {
  readonly url: string;
  /** `down` cuts every connection. `hung` accepts them, and passes nothing on. */
  become(state: 'up' | 'down' | 'hung'): void;
  /** Holds each packet from the client for so long. */
  delay(milliseconds: number): void;
  /** Runs once, in place of passing on the next packet from the client that holds these bytes. */
  intercept(bytes: Buffer | string, action: (link: Link) => void): void;
}

export interface Link {
  pass(): void;
  cut(): void;
  /** Lets the server have the packet, and cuts the connection in place of its reply. */
  loseReply(): void;
}

export async function proxyTo(url: string): Promise<Proxy> {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  let [state, delayMs] = ['up', 0];
  let trap: Parameters<Proxy['intercept']> | undefined;

  const server = createServer((client) => {
    const upstream = connect(Number(target.port), target.hostname);
    const cut = (): void => {
      client.destroy();
      upstream.destroy();
    };
    for (const socket of [client, upstream]) {
      sockets.add(socket.setNoDelay());
      socket.on('error', cut).on('close', () => sockets.delete(socket) && cut());
    }
    if (state === 'down') return cut();
    let losesReply = false;
    upstream.on('data', (packet) => (losesReply ? cut() : state === 'up' && client.write(packet)));
    client.on('data', (packet) => {
      if (state !== 'up') return;
      if (!trap || !packet.includes(trap[0])) {
        if (delayMs > 0) setTimeout(() => upstream.write(packet), delayMs);
        else upstream.write(packet);
        return;
      }
      const [, action] = trap;
      trap = undefined;
      const loseReply = (): void => {
        losesReply = true;
        upstream.write(packet);
      };
      action({ pass: () => upstream.write(packet), cut, loseReply });
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cutAll = (): void => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    cutAll();
    server.close();
  });
  return {
    url: `bolt://127.0.0.1:${(server.address() as AddressInfo).port}`,
    become(next) {
      // A connection that has lost packets is of no use afterwards.
      if (next === 'down' || state === 'hung') cutAll();
      state = next;
    },
    delay(milliseconds) {
      delayMs = milliseconds;
    },
    intercept(...args) {
      trap = args;
    },
  };
}
