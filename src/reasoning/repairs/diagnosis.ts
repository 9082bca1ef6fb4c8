import { Deadline } from '../../logic/deadline.js';
import { ErgoqlError } from '../../logic/errors.js';
import type { Snapshot } from '../../store/store.js';
import { Database } from '../datalog/database.js';
import { Task } from '../datalog/task.js';
import { EQUALITY } from '../horn/named.js';
import { CLASH } from '../normal/clauses.js';
import { KnowledgeBase } from '../plan/knowledge-base.js';
import type { Goal } from '../plan/plan.js';
import { conflict } from '../questions/explain.js';
import type { Repairs, Tier } from '../reasoner.js';
import { Conflicts } from './conflicts.js';
import { type CodedFact, FactNumbers } from './facts.js';
import { findConflicts } from './labels.js';
import { only, without } from './parts.js';
import { ConflictProbe, isRemovable } from './probe-conflicts.js';
import { factsOf } from './regions.js';
import { trace } from './trace.js';
import { gapsOf, Undecided } from './turns.js';

/** What is known of the conflicts of a knowledge base. */
export interface Diagnosis {
  readonly whole: KnowledgeBase;
  readonly numbers: FactNumbers;
  readonly conflicts: Conflicts;
  /** Why there may be more conflicts. */
  readonly gaps: readonly string[];
  readonly tier: Tier;
  /** Facts that every repair keeps: with no gaps, all of those. */
  readonly undisputed: Snapshot;
  /** Whether names may be one object in some repairs only. */
  readonly merges: boolean;
}

/** One request's way to read contradictory facts. */
export interface Reading extends Diagnosis {
  /** Over the undisputed facts. */
  readonly core: KnowledgeBase;
  readonly repairs: Repairs;
  readonly deadline: Deadline;
}

/** A search for conflicts that can be stopped and taken up again. */
interface ConflictSearch {
  run(deadline: Deadline): Promise<void>;
  /** The facts that may be in conflicts not yet found; undefined if any may. */
  readonly suspects: readonly CodedFact[] | undefined;
}

/** The share of a request's time that finding conflicts may take. The rest is for its rows. */
const SHARE = 0.75;

/** Whether the same Datalog rules give exactly the goal's rows from every consistent set of facts. */
export function isTraceable({ plan, predicate }: Goal, merges: boolean): boolean {
  return !merges && !plan.horn.isDoubtful(predicate) && !plan.horn.needsActivators(predicate);
}

/** Finds the conflicts of one revision once, over as many requests as that takes. */
export class Diagnoser {
  private readonly numbers: FactNumbers;
  private readonly conflicts = new Conflicts();
  private merges = true;
  private search: ConflictSearch | undefined;
  private latest: Promise<Diagnosis> | undefined;

  constructor(private readonly whole: KnowledgeBase) {
    this.numbers = new FactNumbers(whole.snapshot);
  }

  diagnose(deadline: Deadline): Promise<Diagnosis> {
    this.latest ??= this.attempt(deadline).then(
      (diagnosis) => {
        if (diagnosis.gaps.length > 0) this.latest = undefined;
        return diagnosis;
      },
      (error: unknown) => {
        this.latest = undefined;
        throw error;
      },
    );
    return this.latest;
  }

  private async attempt(deadline: Deadline): Promise<Diagnosis> {
    const { whole, numbers, conflicts } = this;
    // Other requests wait for this attempt too, so it does not stop when one client leaves.
    const gaps = await gapsOf(this.run(Deadline.after(deadline.remaining * SHARE)));
    if (conflicts.all.some(({ length }) => length === 0)) {
      const rest = new KnowledgeBase({ ...whole.contents, snapshot: await this.irremovable() });
      throw noRepair(await conflict(rest, deadline));
    }
    const suspects = gaps.length > 0 ? this.search?.suspects : [];
    const disputed = conflicts.facts.map((fact) => numbers.coded(fact));
    return {
      whole,
      numbers,
      conflicts,
      gaps: gaps.map((gap) => `Not every conflict among the facts has been found. ${gap}`),
      tier: this.search instanceof ConflictProbe ? 'search' : 'datalog',
      undisputed: suspects
        ? without(whole.snapshot, [...disputed, ...suspects])
        : await this.irremovable(),
      merges: this.merges,
    };
  }

  private async run(deadline: Deadline): Promise<void> {
    if (!this.search) {
      const { whole, numbers, conflicts } = this;
      this.merges = await mergesNames(whole, deadline);
      this.search = isTraceable({ plan: whole.plan(), predicate: CLASH }, this.merges)
        ? await this.byTracing(deadline)
        : new ConflictProbe(whole, numbers, conflicts);
    }
    await this.search.run(deadline);
  }

  private async byTracing(deadline: Deadline): Promise<ConflictSearch> {
    const { whole, numbers, conflicts } = this;
    const tracing = { snapshot: whole.snapshot, numbers, whole: await whole.evaluator.base() };
    const { graph, goals } = await trace(tracing, CLASH, [new Int32Array(0)], deadline);
    let refusal: Undecided | undefined;
    const task = new Task<void>(function* () {
      try {
        yield* findConflicts(graph, goals[0], (facts) => conflicts.add(facts));
      } catch (error) {
        if (!(error instanceof Undecided)) throw error;
        refusal = error;
      }
    });
    return {
      async run(limit) {
        await task.run(limit);
        if (refusal) throw refusal;
      },
      get suspects() {
        return graph.behind(goals).facts.map((fact) => numbers.coded(fact));
      },
    };
  }

  private async irremovable(): Promise<Snapshot> {
    const { whole } = this;
    const predicates = [EQUALITY].filter((key) => !isRemovable(whole, key));
    const facts = await factsOf(whole, predicates, Deadline.NEVER);
    return only(whole.snapshot, facts, await whole.snapshot.individuals());
  }
}

/** Whether all facts together join any names that the irremovable ones do not. */
async function mergesNames(whole: KnowledgeBase, deadline: Deadline): Promise<boolean> {
  const { program, snapshot, evaluator } = whole;
  if (!program.equality) return false;
  const derived = await (await evaluator.base()).equalities(deadline);
  const equality = isRemovable(whole, EQUALITY) ? undefined : EQUALITY;
  const given = await new Database(snapshot, [], { equality }).equalities(deadline);
  const named = program.individuals.map((iri) => snapshot.dictionary.encode(iri));
  return [...(await snapshot.individuals()), ...named].some(
    (code) => given.find(code) !== given.find(derived.find(code)),
  );
}

function noRepair(clash: readonly string[]): ErgoqlError {
  const lines = clash.map((line) => `\n  ${line}`).join('');
  const message = `There is no repair, since dropping facts cannot end this contradiction.${lines}`;
  return new ErgoqlError('INCONSISTENT', message, { conflict: clash });
}
