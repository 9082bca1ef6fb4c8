import { fork } from 'node:child_process';
import { connect } from 'node:net';

/** Starts server.mjs, which is ended at the time limit if `stop` is not called before. */
export async function startServer(kind, input, limit) {
  const child = fork(new URL('server.mjs', import.meta.url), {
    execArgv: ['--expose-gc'],
    timeout: Math.ceil(limit * 1000),
    killSignal: 'SIGKILL',
  });
  const ask = (message) =>
    new Promise((resolve, reject) => {
      const fail = () => reject(new Error(`The ${kind} server ended, or met its time limit.`));
      child.once('exit', fail).once('message', (reply) => {
        child.off('exit', fail);
        resolve(reply);
      });
      child.send(message, (error) => error && fail());
    });
  const { port } = await ask({ kind, input });
  return {
    connect: () => openConnection(port),
    usage: (collect = false) => ask({ collect }),
    stop: () => child.kill('SIGKILL'),
  };
}

/** The body of the one response in `text`, or undefined while some of it is yet to come. */
function bodyOf(text) {
  const start = text.indexOf('\r\n\r\n') + 4;
  if (start < 4) return undefined;
  const length = /^content-length: (\d+)/im.exec(text.slice(0, start))?.[1];
  if (length) return text.length < start + Number(length) ? undefined : text.slice(start);
  if (!text.endsWith('\r\n0\r\n\r\n')) return undefined;
  // Sizes and chunks alternate, and JSON holds no raw line break.
  return text
    .slice(start)
    .split('\r\n')
    .filter((_, index) => index % 2 === 1)
    .join('');
}

/** HTTP/1.1 on a bare socket: Node's client costs as much as Yoga, and would hide the difference. */
function openConnection(port) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  let received = '';
  let waiting;
  socket.on('data', (chunk) => {
    received += chunk;
    const body = bodyOf(received);
    if (body === undefined) return;
    received = '';
    waiting.resolve(body);
  });
  socket.on('error', (error) => waiting?.reject(error));
  socket.on('close', () => waiting?.reject(new Error('The server closed the connection.')));
  return {
    post: (query, variables) =>
      new Promise((resolve, reject) => {
        waiting = { resolve, reject };
        const body = JSON.stringify({ query, variables });
        const head = `POST /graphql HTTP/1.1\r\nhost: 127.0.0.1:${port}\r\ncontent-type: application/json`;
        const request = `${head}\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
        socket.write(request, (error) => error && reject(error));
      }),
    close: () => socket.destroy(),
  };
}

/** Each client has a connection, and is called again as soon as it is done. Counts their calls. */
export async function drive(server, clients, seconds) {
  const end = performance.now() + seconds * 1000;
  const repeat = async (client) => {
    const connection = server.connect();
    let calls = 0;
    try {
      for (; performance.now() < end; calls++) await client(connection);
    } finally {
      connection.close();
    }
    return calls;
  };
  return (await Promise.all(clients.map(repeat))).reduce((sum, calls) => sum + calls);
}
