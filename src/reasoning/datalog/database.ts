import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, partsOf, predicate as predicateKey } from '../../logic/facts.js';
import { type Iri, variable } from '../../logic/terms.js';
import type { Delta } from '../../store/store.js';
import { Components } from './components.js';
import { coarsen, reflexivity } from './equality.js';
import { atomOf, columnVariables, variablesOf } from './goals.js';
import { GIVEN } from './magic.js';
import { type Memory, Model } from './model.js';
import { type Equalities, Partition } from './partition.js';
import type { DatalogRule } from './program.js';
import { Relation, type Table } from './relation.js';
import { Rows } from './rows.js';
import { Rulebook } from './rulebook.js';
import { AddedFacts, type Additions, type Facts, SnapshotFacts, type Stored } from './stored.js';
import { Task, type Work } from './task.js';

export { EndlessValues } from './conditions.js';
export type { Equalities } from './partition.js';
export type { Table } from './relation.js';
export type { Additions, Facts } from './stored.js';

export interface DatabaseOptions {
  /** Individuals that no fact mentions. */
  readonly individuals?: readonly Iri[];
  /** A binary predicate that is a congruence on individuals. */
  readonly equality?: Predicate;
}

export interface Instances extends Table {
  /** The name of each column's variable. */
  readonly variables: readonly string[];
}

/** What the databases of one program share, over all snapshots. */
interface Lineage {
  readonly rulebook: Rulebook;
  readonly equality: Predicate | undefined;
  components?: Components;
  /** One for each pass of equality reasoning, with the partition that it holds for. */
  readonly passes: { partition: Partition; memory: Memory }[];
}

/** What `extend` and `advance` make a database from. */
class Origin {
  constructor(
    readonly lineage: Lineage,
    readonly stored: Stored,
    readonly parent?: Database,
  ) {}
}

/** Results are kept across snapshots for this many passes of equality reasoning. */
const REMEMBERED_PASSES = 3;

/**
 * The stratified model of Datalog rules over a snapshot's facts. A relation is computed when it is
 * first asked for. A call whose deadline passes throws `OutOfTime`, and the next call goes on from
 * where it stopped.
 */
export class Database {
  private readonly lineage: Lineage;
  private readonly stored: Stored;
  /** The model once equality is settled. */
  private readonly model: Task<Model>;

  constructor(facts: Facts | Origin, rules: readonly DatalogRule[], options: DatabaseOptions = {}) {
    const { lineage, stored, parent } =
      facts instanceof Origin ? facts : originOf(facts, rules, options);
    this.lineage = lineage;
    this.stored = stored;
    this.model = new Task(() => this.settle(parent));
  }

  /** With `given`, only the rows whose first column is one of those codes. */
  tuples(predicate: Predicate, deadline: Deadline, given?: Int32Array): Promise<Table> {
    const { model } = this;
    const known = model.done && model.value.finished(predicate);
    if (known && isSelectable(known, given)) {
      return Promise.resolve(select(model.value, known, given));
    }
    return new Task(() => this.tableOf(predicate, given)).run(deadline);
  }

  /** The tuples derived so far, all of which are in the relation. */
  partial(predicate: Predicate): Table {
    const { done, value } = this.model;
    return (done ? value.partial(predicate) : Relation.empty(partsOf(predicate).arity)).table();
  }

  rulesFor(predicate: Predicate): readonly DatalogRule[] {
    const rules = this.lineage.rulebook.asWritten(predicate);
    if (predicate !== this.lineage.equality) return rules;
    return rules.filter((rule) => rule !== reflexivity(predicate));
  }

  async equalities(deadline: Deadline): Promise<Equalities> {
    return (await this.model.run(deadline)).partition;
  }

  /** The bindings of the variables of a rule's body that satisfy it. The head plays no part. */
  async instances(rule: Pick<DatalogRule, 'body'>, deadline: Deadline): Promise<Instances> {
    const variables = [...variablesOf(rule.body)];
    const head = atomOf(predicateKey('#answer', variables.length), variables.map(variable));
    const model = await this.model.run(deadline);
    const table = await new Task(() => answer(model, { head, body: rule.body })).run(deadline);
    return { ...table, variables };
  }

