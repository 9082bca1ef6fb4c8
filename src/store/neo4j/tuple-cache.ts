import { type Fact, type Predicate, partsOf, predicateOf } from '../../logic/facts.js';
import { MemoryDictionary } from '../dictionary.js';
import { IntList } from '../int-list.js';
import { distinctRows } from '../relation.js';
import type { Delta } from '../store.js';

/** One predicate as a snapshot has it. */
interface Wanted {
  /** The revision at which its facts last changed; negative if it has none. */
  readonly version: number;
  readonly isCommitted: boolean;
  changesSince(revision: number): Promise<Delta | undefined>;
  /** Hands over the live graph's facts, and gives the change that takes back newer writes. */
  stream(take: (fact: Fact) => void): Promise<Delta | undefined>;
  facts(): Promise<readonly Fact[]>;
}

/** The predicates that reasoning has fetched. They follow later writes by the log. */
export class TupleCache {
  readonly dictionary = new MemoryDictionary();
  readonly #newest = new Map<Predicate, { version: number; tuples: Int32Array }>();

  async tuples(predicate: Predicate, wanted: Wanted): Promise<Int32Array> {
    const { version } = wanted;
    if (version < 0) return new Int32Array(0);
    const known = this.#newest.get(predicate);
    if (known?.version === version) return known.tuples;
    const delta = known && known.version < version && (await wanted.changesSince(known.version));
    const tuples =
      (delta && this.#patched(predicate, known.tuples, delta)) ||
      (await this.#fetched(predicate, wanted));
    if (wanted.isCommitted && version > (this.#newest.get(predicate)?.version ?? -1)) {
      this.#newest.set(predicate, { version, tuples });
    }
    return tuples;
  }

  /** For when revisions start again, as after a backup is restored. Codes stay as they are. */
  clear(): void {
    this.#newest.clear();
  }

  /** Facts are encoded as they arrive, and held whole only if newer writes cannot be taken back. */
  async #fetched(predicate: Predicate, wanted: Wanted): Promise<Int32Array> {
    const codes = new IntList();
    const undo = await wanted.stream((fact) => this.#append(fact, codes));
    const tuples = distinctRows(codes.toArray(), partsOf(predicate).arity);
    if (!undo) return tuples;
    return this.#patched(predicate, tuples, undo) ?? this.#encoded(await wanted.facts());
  }

  #encoded(facts: readonly Fact[]): Int32Array {
    const codes = new IntList();
    for (const fact of facts) this.#append(fact, codes);
    return distinctRows(codes.toArray(), facts[0]?.args.length ?? 0);
  }

  #append({ args }: Fact, codes: IntList): void {
    for (const code of this.dictionary.encodeRow(args)) codes.push(code);
  }

  /** Undefined if a removed value may still be there in another spelling. */
  #patched(predicate: Predicate, tuples: Int32Array, delta: Delta): Int32Array | undefined {
    const { arity } = partsOf(predicate);
    const isOurs = (fact: Fact): boolean => !fact.grade && predicateOf(fact) === predicate;
    const removed = delta.removed
      .filter(isOurs)
      .map(({ args }) => args.map((arg) => this.dictionary.encode(arg)));
    const added = this.#encoded(delta.added.filter(isOurs));
    const { respelled } = this.dictionary;
    if (arity === 0 || removed.flat().some((code) => respelled.has(code))) return undefined;

    const touched = [...removed];
    for (let at = 0; at < added.length; at += arity)
      touched.push([...added.subarray(at, at + arity)]);
    const firsts = new Set(touched.map(([first]) => first));
    const keys = new Set(touched.map((row) => row.join()));
    const result = new Int32Array(tuples.length + added.length);
    let length = 0;
    for (let at = 0; at < tuples.length; at += arity) {
      if (firsts.has(tuples[at]) && keys.has(tuples.subarray(at, at + arity).join())) continue;
      for (let column = 0; column < arity; column++) result[length++] = tuples[at + column];
    }
    result.set(added, length);
    return result.subarray(0, length + added.length);
  }
}
