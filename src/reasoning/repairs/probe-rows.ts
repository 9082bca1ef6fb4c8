import type { Query } from '../../logic/rules.js';
import { listRows } from '../plan/rows.js';
import { goalOf } from '../questions/answer.js';
import { SatSolver } from '../solvers/sat.js';
import type { Conflicts } from './conflicts.js';
import type { Reading } from './diagnosis.js';
import type { CodedFact, FactId } from './facts.js';
import { isLocal, islandsOf } from './islands.js';
import { factsOf, minimal, Region } from './regions.js';
import { pause, solve, Undecided } from './turns.js';

/** Rows by their codes as text. */
export type RowSet = Map<string, Int32Array>;

/** With more independent conflicts than this, an island has too many repairs to list. */
const MOST_GROUPS = 16;

/** One island's repairs, and the rows that follow from any consistent part of it. */
interface Probe {
  readonly open: readonly FactId[];
  readonly conflicts: Conflicts;
  rowsWith(kept: Iterable<FactId>): Promise<RowSet>;
  /** A repair that has none of the sets that are ruled out, under the switch if one is given. */
  nextRepair(...switches: number[]): Promise<Set<FactId> | undefined>;
  readonly solver: SatSolver;
  kept(fact: FactId): number;
}

/**
 * Adds the rows of every repair, or of some, to those found, by putting the query to parts of the
 * facts. This needs no derivations, so it serves any ontology.
 */
export async function probeRows(
  reading: Reading,
  query: Query,
  given: Int32Array | undefined,
  found: RowSet,
): Promise<void> {
  const { conflicts, deadline, repairs } = reading;
  const firsts = given && new Set(given);
  for (const region of await regionsFor(reading, query)) {
    const rowsWith = async (kept: Iterable<FactId>): Promise<RowSet> => {
      await pause(deadline);
      const part = region.keeping(kept);
      const { plan, predicate } = goalOf(part, query);
      const { value, gaps } = await part.searcher.certain(plan, predicate, deadline, given);
      if (gaps.length > 0) throw new Undecided(gaps.join(' '));
      const rows = listRows(value).filter((row) => firsts?.has(row[0]) ?? true);
      return new Map(rows.map((row) => [row.join(), row]));
    };
    const solver = new SatSolver();
    try {
      const { open } = region;
      const kept = conflicts.encode(solver, open);
      const nextRepair = async (...switches: number[]): Promise<Set<FactId> | undefined> =>
        (await solve(solver, switches, deadline))
          ? new Set(open.filter((fact) => solver.value(kept(fact))))
          : undefined;
      const add = repairs === 'AR' ? addFromEveryRepair : addFromSomeRepair;
      await add({ open, conflicts, rowsWith, nextRepair, solver, kept }, found);
    } finally {
      solver.dispose();
    }
  }
}

/** A row that no island has in all its repairs fails in a repair that joins their failures. */
async function regionsFor(reading: Reading, query: Query): Promise<Region[]> {
  const { whole, numbers, conflicts, deadline } = reading;
  const { snapshot } = whole;
  const facts = await factsOf(whole, snapshot.predicates.keys(), deadline);
  const firsts = new Set(conflicts.facts.map((fact) => numbers.coded(fact).row[0]));
  const isOpen = ({ predicate, row }: CodedFact): boolean =>
    firsts.has(row[0]) && conflicts.has(numbers.idOf(predicate, row));
  if (!isLocal(whole, query.rules))
    return [new Region(whole, numbers, facts, isOpen, await snapshot.individuals())];
  return islandsOf(facts, snapshot.dictionary)
    .filter((island) => island.some(isOpen))
    .map((island) => new Region(whole, numbers, island, isOpen));
}

/** Looks for a repair that has none of a row's known supports. It lacks the row, or gives another. */
async function addFromEveryRepair(probe: Probe, found: RowSet): Promise<void> {
  const { solver, rowsWith, kept } = probe;
  const candidates = await rowsWith(probe.conflicts.grow(new Set(), probe.open));
  for (const [key, row] of candidates) {
    if (found.has(key)) continue;
    const isAsked = solver.newVariable();
    while (candidates.has(key)) {
      const repair = await probe.nextRepair(isAsked);
      if (!repair) {
        found.set(key, row);
        break;
      }
      const rows = await rowsWith(repair);
      for (const other of candidates.keys()) if (!rows.has(other)) candidates.delete(other);
      if (!rows.has(key)) break;
      const support = await minimal([...repair], async (some) => (await rowsWith(some)).has(key));
      solver.add([-isAsked, ...support.map((fact) => -kept(fact))]);
    }
  }
}

async function addFromSomeRepair(probe: Probe, found: RowSet): Promise<void> {
  const { open, conflicts, solver } = probe;
  const visit = async (repair: ReadonlySet<FactId>): Promise<void> => {
    for (const [key, row] of await probe.rowsWith(repair)) found.set(key, row);
    solver.add(open.filter((fact) => !repair.has(fact)).map(probe.kept));
  };
  if (conflicts.groupsAmong(open) > MOST_GROUPS) {
    for (const order of [open, [...open].reverse()]) await visit(conflicts.grow(new Set(), order));
    throw new Undecided('This question must be put to each repair, and there are too many.');
  }
  for (let repair = await probe.nextRepair(); repair; repair = await probe.nextRepair())
    await visit(repair);
}
