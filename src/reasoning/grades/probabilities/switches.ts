import type { Deadline } from '../../../logic/deadline.js';
import { predicate } from '../../../logic/facts.js';
import { atom, type Condition, type Query, type Rule } from '../../../logic/rules.js';
import { variable } from '../../../logic/terms.js';
import { type Contents, KnowledgeBase } from '../../plan/knowledge-base.js';
import { type CodedFact, type FactId, FactNumbers } from '../../repairs/facts.js';
import { variablesIn } from '../../rules/translate.js';
import { predicatesIn } from '../../rules/views.js';
import { type GradedFacts, type Weight, weightOf } from '../graded-facts.js';
import { Instances } from '../instances.js';
import { Overlay, withFacts } from '../overlay.js';

const SWITCH = 'urn:ergoql:switch:';

/** Why a fact may or may not be there. */
export type Cause =
  | { readonly kind: 'chance'; readonly weight: Weight; readonly rule?: Rule }
  /** It stands for `not condition`, with the fact's arguments for the condition's variables. */
  | { readonly kind: 'absence'; readonly condition: Condition }
  | { readonly kind: 'degree' };

/** A knowledge base with no weight and no `not`, in which some facts are switches. */
export interface Switched {
  /** With every switch on. */
  readonly whole: KnowledgeBase;
  /** The same theory, with every switch off. */
  readonly sure: Contents;
  readonly query: Query;
  readonly numbers: FactNumbers;
  /** By the number of each switch. They come first, and any one of its causes turns it on. */
  readonly causes: readonly (readonly Cause[])[];
}

/** Gives each instance of a weighted rule a fact of its own, and each binding under a `not` too. */
export async function withSwitches(
  contents: Contents,
  { weighted, fuzzy }: GradedFacts,
  query: Query,
  deadline: Deadline,
): Promise<Switched> {
  const { theory, snapshot } = contents;
  const numbers = new FactNumbers(snapshot);
  const causes: Cause[][] = [];
  const note = ({ predicate, row }: CodedFact, cause: Cause): void => {
    const id: FactId = numbers.idOf(predicate, row);
    causes[id] = [...(causes[id] ?? []), cause];
  };
  const switches = (): CodedFact[] => causes.map((_, id) => numbers.coded(id));
  for (const fact of weighted) note(fact, { kind: 'chance', weight: fact.weight });
  for (const fact of fuzzy) if (fact.degree > 0) note(fact, { kind: 'degree' });
  const loose = new KnowledgeBase({
    ...contents,
    theory: { ...theory, rules: theory.rules.map(loosened) },
    snapshot: withFacts(snapshot, switches()),
  });
  const instances = new Instances(loose, query.rules.map(loosened), deadline);
  let count = 0;
  const switchFor = async (rule: Rule, names: string[], cause: Cause): Promise<Condition> => {
    const name = `${SWITCH}${count++}`;
    const key = predicate(name, names.length);
    for (const row of await instances.of(loosened(rule).body, names))
      note({ predicate: key, row }, cause);
    return atom(name, ...names.map(variable));
  };
  const rewritten = async (rules: readonly Rule[]): Promise<Rule[]> => {
    const results: Rule[] = [];
    for (const rule of rules) {
      const weight = weightOf(rule);
      const body: Condition[] = rule.body.filter((part) => !isDefault(part));
      for (const { condition } of rule.body.filter(isDefault))
        body.push(await switchFor(rule, variablesIn([condition]), { kind: 'absence', condition }));
      if (weight)
        body.push(await switchFor(rule, variablesIn(rule.body), { kind: 'chance', weight, rule }));
      results.push(weight ? { head: rule.head, body } : { ...rule, body });
    }
    return results;
  };
  const switchedTheory = { ...theory, rules: await rewritten(theory.rules) };
  const rules = await rewritten(query.rules);
  const all = withFacts(snapshot, switches());
  const everyone = new Overlay(snapshot, new Map(), new Set(await all.individuals()));
  return {
    whole: new KnowledgeBase({ ...contents, theory: switchedTheory, snapshot: all }),
    sure: { ...contents, theory: switchedTheory, snapshot: everyone },
    query: { ...query, rules },
    numbers,
    causes,
  };
}

function isDefault(part: Condition): part is Extract<Condition, { kind: 'not' }> {
  return part.kind === 'not' && predicatesIn(part).length > 0;
}

/** The rule as it would be if it were sure, and nothing under `not` were. */
function loosened(rule: Rule): Rule {
  const body = rule.body.filter((part) => !isDefault(part));
  if (!weightOf(rule)) return { ...rule, body };
  return { ...rule, body, grade: { kind: 'probability', lower: 1, upper: 1 } };
}
