import type { Deadline } from '../../../logic/deadline.js';
import type { Query } from '../../../logic/rules.js';
import { memoise } from '../../normal/graph.js';
import { KnowledgeBase } from '../../plan/knowledge-base.js';
import { listRows } from '../../plan/rows.js';
import { goalOf } from '../../questions/answer.js';
import { consistency } from '../../questions/consistency.js';
import type { Node, Premise } from '../../repairs/derivations.js';
import type { CodedFact, FactId } from '../../repairs/facts.js';
import { islandsOf } from '../../repairs/islands.js';
import { factsOf, minimal, Region } from '../../repairs/regions.js';
import { pause, solve, Undecided } from '../../repairs/turns.js';
import { SatSolver } from '../../solvers/sat.js';
import { isIslandwise } from '../locality.js';
import type { Circuit } from './circuit.js';
import type { Traced } from './lineage.js';
import type { Switched } from './switches.js';

type Facts = readonly FactId[];
type RowSet = ReadonlyMap<string, Int32Array>;

const MOST_LISTED = 12;
const TOO_MANY = `With "minimize", or a probability on a closed predicate, each selection is tried, and there are more than ${MOST_LISTED} choices.`;

/** Where a monotone test changes: the least sets that pass, and sets that cover all that fail. */
interface Border {
  readonly passing: Facts[];
  readonly failing: Facts[];
}

/** Finds lineage by putting the question to selections of the switches, which serves any ontology. */
export class Prober {
  constructor(
    private readonly switched: Switched,
    private readonly circuit: Circuit,
    private readonly isMonotone: boolean,
    private readonly deadline: Deadline,
  ) {}

  /** A node for each way to have no model. */
  async clashes(): Promise<Node[]> {
    const nodes: Node[] = [];
    for (const region of await this.regions(isIslandwise(this.switched.whole))) {
      for (const facts of (await this.conflictsOf(region)).passing)
        nodes.push(this.circuit.add(this.bodyFor(region, facts)));
    }
    return nodes;
  }

  async rowsOf(query: Query, wanted?: ReadonlySet<string>): Promise<Traced[]> {
    const { circuit, switched } = this;
    const traced = new Map<string, Traced>();
    const note = (key: string, row: Int32Array, body: readonly Premise[]): void => {
      const entry = traced.get(key) ?? { row, node: circuit.add() };
      traced.set(key, entry);
      circuit.bodies[entry.node].push(body);
    };
    const rowsIn = async (base: KnowledgeBase): Promise<RowSet> => {
      await pause(this.deadline);
      const { plan, predicate } = goalOf(base, query);
      const { value, gaps } = await base.searcher.certain(plan, predicate, this.deadline);
      if (gaps.length > 0) throw new Undecided(gaps.join(' '));
      const rows = listRows(value).map((row) => [row.join(), row] as const);
      return new Map(rows.filter(([key]) => wanted?.has(key) ?? true));
    };
    const sure: RowSet = this.isMonotone
      ? await rowsIn(new KnowledgeBase(switched.sure))
      : new Map();
    for (const [key, row] of sure) note(key, row, []);
    for (const region of await this.regions(isIslandwise(switched.whole, query.rules))) {
      const rowsWith = bySet((facts) => rowsIn(region.keeping(facts)));
      const conflicts = await this.conflictsOf(region);
      const done = new Set(sure.keys());
      for (const selection of conflicts.failing) {
        for (const [key, row] of await rowsWith(selection)) {
          if (!this.isMonotone) note(key, row, this.bodyFor(region, selection));
          if (!this.isMonotone || done.has(key)) continue;
          done.add(key);
          const proves = async (facts: Facts): Promise<boolean> => (await rowsWith(facts)).has(key);
          const { passing } = await this.border(region.open, proves, conflicts.passing);
          for (const facts of passing) note(key, row, this.bodyFor(region, facts));
        }
      }
    }
    return [...traced.values()];
  }

  /** Where more facts can give less, a selection also says which switches are off. */
  private bodyFor({ open }: Region, facts: Facts): Premise[] {
    if (this.isMonotone) return facts.map((id) => ~id);
    return open.map((id) => (facts.includes(id) ? ~id : this.circuit.not(~id)));
  }

  private readonly regions = memoise(async (isLocal: boolean): Promise<Region[]> => {
    const { whole, sure, numbers, causes } = this.switched;
    const keys = sure.snapshot.predicates.keys();
    const fixed = await factsOf(new KnowledgeBase(sure), keys, this.deadline);
    const asserted = new Set(fixed.map(({ predicate, row }) => numbers.idOf(predicate, row)));
    const open = new Set(causes.flatMap((_, id) => (asserted.has(id) ? [] : [numbers.coded(id)])));
    const isOpen = (fact: CodedFact): boolean => open.has(fact);
    const facts = [...fixed, ...open];
    if (!isLocal || !this.isMonotone)
      return [new Region(whole, numbers, facts, isOpen, await whole.snapshot.individuals())];
    return islandsOf(facts, whole.snapshot.dictionary)
      .filter((island) => island.some(isOpen))
      .map((island) => new Region(whole, numbers, island, isOpen));
  });

  private readonly conflictsOf = memoise(async (region: Region): Promise<Border> => {
    const clashes = bySet(async (facts) => {
      await pause(this.deadline);
      const { value, gaps } = await consistency(region.keeping(facts), this.deadline);
      if (value === null) throw new Undecided(gaps.join(' '));
      return !value;
    });
    if (this.isMonotone) return this.border(region.open, clashes, []);
    if (region.open.length > MOST_LISTED) throw new Undecided(TOO_MANY);
    const border: Border = { passing: [], failing: [] };
    for (let bits = 0; bits < 1 << region.open.length; bits++) {
      const facts = region.open.filter((_, index) => bits & (1 << index));
      border[(await clashes(facts)) ? 'passing' : 'failing'].push(facts);
    }
    return border;
  });

  /** Tests large sets that nothing found so far decides (Liffiton and others 2016). */
  private async border(
    open: Facts,
    passes: (facts: Facts) => Promise<boolean>,
    excluded: readonly Facts[],
  ): Promise<Border> {
    const border: Border = { passing: [], failing: [] };
    const solver = new SatSolver();
    try {
      const variables = new Map(open.map((id) => [id, solver.newVariable()]));
      const on = (id: FactId): number => variables.get(id) as number;
      for (const id of open) solver.prefer(on(id));
      for (const facts of excluded) solver.add(facts.map((id) => -on(id)));
      while (await solve(solver, [], this.deadline)) {
        const seed = open.filter((id) => solver.value(on(id)));
        if (await passes(seed)) {
          const least = await minimal(seed, passes);
          border.passing.push(least);
          solver.add(least.map((id) => -on(id)));
        } else {
          const kept = new Set(seed);
          border.failing.push(seed);
          solver.add(open.filter((id) => !kept.has(id)).map(on));
        }
      }
      return border;
    } finally {
      solver.dispose();
    }
  }
}

/** Asks once for each set, in whatever order its members come. */
function bySet<Value>(compute: (facts: Facts) => Value): (facts: Facts) => Value {
  const byKey = memoise((key: string) => compute(JSON.parse(key)));
  return (facts) => byKey(JSON.stringify([...facts].sort((a, b) => a - b)));
}
