import { ErgoqlError } from '../../logic/errors.js';
import { type Predicate, partsOf } from '../../logic/facts.js';
import { isVariable } from '../../logic/terms.js';
import { type Component, Components } from './components.js';
import { type Coding, EndlessValues } from './conditions.js';
import { evaluate, type Relations } from './fixpoint.js';
import { isAtom, readsOf, variablesOf, wholeOf } from './goals.js';
import { isDefinition } from './inline.js';
import { maintain } from './maintain.js';
import type { Partition } from './partition.js';
import type { DatalogRule } from './program.js';
import { Relation } from './relation.js';
import type { Rulebook } from './rulebook.js';
import { type Advice, type Stage, stagesOf } from './stages.js';
import type { AddedFacts, Stored } from './stored.js';
import { Task, type Work } from './task.js';

/** A finished component: how it was evaluated, and every relation that was read or derived. */
interface Result {
  readonly component: Component;
  /** Other components whose rules were rewritten into its stages. */
  readonly borrowed: ReadonlySet<Component>;
  readonly stages: readonly Stage[];
  readonly relations: Relations;
}

/**
 * The latest result for each predicate, shared by the models of one program over all snapshots.
 * A result names the inputs that it came from, so any model can bring it up to date.
 */
export type Memory = Map<Predicate, Result>;

interface Evaluation {
  readonly task: Task<void>;
  /** Filled as the task goes on. */
  relations: Relations;
  failure?: EndlessValues;
}

/** A larger extension or component is not rewritten for each question: it is computed and kept. */
const FEW_RULES = 200;
const GUESSED_SIZE = 1000;

/** The stratified model of rules over facts, under a fixed partition, computed as it is needed. */
export class Model {
  readonly coding: Coding;
  private readonly evaluations = new Map<Component, Evaluation>();

  constructor(
    readonly components: Components,
    readonly stored: Stored,
    readonly partition: Partition,
    private readonly memory?: Memory,
    private readonly parent?: Model,
  ) {
    const { dictionary } = stored;
    this.coding = { dictionary, codeOf: (constant) => partition.find(dictionary.encode(constant)) };
  }

  /** `rulebook` and `stored` add to those of this model. */
  extend(rulebook: Rulebook, stored: AddedFacts): Model {
    const components = new Components(rulebook, stored.tables.keys(), this.components);
    return new Model(components, stored, this.partition, undefined, this);
  }

  *relation(predicate: Predicate): Work<Relation> {
    const evaluation = this.evaluationOf(this.components.of(predicate));
    yield* evaluation.task.result();
    return evaluation.relations.get(predicate) as Relation;
  }

  finished(predicate: Predicate): Relation | undefined {
    const { task, relations } = this.evaluationOf(this.components.of(predicate));
    return task.done ? relations.get(predicate) : undefined;
  }

  /** Whether the predicate may differ from that of the model which this one extends. */
  owns(predicate: Predicate): boolean {
    return this.components.of(predicate).owner === this.components;
  }

  partial(predicate: Predicate): Relation {
    const { relations } = this.evaluationOf(this.components.of(predicate));
    return relations.get(predicate) ?? Relation.empty(partsOf(predicate).arity);
  }

  /**
   * Whether to compute only the tuples that a question needs. That pays for a query's own views,
   * and for relations that may be huge. The rest cost about as much as reading their facts.
   */
  isOnDemand(predicate: Predicate): boolean {
    const component = this.components.of(predicate);
    const { owner, rules, wide, recursive } = component;
    if (rules.length === 0 || rules.length > FEW_RULES) return false;
    const model = this.ownerOf(component);
    if (model.evaluations.get(component)?.task.done || model.memory?.has(predicate)) return false;
    const isView = owner.parent !== undefined && owner.rulebook.normalized.length <= FEW_RULES;
    return wide || (isView && !recursive && !this.isAlias(component));
  }

  /** Whether the component only renames a relation that is kept anyway. */
  private isAlias({ rules }: Component): boolean {
    const inputs = readsOf(rules[0]);
    return isCopy({ rules, inputs }) && !this.isOnDemand(inputs[0]);
  }

  private ownerOf(component: Component): Model {
    return component.owner === this.components ? this : (this.parent as Model).ownerOf(component);
  }

