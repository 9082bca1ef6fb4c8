// Serves the page, and a gateway with the supply chain in memory, each on a free loopback port.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { createGateway, listen } from 'ergoql';
import { build } from 'esbuild';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const files = new Map([
  ['/', ['text/html', await readFile(here('index.html'))]],
  ['/style.css', ['text/css', await readFile(here('style.css'))]],
]);
const site = createServer((request, response) => {
  const [type, content] = files.get(request.url) ?? ['text/plain'];
  response.writeHead(content ? 200 : 404, { 'content-type': type }).end(content);
});
await once(site.listen(0, '127.0.0.1'), 'listening');
const origin = `http://127.0.0.1:${site.address().port}`;

const gateway = await createGateway({
  ontology: [here('../supply-chain/ontology.ofn')],
  data: [here('../supply-chain/facts.ttl')],
  closed: ['EmbargoedCountry', 'FreePort'],
  minimize: ['FlaggedSupplier'],
  http: { origins: [origin] },
});
const { url } = await listen(gateway, { host: '127.0.0.1', port: 0 });

const { outputFiles } = await build({
  entryPoints: [here('main.ts')],
  define: { GATEWAY_URL: JSON.stringify(url) },
  bundle: true,
  format: 'esm',
  write: false,
});
files.set('/main.js', ['text/javascript', outputFiles[0].contents]);

console.log(`The page: ${origin}/\nGraphiQL: ${url}`);
