import type { Axiom, ClassExpression } from '../logic/axioms.js';
import { Deadline } from '../logic/deadline.js';
import { ErgoqlError } from '../logic/errors.js';
import type { Fact } from '../logic/facts.js';
import { Recent } from '../logic/recent.js';
import type { Query, Rule } from '../logic/rules.js';
import type { Fetch, Group, Selection } from '../logic/selection.js';
import { signatureOf } from '../logic/signature.js';
import type { Constant, Iri } from '../logic/terms.js';
import { bounded, terminology } from './bounded/bounded.js';
import type { OpenCrisp } from './grades/fuzzy/fuzzy.js';
import { GradedReasoner } from './grades/graded-reasoner.js';
import { checkLength, withAllowance } from './normal/allowance.js';
import { CLASH } from './normal/clauses.js';
import { type Contents, KnowledgeBase } from './plan/knowledge-base.js';
import { answer, isView, separate } from './questions/answer.js';
import { atLeast } from './questions/at-least.js';
import { consistency } from './questions/consistency.js';
import { containedIn } from './questions/containment.js';
import { count } from './questions/count.js';
import { entails, satisfiable } from './questions/entailment.js';
import { conflict, explain } from './questions/explain.js';
import { typesOf } from './questions/types.js';
import type {
  AnswerSets,
  Asking,
  Counted,
  CrispReasoner,
  Explanation,
  Outcome,
  Reasoner,
  Verdict,
} from './reasoner.js';
import { atLeastRepaired } from './repairs/at-least.js';
import { requirePlain } from './repairs/meaning.js';
import { selectRepaired, typesRepaired } from './repairs/questions.js';
import { Repairer, withoutOneAnswer } from './repairs/repairer.js';
import { answerSets } from './resilient/answer-sets.js';
import { programGaps, withoutProgram } from './resilient/aside.js';

export interface ReasonerOptions extends Contents {
  /** Spares the check that otherwise comes with the first question. */
  readonly knownConsistent?: boolean;
  /** The reasoner of an earlier, committed revision, whose inferences are then kept up to date. */
  readonly earlier?: Reasoner;
}

export function createReasoner(options: ReasonerOptions): Reasoner {
  const { knownConsistent = false, earlier: _, ...contents } = options;
  const open: OpenCrisp = (other, known) =>
    new TieredReasoner({ ...other, knownConsistent: known });
  return new GradedReasoner(contents, new TieredReasoner(options), open, knownConsistent);
}

/** Puts each question to a knowledge base, once that is known to have a model. */
class TieredReasoner implements CrispReasoner {
  readonly base: KnowledgeBase;
  /** With the rules of a resilient program, which `base` leaves out. */
  private readonly whole: Contents;
  private verdict: Verdict | undefined;
  /** For queries with rules that are more than views. */
  private readonly extensions = new Recent<TieredReasoner>(8);
  private readonly repairer = new Repairer<TieredReasoner>(
    this,
    (contents) => new TieredReasoner({ ...contents, knownConsistent: true }),
  );

  constructor({ knownConsistent, earlier, ...contents }: ReasonerOptions) {
    this.whole = contents;
    this.base = new KnowledgeBase(
      withoutProgram(contents),
      earlier instanceof GradedReasoner ? earlier.ungraded.base : undefined,
    );
    if (knownConsistent) this.verdict = { value: true, gaps: [], tier: 'retrieval' };
  }

  get unused(): string[] {
    return this.base.program.unused.map((each) => each.describe(this.base.contents.shorten));
  }

  async select(selection: Selection<Query>, asking: Asking): Promise<Outcome<readonly Group[]>> {
    if (this.repairer.semanticsFor(asking)) requirePlain(this.base, selection.rows, asking);
    if (this.mayNeedRepair(asking)) {
      return this.repairer.ask(
        asking,
        (each) => each.select(selection, asking),
        (reading) => selectRepaired(reading, selection),
      );
    }
    const [reasoner, rows] = this.reasonerFor(selection.rows);
    const outcome = await reasoner.checked(asking, () =>
      answer(reasoner.base, { ...selection, rows }, asking),
    );
    return { ...outcome, gaps: [...outcome.gaps, ...programGaps(this.whole, selection.rows)] };
  }

  async fetch(fetch: Fetch<Query>, asking: Asking): Promise<Outcome<readonly Group[]> | undefined> {
    const { retriever, program } = this.base;
    if (!retriever.isOfUse || this.verdict?.value !== true || this.whole.semantics.resilient)
      return undefined;
    if (asking.mode === 'POSSIBLE' || asking.negation === 'PER_MODEL') return undefined;
    if (this.repairer.semanticsFor(asking)) requirePlain(this.base, fetch.rows, asking);
    checkLength(fetch.rows);
    if (!fetch.rows.rules.every((rule) => isView(rule, program))) return undefined;
    return retriever.fetch(fetch, asking.deadline);
  }

  typesOf(individuals: readonly Iri[], asking: Asking): Promise<Outcome<(Iri[] | undefined)[]>> {
    if (this.mayNeedRepair(asking)) {
      return this.repairer.ask(
        asking,
        (each) => each.typesOf(individuals, asking),
        (reading) => typesRepaired(reading, individuals),
      );
    }
    return this.checked(asking, () => typesOf(this.base, individuals, asking.deadline));
  }

