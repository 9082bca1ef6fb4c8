import type { Deadline } from '../../../logic/deadline.js';
import { badInput, ErgoqlError } from '../../../logic/errors.js';
import { type Predicate, partsOf } from '../../../logic/facts.js';
import { Recent } from '../../../logic/recent.js';
import { ANSWER, atom, type Query, type Rule } from '../../../logic/rules.js';
import { Mentions } from '../../../logic/signature.js';
import type { Iri } from '../../../logic/terms.js';
import type { Theory } from '../../../logic/theory.js';
import { columnVariables } from '../../datalog/goals.js';
import { MERGE } from '../../horn/influence.js';
import { type Contents, KnowledgeBase } from '../../plan/knowledge-base.js';
import type { Goal } from '../../plan/plan.js';
import { listRows } from '../../plan/rows.js';
import { hasNot } from '../../plan/strata.js';
import { goalOf } from '../../questions/answer.js';
import type { Asking, CrispReasoner, Verdict } from '../../reasoner.js';
import { storedRows } from '../../repairs/facts.js';
import { gapsOf } from '../../repairs/turns.js';
import { degreesIn, type FuzzyFact, isCrisp, unsigned } from '../graded-facts.js';
import { isIslandwise } from '../locality.js';
import { type Layer, Overlay, withFacts } from '../overlay.js';
import { Cutter, originOf } from './cut.js';
import { Ladder } from './ladder.js';
import { hasPositiveBodies, type Parted, parted } from './positive.js';
import { Ranks } from './ranks.js';
import { type FuzzyBase, reduce } from './reduction.js';
import { widestDerivations } from './widest.js';

export type Crisp = CrispReasoner & { readonly base: KnowledgeBase };
export type OpenCrisp = (contents: Contents, knownConsistent: boolean) => Crisp;

/** A ladder no longer than this is not worth ranking for. */
const SHORT_LADDER = 8;

/** A crisp reasoner over copies of the predicates, and the way to put questions to it. */
export interface Cuts {
  readonly reasoner: Crisp;
  readonly cutter: Cutter;
  /** Set if the ladder has standard degrees, which mean something else on each island. */
  readonly ranks?: Ranks;
}

/**
 * A knowledge base of fuzzy CARIN (Mailis, Stoilos and Stamou 2010), and the cheapest crisp one that
 * answers each question about it.
 */
export class Fuzzy {
  private readonly parts: Parted;
  private readonly present: readonly FuzzyFact[];
  private readonly graded: ReadonlySet<Predicate>;
  private readonly reductions = new Recent<Cuts>(8);
  private readonly bases = new Recent<KnowledgeBase>(3);
  private readonly rankings = new Recent<Ranks>(4);
  /** The reasoner that found no model. */
  private refuter: Crisp | undefined;

  constructor(
    readonly base: FuzzyBase,
    private readonly open: OpenCrisp,
  ) {
    const { semantics, theory } = base.contents;
    if (semantics.minimize.length > 0)
      throw badInput('Degrees have no defined meaning with "minimize", whose classes are crisp.');
    this.parts = parted(theory);
    this.present = base.facts.filter(({ degree }) => degree > 0);
    this.graded = new Set(this.present.map(({ predicate }) => predicate));
  }

  /** The positive statements, over the facts that hold to any degree. */
  get support(): KnowledgeBase {
    return this.bases.get('support', () => {
      const { contents } = this.base;
      const facts = this.present.filter(({ predicate }) => !partsOf(predicate).negated);
      const snapshot = withFacts(contents.snapshot, facts);
      return new KnowledgeBase({ ...contents, theory: this.parts.positive, snapshot });
    });
  }

  /**
   * Whether a row reaches a degree exactly when it follows from the facts that do. That is so if
   * positive Horn statements alone bear on it.
   */
  isLevelwise(query: Query): boolean {
    return hasPositiveBodies(query.rules) && this.isUntouched(goalOf(this.probe, query));
  }

  /** Whether that is so of every class. */
  hasLevelwiseClasses(): boolean {
    if (this.parts.raised.size > 0) return false;
    const plan = this.probe.plan();
    return [...this.base.signature.predicates].every((predicate) =>
      this.isUntouched({ plan, predicate }),
    );
  }

  /** Whether all objects that a count can meet have names, and differ. */
  get hasFixedObjects(): boolean {
    const { compiled, mayMerge } = this.probe.program;
    return !mayMerge && compiled.form.atLeast.length === 0;
  }

  /** For queries that are levelwise. `degree` is asked of them besides their thresholds. */
  fewCuts(rules: readonly Rule[], degree = 1): Cuts {
    return this.cutsOn(Ladder.of([degree, ...degreesIn(rules)]), this.parts.positive, false);
  }