  private evaluationOf(component: Component): Evaluation {
    const owner = this.ownerOf(component);
    const known = owner.evaluations.get(component);
    if (known) return known;
    const evaluation: Evaluation = {
      task: new Task(() => owner.compute(component, evaluation)),
      relations: new Map(),
    };
    owner.evaluations.set(component, evaluation);
    return evaluation;
  }

  private *compute(component: Component, evaluation: Evaluation): Work {
    if (evaluation.failure) throw evaluation.failure;
    const relations = new Map<Predicate, Relation>();
    evaluation.relations = relations;
    if (component.rules.length === 0) {
      const [predicate] = component.predicates;
      const facts = yield* this.stored.relation(wholeOf(predicate)).result();
      relations.set(predicate, this.partition.rewrite(facts));
      return;
    }
    const earlier = this.recall(component);
    const borrowed = new Set(earlier?.borrowed);
    const stages = earlier?.stages ?? stagesOf(component, this.adviceFor(component, borrowed));
    try {
      for (const stage of stages) yield* this.computeStage(stage, relations, earlier?.relations);
    } catch (error) {
      const isTooHard = error instanceof ErgoqlError && error.code === 'REASONING_INCOMPLETE';
      if (isTooHard || error instanceof EndlessValues) {
        evaluation.failure = new EndlessValues(error.message);
      }
      throw evaluation.failure ?? error;
    }
    const result = { component, borrowed, stages, relations };
    for (const predicate of component.predicates) this.memory?.set(predicate, result);
  }

  private *computeStage(
    stage: Stage,
    relations: Map<Predicate, Relation>,
    before?: Relations,
  ): Work {
    const inputs = new Map<Predicate, Relation>();
    for (const predicate of stage.inputs) {
      const relation = relations.get(predicate) ?? (yield* this.relation(predicate));
      inputs.set(predicate, relation);
      relations.set(predicate, relation);
    }
    if (isCopy(stage)) {
      relations.set(stage.rules[0].head.predicate, inputs.get(stage.inputs[0]) as Relation);
      return;
    }
    const updated = before && (yield* maintain(stage, before, inputs, this.coding));
    const results =
      updated ??
      new Map([...stage.derives].map(([predicate, arity]) => [predicate, Relation.empty(arity)]));
    for (const [predicate, relation] of results) relations.set(predicate, relation);
    if (!updated) yield* evaluate(stage, inputs, results, this.coding);
  }

  /** A result is of use only while the same rules can fire, which new predicates may change. */
  private recall(component: Component): Result | undefined {
    const result = this.memory?.get(component.predicates[0]);
    if (!result || result.component === component) return result;
    const isCurrent = (used: Component): boolean => {
      const { rules } = this.components.of(used.predicates[0]);
      const same = new Set(used.rules);
      return rules.length === used.rules.length && rules.every((rule) => same.has(rule));
    };
    return [result.component, ...result.borrowed].every(isCurrent) ? result : undefined;
  }

  private adviceFor(component: Component, borrowed: Set<Component>): Advice {
    const rulesOnDemand = (predicate: Predicate): DatalogRule[] | undefined => {
      const other = this.components.of(predicate);
      if (other === component || !this.isOnDemand(predicate)) return undefined;
      borrowed.add(other);
      return other.rules.filter((rule) => rule.head.predicate === predicate);
    };
    return {
      rulesOnDemand,
      definitionOf: (predicate): DatalogRule | undefined => {
        const { rules, recursive, wide } = this.components.of(predicate);
        if (!wide || recursive || rules.length !== 1 || !isDefinition(rules[0])) return undefined;
        return rulesOnDemand(predicate)?.[0];
      },
      sizeOf: (predicate): number => {
        const count = this.stored.count(predicate);
        if (this.components.rulebook.deriving(predicate).length === 0) return count || GUESSED_SIZE;
        return this.finished(predicate)?.size ?? count + GUESSED_SIZE;
      },
    };
  }
}

/** Whether the stage only gives another name to its input, whose relation it can then share. */
function isCopy({ rules, inputs }: Pick<Stage, 'rules' | 'inputs'>): boolean {
  const [{ head, body }] = rules;
  if (rules.length !== 1 || inputs.length !== 1 || body.length !== 1) return false;
  const [goal] = body;
  if (!isAtom(goal) || goal.args.length !== head.args.length) return false;
  if (variablesOf([goal]).size !== goal.args.length) return false;
  return goal.args.every((term, column) => {
    const other = head.args[column];
    return isVariable(term) && isVariable(other) && term.name === other.name;
  });
}
