import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { describe, expect, onTestFinished, test } from 'vitest';
import { finished, start } from '../cli/run.js';
import { edit, fact, factsIn } from '../store/facts.js';
import { folderWith } from '../support/folders.js';
import { emptiedNeo4j, NEO4J_URL } from '../support/stores.js';
import { open } from './open.js';

const HAS_OPENSSL = spawnSync('openssl', ['version']).status === 0;

/** Puts TLS with a self-signed certificate in front of the test server. */
async function secured(folder: string): Promise<string> {
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key.pem -out cert.pem';
  const names = '-subj /CN=localhost -addext subjectAltName=DNS:localhost';
  spawnSync('openssl', `${request} ${names}`.split(' '), { cwd: folder });
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => readFileSync(join(folder, name)));
  const target = new URL(NEO4J_URL as string);
  const server = createServer({ key, cert }, (client) => {
    const upstream = connect(Number(target.port), target.hostname);
    client.on('error', () => upstream.destroy()).pipe(upstream);
    upstream.on('error', () => client.destroy()).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `localhost:${(server.address() as AddressInfo).port}`;
}

describe.skipIf(!NEO4J_URL || !HAS_OPENSSL)('over TLS', () => {
  test.each(['bolt', 'neo4j'])(
    '%s+ssc takes any certificate, and +s a trusted one',
    async (scheme) => {
      await emptiedNeo4j();
      const folder = folderWith();
      const host = await secured(folder);
      const store = await open({ url: `${scheme}+ssc://${host}` });
      await edit(store, [fact('Cat', 'tom')]);
      expect(await factsIn(store)).toEqual(['Cat(tom)']);

      const url = `${scheme}+s://${host}`;
      await expect(open({ url })).rejects.toThrow('its certificate is not trusted');
      const trust = { NODE_EXTRA_CA_CERTS: join(folder, 'cert.pem') };
      const run = await finished(start(folder, ['export', '--store', url], trust));
      expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining('tom') });
    },
  );
});
