// Writes to a store until it is killed, and prints each write once it is acknowledged.
import { writeSync } from 'node:fs';
import { EMPTY_THEORY } from '../../dist/logic/theory.js';
import { openStore } from '../../dist/store/open.js';

const [folder, name, loadSize] = process.argv.slice(2);
const store = await openStore(folder);
const fact = (predicate, ...args) => ({ predicate: `urn:${predicate}`, args });

/** Adds two facts, and moves the one token that there is. */
function write(id) {
  return store.change({
    async plan(before) {
      const [holder] = await before.tuples('urn:Token/1');
      const remove = holder === undefined ? [] : [fact('Token', before.dictionary.decode(holder))];
      return { add: [fact('Left', id), fact('Right', id), fact('Token', id)], remove };
    },
  });
}

/** Replaces the file with a version whose facts all name it. */
function load(id) {
  async function* facts() {
    yield Array.from({ length: Number(loadSize) }, (_, n) => fact('row', id, `urn:n${n}`));
  }
  return store.load({ add: [{ id: 'file', digest: id, theory: EMPTY_THEORY, facts }], drop: [] });
}

writeSync(1, 'ready\n');
for (let count = 0; ; count++) {
  const id = `urn:${name}-${count}`;
  const kind = count % 4 === 3 ? 'load' : 'write';
  await (kind === 'load' ? load(id) : write(id));
  writeSync(1, `${kind} ${id} ${(await store.snapshot()).revision}\n`);
}