  /** For any question that mentions these rules. `nestsAll` is as for `reduce`. */
  allCuts(rules: readonly Rule[], nestsAll = !hasPositiveBodies(rules)): Cuts {
    const { theory } = this.base.contents;
    return this.cutsOn(this.ladderFor(this.factsFor(rules), rules), theory, nestsAll);
  }

  /** Like `allCuts`, for certain answers only. Its ladder is shorter if the facts fall into islands. */
  async rankedCuts(rules: readonly Rule[]): Promise<Cuts> {
    const { theory, snapshot } = this.base.contents;
    const facts = this.factsFor(rules);
    const isShort = this.ladderFor(facts, rules).top <= SHORT_LADDER;
    if (isShort || !isIslandwise(this.roundedUp, rules)) return this.allCuts(rules);
    const names = this.mentioned(rules);
    const keys = [...snapshot.predicates.keys()].filter(
      (key) => names.has(unsigned(key)) || isCrisp(key),
    );
    const fixed = degreesIn([...theory.rules, ...rules]);
    const key = JSON.stringify([[...names].sort(), fixed]);
    const links = await Promise.all(keys.map((each) => storedRows(snapshot, each)));
    const ranks = this.rankings.get(key, () => {
      const rows = links.flatMap(listRows).map((row) => ({ predicate: '', row }));
      return new Ranks(facts, rows, fixed, snapshot.dictionary);
    });
    const ladder = this.ladderFor(ranks.facts, rules);
    const cuts = this.cutsOn(ladder, theory, !hasPositiveBodies(rules), ranks.facts, key);
    return { ...cuts, ranks };
  }

  /** For a question that may assert or deny anything. */
  cutsOfEverything(): Cuts {
    const { theory } = this.base.contents;
    const degrees = new Set(this.present.map(({ degree }) => degree));
    return this.cutsOn(Ladder.symmetric(degrees, [1, ...degreesIn(theory.rules)]), theory, true);
  }

  /** For a question that depends on no facts. */
  cutsOfTheory(rules: readonly Rule[]): Cuts {
    const { theory } = this.base.contents;
    const ladder = Ladder.symmetric([], [1, ...degreesIn([...theory.rules, ...rules])]);
    return this.cutsOn(ladder, theory, true);
  }

  async consistent(asking: Asking): Promise<Verdict> {
    const { contents } = this.base;
    const { theory, semantics } = contents;
    const isOpen = !this.present.some(({ predicate }) => semantics.closed.includes(predicate));
    const isPositive = this.parts.positive === theory;
    const ceilings = this.present.filter(({ predicate }) => partsOf(predicate).negated);
    const ask = (reasoner: Crisp): Promise<Verdict> => {
      this.refuter = reasoner;
      return reasoner.consistent(asking);
    };
    if (isOpen && !theory.rules.some(hasNot) && !degreesIn(theory.rules).includes(0)) {
      // A crisp model is a fuzzy one, and without complements a fuzzy one rounds up to a crisp one.
      const crisp = await ask(this.open(this.roundedUp.contents, false));
      if (crisp.value !== false || (isPositive && ceilings.length === 0)) return crisp;
      if (isPositive && (await this.staysBelow(ceilings, asking.deadline))) {
        const rest = await ask(this.open(this.support.contents, false));
        if (rest.value !== false) return rest;
      }
    }
    try {
      const { reasoner, ranks } = await this.rankedCuts([]);
      const cut = reasoner.base.contents;
      return await ask(this.open(ranks ? { ...cut, shorten: this.byLevel } : cut, false));
    } catch (error) {
      if (!(error instanceof ErgoqlError && error.code === 'REASONING_INCOMPLETE')) throw error;
      return { value: null, gaps: [error.message], tier: 'search' };
    }
  }

  /** After `consistent` has said no. */
  async conflict(asking: Asking): Promise<readonly string[]> {
    return (await this.refuter?.conflict(asking)) ?? [];
  }

  /** Standard degrees would mislead, so an explanation gives the numbers of their levels. */
  private readonly byLevel = (iri: Iri): string => {
    const { shorten } = this.base.contents;
    const origin = originOf(iri);
    return origin ? `${shorten(origin.iri)}@level${origin.level}` : shorten(iri);
  };

