import { badInput, type ErgoqlError } from '../../logic/errors.js';
import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import { atom, type Query, type Rule } from '../../logic/rules.js';
import { Mentions } from '../../logic/signature.js';
import type { Iri } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import { groupBy, reachable } from '../normal/graph.js';
import { type Contents, KnowledgeBase } from '../plan/knowledge-base.js';
import { goalOf } from '../questions/answer.js';
import { predicatesIn } from '../rules/views.js';
import { degreesIn, type GradedFacts, isCrisp, unsigned, weightOf } from './graded-facts.js';
import { withFacts } from './overlay.js';

const WEIGHTED = 'urn:ergoql:weighted';

export function mixed(question: string, cause: string): ErgoqlError {
  return badInput(
    `"${question}" has no defined meaning where degrees and probabilities meet: ${cause}.`,
  );
}

export function nameOf(key: Predicate, shorten: (iri: Iri) => string): string {
  return shorten(partsOf(key).iri);
}

/** Refuses to give degrees to rows that a weighted statement can bear on. */
export function requireNoWeights(contents: Contents, facts: GradedFacts, query: Query): void {
  const { theory, snapshot, shorten } = contents;
  const cause = 'it depends on a rule with a probability';
  if (query.rules.some(weightOf)) throw mixed('degrees', cause);
  const keys = new Set(facts.weighted.map((fact) => fact.predicate));
  if (theory.rules.some(weightOf)) keys.add(predicate(WEIGHTED, 0));
  if (keys.size === 0) return;
  const marked = (rule: Rule): Rule =>
    weightOf(rule) ? { head: rule.head, body: [...rule.body, atom(WEIGHTED)] } : rule;
  const mark = { predicate: predicate(WEIGHTED, 0), row: new Int32Array(0) };
  const whole = new KnowledgeBase({
    ...contents,
    theory: { ...theory, rules: theory.rules.map(marked) },
    snapshot: withFacts(snapshot, [...facts.weighted, ...facts.fuzzy, mark]),
  });
  const goal = goalOf(whole, query);
  const { horn } = goal.plan;
  const linked = linkedTo(query, whole.contents.theory);
  const culprit = [...keys].find((key) =>
    horn.isDoubtful(goal.predicate)
      ? linked.has(unsigned(key))
      : horn.influence.from([key]).has(goal.predicate),
  );
  if (culprit === undefined) return;
  const name = nameOf(culprit, shorten);
  throw mixed(
    'degrees',
    culprit === mark.predicate ? cause : `it depends on ${name}, which has a probability`,
  );
}

/** The predicates that some chain of statements connects with the query. */
export function linkedTo(query: Query, theory: Pick<Theory, 'axioms' | 'rules'>): Set<Predicate> {
  const namesIn = (note: (names: Mentions) => void): Predicate[] => {
    const names = new Mentions();
    note(names);
    return [...names.predicates].filter((key) => !isCrisp(key));
  };
  const ofRule = (rule: Rule): Predicate[] => namesIn((names) => names.rule(rule));
  const statements = [
    ...theory.axioms.map((axiom) => namesIn((names) => names.axiom(axiom))),
    ...theory.rules.map(ofRule),
  ];
  const byName = groupBy(statements, (keys) => keys);
  return reachable(query.rules.flatMap(ofRule), (key) => byName.get(key)?.flat());
}

/** A threshold asks for a degree, which no world has. */
export function requireNoThresholds(question: string, query: Query, theory: Theory): void {
  if (degreesIn(query.rules).length > 0) throw mixed(question, 'the query has "@"');
  const linked = linkedTo(query, theory);
  const isUsed = (rule: Rule): boolean =>
    degreesIn([rule]).length > 0 &&
    [...rule.head, ...rule.body].flatMap(predicatesIn).some((key) => linked.has(key));
  if (theory.rules.some(isUsed)) throw mixed(question, 'it depends on a rule with "@"');
}
