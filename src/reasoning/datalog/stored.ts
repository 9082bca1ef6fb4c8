import { type Fact, type Predicate, partsOf, predicateOf } from '../../logic/facts.js';
import { append } from '../../logic/lists.js';
import { type Constant, type Iri, isLiteral } from '../../logic/terms.js';
import type { Delta, Dictionary, Snapshot } from '../../store/store.js';
import { INDIVIDUAL } from './goals.js';
import { Relation, type Table } from './relation.js';
import { awaiting, Task, type Work } from './task.js';

/** The optional methods save fetching a whole relation again after a removal. */
export type Facts = Pick<Snapshot, 'dictionary' | 'predicates' | 'tuples' | 'individuals'> &
  Partial<Pick<Snapshot, 'classesOf' | 'factsAbout'>>;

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

/** A relation as an earlier snapshot had it, and the edits since, oldest first. */
interface Outdated {
  readonly relation: Relation;
  readonly edits: readonly Edit[];
}

interface Edit {
  readonly row: readonly Constant[];
  readonly added: boolean;
}

/** A relation that nobody reads through so many edits is let go. */
const MOST_EDITS = 10_000;

export class SnapshotFacts extends Stored {
  private readonly outdated = new Map<Predicate, Outdated>();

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

  /** Hands on the relations that have been fetched, so that they keep their rows and indexes. */
  advance(facts: Facts, delta: Delta): Stored {
    const next = new SnapshotFacts(facts);
    const news = editsOf(delta);
    const known = new Map(this.outdated);
    for (const [predicate, { done, value }] of this.tasks) {
      if (done) known.set(predicate, { relation: value, edits: [] });
    }
    for (const [predicate, outdated] of known) {
      const more = news.get(predicate);
      const kept = more ? { ...outdated, edits: outdated.edits.concat(more) } : outdated;
      if (kept.edits.length <= MOST_EDITS) next.outdated.set(predicate, kept);
    }
    return next;
  }

  protected *fetch(predicate: Predicate): Work<Relation> {
    const { facts } = this;
    const outdated = this.outdated.get(predicate);
    if (outdated?.edits.length === 0) return outdated.relation;
    const patched = outdated && (yield* awaiting(this.patch(predicate, outdated)));
    if (patched) return patched;
    const { arity } = partsOf(predicate);
    if (predicate !== INDIVIDUAL && !facts.predicates.has(predicate)) return Relation.empty(arity);
    if (arity === 0) return Relation.of({ arity, size: 1, data: new Int32Array(0) });
    const data = yield* awaiting(
      predicate === INDIVIDUAL ? facts.individuals() : facts.tuples(predicate),
    );
    return Relation.of({ arity, size: data.length / arity, data });
  }

  private async patch(predicate: Predicate, outdated: Outdated): Promise<Relation | undefined> {
    const { relation, edits } = outdated;
    const removed = edits.filter(({ added }) => !added).map(({ row }) => row);
    const survivors = await this.survivors(predicate, removed);
    if (!survivors) return undefined;
    const next = relation.nextVersion();
    const tupleOf = (row: readonly Constant[]): Int32Array =>
      Int32Array.from(row, (constant) => this.dictionary.encode(constant));
    for (const { row, added } of edits) next[added ? 'add' : 'remove'](tupleOf(row));
    for (const row of survivors) next.add(tupleOf(row));
    return next.end === relation.end && next.size === relation.size ? relation : next;
  }

  /**
   * Rows that hold, with all among them that outlive their removal: an individual that other facts
   * mention, or a value that is also asserted in another spelling. Undefined if it cannot tell.
   */
  private async survivors(
    predicate: Predicate,
    removed: readonly Edit['row'][],
  ): Promise<Edit['row'][] | undefined> {
    const doubtful = removed.filter((row) => predicate === INDIVIDUAL || row.some(isLiteral));
    if (doubtful.length === 0) return [];
    const subjects = [...new Set(doubtful.map((row) => row.find(isIri)))];
    if (!subjects.every(isIri)) return undefined;
    if (predicate === INDIVIDUAL) {
      const classes = await this.facts.classesOf?.(subjects);
      return classes && subjects.filter((_, i) => classes[i]).map((iri) => [iri]);
    }
    const about = await this.facts.factsAbout?.(subjects);
    return about
      ?.filter((fact) => !fact.grade && predicateOf(fact) === predicate)
      .map(({ args }) => args);
  }
}

function isIri(constant: Constant | undefined): constant is Iri {
  return typeof constant === 'string';
}

function editsOf(delta: Delta): Map<Predicate, Edit[]> {
  const edits = new Map<Predicate, Edit[]>();
  const note = (fact: Fact, added: boolean): void => {
    if (fact.grade) return;
    append(edits, predicateOf(fact), { row: fact.args, added });
    for (const iri of fact.args.filter(isIri)) append(edits, INDIVIDUAL, { row: [iri], added });
  };
  for (const fact of delta.removed) note(fact, false);
  for (const fact of delta.added) note(fact, true);
  return edits;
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