  /** A database with more rules and facts, which shares each relation that they cannot change. */
  extend(rules: readonly DatalogRule[], additions: Additions = {}): Database {
    const { rulebook, equality } = this.lineage;
    const lineage = { rulebook: new Rulebook(rules, rulebook), equality, passes: [] };
    return new Database(new Origin(lineage, new AddedFacts(this.stored, additions), this), []);
  }

  /**
   * The same rules over another snapshot of the same store, which differs from this one by `delta`.
   * A relation that was finished before is brought up to date when it is next asked for. This
   * database stays right, and may be advanced again.
   */
  advance(facts: Facts, delta: Delta): Database {
    if (facts.dictionary !== this.stored.dictionary) {
      throw new Error('A database can only advance to a snapshot with the same dictionary.');
    }
    return new Database(new Origin(this.lineage, this.stored.advance(facts, delta)), []);
  }

  private *tableOf(predicate: Predicate, given?: Int32Array): Work<Table> {
    const model = yield* this.model.result();
    const args = columnVariables(partsOf(predicate).arity);
    if (!given || args.length === 0 || !model.isOnDemand(predicate)) {
      const relation = yield* model.relation(predicate);
      while (!isSelectable(relation, given)) yield;
      return select(model, relation, given);
    }
    const head = atomOf(predicateKey('#answer', args.length), args);
    const body = [atomOf(GIVEN, [args[0]]), atomOf(predicate, args)];
    const tuples = new Map([[GIVEN, { arity: 1, size: given.length, data: given }]]);
    return yield* answer(model, { head, body }, { tuples });
  }

  /** Evaluates the rules under coarser and coarser partitions, until they equate nothing more. */
  private *settle(parent?: Database): Work<Model> {
    const { rulebook, equality } = this.lineage;
    let model = parent
      ? (yield* parent.model.result()).extend(rulebook, this.stored as AddedFacts)
      : this.modelUnder(new Partition(this.stored.dictionary), 0);
    if (equality === undefined || !model.owns(equality)) return model;
    for (let pass = 1; ; pass++) {
      const partition = yield* coarsen(model, equality, pass > 1);
      if (!partition) return model;
      model = this.modelUnder(partition, pass);
    }
  }

  private modelUnder(partition: Partition, pass: number): Model {
    const { lineage, stored } = this;
    const predicates = stored.predicates();
    let { components } = lineage;
    if (!components || !predicates.every((predicate) => components?.isStored(predicate))) {
      // Predicates that have lost their facts stay, so that toggling a fact rebuilds nothing.
      components = new Components(lineage.rulebook, [...(components?.stored ?? []), ...predicates]);
      lineage.components = components;
    }
    if (pass >= REMEMBERED_PASSES) return new Model(components, stored, partition);
    if (!lineage.passes[pass]?.partition.equals(partition)) {
      lineage.passes[pass] = { partition, memory: new Map() };
    }
    return new Model(components, stored, partition, lineage.passes[pass].memory);
  }
}

function originOf(facts: Facts, rules: readonly DatalogRule[], options: DatabaseOptions): Origin {
  const { equality, individuals } = options;
  const rulebook = new Rulebook(equality ? [...rules, reflexivity(equality)] : rules);
  const stored = new AddedFacts(new SnapshotFacts(facts), { individuals });
  return new Origin({ rulebook, equality, passes: [] }, stored);
}

/** Evaluates one more rule, and keeps nothing of it. */
function* answer(model: Model, rule: DatalogRule, additions: Additions = {}): Work<Table> {
  const rulebook = new Rulebook([rule], model.components.rulebook);
  const extended = model.extend(rulebook, new AddedFacts(model.stored, additions));
  return (yield* extended.relation(rule.head.predicate)).table();
}

/** Whether `select` has the index that it needs. Each call builds some more of it. */
function isSelectable(relation: Relation, given?: Int32Array): boolean {
  return !given || relation.arity === 0 || relation.rows.index([0]).catchUp(relation.end);
}

function select(model: Model, relation: Relation, given?: Int32Array): Table {
  if (!given || relation.arity === 0) return relation.table();
  const rows = new Rows(relation.arity);
  relation.scanWith(0, new Set(given.map(model.partition.find)), (tuple) => rows.append(tuple));
  return new Relation(rows).table();
}
