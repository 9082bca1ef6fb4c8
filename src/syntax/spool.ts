import { createHash } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Fact } from '../logic/facts.js';
import { type Constant, type Iri, literal } from '../logic/terms.js';
import { STRING } from './literals.js';

/** An IRI; a plain string, in an array; any other literal; or 0 for no argument. */
type Packed = Constant | [string] | 0;

/** Three entries a fact: its predicate's index, its subject (0 for the same again), its value. */
type Block = (number | Packed | Fact)[];

const BLOCK_FACTS = 4096;
/** Deflating is worth its time only past this many characters. */
const MOST_PLAIN = 2 ** 26;

/**
 * Keeps facts as JSON, most of a large file's deflated, so that a file is parsed only once. The
 * strings that come out are fresh, and keep no chunk of the input alive.
 */
export class Spool {
  private readonly blocks: (string | Buffer)[] = [];
  private characters = 0;
  private readonly predicates = new Map<Iri, number>();
  private block: Block = [];
  private subject?: Constant;

  add(fact: Fact): void {
    const { predicate, args } = fact;
    if (fact.negated || fact.grade || args.length < 1 || args.length > 2)
      this.block.push(fact, 0, 0);
    else {
      const index = this.predicates.get(predicate) ?? this.predicates.size;
      if (index === this.predicates.size) this.predicates.set(predicate, index);
      this.block.push(index, args[0] === this.subject ? 0 : args[0], pack(args[1]));
      this.subject = args[0];
    }
    if (this.block.length === 3 * BLOCK_FACTS) this.flush();
  }

  *batches(): Generator<Fact[]> {
    this.flush();
    const predicates = [...this.predicates.keys()];
    let subject: Constant = '';
    for (const kept of this.blocks) {
      const json = typeof kept === 'string' ? kept : inflateRawSync(kept, { chunkSize: 1 << 18 });
      const block: Block = JSON.parse(json.toString());
      const facts: Fact[] = [];
      for (let at = 0; at < block.length; at += 3) {
        const head = block[at];
        if (typeof head !== 'number') {
          facts.push(head as Fact);
          continue;
        }
        subject = (block[at + 1] as Constant | 0) || subject;
        const value = block[at + 2] as Packed;
        const args =
          value === 0
            ? [subject]
            : [subject, Array.isArray(value) ? literal(value[0], STRING) : value];
        facts.push({ predicate: predicates[head], args });
      }
      yield facts;
    }
  }

  /** Changes whenever the facts do. */
  digest(): string {
    this.flush();
    const hash = createHash('sha256').update(JSON.stringify([...this.predicates.keys()]));
    for (const block of this.blocks) hash.update(block);
    return hash.digest('hex');
  }

  private flush(): void {
    if (this.block.length === 0) return;
    const json = JSON.stringify(this.block);
    this.characters += json.length;
    const isPlain = this.characters <= MOST_PLAIN;
    // The copy lets go of zlib's larger working buffer.
    this.blocks.push(isPlain ? json : Buffer.from(deflateRawSync(json, { level: 1 })));
    this.block = [];
  }
}

function pack(value: Constant | undefined): Packed {
  if (value === undefined) return 0;
  return typeof value !== 'string' && value.datatype === STRING ? [value.lexical] : value;
}
