import { type Constant, type Iri, type Literal, localName } from '../logic/terms.js';
import { valueKey } from '../logic/values.js';
import { SKOLEM_NAMESPACE, XSD } from '../logic/vocabulary.js';
import { IntList } from './int-list.js';
import type { Dictionary } from './store.js';
import { TextTable } from './text-table.js';

const STRING = `${XSD}string`;
const SORTS = ['name', 'skolem', 'literal'] as const;
const [NAME, SKOLEM, LITERAL] = [0, 1, 2];
const HALF_PAIR = /\p{Surrogate}/u;
const ODD_IRI = /^["[{]|\p{Surrogate}/u;

/** The terms by which each individual's facts spell one value. */
export type Spellings = ReadonlyMap<number, number>;

/**
 * Every spelling of a constant is a *term* with a number of its own. A constant's *code* is the
 * first term of the same value, so stores keep terms and lose nothing, while joins compare codes.
 */
export class MemoryDictionary implements Dictionary {
  readonly #texts = new TextTable();
  readonly #sorts = new IntList();

  // Values and local names are indexed when first asked for, which keeps a restart cheap.
  readonly #values = new TextTable();
  readonly #codeOfValue = new IntList();
  readonly #codeOfTerm = new IntList();
  readonly #localNames = new TextTable();
  /** Chains of the terms that share a local name, each plus one so that 0 ends a chain. */
  readonly #lastCalled = new IntList();
  readonly #previousCalled = new IntList();

  readonly #respelled = new Set<number>();
  readonly #noted = new Map<number, Map<number, number>>();

  /** Asked only of values with several spellings. A store may answer from its facts instead. */
  spellingsOf: (code: number) => Spellings | undefined = (code) => this.#noted.get(code);

  get size(): number {
    return this.#texts.size;
  }

  /** The codes of the values that have several spellings. */
  get respelled(): ReadonlySet<number> {
    this.#indexValues();
    return this.#respelled;
  }

  encode(constant: Constant): number {
    if (typeof constant === 'string') return this.termOf(constant);
    return this.find(constant) ?? this.codeOf(this.termOf(constant));
  }

  /** Encodes a fact's arguments, and notes for `decodeRow` how its individuals spell its values. */
  encodeRow(args: readonly Constant[]): number[] {
    const terms = args.map((arg) => this.termOf(arg));
    return terms.map((term) => {
      const code = this.codeOf(term);
      if (!this.#respelled.has(code)) return code;
      const spellings = this.#noted.get(code) ?? new Map<number, number>();
      for (const other of terms) if (!this.isLiteral(other)) spellings.set(other, term);
      this.#noted.set(code, spellings);
      return code;
    });
  }

  find(constant: Constant): number | undefined {
    if (typeof constant === 'string') return this.#texts.find(textOf(constant));
    this.#indexValues();
    const value = this.#values.find(keyOf(constant));
    return value === undefined ? undefined : this.#codeOfValue.get(value);
  }

  /** Takes a code or any other term. */
  decode(code: number): Constant {
    return constantOf(this.#texts.text(code));
  }

  decodeRow(codes: ArrayLike<number>): Constant[] {
    const row: Constant[] = [];
    for (let at = 0; at < codes.length; at++) {
      const code = codes[at];
      row.push(this.decode(this.#respelled.has(code) ? this.#spellingIn(codes, code) : code));
    }
    return row;
  }

  sortOf(code: number): 'name' | 'skolem' | 'literal' {
    return SORTS[this.#sorts.get(code)];
  }

  isLiteral(term: number): boolean {
    return this.#sorts.get(term) === LITERAL;
  }

  termOf(constant: Constant): number {
    const term = this.#texts.add(textOf(constant));
    this.#sortNewTerms();
    return term;
  }

  codeOf(term: number): number {
    if (!this.isLiteral(term)) return term;
    this.#indexValues();
    return this.#codeOfTerm.get(term);
  }

  /** The names that have this local name, the newest first. */
  *called(name: string): Iterable<number> {
    for (let term = this.#previousCalled.length; term < this.size; term++) this.#indexName(term);
    const id = this.#localNames.find(escaped(name));
    let link = id === undefined ? 0 : this.#lastCalled.get(id);
    for (; link !== 0; link = this.#previousCalled.get(link - 1)) yield link - 1;
  }

  pack(terms: readonly number[]): Buffer {
    return this.#texts.pack(terms);
  }

  /** Takes what `pack` gave, here or in another process, and gives each term's number here. */
  unpack(packed: Buffer): Int32Array {
    const terms = this.#texts.unpack(packed);
    this.#sortNewTerms();
    return terms;
  }

  #spellingIn(row: ArrayLike<number>, code: number): number {
    const spellings = this.spellingsOf(code);
    for (let at = 0; at < row.length; at++) {
      const term = spellings?.get(row[at]);
      if (term !== undefined) return term;
    }
    // Notes start at the second spelling, so an individual that has none used the first.
    if (!spellings || spellings === this.#noted.get(code)) return code;
    return spellings.values().next().value ?? code;
  }

  #sortNewTerms(): void {
    const texts = this.#texts;
    for (let term = this.#sorts.length; term < texts.size; term++) {
      if (texts.startsWith(term, '"') || texts.startsWith(term, '[')) this.#sorts.push(LITERAL);
      else this.#sorts.push(texts.startsWith(term, SKOLEM_NAMESPACE) ? SKOLEM : NAME);
    }
  }

  #indexValues(): void {
    for (let term = this.#codeOfTerm.length; term < this.size; term++) {
      this.#codeOfTerm.push(this.isLiteral(term) ? this.#indexValue(term) : term);
    }
  }

  #indexValue(term: number): number {
    const value = this.#values.add(keyOf(this.decode(term) as Literal));
    if (value === this.#codeOfValue.length) this.#codeOfValue.push(term);
    const code = this.#codeOfValue.get(value);
    if (code !== term) this.#respelled.add(code);
    return code;
  }

  #indexName(term: number): void {
    this.#previousCalled.set(term, 0);
    if (this.#sorts.get(term) !== NAME) return;
    const id = this.#localNames.add(escaped(localName(this.decode(term) as Iri)));
    this.#previousCalled.set(term, this.#lastCalled.get(id));
    this.#lastCalled.set(id, term + 1);
  }
}

/**
 * A term's text, which the embedded store also writes to disk: an IRI as it is, a plain string
 * after a quotation mark, and anything else as JSON.
 */
function textOf(constant: Constant): string {
  if (typeof constant === 'string') {
    return ODD_IRI.test(constant) ? JSON.stringify({ iri: constant }) : constant;
  }
  const { lexical, datatype, language } = constant;
  if (language !== undefined) return JSON.stringify([lexical, datatype, language]);
  const plain = datatype === STRING && !HALF_PAIR.test(lexical);
  return plain ? `"${lexical}` : JSON.stringify([lexical, datatype]);
}

function constantOf(text: string): Constant {
  if (text[0] === '"') return { kind: 'literal', lexical: text.slice(1), datatype: STRING };
  if (text[0] === '{') return JSON.parse(text).iri;
  if (text[0] !== '[') return text;
  const [lexical, datatype, language] = JSON.parse(text);
  return { kind: 'literal', lexical, datatype, ...(language !== undefined && { language }) };
}

function keyOf(literal: Literal): string {
  return escaped(valueKey(literal));
}

function escaped(text: string): string {
  return text[0] === '"' || HALF_PAIR.test(text) ? JSON.stringify(text) : text;
}
