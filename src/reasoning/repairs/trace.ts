import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import { isVariable, type Term } from '../../logic/terms.js';
import type { Snapshot } from '../../store/store.js';
import type { Database, Instances } from '../datalog/database.js';
import { atomOf, columnVariables, INDIVIDUAL, isAtom, readsOf } from '../datalog/goals.js';
import { normalize } from '../datalog/normalize.js';
import type { DatalogAtom, DatalogRule, Goal } from '../datalog/program.js';
import { expandWalks } from '../datalog/walks.js';
import { EQUALITY } from '../horn/named.js';
import { OBJECT } from '../normal/clauses.js';
import { groupBy, memoise, pushTo, reachable } from '../normal/graph.js';
import { listRows, rowAt, rowsOf } from '../plan/rows.js';
import { Derivations, type Node } from './derivations.js';
import { type FactNumbers, storedRows } from './facts.js';
import { pause } from './turns.js';

const ASKED = 'urn:ergoql:repairs:asked';
const STATE = 'urn:ergoql:repairs:walk';
/** The same in every repair, as long as no repair joins names that another keeps apart. */
const SETTLED: ReadonlySet<Predicate> = new Set([INDIVIDUAL, OBJECT, EQUALITY]);
/** A recursion that comes back to a predicate this often is deep, and cheaper to ground at once. */
const MOST_VISITS = 32;
const ROWS_A_TURN = 1024;

export interface Tracing {
  readonly snapshot: Snapshot;
  readonly numbers: FactNumbers;
  /** The rules over all facts, contradictory as they are. */
  readonly whole: Database;
  /** The same rules over facts that every repair keeps. What follows there needs no tracing. */
  readonly sure?: Database;
}

/** Every derivation of the rows from asserted facts, found backwards, and the node of each row. */
export async function trace(
  tracing: Tracing,
  goal: Predicate,
  rows: readonly Int32Array[],
  deadline: Deadline,
): Promise<{ graph: Derivations; goals: Node[] }> {
  const { whole, sure } = tracing;
  const rules = plainRulesBehind(whole, goal);
  const states = rules.filter(({ head }) => head.predicate.startsWith(STATE));
  const equalities = await whole.equalities(deadline);
  const tracer = new Tracer(
    { ...tracing, whole: whole.extend(states), sure: sure?.extend(states) },
    groupBy(rules, ({ head }) => [head.predicate]),
    (code) => equalities.find(code),
    deadline,
  );
  const goals = rows.map((row) => tracer.nodeOf(goal, row));
  await tracer.run();
  return { graph: tracer.graph, goals };
}

/** Walks become rules, so that each of their steps is an atom to trace. */
function plainRulesBehind(database: Database, goal: Predicate): DatalogRule[] {
  const rulesOf = memoise((key: Predicate) => database.rulesFor(key).map(normalize));
  const behind = reachable([goal], (key) => rulesOf(key).flatMap(readsOf));
  let count = 0;
  const withArity = <Part extends Goal>(part: Part): Part =>
    part.kind === 'atom' && part.predicate.startsWith(STATE)
      ? { ...part, predicate: predicate(part.predicate, part.args.length) }
      : part;
  const setting = { fresh: () => `${STATE}${count++}`, sizeOf: () => 1, narrowNegation: false };
  return expandWalks([...behind].flatMap(rulesOf), setting).map(({ head, body }) => ({
    head: withArity(head),
    body: body.map(withArity),
  }));
}

class Tracer {
  readonly graph = new Derivations();
  private readonly nodes = memoise((_: Predicate) => new Map<string, Node>());
  private readonly pending = new Map<Predicate, Int32Array[]>();
  /** The rows that have been traced, but for those that are sure. */
  private readonly open = new Map<Predicate, Int32Array[]>();

  constructor(
    private readonly tracing: Tracing,
    private readonly rules: ReadonlyMap<Predicate, readonly DatalogRule[]>,
    private readonly find: (code: number) => number,
    private readonly deadline: Deadline,
  ) {}

