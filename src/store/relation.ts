import type { Fact } from '../logic/facts.js';
import { type Block, factReader, type RelationKey, widthOf } from './blocks.js';
import type { MemoryDictionary, Spellings } from './dictionary.js';
import type { PredicateSummary } from './store.js';

/** What is known of a block without reading it. */
interface Outline extends PredicateSummary {
  /** The bounds of the first column. */
  readonly least: number;
  readonly greatest: number;
}

const outlines = new WeakMap<Block, Outline>();

/** The blocks of one predicate, with what is derived from them. Snapshots share it. */
export class Relation {
  readonly width: number;
  readonly summary: PredicateSummary;
  #tuples?: Int32Array;
  #spellings?: { readonly respelled: number; readonly byCode: Map<number, Spellings> };

  constructor(
    readonly key: RelationKey,
    readonly blocks: readonly Block[],
    private readonly dictionary: MemoryDictionary,
  ) {
    this.width = widthOf(blocks[0]);
    const parts = blocks.map((block) => this.#outline(block));
    this.summary = {
      count: parts.reduce((sum, part) => sum + part.count, 0),
      individuals: parts.some((part) => part.individuals),
      literals: parts.some((part) => part.literals),
    };
  }

  /** The distinct rows, as codes. */
  get tuples(): Int32Array {
    if (!this.#tuples) {
      const rows = this.#allRows();
      for (let at = 0; at < rows.length; at++) rows[at] = this.dictionary.codeOf(rows[at]);
      this.#tuples = distinctRows(rows, this.width);
    }
    return this.#tuples;
  }

  /** Each fact once for each way that it was spelled, or only those with one of some terms. */
  *facts(mentioning?: Uint8Array): Iterable<Fact> {
    const read = factReader(this.key, this.dictionary);
    if (this.width === 0) {
      if (!mentioning) yield read([], 0);
      return;
    }
    const rows = distinctRows(
      mentioning ? this.#rowsWith(mentioning) : this.#allRows(),
      this.width,
    );
    for (let at = 0; at < rows.length; at += this.width) yield read(rows, at);
  }

  /** The blocks whose first column may hold one of the terms, which are in ascending order. */
  blocksNear(terms: Int32Array): Block[] {
    return this.blocks.filter((block) => {
      const { least, greatest } = this.#outline(block);
      let [low, high] = [0, terms.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (terms[middle] < least) low = middle + 1;
        else high = middle;
      }
      return low < terms.length && terms[low] <= greatest;
    });
  }

  /** How the individuals here spell a value that has several spellings. */
  spellingsOf(code: number): Spellings | undefined {
    const { respelled } = this.dictionary;
    if (this.#spellings?.respelled !== respelled.size) {
      this.#spellings = { respelled: respelled.size, byCode: this.#findSpellings(respelled) };
    }
    return this.#spellings.byCode.get(code);
  }

  #findSpellings(respelled: ReadonlySet<number>): Map<number, Spellings> {
    const { dictionary, width } = this;
    const byCode = new Map<number, Map<number, number>>();
    for (const { terms } of this.blocks) {
      for (let at = 0; at < terms.length; at++) {
        if (!dictionary.isLiteral(terms[at])) continue;
        const code = dictionary.codeOf(terms[at]);
        if (!respelled.has(code)) continue;
        const spellings = byCode.get(code) ?? new Map<number, number>();
        byCode.set(code, spellings);
        const start = at - (at % width);
        for (let other = start; other < start + width; other++) {
          if (!dictionary.isLiteral(terms[other])) spellings.set(terms[other], terms[at]);
        }
      }
    }
    return byCode;
  }

  #allRows(): Int32Array {
    const rows = new Int32Array(this.summary.count * this.width);
    let at = 0;
    for (const { terms } of this.blocks) {
      rows.set(terms, at);
      at += terms.length;
    }
    return rows;
  }

  #rowsWith(marked: Uint8Array): Int32Array {
    const rows: number[] = [];
    for (const { terms } of this.blocks) {
      for (let at = 0; at < terms.length; at++) {
        if (!marked[terms[at]]) continue;
        const start = at - (at % this.width);
        rows.push(...terms.subarray(start, start + this.width));
      }
    }
    return Int32Array.from(rows);
  }

  #outline(block: Block): Outline {
    const known = outlines.get(block);
    if (known) return known;
    const { terms, size: count } = block;
    let [least, greatest, literals] = [terms[0], terms[0], 0];
    for (let at = 0; at < terms.length; at += this.width) {
      least = Math.min(least, terms[at]);
      greatest = Math.max(greatest, terms[at]);
      if (this.dictionary.isLiteral(terms[at + this.width - 1])) literals++;
    }
    const individuals = this.width > 0 && literals < count;
    const outline = { count, least, greatest, individuals, literals: literals > 0 };
    outlines.set(block, outline);
    return outline;
  }
}

/** Drops repeated rows in place, keeping the order of the rest. */
export function distinctRows(rows: Int32Array, width: number): Int32Array {
  if (rows.length <= width) return rows;
  const mask = 2 ** Math.ceil(Math.log2((2 * rows.length) / width)) - 1;
  // Where each kept row ends; 0 is a free slot.
  const slots = new Int32Array(mask + 1);
  let end = 0;
  for (let at = 0; at < rows.length; at += width) {
    let hash = 0;
    for (let column = 0; column < width; column++) {
      hash = Math.imul(hash ^ rows[at + column], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & mask;
    while (slots[slot] !== 0 && !sameRow(rows, slots[slot] - width, at, width)) {
      slot = (slot + 1) & mask;
    }
    if (slots[slot] !== 0) continue;
    for (let column = 0; column < width; column++) rows[end++] = rows[at + column];
    slots[slot] = end;
  }
  return end === rows.length ? rows : rows.slice(0, end);
}

function sameRow(rows: Int32Array, first: number, second: number, width: number): boolean {
  for (let column = 0; column < width; column++) {
    if (rows[first + column] !== rows[second + column]) return false;
  }
  return true;
}
