import type { Highs } from 'highs';
import type { Deadline } from '../../../logic/deadline.js';
import { memoise } from '../../normal/graph.js';
import type { KnowledgeBase } from '../../plan/knowledge-base.js';
import { listRows } from '../../plan/rows.js';
import { goalOf } from '../../questions/answer.js';
import type { CodedFact } from '../../repairs/facts.js';
import { minimal } from '../../repairs/regions.js';
import { Undecided } from '../../repairs/turns.js';
import { product } from '../../rules/marks.js';
import { variablesIn } from '../../rules/translate.js';
import type { Weight } from '../graded-facts.js';
import { constantsFor } from '../instances.js';
import { queryFor } from '../scores.js';
import { type Column, type Event, Events, type Instance } from './events.js';
import { type Catalogue, fit, type Weighed } from './master.js';
import { type Aim, type Demand, NO_AIM, Oracle, type Value, type Weights } from './oracle.js';
import type { Lemma } from './pricing.js';

const MOST_INSTANCES = 5000;
const TOO_LARGE = `More than ${MOST_INSTANCES} weighted statements interact, which is too many for "bounds".`;

/** The event whose probability is to be as great as can be. */
export interface Target {
  readonly aim: Aim;
  readonly row: Int32Array;
}

export interface Setting {
  readonly highs: Highs;
  readonly weights: Weights;
  readonly deadline: Deadline;
}

/** Individuals that interact, without the weights of their facts. */
export interface Shape {
  /** The unweighted part. */
  readonly base: KnowledgeBase;
  /** The same with every weighted statement taken as true. */
  readonly loose: KnowledgeBase;
  /** The theory may name others, whose instances belong to their own groups. */
  readonly members: ReadonlySet<number>;
  readonly facts: readonly CodedFact[];
  /** The numbers of the weighted rules that apply. */
  readonly rules: readonly number[];
}

/** What has been learned with one target, or with none. */
interface Findings {
  readonly lemmas: Lemma[];
  /** These last until there are more instances. */
  columns: Column[];
  quiet: Set<Column>;
}

/**
 * The worlds of one shape, for any weights on its facts. A rule's instance is taken in only once the
 * best distribution has a world that cannot do without its body.
 */
export class Group {
  private readonly events: Events;
  private readonly facts: Instance[];
  private readonly instances: Weighed[] = [];
  private readonly listed: Map<string, Int32Array>[];
  private readonly values: Value[] = [];
  private readonly findings = new Map<Aim, Map<string, Findings>>();
  private readonly oracleFor = memoise(
    (aim: Aim) => new Oracle(this.shape.base, this.setting.weights, aim, this.setting.deadline),
  );

  private constructor(
    private readonly shape: Shape,
    private readonly setting: Setting,
  ) {
    this.events = new Events(shape.base);
    this.facts = shape.facts.map(({ predicate, row }) => ({
      head: [this.events.of(predicate, row)],
      body: [],
    }));
    this.listed = setting.weights.rules.map(() => new Map());
  }

  static async open(shape: Shape, setting: Setting): Promise<Group> {
    const group = new Group(shape, setting);
    for (const rule of shape.rules) await group.seed(rule);
    // Under aliases, one body that holds may be that of several instances.
    if (shape.base.program.hasAliases) group.listAll(group.values.splice(0));
    return group;
  }

  /** The target's greatest probability, or 0 without one. Undefined if no distribution fits. */
  async greatest(weights: readonly Weight[], target?: Target): Promise<number | undefined> {
    const { highs, deadline } = this.setting;
    const facts = this.facts.map((instance, index) => ({ instance, weight: weights[index] }));
    for (;;) {
      const weighed = [...facts, ...this.instances];
      if (weighed.length > MOST_INSTANCES) throw new Undecided(TOO_LARGE);
      const best = await fit(highs, weighed, this.catalogueFor(target), !!target, deadline);
      if (!best) return undefined;
      const needed: Value[][] = [];
      for (const column of best.support) needed.push(await this.valuesNeededBy(column, target));
      if (needed.every(({ length }) => length === 0)) return best.value;
      for (const values of needed) this.listAll(values);
      for (const findings of [...this.findings.values()].flatMap((each) => [...each.values()]))
        Object.assign(findings, { columns: [], quiet: new Set() });
    }
  }

