import { type Fact, type Predicate, partsOf, predicateOf } from '../../logic/facts.js';
import type { Iri } from '../../logic/terms.js';
import type { Delta, Dictionary, Snapshot } from '../../store/store.js';
import { INDIVIDUAL } from './goals.js';
import { Relation, type Table } from './relation.js';
import { awaiting, Task, type Work } from './task.js';

export type Facts = Pick<Snapshot, 'dictionary' | 'predicates' | 'tuples' | 'individuals'>;

/** The tuples that no rule had to derive. Each relation is fetched when it is first read. */
export abstract class Stored {
  protected readonly tasks = new Map<Predicate, Task<Relation>>();

  constructor(readonly dictionary: Dictionary) {}

  /** Those that may have tuples. */
  abstract predicates(): Predicate[];

  /** About how many tuples the predicate has, without fetching them. */
  abstract count(predicate: Predicate): number;

  /** The same tuples as this, over the next snapshot. */
  abstract advance(facts: Facts, delta: Delta): Stored;

  protected abstract fetch(predicate: Predicate): Work<Relation>;

  relation(predicate: Predicate): Task<Relation> {
    const task = this.tasks.get(predicate) ?? new Task(() => this.fetch(predicate));
    this.tasks.set(predicate, task);
    return task;
  }
}

export class SnapshotFacts extends Stored {
  constructor(private readonly facts: Facts) {
    super(facts.dictionary);
  }

  predicates(): Predicate[] {
    return [...this.facts.predicates.keys(), INDIVIDUAL];
  }

  count(predicate: Predicate): number {
    if (predicate === INDIVIDUAL) return this.dictionary.size;
    return this.facts.predicates.get(predicate)?.count ?? 0;
  }

  /** Patches the relations that have been fetched, so that they keep their rows and indexes. */
  advance(facts: Facts, delta: Delta): Stored {
    const next = new SnapshotFacts(facts);
    for (const [predicate, task] of this.tasks) {
      if (task.done && predicate !== INDIVIDUAL) next.tasks.set(predicate, task);
    }
    const patch = (fact: Fact, action: 'add' | 'remove'): void => {
      const predicate = predicateOf(fact);
      let task = next.tasks.get(predicate);
      if (!task || fact.grade) return;
      if (task === this.tasks.get(predicate)) task = Task.of(task.value.nextVersion());
      next.tasks.set(predicate, task);
      task.value[action](Int32Array.from(fact.args, (arg) => this.dictionary.encode(arg)));
    };
    for (const fact of delta.removed) patch(fact, 'remove');
    for (const fact of delta.added) patch(fact, 'add');
    return next;
  }

  protected *fetch(predicate: Predicate): Work<Relation> {
    const { facts } = this;
    const { arity } = partsOf(predicate);
    if (predicate !== INDIVIDUAL && !facts.predicates.has(predicate)) return Relation.empty(arity);
    if (arity === 0) return Relation.of({ arity, size: 1, data: new Int32Array(0) });
    const data = yield* awaiting(
      predicate === INDIVIDUAL ? facts.individuals() : facts.tuples(predicate),
    );
    return Relation.of({ arity, size: data.length / arity, data });
  }
}

export interface Additions {
  readonly tuples?: ReadonlyMap<Predicate, Table>;
  /** Individuals that no fact mentions. */
  readonly individuals?: readonly Iri[];
}

/** Further tuples on top of others. */
export class AddedFacts extends Stored {
  readonly tables: ReadonlyMap<Predicate, Table>;

  constructor(
    private readonly base: Stored,
    private readonly additions: Additions,
  ) {
    super(base.dictionary);
    const tables = new Map([...(additions.tuples ?? [])].filter(([, table]) => table.size > 0));
    const listed = base.relation(INDIVIDUAL);
    const codes = (additions.individuals ?? []).map((iri) => this.dictionary.encode(iri));
    const data = Int32Array.from(
      listed.done ? codes.filter((code) => !listed.value.has(Int32Array.of(code))) : codes,
    );
    if (data.length > 0) tables.set(INDIVIDUAL, { arity: 1, size: data.length, data });
    this.tables = tables;
  }

  predicates(): Predicate[] {
    return [...this.base.predicates(), ...this.tables.keys()];
  }

  count(predicate: Predicate): number {
    return this.base.count(predicate) + (this.tables.get(predicate)?.size ?? 0);
  }

  advance(facts: Facts, delta: Delta): Stored {
    return new AddedFacts(this.base.advance(facts, delta), this.additions);
  }

  override relation(predicate: Predicate): Task<Relation> {
    return this.tables.has(predicate) ? super.relation(predicate) : this.base.relation(predicate);
  }

  protected *fetch(predicate: Predicate): Work<Relation> {
    const table = this.tables.get(predicate) as Table;
    const base =
      this.base.count(predicate) > 0 ? yield* this.base.relation(predicate).result() : undefined;
    const relation = base?.nextVersion() ?? Relation.empty(table.arity);
    Relation.of(table).scan((tuple) => relation.add(tuple));
    return base?.size === relation.size ? base : relation;
  }
}
