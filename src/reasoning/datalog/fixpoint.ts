import type { Predicate } from '../../logic/facts.js';
import { type Coding, watchForEndlessValues } from './conditions.js';
import { isAtom } from './goals.js';
import { Join, type Scope, type Seed } from './join.js';
import type { DatalogAtom, DatalogRule } from './program.js';
import type { Relation } from './relation.js';
import type { Stage } from './stages.js';
import { type View, viewOf } from './steps.js';
import type { Work } from './task.js';

export type Relations = ReadonlyMap<Predicate, Relation>;

/** A relation that rules add to. The rows before `end` have had their turn as news. */
interface Growing extends View {
  readonly triggers: Trigger[];
  queued: boolean;
}

/** An atom of a rule's body, through which new tuples fire the rule. */
interface Trigger {
  readonly rule: DatalogRule;
  readonly position: number;
  readonly target: Growing;
  /** What the other atoms read. */
  readonly others: readonly View[];
  join: Join | undefined;
  /** The product of their sizes when the join was planned. */
  plannedFor: number;
}

const RUNS_BETWEEN_PAUSES = 64;
const SPARE_VALUES = 200_000;

/**
 * Semi-naive evaluation (Bancilhon 1986), by a queue of the relations that have news in place of
 * rounds: a turn costs only what its news touches, however many rules the stage has.
 */
export class Fixpoint implements Scope {
  readonly coding: Coding;
  private readonly growing = new Map<Predicate, Growing>();
  private readonly fixed = new Map<Predicate, View>();
  private queue: Growing[] = [];

  /**
   * Rules add to `targets`, whose present tuples count as old. Bodies read `sources`, and a target
   * only if its predicate is not among those.
   */
  constructor(
    stage: Stage,
    private readonly sources: Relations,
    targets: Relations,
    coding: Coding,
  ) {
    for (const [predicate, relation] of targets) {
      this.growing.set(predicate, { relation, end: relation.end, triggers: [], queued: false });
    }
    let recursive = false;
    for (const rule of stage.rules) recursive = this.addTriggers(rule) || recursive;
    let facts = 0;
    for (const relation of sources.values()) facts += relation.size;
    const watch = recursive ? watchForEndlessValues(SPARE_VALUES + facts) : undefined;
    this.coding = { dictionary: coding.dictionary, codeOf: coding.codeOf, watch };
  }

  view(predicate: Predicate): View {
    const source = this.sources.get(predicate);
    if (!source) return this.growing.get(predicate) as View;
    const view = this.fixed.get(predicate) ?? viewOf(source);
    this.fixed.set(predicate, view);
    return view;
  }

  /** Applies a rule once, to the old tuples. */
  *fire(rule: DatalogRule, seed?: Seed): Work {
    if (seed?.relation.size === 0) return;
    if (rule.body.some((goal) => isAtom(goal) && this.view(goal.predicate).end === 0)) return;
    const target = this.growing.get(rule.head.predicate) as Growing;
    const join = new Join(rule, this, target.relation, seed);
    join.open();
    while (!join.advance()) yield;
    this.enqueue(target);
    yield;
  }

  /** Takes note of tuples that the caller has added to a target. */
  notice(predicate: Predicate): void {
    this.enqueue(this.growing.get(predicate) as Growing);
  }

  /** Derives all that follows from the new tuples. */
  *saturate(): Work {
    let runs = 0;
    while (this.queue.length > 0) {
      const turns = this.queue;
      this.queue = [];
      for (const news of turns) {
        const start = news.end;
        news.end = news.relation.end;
        news.queued = false;
        for (const trigger of news.triggers) {
          const join = this.joinOf(trigger, news.relation);
          if (!join) continue;
          join.open(start, news.end);
          while (!join.advance()) yield;
          this.enqueue(trigger.target);
          if (++runs % RUNS_BETWEEN_PAUSES === 0) yield;
        }
      }
    }
  }

  private addTriggers(rule: DatalogRule): boolean {
    let found = false;
    rule.body.forEach((goal, position) => {
      const news = isAtom(goal) && this.growing.get(goal.predicate);
      if (!news) return;
      const target = this.growing.get(rule.head.predicate) as Growing;
      const atoms = withoutGoal(rule, position).body.filter(isAtom);
      const others = atoms.map(({ predicate }) => this.view(predicate));
      news.triggers.push({ rule, position, target, others, join: undefined, plannedFor: 0 });
      found = true;
    });
    return found;
  }

  private enqueue(growing: Growing): void {
    if (growing.queued || growing.end === growing.relation.end) return;
    growing.queued = true;
    this.queue.push(growing);
  }

  /** Undefined while some atom has no tuples. The plan is made anew when sizes have moved much. */
  private joinOf(trigger: Trigger, relation: Relation): Join | undefined {
    const { rule, position, others, target } = trigger;
    let magnitude = 1;
    for (const { end } of others) magnitude *= end;
    if (!(magnitude > 0)) return undefined;
    if (!trigger.join || (others.length > 1 && magnitude > 4 * trigger.plannedFor)) {
      const { args } = rule.body[position] as DatalogAtom;
      const seed = { args, relation };
      trigger.join = new Join(withoutGoal(rule, position), this, target.relation, seed);
      trigger.plannedFor = magnitude;
    }
    return trigger.join;
  }
}

export function withoutGoal({ head, body }: DatalogRule, position: number): DatalogRule {
  return { head, body: body.toSpliced(position, 1) };
}

/** Fills the targets, which start empty, with the stage's least fixpoint. */
export function* evaluate(
  stage: Stage,
  inputs: Relations,
  targets: Relations,
  coding: Coding,
): Work {
  const fixpoint = new Fixpoint(stage, inputs, targets, coding);
  for (const rule of stage.rules) yield* fixpoint.fire(rule);
  yield* fixpoint.saturate();
}
