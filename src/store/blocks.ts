import { type Fact, type Grade, type Predicate, partsOf, predicateOf } from '../logic/facts.js';
import { type Constant, type Iri, type Literal, literal } from '../logic/terms.js';
import type { MemoryDictionary } from './dictionary.js';
import { IntList } from './int-list.js';

/** Large enough that a load is a few hundred records, small enough that a write copies little. */
export const BLOCK_ROWS = 4096;

/** The owner of the facts that came through the API. */
export const EDITS = null;

/** The id of the source that asserts a block's facts. */
export type Owner = string | typeof EDITS;

/** A predicate, after `@` if the facts are graded. Those hold their grade in a last column. */
export type RelationKey = string;

/** Some facts of one relation and one owner, as rows of terms end to end. It never changes. */
export interface Block {
  readonly relation: RelationKey;
  readonly owner: Owner;
  readonly size: number;
  readonly terms: Int32Array;
}

export function relationKeyOf(fact: Fact): RelationKey {
  return fact.grade ? `@${predicateOf(fact)}` : predicateOf(fact);
}

export function isGraded(key: RelationKey): boolean {
  return key.startsWith('@');
}

export function predicateIn(key: RelationKey): Predicate {
  return isGraded(key) ? key.slice(1) : key;
}

export function widthOf(block: Block): number {
  return block.terms.length / block.size;
}

export function columnsOf({ args, grade }: Fact): readonly Constant[] {
  if (!grade) return args;
  const ends = grade.kind === 'degree' ? [grade.degree] : [grade.lower, grade.upper];
  return [...args, literal(ends.join(' '), 'urn:ergoql:grade')];
}

function gradeOf({ lexical }: Literal): Grade {
  const [lower, upper] = lexical.split(' ').map(Number);
  if (upper === undefined) return { kind: 'degree', degree: lower };
  return { kind: 'probability', lower, upper };
}

/** Gives a function that reads the fact whose row starts at an offset. */
export function factReader(
  key: RelationKey,
  dictionary: MemoryDictionary,
): (terms: ArrayLike<number>, at: number) => Fact {
  const { iri, arity, negated } = partsOf(predicateIn(key));
  return (terms, at) => {
    const args: Constant[] = [];
    for (let column = 0; column < arity; column++) args.push(dictionary.decode(terms[at + column]));
    return {
      predicate: iri,
      args,
      ...(negated && { negated }),
      ...(isGraded(key) && { grade: gradeOf(dictionary.decode(terms[at + arity]) as Literal) }),
    };
  };
}

interface OpenBlock {
  readonly relation: RelationKey;
  size: number;
  readonly terms: IntList;
}

/** Sorts a stream of one owner's facts into blocks. */
export class BlockWriter {
  readonly #full: Block[] = [];
  /** By IRI and then by shape, which spares making a relation's key for each fact. */
  readonly #open = new Map<Iri, Map<number, OpenBlock>>();
  // Files tend to say several things of one subject in a row.
  #subject: Constant | undefined;
  #subjectTerm = 0;

  constructor(
    private readonly dictionary: MemoryDictionary,
    private readonly owner: Owner,
  ) {}

  add(fact: Fact): void {
    const block = this.#blockFor(fact);
    const columns = columnsOf(fact);
    if (columns.length > 0) {
      if (columns[0] !== this.#subject) this.#subjectTerm = this.dictionary.termOf(columns[0]);
      this.#subject = columns[0];
      block.terms.push(this.#subjectTerm);
    }
    for (let column = 1; column < columns.length; column++) {
      block.terms.push(this.dictionary.termOf(columns[column]));
    }
    if (++block.size === BLOCK_ROWS) this.#seal(block);
  }

  finish(): Block[] {
    for (const shapes of this.#open.values()) {
      for (const block of shapes.values()) if (block.size > 0) this.#seal(block);
    }
    return this.#full;
  }

  #blockFor(fact: Fact): OpenBlock {
    let shapes = this.#open.get(fact.predicate);
    if (!shapes) {
      shapes = new Map();
      this.#open.set(fact.predicate, shapes);
    }
    const shape = fact.args.length * 4 + (fact.negated ? 2 : 0) + (fact.grade ? 1 : 0);
    let block = shapes.get(shape);
    if (!block) {
      block = { relation: relationKeyOf(fact), size: 0, terms: new IntList() };
      shapes.set(shape, block);
    }
    return block;
  }

  #seal(block: OpenBlock): void {
    const { relation, size, terms } = block;
    this.#full.push({ relation, owner: this.owner, size, terms: terms.toArray() });
    block.size = 0;
    terms.length = 0;
  }
}

export function blocksOf(
  facts: Iterable<Fact>,
  dictionary: MemoryDictionary,
  owner: Owner,
): Block[] {
  const writer = new BlockWriter(dictionary, owner);
  for (const fact of facts) writer.add(fact);
  return writer.finish();
}