  /** Whether it is plain, without a copy for each degree, that no negated fact is contradicted. */
  private async staysBelow(ceilings: readonly FuzzyFact[], deadline: Deadline): Promise<boolean> {
    const ladder = Ladder.symmetric(new Set(this.present.map(({ degree }) => degree)), []);
    if (this.support.program.hasAliases) return false;
    for (const key of new Set(ceilings.map(({ predicate }) => predicate))) {
      const { iri, arity } = partsOf(key);
      const args = columnVariables(arity);
      const rules = [{ head: [atom(ANSWER, ...args)], body: [atom(iri, ...args)] }];
      const query = { variables: args.map(({ name }) => name), rules };
      const degrees = new Map<string, number>();
      let isTraced = this.isLevelwise(query);
      const trace = async (): Promise<void> => {
        isTraced &&= await widestDerivations(this.base, this.support, query, deadline, (row, d) =>
          degrees.set(row.join(), d),
        );
      };
      if ((await gapsOf(trace())).length > 0 || !isTraced) return false;
      const crosses = ({ predicate, row, degree }: FuzzyFact): boolean =>
        predicate === key &&
        ladder.levelOf(degrees.get(row.join()) ?? 0) >= ladder.mirror(ladder.levelOf(degree));
      if (ceilings.some(crosses)) return false;
    }
    return true;
  }

  /** Like `support`, but compiled as if the other statements' conclusions had facts. */
  private get probe(): KnowledgeBase {
    const { support } = this;
    if (this.parts.raised.size === 0) return support;
    return this.bases.get('probe', () => {
      const keys = [...this.parts.raised].filter((key) => key !== MERGE);
      const layers = new Map(
        keys.map((from): [string, Layer] => [from, { from, rows: [], count: 0 }]),
      );
      const snapshot = new Overlay(support.snapshot, layers);
      return new KnowledgeBase({ ...support.contents, snapshot });
    });
  }

  /** Equality is crisp, so two objects that weak facts make one can have strong consequences. */
  private isUntouched({ plan: { horn, program }, predicate }: Goal): boolean {
    const { form, unnamed } = program.compiled;
    const sources = new Set<Predicate>(this.parts.raised);
    const joins = ({ edge }: (typeof form.atMost)[number]): boolean =>
      sources.size > 0 || unnamed.isAffected(edge.predicate);
    // An unnamed object that is raised into a closed predicate has to be one of its members.
    if (form.atMost.some(joins) || (sources.size > 0 && program.closed.size > 0))
      sources.add(MERGE);
    if (horn.isDoubtful(predicate) || program.horn.equates) return false;
    const reached = horn.influence.from(sources);
    return !reached.has(predicate) && !(program.mayMerge && reached.has(MERGE));
  }

  /** The whole theory, with every fact taken to hold in full. */
  private get roundedUp(): KnowledgeBase {
    const { contents } = this.base;
    return this.bases.get('roundedUp', () => {
      const snapshot = withFacts(contents.snapshot, this.present);
      return new KnowledgeBase({ ...contents, snapshot });
    });
  }

  /** The predicates that a statement, a negated fact or these rules mention. */
  private mentioned(rules: readonly Rule[]): Set<Predicate> {
    const { theory, snapshot } = this.base.contents;
    const names = new Mentions();
    for (const axiom of theory.axioms) names.axiom(axiom);
    for (const rule of [...theory.rules, ...rules]) names.rule(rule);
    const negated = [...this.graded, ...snapshot.predicates.keys()].filter(
      (key) => partsOf(key).negated,
    );
    return new Set([...names.predicates, ...negated.map(unsigned)]);
  }

  /** The other facts need no levels of their own. */
  private factsFor(rules: readonly Rule[]): FuzzyFact[] {
    const names = this.mentioned(rules);
    const relevant = new Set([...this.graded].filter((key) => names.has(unsigned(key))));
    return this.present.filter(({ predicate }) => relevant.has(predicate));
  }

  private ladderFor(facts: readonly FuzzyFact[], own: readonly Rule[]): Ladder {
    const rules = [...this.base.contents.theory.rules, ...own];
    const thresholds = degreesIn(rules);
    const isStrict = thresholds.length > 0 || rules.some(hasNot);
    const degrees = new Set(facts.map(({ degree }) => degree));
    return Ladder.symmetric(degrees, isStrict ? [1, ...thresholds] : []);
  }

  /** `ranking` names the facts, if they are not the real ones. */
  private cutsOn(
    ladder: Ladder,
    theory: Theory,
    nestsAll: boolean,
    facts = this.present,
    ranking = '',
  ): Cuts {
    const { contents, signature } = this.base;
    const isWhole = theory === contents.theory;
    return this.reductions.get(`${isWhole} ${nestsAll} ${ranking} ${ladder.key}`, () => {
      const cutter = new Cutter(ladder, signature.dataProperties);
      const base = { signature, facts, contents: { ...contents, theory } };
      return { cutter, reasoner: this.open(reduce(base, cutter, nestsAll), true) };
    });
  }
}
