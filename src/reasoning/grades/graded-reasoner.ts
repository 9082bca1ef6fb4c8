import type { Axiom, ClassExpression } from '../../logic/axioms.js';
import { badInput } from '../../logic/errors.js';
import { type Fact, partsOf, predicateOf } from '../../logic/facts.js';
import { Recent } from '../../logic/recent.js';
import type { Query } from '../../logic/rules.js';
import type { Fetch, Group, Selection } from '../../logic/selection.js';
import type { Constant, Iri } from '../../logic/terms.js';
import type { Contents } from '../plan/knowledge-base.js';
import { hasNot } from '../plan/strata.js';
import type {
  AnswerSets,
  Asking,
  Bounds,
  Counted,
  Explanation,
  Outcome,
  Reasoner,
  Scored,
  Verdict,
} from '../reasoner.js';
import { programGaps } from '../resilient/aside.js';
import { bounds } from './bounds/bounds.js';
import { originOf } from './fuzzy/cut.js';
import { degrees } from './fuzzy/degrees.js';
import type { Crisp, Cuts, Fuzzy, OpenCrisp } from './fuzzy/fuzzy.js';
import { GradedBase, noModel } from './graded-base.js';
import { degreesIn, gradedFactsOf } from './graded-facts.js';
import { requireNoWeights } from './mixing.js';
import { withFacts } from './overlay.js';
import { probabilities } from './probabilities/probabilities.js';
import { Scores } from './scores.js';

/**
 * Answers the questions about grades, and puts all others to a crisp reasoner. Where atoms have
 * degrees, those ask for degree 1 unless they give a threshold.
 */
export class GradedReasoner implements Reasoner {
  private loading: Promise<GradedBase> | undefined;
  /** Complete results, for their later pages. */
  private readonly results = new Recent<{ scores?: Scores<number> }>(8);

  /** `ungraded` reasons over the contents as they are, and so sees no graded fact. */
  constructor(
    private readonly contents: Contents,
    readonly ungraded: Crisp,
    private readonly open: OpenCrisp,
    private readonly knownConsistent: boolean,
  ) {}

  get unused(): readonly string[] {
    return this.ungraded.unused;
  }

  degrees(selection: Selection<Query>, asking: Asking): Promise<Outcome<Scored<number>>> {
    return this.scored('Degrees', selection, asking, (base, query, scores) => {
      requireNoWeights(base.contents, base.facts, query);
      return degrees(base.fuzzy, query, asking.deadline, scores);
    });
  }

  probabilities(selection: Selection<Query>, asking: Asking): Promise<Outcome<Scored<number>>> {
    return this.scored('Probabilities', selection, asking, ({ named, facts }, query, scores) =>
      probabilities(named, facts, query, asking.deadline, scores),
    );
  }

  async bounds(selection: Selection<Query>, asking: Asking): Promise<Outcome<Bounds>> {
    const [base, rows] = (await this.load()).withStatementsOf(selection.rows);
    base.requireNoRepairs('Probabilities', asking);
    const outcome = await base.checked(asking, () =>
      bounds(base.worlds, base.facts.fuzzy, { ...selection, rows }, asking.deadline),
    );
    return { ...outcome, gaps: [...outcome.gaps, ...programGaps(base.contents, rows)] };
  }

  select(selection: Selection<Query>, asking: Asking): Promise<Outcome<readonly Group[]>> {
    const { rows, order } = selection;
    const isPerModel = asking.negation === 'PER_MODEL' && rows.rules.some(hasNot);
    const asserts = asking.mode === 'POSSIBLE' || isPerModel;
    return this.ask(
      [rows, ...(order ?? []).map(({ values }) => values)],
      asking,
      (fuzzy, queries) =>
        asserts ? fuzzy.allCuts(rulesOf(queries), true) : cutsForRows(fuzzy, queries),
      (reasoner, [query, ...keys]) => {
        const sorted = order?.map((key, index) => ({ ...key, values: keys[index] }));
        return reasoner.select({ ...selection, rows: query, order: sorted }, asking);
      },
    );
  }