  nodeOf(key: Predicate, codes: Int32Array): Node {
    const row = codes.map(this.find);
    const [nodes, text] = [this.nodes(key), row.join()];
    let node = nodes.get(text);
    if (node === undefined) {
      node = this.graph.add();
      nodes.set(text, node);
      pushTo(this.pending, key, row);
    }
    return node;
  }

  async run(): Promise<void> {
    const visits = new Map<Predicate, number>();
    // A map's iterator also visits what is added on the way.
    for (const [key, rows] of this.pending) {
      visits.set(key, (visits.get(key) ?? 0) + 1);
      if (visits.get(key) === MOST_VISITS) {
        const all = await this.tracing.whole.tuples(key, this.deadline);
        for (const row of listRows(all)) this.nodeOf(key, row);
      }
      this.pending.delete(key);
      await this.expand(key, await this.withoutSure(key, rows));
    }
    for (const [key, rows] of this.open) await this.addAsserted(key, rows);
  }

  private async withoutSure(key: Predicate, rows: Int32Array[]): Promise<Int32Array[]> {
    if (!this.tracing.sure) return rows;
    const head = atomOf(key, columnVariables(partsOf(key).arity));
    const found = await this.instances(this.tracing.sure, { head, body: [head] }, rows);
    for (const row of listRows(found)) this.graph.bodies[this.nodeOf(key, row)] = [[]];
    return rows.filter((row) => this.graph.bodies[this.nodeOf(key, row)].length === 0);
  }

  private async expand(key: Predicate, rows: readonly Int32Array[]): Promise<void> {
    if (rows.length === 0) return;
    for (const row of rows) pushTo(this.open, key, row);
    for (const rule of this.rules.get(key) ?? []) {
      const found = await this.instances(this.tracing.whole, rule, rows);
      const atoms = rule.body.filter(isAtom).filter((atom) => !SETTLED.has(atom.predicate));
      const [head, ...body] = [rule.head, ...atoms].map((atom) => this.reader(atom, found));
      for (let index = 0; index < found.size; index++) {
        if (index % ROWS_A_TURN === 0) await pause(this.deadline);
        const binding = rowAt(found, index);
        this.graph.bodies[head(binding)].push([...new Set(body.map((node) => node(binding)))]);
      }
    }
  }

  /** The instances of the rule whose head is one of the rows. */
  private instances(
    database: Database,
    { head, body }: DatalogRule,
    rows: readonly Int32Array[],
  ): Promise<Instances> {
    const asked = atomOf(predicate(ASKED, head.args.length), head.args);
    const tuples = new Map([[asked.predicate, rowsOf(head.args.length, rows)]]);
    return database.extend([], { tuples }).instances({ body: [asked, ...body] }, this.deadline);
  }

  private reader(atom: DatalogAtom, { variables }: Instances): (binding: Int32Array) => Node {
    const { dictionary } = this.tracing.snapshot;
    const placeOf = (term: Term): number =>
      isVariable(term) ? variables.indexOf(term.name) : ~dictionary.encode(term);
    const places = Int32Array.from(atom.args, placeOf);
    return (binding) =>
      this.nodeOf(
        atom.predicate,
        places.map((place) => (place < 0 ? ~place : binding[place])),
      );
  }

  private async addAsserted(key: Predicate, rows: readonly Int32Array[]): Promise<void> {
    const stored = await storedRows(this.tracing.snapshot, key);
    const firsts = new Set(rows.map((row) => row[0]));
    await pause(this.deadline);
    for (let index = 0; index < stored.size; index++) {
      if (stored.arity > 0 && !firsts.has(this.find(stored.data[index * stored.arity]))) continue;
      const row = rowAt(stored, index);
      const node = this.nodes(key).get(row.map(this.find).join());
      const bodies = node === undefined ? undefined : this.graph.bodies[node];
      if (bodies && bodies[0]?.length !== 0) bodies.push([~this.tracing.numbers.idOf(key, row)]);
    }
  }
}
