import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { type Predicate, partsOf } from '../../logic/facts.js';
import { byIdentity } from '../../logic/recent.js';
import type { Iri } from '../../logic/terms.js';
import type { Snapshot } from '../../store/store.js';
import { Database, EndlessValues } from '../datalog/database.js';
import type { DatalogRule } from '../datalog/program.js';
import { activate } from '../horn/activate.js';
import { groupBy } from '../normal/graph.js';
import type { Outcome } from '../reasoner.js';
import type { Rows } from '../search/search.js';
import type { Plan } from './plan.js';
import type { Program } from './program.js';
import { noRows, withAliases } from './rows.js';

export const OUT_OF_TIME = 'Time ran out before every row was decided.';

/** Results are kept for this many plans. */
const MOST_DATABASES = 64;

/** Runs the Horn part of plans over one snapshot, in process. */
export class Evaluator {
  private root: Promise<Database> | undefined;
  private readonly databases = new Map<Plan, Promise<Database>>();
  private readonly completed = new WeakMap<Database, Database>();

  /** `earlier` is over a committed revision, whose relations are then updated and not rebuilt. */
  constructor(
    readonly program: Program,
    readonly snapshot: Snapshot,
    private earlier?: Evaluator,
  ) {
    if (earlier?.program !== program) this.earlier = undefined;
    else if (!earlier.root) this.earlier = earlier.earlier;
  }

  base(): Promise<Database> {
    this.root ??= this.open().catch((error: unknown) => {
      this.root = undefined;
      throw error;
    });
    return this.root;
  }

  /** What the rules derive, with every alias. After a deadline, what they had derived by then. */
  async rows(
    plan: Plan,
    goal: Predicate,
    deadline: Deadline,
    given?: Int32Array,
  ): Promise<Outcome<Rows>> {
    let database = await this.databaseFor(plan);
    try {
      if (plan.horn.needsActivators(goal))
        database = await this.activated(plan, database, deadline);
      const table = await database.tuples(goal, deadline, given);
      const equalities = this.program.equality && (await database.equalities(deadline));
      return {
        value: equalities ? withAliases(table, equalities) : table,
        gaps: [],
        tier: 'datalog',
      };
    } catch (error) {
      if (!(error instanceof OutOfTime || error instanceof EndlessValues)) throw error;
      const value = given ? noRows(partsOf(goal).arity) : database.partial(goal);
      return {
        value,
        gaps: [error instanceof EndlessValues ? error.message : OUT_OF_TIME],
        tier: 'datalog',
      };
    }
  }

  databaseFor(plan: Plan): Promise<Database> {
    const database = this.databases.get(plan) ?? this.extend(plan);
    this.databases.delete(plan);
    this.databases.set(plan, database);
    database.catch(() => this.databases.delete(plan));
    if (this.databases.size > MOST_DATABASES)
      this.databases.delete(this.databases.keys().next().value as Plan);
    return database;
  }

  /** The plan's individuals that neither the facts nor the program have. */
  async strangersIn(plan: Plan): Promise<Iri[]> {
    const asked = plan.individuals.filter((iri) => !this.program.signature.individuals.has(iri));
    const known = asked.length > 0 ? await this.snapshot.classesOf(asked) : [];
    return asked.filter((_, index) => known[index] === undefined);
  }

  private async activated({ horn }: Plan, start: Database, deadline: Deadline): Promise<Database> {
    const database =
      this.completed.get(start) ?? (await activate(start, horn.lazy, horn.admit, deadline));
    this.completed.set(start, database);
    return database;
  }

  private async extend(plan: Plan): Promise<Database> {
    const [base, individuals] = await Promise.all([this.base(), this.strangersIn(plan)]);
    return base.extend(plan.horn.rules, { individuals });
  }

  private async open(): Promise<Database> {
    const { earlier, snapshot, program } = this;
    this.earlier = undefined;
    if (earlier?.root && earlier.snapshot.dictionary === snapshot.dictionary) {
      const delta = await snapshot.changesSince(earlier.snapshot.revision);
      if (delta) return (await earlier.root).advance(snapshot, delta);
    }
    const { individuals, equality } = program;
    return new Database(snapshot, program.datalog, { individuals, equality });
  }
}

const byHead = byIdentity((rules: readonly DatalogRule[]) =>
  groupBy(rules, ({ head }) => [head.predicate]),
);

export function rulesFor(rules: readonly DatalogRule[], key: Predicate): DatalogRule[] {
  return byHead(rules).get(key) ?? [];
}