  async fetch(fetch: Fetch<Query>, asking: Asking): Promise<Outcome<readonly Group[]> | undefined> {
    if (!this.contents.snapshot.retrieve) return undefined;
    const whole = await this.load();
    return hasDegrees(whole, [fetch.rows]) ? undefined : whole.crisp.fetch(fetch, asking);
  }

  async typesOf(
    individuals: readonly Iri[],
    asking: Asking,
  ): Promise<Outcome<(Iri[] | undefined)[]>> {
    const outcome = await this.ask(
      [],
      asking,
      (fuzzy) => (fuzzy.hasLevelwiseClasses() ? fuzzy.fewCuts([]) : fuzzy.rankedCuts([])),
      (reasoner) => reasoner.typesOf(individuals, asking),
    );
    const value = outcome.value.map((types) => types?.filter((iri) => !originOf(iri)));
    return { ...outcome, value };
  }

  atLeast(query: Query, subjects: readonly Iri[], asking: Asking): Promise<Outcome<number[]>> {
    return this.ask([query], asking, cutsForCounting, (reasoner, [cut]) =>
      reasoner.atLeast(cut, subjects, asking),
    );
  }

  count(
    selection: Selection<Query>,
    counting: readonly string[],
    asking: Asking,
  ): Promise<Outcome<Counted>> {
    return this.ask([selection.rows], asking, cutsForCounting, (reasoner, [rows]) =>
      reasoner.count({ ...selection, rows }, counting, asking),
    );
  }

  explain(query: Query, row: readonly Constant[], asking: Asking): Promise<Outcome<Explanation>> {
    return this.ask([query], asking, cutsFor, (reasoner, [cut]) =>
      reasoner.explain(cut, row, asking),
    );
  }

  async containedIn(inner: Query, outer: Query, asking: Asking): Promise<Verdict> {
    const whole = await this.load();
    if (!hasDegrees(whole, [inner, outer])) return whole.crisp.containedIn(inner, outer, asking);
    const [base, ...queries] = whole.withStatementsOf(inner, outer);
    const { reasoner, cutter } = base.fuzzy.cutsOfTheory(rulesOf(queries));
    return reasoner.containedIn(cutter.query(queries[0]), cutter.query(queries[1]), asking);
  }

  async satisfiable(expression: ClassExpression, asking: Asking): Promise<Verdict> {
    const base = await this.load();
    if (!base.isFuzzy) return base.crisp.satisfiable(expression, asking);
    const { reasoner, cutter } = base.fuzzy.cutsOfEverything();
    return reasoner.satisfiable(cutter.class(expression, cutter.ladder.top), asking);
  }

  async entails(
    axioms: readonly Axiom[],
    facts: readonly Fact[],
    asking: Asking,
  ): Promise<Verdict> {
    const base = await this.load();
    if (!base.isFuzzy) return base.crisp.entails(axioms, facts, asking);
    const { reasoner, cutter } = base.fuzzy.cutsOfEverything();
    const inFull = facts.map((fact) => ({
      ...fact,
      predicate: partsOf(cutter.key(predicateOf(fact), cutter.ladder.top)).iri,
    }));
    const copies = axioms.flatMap((axiom) => cutter.axiom(axiom));
    return reasoner.entails(copies, inFull, asking);
  }

  async bounded(predicate: Iri, given: readonly Iri[], asking: Asking): Promise<Verdict> {
    return (await this.load()).crisp.bounded(predicate, given, asking);
  }

  async answerSets(
    show: readonly Iri[] | undefined,
    limit: number,
    asking: Asking,
  ): Promise<Outcome<AnswerSets>> {
    const base = await this.load();
    if (base.isFuzzy) throw badInput('"answerSets" has no defined meaning with degrees.');
    return base.crisp.answerSets(show, limit, asking);
  }

  async consistent(asking: Asking): Promise<Verdict> {
    return (await this.load()).consistent(asking);
  }

