/**
 * Who asserts each fact. The graph itself does not say: a file's facts are also kept compressed in
 * `_Block` nodes, and each fact that the API has touched has an `_Edit` node. They are read only
 * when a file is replaced or dropped.
 */
import { promisify } from 'node:util';
import { deflateRaw, inflateRaw } from 'node:zlib';
import type { Fact } from '../../../logic/facts.js';
import { spellingKey } from '../../delta.js';
import type { Delta, Load, Source } from '../../store.js';
import type { Run } from '../connection.js';
import { digestOf } from '../fact-nodes.js';
import type { GraphWriter } from '../writer.js';

const BATCH_SIZE = 20_000;

export async function readSources(run: Run): Promise<Source[]> {
  const text = 'MATCH (s:_Source) RETURN s.id, s.digest, s.theory ORDER BY s.id';
  const rows = await run<[string, string, Int8Array]>(text);
  return Promise.all(
    rows.map(async ([id, digest, theory]) => ({ id, digest, theory: await unpacked(theory) })),
  ) as Promise<Source[]>;
}

/** An added fact is the API's own. A removed one is no longer asserted by the files loaded so far. */
export async function recordEdits(run: Run, delta: Delta, revision: number): Promise<void> {
  const removal = { asserted: false, removedAt: BigInt(revision) };
  const rows = [
    ...delta.added.map((fact) => [factKey(fact), { asserted: true }]),
    ...delta.removed.map((fact) => [factKey(fact), removal]),
  ];
  await run('UNWIND $rows AS row MERGE (e:_Edit {key: row[0]}) SET e += row[1]', { rows });
}

export async function loadSources(
  run: Run,
  writer: GraphWriter,
  { add, drop }: Load,
  revision: number,
): Promise<void> {
  const arriving = new Map(add.map((source) => [source.id, source]));
  const ids = new Set([...drop, ...arriving.keys()]);
  const stored = await run<[string, string, bigint, string[]]>(
    `MATCH (s:_Source)
    RETURN s.id, elementId(s), s.revision, [(s)-[:_HOLDS]->(b) | elementId(b)]`,
  );
  const leaving = stored.filter(([id]) => ids.has(id));
  const leavingBlocks = leaving.flatMap(([, , , blocks]) => blocks);

  const unclaimed = new Set<string>();
  for await (const facts of blocksAt(run, leavingBlocks)) {
    for (const fact of facts) unclaimed.add(factKey(fact));
  }
  for (const source of arriving.values()) await addSource(run, writer, source, revision, unclaimed);

  const removedAt = await takeEdits(run, unclaimed);
  for (const [id, , loadedAt, blocks] of stored) {
    if (ids.has(id) || unclaimed.size === 0) continue;
    for await (const facts of blocksAt(run, blocks)) {
      for (const key of facts.map(factKey)) {
        if ((removedAt.get(key) ?? 0n) < loadedAt) unclaimed.delete(key);
      }
    }
  }
  for await (const facts of blocksAt(run, unclaimed.size > 0 ? leavingBlocks : [])) {
    const gone = facts.filter((fact) => unclaimed.has(factKey(fact)));
    await writer.remove(gone, 'spelling');
  }
  const nodes = [...leaving.map(([, node]) => node), ...leavingBlocks];
  if (nodes.length === 0) return;
  await run('UNWIND $nodes AS id MATCH (n) WHERE elementId(n) = id DETACH DELETE n', { nodes });
}

/** Reads the next batch while Neo4j writes the last. */
async function addSource(
  run: Run,
  writer: GraphWriter,
  source: Load['add'][number],
  revision: number,
  unclaimed: Set<string>,
): Promise<void> {
  const { id, digest } = source;
  const properties = {
    id,
    digest,
    theory: await packed(source.theory),
    revision: BigInt(revision),
  };
  const create = 'CREATE (s:_Source) SET s = $properties RETURN elementId(s)';
  const [[node]] = await run<[string]>(create, { properties });
  const write = async (facts: readonly Fact[]): Promise<void> => {
    const [block] = await Promise.all([packed(facts), writer.add(facts, 'spelling')]);
    const text = `MATCH (s) WHERE elementId(s) = $node
      CREATE (s)-[:_HOLDS]->(:_Block {facts: $block})`;
    await run(text, { node, block });
  };
  let writing = Promise.resolve();
  try {
    for await (const facts of rebatched(source.facts())) {
      if (unclaimed.size > 0) for (const fact of facts) unclaimed.delete(factKey(fact));
      await writing;
      writing = write(facts);
      writing.catch(() => {});
    }
  } finally {
    await writing;
  }
}

/** Takes the API's own facts out of the set, and says when it last removed each of the others. */
async function takeEdits(run: Run, unclaimed: Set<string>): Promise<Map<string, bigint>> {
  const removedAt = new Map<string, bigint>();
  const text = 'MATCH (e:_Edit) WHERE e.key IN $keys RETURN e.key, e.asserted, e.removedAt';
  const all = [...unclaimed];
  for (let at = 0; at < all.length; at += BATCH_SIZE) {
    const keys = all.slice(at, at + BATCH_SIZE);
    for (const [key, asserted, revision] of await run<[string, boolean, bigint]>(text, { keys })) {
      if (asserted) unclaimed.delete(key);
      else removedAt.set(key, revision);
    }
  }
  return removedAt;
}

function factKey(fact: Fact): string {
  return digestOf(spellingKey(fact));
}

async function* blocksAt(run: Run, ids: readonly string[]): AsyncIterable<Fact[]> {
  const text = 'MATCH (b) WHERE elementId(b) = $id RETURN b.facts';
  for (const id of ids)
    yield (await unpacked((await run<[Int8Array]>(text, { id }))[0][0])) as Fact[];
}

async function* rebatched(batches: AsyncIterable<readonly Fact[]>): AsyncIterable<Fact[]> {
  let batch: Fact[] = [];
  for await (const facts of batches) {
    for (const fact of facts) {
      if (batch.push(fact) < BATCH_SIZE) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}

async function packed(value: unknown): Promise<Int8Array> {
  const bytes = await promisify(deflateRaw)(JSON.stringify(value), { level: 1 });
  return new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

async function unpacked(bytes: Int8Array): Promise<unknown> {
  return JSON.parse(String(await promisify(inflateRaw)(bytes)));
}
