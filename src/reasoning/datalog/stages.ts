import { badInput } from '../../logic/errors.js';
import { type Predicate, partsOf } from '../../logic/facts.js';
import { append } from '../../logic/lists.js';
import { isVariable } from '../../logic/terms.js';
import type { Component } from './components.js';
import {
  atomOf,
  connected,
  type Fresh,
  isAtom,
  predicatesOf,
  readsOf,
  termsOf,
  variablesOf,
} from './goals.js';
import { stronglyConnected } from './graph.js';
import { inlineDefinitions } from './inline.js';
import { type Demand, isDemand, restrictToDemand } from './magic.js';
import type { DatalogRule } from './program.js';
import { expandWalks, type WalkSetting } from './walks.js';

/** Rules without walks that reach a fixpoint together. They negate only their inputs. */
export interface Stage {
  /** The arity of each predicate that they derive. */
  readonly derives: ReadonlyMap<Predicate, number>;
  readonly rules: readonly DatalogRule[];
  readonly inputs: readonly Predicate[];
}

/** What the rewritings need to know of the predicates outside the component. */
export interface Advice extends Pick<Demand, 'rulesOnDemand'>, Pick<WalkSetting, 'sizeOf'> {
  /** The one rule of a predicate that is better not listed. */
  definitionOf(predicate: Predicate): DatalogRule | undefined;
}

/** Rewrites a component for evaluation. Each stage comes after those that it reads. */
export function stagesOf(component: Component, advice: Advice): Stage[] {
  const narrowed = rewrite(component, advice, true);
  if (!narrowed.some(negatesItself)) return narrowed;
  const stages = rewrite(component, advice, false);
  if (!stages.some(negatesItself)) return stages;
  const own = new Set(component.predicates);
  const negations = component.rules.flatMap(({ body }) =>
    body.filter(({ kind }) => kind === 'not'),
  );
  const culprit = negations.flatMap(predicatesOf).find((predicate) => own.has(predicate));
  const { iri } = partsOf(culprit ?? component.predicates[0]);
  throw badInput(`The rules are not stratified: <${iri}> depends on its own negation.`);
}

function rewrite(component: Component, advice: Advice, narrowNegation: boolean): Stage[] {
  let count = 0;
  const fresh: Fresh = () => `#${count++}`;
  const inline = (rule: DatalogRule): DatalogRule => inlineDefinitions(rule, advice.definitionOf);
  const rulesOnDemand = (predicate: Predicate): DatalogRule[] | undefined =>
    advice.rulesOnDemand(predicate)?.map(inline);
  const demand = { rulesOnDemand, narrowNegation };
  const restricted = restrictToDemand(component.rules.map(inline), demand);
  const sizeOf = (predicate: Predicate): number =>
    isDemand(predicate) ? 1 : advice.sizeOf(predicate);
  const rules = expandWalks(restricted, { fresh, sizeOf, narrowNegation }).flatMap((rule) =>
    detachConditions(rule, fresh),
  );
  const byHead = new Map<Predicate, DatalogRule[]>();
  for (const rule of rules) append(byHead, rule.head.predicate, rule);
  const rulesOf = (predicate: Predicate): DatalogRule[] => byHead.get(predicate) ?? [];
  const groups = stronglyConnected(component.predicates, (predicate) =>
    rulesOf(predicate)
      .flatMap(readsOf)
      .filter((read) => byHead.has(read)),
  );
  return groups.map((predicates) => stageOf(predicates.flatMap(rulesOf)));
}

export function stageOf(rules: readonly DatalogRule[]): Stage {
  const derives = new Map(rules.map(({ head }) => [head.predicate, head.args.length]));
  const inputs = [...new Set(rules.flatMap(readsOf))].filter((read) => !derives.has(read));
  return { derives, rules, inputs };
}

function negatesItself({ rules, derives }: Stage): boolean {
  return rules.some(({ body }) =>
    body.some(
      (goal) => goal.kind === 'not' && isAtom(goal.goal) && derives.has(goal.goal.predicate),
    ),
  );
}

/** Gives a nullary predicate to each part of a body that shares no variable with the head. */
function detachConditions(rule: DatalogRule, fresh: Fresh): DatalogRule[] {
  const { head } = rule;
  if (rule.body.length < 2) return [rule];
  const rules: DatalogRule[] = [];
  const body = connected(rule.body, variablesOf([head]));
  const placed = new Set(body);
  for (const goal of rule.body) {
    if (placed.has(goal)) continue;
    if (!termsOf(goal).some(isVariable)) {
      body.push(goal);
      continue;
    }
    const part = connected(rule.body, variablesOf([goal]));
    if (part.length === rule.body.length) return [rule];
    const condition = atomOf(fresh(), []);
    for (const member of part) placed.add(member);
    rules.push({ head: condition, body: part });
    body.push(condition);
  }
  return rules.length === 0 ? [rule] : [...rules, { head, body }];
}