  async conflict(asking: Asking): Promise<readonly string[]> {
    return (await this.load()).conflict(asking);
  }

  async conflicts(asking: Asking): Promise<Outcome<readonly (readonly Fact[])[]>> {
    const base = await this.load();
    if (!base.isFuzzy) return base.crisp.conflicts(asking);
    const verdict = await base.consistent(asking);
    if (verdict.value === false) throw noModel('The knowledge base', await base.conflict(asking));
    return { ...verdict, value: [] };
  }

  private load(): Promise<GradedBase> {
    const { contents, open, knownConsistent } = this;
    this.loading ??= gradedFactsOf(contents.snapshot).then(
      (facts) => {
        const sure = { ...contents, snapshot: withFacts(contents.snapshot, facts.sure) };
        const crisp = facts.sure.length > 0 ? open(sure, knownConsistent) : this.ungraded;
        return new GradedBase(sure, facts, crisp, open, knownConsistent);
      },
      (error: unknown) => {
        this.loading = undefined;
        throw error;
      },
    );
    return this.loading;
  }

  /** Puts a crisp question to the facts that are sure, or to the cuts that `choose` gives. */
  private async ask<Value>(
    queries: readonly Query[],
    asking: Asking,
    choose: (fuzzy: Fuzzy, queries: readonly Query[]) => Cuts | Promise<Cuts>,
    question: (reasoner: Crisp, queries: readonly Query[]) => Promise<Outcome<Value>>,
  ): Promise<Outcome<Value>> {
    const whole = await this.load();
    if (!hasDegrees(whole, queries)) return question(whole.crisp, queries);
    whole.requireNoRepairs('Degrees', asking);
    const [base, ...views] = whole.withStatementsOf(...queries);
    return base.checked(asking, async () => {
      const { reasoner, cutter } = await choose(base.fuzzy, views);
      const cut = views.map((query) => cutter.query(query));
      return question(reasoner, cut);
    });
  }

  private async scored(
    subject: string,
    selection: Selection<Query>,
    asking: Asking,
    find: (base: GradedBase, query: Query, scores: Scores<number>) => Promise<void>,
  ): Promise<Outcome<Scored<number>>> {
    const [base, query] = (await this.load()).withStatementsOf(selection.rows);
    base.requireNoRepairs(subject, asking);
    return base.checked(asking, async () => {
      const kept = this.results.get(`${subject} ${JSON.stringify(selection.rows)}`, () => ({}));
      const scores =
        kept.scores ?? (await Scores.gather<number>((into) => find(base, query, into)));
      if (scores.gaps.length === 0) kept.scores = scores;
      const page = scores.page(selection, base.contents.snapshot.dictionary);
      return { ...page, gaps: [...page.gaps, ...programGaps(base.contents, query)] };
    });
  }
}

function rulesOf(queries: readonly Query[]): Query['rules'] {
  return queries.flatMap(({ rules }) => rules);
}

function hasDegrees(base: GradedBase, queries: readonly Query[]): boolean {
  return base.isFuzzy || degreesIn(rulesOf(queries)).length > 0;
}

function cutsFor(fuzzy: Fuzzy, queries: readonly Query[]): Cuts {
  const isLevelwise = queries.every((query) => fuzzy.isLevelwise(query));
  return isLevelwise ? fuzzy.fewCuts(rulesOf(queries)) : fuzzy.allCuts(rulesOf(queries));
}

function cutsForRows(fuzzy: Fuzzy, queries: readonly Query[]): Cuts | Promise<Cuts> {
  const isLevelwise = queries.every((query) => fuzzy.isLevelwise(query));
  return isLevelwise ? fuzzy.fewCuts(rulesOf(queries)) : fuzzy.rankedCuts(rulesOf(queries));
}

/** Weak facts may be all that keeps two objects apart. */
function cutsForCounting(fuzzy: Fuzzy, queries: readonly Query[]): Cuts {
  return fuzzy.hasFixedObjects ? cutsFor(fuzzy, queries) : fuzzy.allCuts(rulesOf(queries));
}
