import { partsOf } from '../../../logic/facts.js';
import { atom, type Rule } from '../../../logic/rules.js';
import { columnVariables } from '../../datalog/goals.js';
import { type Contents, KnowledgeBase } from '../../plan/knowledge-base.js';
import { unsigned, type WeightedFact, weightOf } from '../graded-facts.js';
import { withFacts } from '../overlay.js';

/** A knowledge base as `bounds` reads it. */
export class Worlds {
  /** Its theory names every predicate that has a weight. */
  readonly base: KnowledgeBase;
  /** With every weighted statement taken as true. */
  readonly loose: KnowledgeBase;
  /** The rules that have a weight. */
  readonly rules: readonly Rule[];
  /** Whether some distribution fits, once that is known. */
  feasible: boolean | undefined;

  constructor(
    contents: Contents,
    readonly weighted: readonly WeightedFact[],
  ) {
    const { theory, snapshot } = contents;
    const keys = new Set(weighted.map((fact) => unsigned(fact.predicate)));
    const mentions = [...keys].map((key): Rule => {
      const part = atom(partsOf(key).iri, ...columnVariables(partsOf(key).arity));
      return { head: [part], body: [part], grade: { kind: 'probability', lower: 0, upper: 1 } };
    });
    const rules = [...theory.rules, ...mentions];
    this.base = new KnowledgeBase({ ...contents, theory: { ...theory, rules } });
    this.rules = theory.rules.filter(weightOf);
    const sure = (rule: Rule): Rule =>
      weightOf(rule) ? { ...rule, grade: { kind: 'probability', lower: 1, upper: 1 } } : rule;
    this.loose = new KnowledgeBase({
      ...contents,
      theory: { ...theory, rules: theory.rules.map(sure) },
      snapshot: withFacts(snapshot, weighted),
    });
  }
}
