import type { Deadline } from '../../../logic/deadline.js';
import type { Condition, Query } from '../../../logic/rules.js';
import { atomIn } from '../../datalog/goals.js';
import { EQUALITY } from '../../horn/named.js';
import { CLASH } from '../../normal/clauses.js';
import { groupBy } from '../../normal/graph.js';
import { Evaluator } from '../../plan/evaluator.js';
import type { Goal } from '../../plan/plan.js';
import { listRows } from '../../plan/rows.js';
import { goalOf } from '../../questions/answer.js';
import { consistency } from '../../questions/consistency.js';
import type { Node } from '../../repairs/derivations.js';
import { isTraceable } from '../../repairs/diagnosis.js';
import type { FactId } from '../../repairs/facts.js';
import { trace } from '../../repairs/trace.js';
import { Undecided } from '../../repairs/turns.js';
import { queryFor } from '../scores.js';
import { Circuit } from './circuit.js';
import { Prober } from './prober.js';
import type { Switched } from './switches.js';

export interface Traced {
  readonly row: Int32Array;
  readonly node: Node;
}

/** Finds the formula over the switches under which each row is certain. */
export class Lineage {
  readonly circuit = new Circuit();
  /** What could not be used. */
  readonly gaps: string[] = [];
  hasSearched = false;
  private readonly prober: Prober;
  private readonly sure: Evaluator;
  private readonly switchable: ReadonlySet<string>;
  /** Whether one more fact never takes a row or a clash away. */
  private readonly isMonotone: boolean;

  constructor(
    private readonly switched: Switched,
    private readonly deadline: Deadline,
  ) {
    const { whole, sure, numbers, causes } = switched;
    const { closed, semantics } = whole.program;
    this.switchable = new Set(causes.map((_, id) => numbers.coded(id).predicate));
    this.isMonotone =
      semantics.minimize.length === 0 && ![...closed].some((key) => this.switchable.has(key));
    this.sure = new Evaluator(whole.program, sure.snapshot);
    this.prober = new Prober(switched, this.circuit, this.isMonotone, deadline);
  }

  async ofRows(): Promise<Traced[]> {
    return this.resolved(await this.rowsOf(this.switched.query));
  }

  /** Holds for the choices that leave no model. */
  async ofClash(): Promise<Node> {
    const { whole } = this.switched;
    const goal = { plan: whole.plan(), predicate: CLASH };
    const checksSwitch = whole.program.datalog.some(({ body }) =>
      body.some(
        (part) => part.kind === 'not' && this.switchable.has(atomIn(part)?.predicate ?? ''),
      ),
    );
    let nodes: Node[] = [];
    if (this.isTraceable(goal) && !checksSwitch)
      nodes = (await this.traced(goal)).map(({ node }) => node);
    else if (!this.isMonotone || !(await consistency(whole, this.deadline)).value)
      nodes = await this.prober.clashes();
    const node = this.circuit.add(...nodes.map((each) => [each]));
    await this.resolved([{ row: new Int32Array(0), node }]);
    return node;
  }

  private rowsOf(query: Query, wanted?: ReadonlySet<string>): Promise<Traced[]> {
    const { whole } = this.switched;
    const goal = goalOf(whole, query);
    this.gaps.push(...whole.unusedFor(goal));
    if (this.isTraceable(goal)) return this.traced(goal, wanted);
    this.hasSearched = true;
    return this.prober.rowsOf(query, wanted);
  }

  private isTraceable(goal: Goal): boolean {
    const { horn, semantics } = this.switched.whole.program;
    const merges = horn.equates || this.switchable.has(EQUALITY);
    return semantics.minimize.length === 0 && isTraceable(goal, merges);
  }

  private async traced({ plan, predicate }: Goal, wanted?: ReadonlySet<string>): Promise<Traced[]> {
    const { whole, numbers } = this.switched;
    const { value, gaps } = await whole.evaluator.rows(plan, predicate, this.deadline);
    if (gaps.length > 0) throw new Undecided(gaps.join(' '));
    const rows = listRows(value).filter((row) => wanted?.has(row.join()) ?? true);
    if (rows.length === 0) return [];
    const tracing = {
      snapshot: whole.snapshot,
      numbers,
      whole: await whole.evaluator.databaseFor(plan),
      sure: await this.sure.databaseFor(plan),
    };
    const { graph, goals } = await trace(tracing, predicate, rows, this.deadline);
    const offset = this.circuit.include(graph);
    return rows.map((row, index) => ({ row, node: offset + goals[index] }));
  }

  /** Makes each switch that stands for a `not` the negation of its condition's lineage. */
  private async resolved(goals: Traced[]): Promise<Traced[]> {
    const { circuit } = this;
    const { causes, numbers, query } = this.switched;
    if (!causes.some(([{ kind }]) => kind === 'absence')) return goals;
    const conditionsOf = (id: FactId): Condition[] =>
      (causes[id] ?? []).flatMap((cause) => (cause.kind === 'absence' ? [cause.condition] : []));
    for (;;) {
      const facts = circuit.factsBehind(goals.map(({ node }) => node));
      const open = facts.filter((id) => !circuit.negations.has(~id));
      const byCondition = groupBy(open, conditionsOf);
      if (byCondition.size === 0) return goals;
      for (const [condition, ids] of byCondition) {
        const keys = ids.map((id) => numbers.coded(id).row.join());
        const found = await this.rowsOf(queryFor([condition], query.rules), new Set(keys));
        const nodes = new Map(found.map(({ row, node }) => [row.join(), node]));
        for (const [index, id] of ids.entries())
          circuit.negations.set(~id, nodes.get(keys[index]) ?? circuit.add());
      }
    }
  }
}
