import { type Fact, type Predicate, partsOf } from '../../logic/facts.js';
import type { Snapshot } from '../../store/store.js';
import type { Rows } from '../search/search.js';

/** An asserted fact, in the dictionary's codes. */
export interface CodedFact {
  readonly predicate: Predicate;
  readonly row: Int32Array;
}

/** The number that a `FactNumbers` gave a fact. */
export type FactId = number;

/** Numbers the facts that come into question, from 0. */
export class FactNumbers {
  private readonly ids = new Map<string, FactId>();
  private readonly facts: CodedFact[] = [];

  constructor(private readonly snapshot: Snapshot) {}

  idOf(predicate: Predicate, row: Int32Array): FactId {
    const key = `${row.join()} ${predicate}`;
    const id = this.ids.get(key) ?? this.facts.push({ predicate, row }) - 1;
    this.ids.set(key, id);
    return id;
  }

  coded(id: FactId): CodedFact {
    return this.facts[id];
  }

  spelled(id: FactId): Fact {
    const { predicate, row } = this.facts[id];
    const { iri, negated } = partsOf(predicate);
    const args = this.snapshot.dictionary.decodeRow(row);
    return { predicate: iri, args, ...(negated && { negated }) };
  }
}

export async function storedRows(snapshot: Snapshot, predicate: Predicate): Promise<Rows> {
  const { arity } = partsOf(predicate);
  if (!snapshot.predicates.has(predicate)) return { arity, size: 0, data: new Int32Array(0) };
  const data = await snapshot.tuples(predicate);
  return { arity, size: arity === 0 ? 1 : data.length / arity, data };
}
