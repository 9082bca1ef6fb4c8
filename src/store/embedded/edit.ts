import type { Fact } from '../../logic/facts.js';
import {
  BLOCK_ROWS,
  type Block,
  blocksOf,
  columnsOf,
  EDITS,
  factReader,
  type RelationKey,
  relationKeyOf,
  widthOf,
} from '../blocks.js';
import { netDelta } from '../delta.js';
import type { MemoryDictionary } from '../dictionary.js';
import type { MemorySnapshot, Patch } from '../memory.js';
import type { Delta } from '../store.js';

const SIEVE_MASK = 2 ** 14 - 1;

interface Edit {
  readonly add: readonly Fact[];
  readonly remove: readonly Fact[];
}

/**
 * Works out which blocks an edit replaces. Facts match by value: a removal takes every spelling
 * from every owner, and adding a value that is there in any spelling does nothing.
 */
export function patchFor(before: MemorySnapshot, edit: Edit): { patch: Patch; delta: Delta } {
  const gone: Block[][] = [];
  const fresh: Block[][] = [];
  const deltas: Delta[] = [];
  for (const [key, part] of byRelation(edit)) {
    const old = before.relations.get(key)?.blocks ?? [];
    const { blocks, delta } = editRelation(old, part, before.dictionary);
    const [had, has] = [new Set(old), new Set(blocks)];
    gone.push(old.filter((block) => !has.has(block)));
    fresh.push(blocks.filter((block) => !had.has(block)));
    deltas.push(delta);
  }
  return { patch: { gone: gone.flat(), fresh: fresh.flat() }, delta: netDelta(deltas) };
}

function byRelation(edit: Edit): Map<RelationKey, Edit> {
  const parts = new Map<RelationKey, { add: Fact[]; remove: Fact[] }>();
  for (const list of ['add', 'remove'] as const) {
    for (const fact of edit[list]) {
      const key = relationKeyOf(fact);
      const part = parts.get(key) ?? { add: [], remove: [] };
      part[list].push(fact);
      parts.set(key, part);
    }
  }
  return parts;
}

function editRelation(
  old: readonly Block[],
  { add, remove }: Edit,
  dictionary: MemoryDictionary,
): { blocks: Block[]; delta: Delta } {
  const removed: Fact[] = [];
  const unwanted = new RowSet(remove, dictionary);
  const blocks = old.flatMap((block) => {
    const rows = unwanted.rowsIn(block);
    if (rows.length === 0) return [block];
    const read = factReader(block.relation, dictionary);
    for (const row of rows) removed.push(read(block.terms, row * widthOf(block)));
    return rows.length === block.size ? [] : [without(block, new Set(rows))];
  });

  const wanted = new RowSet(add, dictionary);
  for (const block of blocks) for (const row of wanted.rowsIn(block)) wanted.delete(block, row);
  const added = [...wanted.facts.values()];
  for (const block of blocksOf(added, dictionary, EDITS)) append(blocks, block);
  return { blocks, delta: { added, removed } };
}

/** Facts of one relation, to be found by value among a block's rows. */
class RowSet {
  readonly facts = new Map<string, Fact>();
  /** Marks the low bits of the first column's terms, to rule out most rows at a glance. */
  readonly #firsts = new Uint8Array(SIEVE_MASK + 1);

  constructor(
    facts: readonly Fact[],
    private readonly dictionary: MemoryDictionary,
  ) {
    let sieves = true;
    for (const fact of facts) {
      const codes = columnsOf(fact).map((column) => dictionary.encode(column));
      const key = codes.join();
      if (!this.facts.has(key)) this.facts.set(key, fact);
      // A value may be stored under any of its spellings, so it rules out nothing.
      if (typeof fact.args[0] === 'string') this.#firsts[codes[0] & SIEVE_MASK] = 1;
      else sieves = false;
    }
    if (!sieves) this.#firsts.fill(1);
  }

  rowsIn(block: Block): number[] {
    const rows: number[] = [];
    if (this.facts.size === 0) return rows;
    const width = widthOf(block);
    const { size, terms } = block;
    const firsts = this.#firsts;
    for (let row = 0; row < size; row++) {
      if (width > 0 && firsts[terms[row * width] & SIEVE_MASK] === 0) continue;
      if (this.facts.has(this.#keyAt(block, row))) rows.push(row);
    }
    return rows;
  }

  delete(block: Block, row: number): void {
    this.facts.delete(this.#keyAt(block, row));
  }

  #keyAt(block: Block, row: number): string {
    const width = widthOf(block);
    const terms = block.terms.subarray(row * width, (row + 1) * width);
    return terms.map((term) => this.dictionary.codeOf(term)).join();
  }
}

function without(block: Block, rows: ReadonlySet<number>): Block {
  const width = widthOf(block);
  const terms = block.terms.filter((_, at) => !rows.has(Math.floor(at / width)));
  return { ...block, size: block.size - rows.size, terms };
}

/** Joins new rows to an earlier block of edits that has room, so that writes leave no crumbs. */
function append(blocks: Block[], block: Block): void {
  const index = blocks.findLastIndex(
    ({ owner, size }) => owner === EDITS && size + block.size <= BLOCK_ROWS,
  );
  if (index < 0) {
    blocks.push(block);
    return;
  }
  const [earlier] = blocks.splice(index, 1);
  const terms = new Int32Array(earlier.terms.length + block.terms.length);
  terms.set(earlier.terms);
  terms.set(block.terms, earlier.terms.length);
  blocks.push({ ...block, size: earlier.size + block.size, terms });
}
