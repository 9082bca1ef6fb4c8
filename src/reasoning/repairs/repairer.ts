import { Deadline } from '../../logic/deadline.js';
import { ErgoqlError } from '../../logic/errors.js';
import type { Fact } from '../../logic/facts.js';
import { CLASH } from '../normal/clauses.js';
import type { Contents, KnowledgeBase } from '../plan/knowledge-base.js';
import type { Asking, Outcome, Reasoner, Repairs } from '../reasoner.js';
import { Diagnoser, type Diagnosis, type Reading } from './diagnosis.js';
import { noMeaning, requireMonotone } from './meaning.js';

type Based = Pick<Reasoner, 'consistent'> & { readonly base: KnowledgeBase };

/** Sends each question about facts that may clash to where it has its answer. */
export class Repairer<Asked extends Based> {
  private diagnoser: Diagnoser | undefined;
  private readonly cores = new WeakMap<Diagnosis, Asked>();

  /** `trusting` makes a reasoner for facts that are known to have a model. */
  constructor(
    private readonly reasoner: Asked,
    private readonly trusting: (contents: Contents) => Asked,
  ) {}

  semanticsFor(asking: Asking): Repairs | undefined {
    return asking.repairs ?? this.reasoner.base.contents.semantics.repairs;
  }

  /**
   * `plainly` is for one set of facts: all of them if they have a model, and under IAR the
   * undisputed ones. `across` ranges over the repairs, and is sound before all conflicts are known.
   */
  async ask<Value>(
    asking: Asking,
    plainly: (reasoner: Asked) => Promise<Outcome<Value>>,
    across?: (reading: Reading) => Promise<Outcome<Value>>,
  ): Promise<Outcome<Value>> {
    const { deadline } = asking;
    const diagnosis = await this.diagnose(deadline);
    if (!diagnosis) return plainly(this.reasoner);
    const { whole, undisputed, gaps } = diagnosis;
    const core =
      this.cores.get(diagnosis) ?? this.trusting({ ...whole.contents, snapshot: undisputed });
    this.cores.set(diagnosis, core);
    const repairs = this.semanticsFor(asking) as Repairs;
    const isOneSet =
      gaps.length === 0 && (repairs === 'IAR' || diagnosis.conflicts.all.length === 0);
    let outcome: Outcome<Value>;
    if (isOneSet) outcome = await plainly(core);
    else if (across) outcome = await across({ ...diagnosis, core: core.base, repairs, deadline });
    else if (repairs === 'IAR') throw new ErgoqlError('REASONING_INCOMPLETE', gaps.join(' '));
    else throw noMeaning(`as ${repairs} for this question while facts conflict`, 'use IAR');
    return { ...outcome, gaps: [...new Set([...gaps, ...outcome.gaps, ...this.unused()])] };
  }

  async conflicts({ deadline, usableOnly }: Asking): Promise<Outcome<Fact[][]>> {
    const diagnosis = await this.diagnose(deadline);
    const unused = usableOnly ? [] : this.unused();
    if (!diagnosis) return { value: [], gaps: unused, tier: 'datalog' };
    const { conflicts, numbers, gaps, tier } = diagnosis;
    const value = conflicts.all.map((facts) => facts.map((fact) => numbers.spelled(fact)));
    return { value, gaps: [...gaps, ...unused], tier };
  }

  /** Undefined if the facts have a model. */
  private async diagnose(deadline: Deadline): Promise<Diagnosis | undefined> {
    const { reasoner } = this;
    if (!this.diagnoser) {
      const half = Deadline.after(deadline.remaining / 2, deadline.signal);
      const { value } = await reasoner.consistent({ deadline: half, usableOnly: true });
      if (value) return undefined;
      requireMonotone(reasoner.base.contents);
      this.diagnoser ??= new Diagnoser(reasoner.base);
    }
    return this.diagnoser.diagnose(deadline);
  }

  /** What could not be used, if it may hide a conflict. */
  private unused(): string[] {
    const { base } = this.reasoner;
    return base.unusedFor({ plan: base.plan(), predicate: CLASH });
  }
}

export function withoutOneAnswer(): ErgoqlError {
  return noMeaning(
    'for this question while facts conflict',
    'it needs one set of facts with a model',
  );
}
