// Times reading a Turtle file to facts, beside one bare pass of N3.js over the same file.
// Usage: node bench/reading.mjs lubm-10.ttl.gz [ontology...]
import { createReadStream } from 'node:fs';
import { createGunzip } from 'node:zlib';
import { Parser } from 'n3';
import { readDocuments } from '../dist/syntax/index.js';

const files = process.argv.slice(2);

async function cpuSeconds(work) {
  const before = process.cpuUsage();
  const count = await work();
  const { user, system } = process.cpuUsage(before);
  return { count, seconds: (user + system) / 1e6 };
}

const ours = await cpuSeconds(async () => {
  let count = 0;
  for (const document of (await readDocuments(files)).changed) {
    for await (const facts of document.facts()) count += facts.length;
  }
  return count;
});
const mebibytes = Math.round(process.resourceUsage().maxRSS / 1024);

const peer = await cpuSeconds(
  () =>
    new Promise((resolve, reject) => {
      const bytes = createReadStream(files[0]);
      let count = 0;
      new Parser().parse(
        files[0].endsWith('.gz') ? bytes.pipe(createGunzip()) : bytes,
        (error, quad) => {
          if (error) reject(error);
          else if (quad) count++;
          else resolve(count);
        },
      );
    }),
);

console.log(`ergoql: ${ours.count} facts in ${ours.seconds.toFixed(1)} s of CPU, ${mebibytes} MiB`);
console.log(`N3.js:  ${peer.count} triples in ${peer.seconds.toFixed(1)} s of CPU`);
console.log(`ratio:  ${(ours.seconds / peer.seconds).toFixed(1)}`);