  /** Starts with the instances whose bodies follow if every weighted statement holds. */
  private async seed(rule: number): Promise<void> {
    const { loose, members } = this.shape;
    const isHere = (code: number): boolean =>
      members.has(code) || loose.snapshot.dictionary.sortOf(code) === 'literal';
    const { body } = this.setting.weights.rules[rule];
    const names = variablesIn(body);
    if (names.length === 0) return this.list(rule, new Int32Array(0));
    for (const [variable, name] of names.entries()) {
      for (const code of (await constantsFor(loose, name, body)).filter(isHere))
        this.values.push({ rule, variable, code });
    }
    const { plan, predicate } = goalOf(loose, queryFor(body, []));
    const { value } = await loose.evaluator.rows(plan, predicate, this.setting.deadline);
    for (const row of listRows(value)) if (row.every(isHere)) this.list(rule, row);
  }

  private list(index: number, binding: Int32Array): void {
    if (this.listed[index].has(binding.join())) return;
    if (this.instances.length >= MOST_INSTANCES) throw new Undecided(TOO_LARGE);
    this.listed[index].set(binding.join(), binding);
    const rule = this.setting.weights.rules[index];
    const instance = this.events.instanceOf(rule, binding);
    if (instance) this.instances.push({ instance, weight: rule.grade as Weight });
  }

  private listAll(values: readonly Value[]): void {
    for (const rule of new Set(values.map((value) => value.rule))) {
      const ranges = variablesIn(this.setting.weights.rules[rule].body).map((_, place) =>
        values
          .filter((each) => each.rule === rule && each.variable === place)
          .map(({ code }) => code),
      );
      if (ranges.reduce((size, { length }) => size * length, 1) > MOST_INSTANCES)
        throw new Undecided(TOO_LARGE);
      for (const binding of product(ranges)) this.list(rule, Int32Array.from(binding));
    }
  }

  /** None if the column has a world in which the body of every other instance is false. */
  private async valuesNeededBy(column: Column, target?: Target): Promise<Value[]> {
    const aimed = column[0] === 1 ? target : undefined;
    const { quiet } = this.findingsFor(aimed);
    if (this.values.length === 0 || quiet.has(column)) return [];
    const listed = this.listed.map((bindings) => [...bindings.values()]);
    const fails = async (some: readonly number[]): Promise<boolean> => {
      const values = some.map((index) => this.values[index]);
      return !(await this.allows(eventsOf(column), aimed, { values, listed }));
    };
    const all = [...this.values.keys()];
    if (await fails(all)) return (await minimal(all, fails)).map((index) => this.values[index]);
    quiet.add(column);
    return [];
  }

  private catalogueFor(target?: Target): Catalogue {
    const [shared, own] = [this.findingsFor(), target && this.findingsFor(target)];
    const lemmas = [...shared.lemmas, ...(own?.lemmas ?? [])];
    return {
      width: this.events.atoms.length + 1,
      columns: [...shared.columns, ...(own?.columns ?? [])],
      lemmas,
      admit: async (column) => {
        const aimed = column[0] === 1 ? target : undefined;
        const lemma = await this.lemmaAgainst(eventsOf(column), aimed);
        if (!lemma) this.findingsFor(aimed).columns.push(column);
        else {
          this.findingsFor(lemma.withTarget ? target : undefined).lemmas.push(lemma);
          lemmas.push(lemma);
        }
        return !lemma;
      },
    };
  }

  private async lemmaAgainst(all: Event[], target?: Target): Promise<Lemma | undefined> {
    if (await this.allows(all, target)) return undefined;
    const events = await minimal(all, async (some) => !(await this.allows(some, target)));
    return { events, withTarget: !!target && (await this.allows(events)) };
  }

  private allows(
    events: readonly Event[],
    target?: Target,
    quiet?: Demand['quiet'],
  ): Promise<boolean> {
    const atoms = events.map(
      (event) => [this.events.atoms[Math.abs(event) - 1], event > 0] as const,
    );
    return this.oracleFor(target?.aim ?? NO_AIM).allows({ atoms, row: target?.row, quiet });
  }

  private findingsFor(target?: Target): Findings {
    const [aim, key] = [target?.aim ?? NO_AIM, target?.row.join() ?? ''];
    const byRow = this.findings.get(aim) ?? new Map<string, Findings>();
    const findings = byRow.get(key) ?? { lemmas: [], columns: [], quiet: new Set() };
    this.findings.set(aim, byRow.set(key, findings));
    return findings;
  }
}

function eventsOf(column: Column): Event[] {
  return Array.from(column.subarray(1), (truth, index) => (truth ? index + 1 : -index - 1));
}
