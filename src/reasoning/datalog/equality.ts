import type { Predicate } from '../../logic/facts.js';
import { variable } from '../../logic/terms.js';
import { Fixpoint } from './fixpoint.js';
import { atomOf, readsOf, termsOf, variablesOf } from './goals.js';
import type { Model } from './model.js';
import type { Partition } from './partition.js';
import type { DatalogRule, Goal } from './program.js';
import { Relation } from './relation.js';
import { stageOf } from './stages.js';
import type { Work } from './task.js';
import { expandWalks } from './walks.js';

const reflexivities = new Map<Predicate, DatalogRule>();

/** Among representatives, this is all that is left of the laws of equality. */
export function reflexivity(equality: Predicate): DatalogRule {
  const term = variable('x');
  const rule = reflexivities.get(equality) ?? {
    head: atomOf(equality, [term, term]),
    body: [{ kind: 'individual', term }],
  };
  reflexivities.set(equality, rule);
  return rule;
}

/**
 * The model's partition with the individuals merged that its rules equate; undefined if there are
 * none. With `cascade`, merges that follow from those merges are looked for at once.
 */
export function* coarsen(
  model: Model,
  equality: Predicate,
  cascade: boolean,
): Work<Partition | undefined> {
  const pairs = yield* model.relation(equality);
  let partition: Partition | undefined;
  const losers = new Set<number>();
  pairs.scan((pair) => {
    if (pair[0] === pair[1] || !(partition ?? model.partition).separates(pair[0], pair[1])) return;
    partition ??= model.partition.copy();
    losers.add(partition.merge(pair[0], pair[1]));
  });
  if (partition && cascade) yield* followMerges(model, equality, partition, losers);
  return partition;
}

/**
 * Rewrites the tuples of merged individuals and treats them as news (Motik, Nenov, Piro and
 * Horrocks 2015), so that a long cascade of merges costs only what each one touches. It leaves out
 * the rules that a merge can falsify, and may miss a merge through a constant. The next pass finds
 * those.
 */
function* followMerges(
  model: Model,
  equality: Predicate,
  partition: Partition,
  merged: ReadonlySet<number>,
): Work {
  const stage = stageOf(monotoneRulesBehind(model, equality));
  const relations = new Map(
    [...stage.derives].map(([name, arity]) => [name, Relation.empty(arity)]),
  );
  for (const input of stage.inputs) {
    relations.set(input, Relation.empty((yield* model.relation(input)).arity));
  }
  const fixpoint = new Fixpoint(stage, new Map(), relations, model.coding);
  for (const input of stage.inputs) {
    (yield* model.relation(input)).scan((tuple) => relations.get(input)?.add(tuple));
    fixpoint.notice(input);
  }
  for (const rule of stage.rules) yield* fixpoint.fire(rule);
  const pairs = relations.get(equality) ?? Relation.empty(2);
  let seen = 0;
  for (let losers = merged; losers.size > 0; ) {
    for (const [predicate, relation] of relations) {
      if (relation.size > 0 && partition.rewriteInPlace(relation, losers))
        fixpoint.notice(predicate);
    }
    yield* fixpoint.saturate();
    const next = new Set<number>();
    pairs.scan((pair) => {
      if (partition.separates(pair[0], pair[1])) next.add(partition.merge(pair[0], pair[1]));
    }, seen);
    seen = pairs.end;
    losers = next;
    yield;
  }
}

function monotoneRulesBehind(model: Model, equality: Predicate): DatalogRule[] {
  const rules: DatalogRule[] = [];
  const reached = new Set([model.components.of(equality)]);
  for (const component of reached) {
    for (const rule of component.rules) {
      if (!rule.body.every((goal) => survivesMerges(goal, rule, equality))) continue;
      rules.push(rule);
      for (const read of readsOf(rule)) reached.add(model.components.of(read));
    }
  }
  // A predicate that has lost all its rules must be empty here, and not be read from the model.
  const derived = new Set(rules.map(({ head }) => head.predicate));
  for (const { head } of [...reached].flatMap((component) => component.rules)) {
    if (!derived.has(head.predicate)) rules.push({ head, body: [head] });
  }
  let count = 0;
  return expandWalks(rules, { fresh: () => `#${count++}`, sizeOf: () => 1, narrowNegation: false });
}

function survivesMerges(goal: Goal, { head }: DatalogRule, equality: Predicate): boolean {
  if (goal.kind === 'not') return false;
  if (goal.kind !== 'compare' || goal.operator !== '!=') return true;
  // Once the two sides are merged, a rule that equates just those has nothing to add.
  const sides = variablesOf([goal]);
  return (
    head.predicate === equality &&
    sides.size === termsOf(goal).length &&
    [...sides].every((name) => variablesOf([head]).has(name))
  );
}