  atLeast(query: Query, subjects: readonly Iri[], asking: Asking): Promise<Outcome<number[]>> {
    if (this.mayNeedRepair(asking)) {
      return this.repairer.ask(
        asking,
        (each) => each.atLeast(query, subjects, asking),
        (reading) => atLeastRepaired(reading, query, subjects),
      );
    }
    return this.checked(asking, () => atLeast(this.base, query, subjects, asking.deadline));
  }

  count(
    selection: Selection<Query>,
    counting: readonly string[],
    asking: Asking,
  ): Promise<Outcome<Counted>> {
    if (this.mayNeedRepair(asking))
      return this.repairer.ask(asking, (each) => each.count(selection, counting, asking));
    const [reasoner, rows] = this.reasonerFor(selection.rows);
    return reasoner.checked(asking, () =>
      count(reasoner.base, { ...selection, rows }, counting, asking.deadline),
    );
  }

  containedIn(inner: Query, outer: Query, { deadline }: Asking): Promise<Verdict> {
    return containedIn(this.base, inner, outer, deadline);
  }

  bounded(predicate: Iri, given: readonly Iri[], { deadline }: Asking): Promise<Verdict> {
    const { theory, semantics, snapshot, shorten } = this.whole;
    const { uniqueNames } = semantics;
    const signature = signatureOf(theory, snapshot.predicates);
    const ontology = { axioms: terminology(theory.axioms), signature, uniqueNames, shorten };
    return bounded(ontology, predicate, given, deadline);
  }

  answerSets(
    show: readonly Iri[] | undefined,
    limit: number,
    { deadline }: Asking,
  ): Promise<Outcome<AnswerSets>> {
    return answerSets(this.whole, show, limit, deadline);
  }

  async consistent({ deadline, usableOnly }: Asking): Promise<Verdict> {
    const verdict = this.verdict ?? (await consistency(this.base, deadline));
    if (verdict.value !== null) this.verdict = verdict;
    if (verdict.value !== true || usableOnly) return verdict;
    const gaps = this.base.unusedFor({ plan: this.base.plan(), predicate: CLASH });
    return gaps.length > 0 ? { ...verdict, value: null, gaps } : verdict;
  }

  conflict({ deadline }: Asking): Promise<readonly string[]> {
    return conflict(this.base, deadline);
  }

  conflicts(asking: Asking): Promise<Outcome<readonly (readonly Fact[])[]>> {
    return this.repairer.conflicts(asking);
  }

  satisfiable(expression: ClassExpression, asking: Asking): Promise<Verdict> {
    if (this.mayNeedRepair(asking))
      return this.repairer.ask(asking, (each) => each.satisfiable(expression, asking));
    return satisfiable(this.base, expression, asking.deadline);
  }

  entails(axioms: readonly Axiom[], facts: readonly Fact[], asking: Asking): Promise<Verdict> {
    if (this.mayNeedRepair(asking))
      return this.repairer.ask(asking, (each) => each.entails(axioms, facts, asking));
    return entails(this.base, axioms, facts, asking.deadline);
  }

  explain(query: Query, row: readonly Constant[], asking: Asking): Promise<Outcome<Explanation>> {
    if (this.mayNeedRepair(asking))
      return this.repairer.ask(asking, (each) => each.explain(query, row, asking));
    const [reasoner, views] = this.reasonerFor(query);
    return reasoner.checked(asking, () => explain(reasoner.base, views, row, asking));
  }

  private mayNeedRepair(asking: Asking): boolean {
    return this.repairer.semanticsFor(asking) !== undefined && this.verdict?.value !== true;
  }

  /** A query's other rules make a larger knowledge base, which may have no model. */
  private reasonerFor(query: Query): [TieredReasoner, Query] {
    checkLength(query);
    const { views, statements } = separate(query, this.base.program);
    return [statements.length > 0 ? this.extendedBy(statements) : this, { ...query, rules: views }];
  }

  private extendedBy(rules: readonly Rule[]): TieredReasoner {
    const { contents, program } = this.base;
    const theory = { ...contents.theory, rules: [...contents.theory.rules, ...rules] };
    return this.extensions.get(JSON.stringify(rules), () =>
      withAllowance(program.allowanceMs, () => new TieredReasoner({ ...contents, theory })),
    );
  }

  /** While consistency is open, it gets half of each request's time. */
  private async checked<Value>(
    { deadline }: Asking,
    ask: () => Promise<Outcome<Value>>,
  ): Promise<Outcome<Value>> {
    if (this.verdict?.value === true) return ask();
    const half = Deadline.after(deadline.remaining / 2, deadline.signal);
    const { value, gaps } = await this.consistent({ deadline: half, usableOnly: true });
    if (value === false) {
      if (this.base.contents.semantics.repairs) throw withoutOneAnswer();
      const clash = await this.conflict({ deadline });
      const lines = clash.map((line) => `\n  ${line}`).join('');
      throw new ErgoqlError('INCONSISTENT', `The knowledge base has no model.${lines}`, {
        conflict: clash,
      });
    }
    const outcome = await ask();
    if (value === true) return outcome;
    const open = `It is not yet known whether the knowledge base has a model. ${gaps.join(' ')}`;
    return { ...outcome, gaps: [open, ...outcome.gaps] };
  }
}
