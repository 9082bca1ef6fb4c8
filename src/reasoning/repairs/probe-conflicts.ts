import type { Deadline } from '../../logic/deadline.js';
import type { Predicate } from '../../logic/facts.js';
import { EQUALITY } from '../horn/named.js';
import { CLASH } from '../normal/clauses.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import { consistency } from '../questions/consistency.js';
import { SatSolver } from '../solvers/sat.js';
import type { Conflicts } from './conflicts.js';
import type { CodedFact, FactId, FactNumbers } from './facts.js';
import { isLocal, islandsOf } from './islands.js';
import { factsOf, minimal, Region } from './regions.js';
import { pause, solve, Undecided } from './turns.js';

/** Under unique names, `owl:sameAs` facts say which names there are, and no repair drops them. */
export function isRemovable({ program }: KnowledgeBase, predicate: Predicate): boolean {
  return predicate !== EQUALITY || !program.semantics.uniqueNames;
}

/** Finds the conflicts of any ontology, by asking whether sets of facts have a model. */
export class ConflictProbe {
  /** Groups of islands that may hold more conflicts. */
  private groups: CodedFact[][][] | undefined;
  /** All of them, where the theory relates individuals that no fact connects. */
  private individuals: Int32Array | undefined;

  constructor(
    private readonly base: KnowledgeBase,
    private readonly numbers: FactNumbers,
    private readonly conflicts: Conflicts,
  ) {}

  /** The facts that may be in conflicts not yet found; undefined if any may. */
  get suspects(): CodedFact[] | undefined {
    return this.groups?.flat(2).filter((fact) => this.isOpen(fact));
  }

  /** Halves the islands until one that has no model is alone. It goes on from where it stopped. */
  async run(deadline: Deadline): Promise<void> {
    this.groups ??= await this.start(deadline);
    const { groups } = this;
    for (let group = groups.at(-1); group; group = groups.at(-1)) {
      const region = this.regionOf(group.flat(), this.individuals);
      if (group.length === 1) await this.explore(region, deadline);
      const splits = group.length > 1 && (await clashes(region, region.open, deadline));
      groups.pop();
      if (splits) groups.push(group.slice(group.length >> 1), group.slice(0, group.length >> 1));
    }
  }

  private async start(deadline: Deadline): Promise<CodedFact[][][]> {
    const { base } = this;
    const { horn, compiled } = base.program;
    const local = isLocal(base);
    // Where nominals bound the domain, it may have no room for the witnesses that a class needs.
    const ends = [CLASH, ...(local ? [] : compiled.form.atLeast.map(({ when }) => when))];
    const predicates = [...base.snapshot.predicates.keys()].filter((key) => {
      const effects = horn.influence.from([key]);
      return key === EQUALITY || ends.some((end) => effects.has(end));
    });
    const facts = await factsOf(base, predicates, deadline);
    const individuals = await base.snapshot.individuals();
    if (await clashes(this.regionOf(facts, individuals), [], deadline)) {
      this.conflicts.add([]);
      return [];
    }
    if (local) return [islandsOf(facts, base.snapshot.dictionary)];
    this.individuals = individuals;
    return [[facts]];
  }

  /** Each largest set not yet seen is a repair, or shrinks to a conflict (Liffiton and others 2016). */
  private async explore(region: Region, deadline: Deadline): Promise<void> {
    const { conflicts } = this;
    const solver = new SatSolver();
    try {
      const variables = new Map(region.open.map((fact) => [fact, solver.newVariable()]));
      const kept = (fact: FactId): number => variables.get(fact) as number;
      const forbid = (conflict: readonly FactId[]): void =>
        solver.add(conflict.map((fact) => -kept(fact)));
      conflicts.all.filter(([fact]) => variables.has(fact)).forEach(forbid);
      while (await solve(solver, [], deadline)) {
        const chosen = new Set(region.open.filter((fact) => solver.value(kept(fact))));
        const seed = [...conflicts.grow(chosen, region.open)];
        if (await clashes(region, seed, deadline)) {
          const conflict = await minimal(seed, (some) => clashes(region, some, deadline));
          conflicts.add(conflict);
          forbid(conflict);
        } else solver.add(region.open.filter((fact) => !chosen.has(fact)).map(kept));
      }
    } finally {
      solver.dispose();
    }
  }

  private regionOf(facts: readonly CodedFact[], individuals?: Int32Array): Region {
    return new Region(this.base, this.numbers, facts, (fact) => this.isOpen(fact), individuals);
  }

  private isOpen({ predicate }: CodedFact): boolean {
    return isRemovable(this.base, predicate);
  }
}

async function clashes(
  region: Region,
  kept: readonly FactId[],
  deadline: Deadline,
): Promise<boolean> {
  await pause(deadline);
  const { value, gaps } = await consistency(region.keeping(kept), deadline);
  if (value === null) throw new Undecided(gaps.join(' '));
  return !value;
}
