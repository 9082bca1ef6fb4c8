import { type Atoms, FALSE, type Instance, TRUE } from './atoms.js';
import { Budget } from './budget.js';
import { applyTests, cutsFor } from './conditions.js';
import { addWitnesses, checkAtMost, isMet, isQuick, isWithin } from './counting.js';
import { identify, rewrite } from './equality.js';
import { Graph, type GraphMark } from './graph.js';
import { Matcher, type Visit } from './match.js';
import { Oracle } from './oracle.js';
import type { Count, Rule } from './program.js';
import type { Relation } from './relations.js';

/** A bound that applies to a node. */
export interface Duty {
  readonly node: number;
  readonly bound: Count;
}

export interface Mark {
  readonly graph: GraphMark;
  readonly lengths: readonly number[];
  readonly progress: Progress;
}

interface Progress {
  /** How many of `choices` are made, and of `demands` are known to be met. */
  chosen: number;
  met: number;
  /** How many of `demands` have been looked at for data values. */
  valued: number;
  /** Whether a clash has only sure premises. */
  refuted: boolean;
  /** Counts what makes a model larger, or further from the facts. Choices keep it low. */
  strain: number;
  /** Counts the atoms of the shunned relation, which choices avoid above all. */
  regret: number;
}

/** Draws the consequences that need no choice, and queues all else. It goes on after a clash. */
export class Chase {
  readonly graph: Graph;
  readonly budget: Budget;
  readonly matcher: Matcher;
  oracle: Oracle;
  readonly rules: Rule[] = [];

  /** Instances with several heads, and at-most bounds that need a choice. */
  readonly choices: (Instance | Duty)[] = [];
  /** At-least bounds. */
  readonly demands: Duty[] = [];
  /** Unnamed values on which a test is waiting. */
  readonly unknown: number[] = [];
  readonly clashes: Instance[] = [];
  progress: Progress = { chosen: 0, met: 0, valued: 0, refuted: false, strain: 0, regret: 0 };

  shunned: Relation | undefined;

  /** While it is set, it gets every instance in place of `conclude`. */
  diversion: ((body: readonly number[], head: readonly number[]) => void) | undefined;

  /** At-most bounds to check once the trail is done. */
  private readonly crowded = new Map<string, Duty>();
  /** An indexed atom whose consequences a deadline cut short, or -1. */
  private current = -1;

  constructor(readonly atoms: Atoms) {
    this.graph = new Graph(atoms);
    this.budget = new Budget(atoms);
    this.matcher = new Matcher(this.graph, this.budget);
    this.oracle = new Oracle(this.graph);
  }

  /** Taken after `propagate`. */
  mark(): Mark {
    const { choices, demands, unknown, clashes, rules } = this;
    const lengths = [choices.length, demands.length, unknown.length, clashes.length, rules.length];
    return { graph: this.graph.mark(), lengths, progress: copyOf(this.progress) };
  }

  undo(mark: Mark): void {
    this.graph.undo(mark.graph);
    const queues = [this.choices, this.demands, this.unknown, this.clashes, this.rules];
    for (let index = 0; index < queues.length; index++) {
      while (queues[index].length > mark.lengths[index]) queues[index].pop();
    }
    this.progress = copyOf(mark.progress);
    if (this.crowded.size > 0) this.crowded.clear();
    this.current = -1;
  }

  /** Keeps an atom that holds in every model. */
  assert(atom: number): void {
    this.conclude([], [atom]);
  }

  /** Takes an instance whose body is kept. Its head may have `TRUE` and `FALSE` among the atoms. */
  conclude(body: readonly number[], parts: readonly number[]): void {
    const { graph, atoms } = this;
    if (this.diversion) {
      this.diversion(body, parts);
      return;
    }
    for (const atom of parts) if (atom === TRUE || graph.isKept(atom)) return;
    const head = parts.includes(FALSE) ? parts.filter((atom) => atom !== FALSE) : parts;
    if (head.length > 1) {
      this.choices.push({ body, head });
      return;
    }
    let sure = true;
    for (const atom of body) sure &&= atoms.isSure(atom);
    if (head.length === 0) {
      this.clashes.push({ body, head });
      this.progress.refuted ||= sure;
    } else {
      if (sure) atoms.assure(head[0]);
      graph.keep(head[0], sure ? undefined : { body, head });
    }
  }

  /** Makes a term a node, unless it is one. */
  introduce(term: number): void {
    if (this.graph.isPresent(term)) return;
    this.graph.add(term);
    const { terms, relations } = this.atoms;
    if (terms.isConstant(term) && !terms.isData(term)) {
      this.assert(this.atoms.ground(relations.object, [term]));
    }
    this.label(term);
  }

  /** Asserts of a root those guards that some rule reads. */
  label(node: number): void {
    const { atoms } = this;
    const { terms, relations } = atoms;
    const { root, named, individual, called } = relations;
    const say = (guard: Relation, ...args: number[]): void => {
      if (guard.isLabelled) this.assert(atoms.ground(guard, args));
    };
    if (this.graph.isRoot(node)) say(root, node);
    if (!terms.isConstant(node)) return;
    const sort = terms.constants.sortOf(terms.code(node));
    if (sort === 'name') say(named, node);
    if (sort === 'skolem' && !terms.isIndividual(node)) return;
    if (sort !== 'literal') say(individual, node);
    if (called.isLabelled) say(called, node, terms.token(terms.code(node)));
  }

  propagate(): void {
    const { graph } = this;
    while (!this.progress.refuted) {
      this.budget.step();
      if (this.current >= 0) {
        this.react(this.current);
        this.current = -1;
      } else if (graph.indexed < graph.trail.length) this.takeNext();
      else if (!this.checkCrowded() && !this.addValues()) return;
    }
    while (graph.indexed < graph.trail.length) graph.indexNext(false);
  }

  /** Has an at-most bound checked on a node, if it applies there. */
  watch(node: number, bound: Count): void {
    const { graph } = this;
    if (graph.lookUp(bound.when, [node]) < 0) return;
    const slot = graph.slot(bound.edge, bound.from, node);
    if (slot < 0 || isWithin(graph, slot, node, bound)) return;
    this.crowded.set(`${node} ${bound.id}`, { node, bound });
  }

  /** The heads of the instances that a match gives: one, unless a test fails or has to wait. */
  headsOf(rule: Rule, matched: number[]): number[][] {
    const { atoms } = this;
    const headFor = (binding: readonly number[]): number[] =>
      rule.head.map(({ relation, args }) => {
        const terms = args.map((place) => binding[place]);
        return atoms.ground(relation, terms);
      });
    if (rule.tests.length === 0) return [headFor(matched)];
    const remainder = applyTests(atoms, rule, matched.slice(0, rule.binding.length));
    if (!remainder) return [];
    const { binding, escapes, unknown } = remainder;
    this.unknown.push(...unknown);
    const cuts = unknown.length > 0 ? cutsFor(atoms, remainder) : [[]];
    if (cuts.length === 0) return [];
    for (const { kind, args } of rule.tests)
      if (kind === 'builtin') this.introduce(binding[args[0]]);
    return cuts.map((cut) => [...cut, ...escapes, ...headFor(binding)]);
  }

  readonly fire: Visit = (rule, binding, matched) => {
    if (rule.tests.length > 0 || rule.head.length !== 1 || this.diversion) {
      const body = matched.slice(0, rule.body.length);
      for (const head of this.headsOf(rule, binding)) this.conclude(body, head);
      return;
    }
    // Most matches derive an atom that is already kept, and this way they allocate nothing.
    const { relation, args } = rule.head[0];
    const atom = this.atoms.ground(relation, this.matcher.termsAt(args));
    if (!this.graph.isKept(atom)) this.conclude(matched.slice(0, rule.body.length), [atom]);
  };

  private takeNext(): void {
    const { graph, atoms } = this;
    const { same, allOf, guess } = atoms.relations;
    const atom = graph.trail[graph.indexed];
    const relation = atoms.relation(atom);
    const isPlain = relation !== same && relation !== allOf && relation !== guess;
    const isLive = relation === allOf || graph.isLive(atom);
    graph.indexNext(isPlain && isLive);
    if (!isLive) rewrite(this, atom);
    else if (isPlain) this.current = atom;
    else if (relation === same) identify(this, atom);
    else if (relation === allOf) for (const part of atoms.args(atom)) this.conclude([atom], [part]);
  }

  /** Does no harm if it is repeated. */
  private react(atom: number): void {
    const { graph, atoms } = this;
    const relation = atoms.relation(atom);
    if (relation === this.shunned) this.progress.regret++;
    for (const { rule, index } of relation.readers)
      this.matcher.through(rule, index, atom, this.fire);
    const ways = relation.closed?.ways(atom);
    if (ways) this.conclude([atom], ways);
    const node = atoms.table.item(atom, 0);
    for (const bound of relation.atLeast) {
      this.demands.push({ node, bound });
      if (!bound.data && !isMet(graph, node, bound)) this.progress.strain++;
    }
    for (const bound of relation.atMost) this.watch(node, bound);
    for (const bound of relation.edgeOf) this.watch(atoms.table.item(atom, bound.from), bound);
    for (const bound of relation.fillerOf) {
      for (const edge of graph.atomsWith(bound.edge, 1 - bound.from, node)) {
        this.watch(atoms.table.item(edge, bound.from), bound);
      }
    }
  }

  /** Whether there was a bound to check. */
  private checkCrowded(): boolean {
    for (const [key, duty] of this.crowded) {
      const again = checkAtMost(this, duty);
      this.crowded.delete(key);
      if (again) this.crowded.set(key, duty);
      if (this.graph.indexed < this.graph.trail.length) break;
    }
    return this.graph.indexed < this.graph.trail.length;
  }

  /** Whether an at-least bound on data needed witnesses. */
  private addValues(): boolean {
    const { graph, demands, progress } = this;
    for (; progress.valued < demands.length; progress.valued++) {
      const duty = demands[progress.valued];
      if (!isQuick(duty.bound) || !graph.isAlive(duty.node)) continue;
      if (!isMet(graph, duty.node, duty.bound) && addWitnesses(this, duty)) return true;
    }
    return false;
  }
}

/** Spelled out, as a spread is several times slower, and each trial of a head takes a copy. */
function copyOf({ chosen, met, valued, refuted, strain, regret }: Progress): Progress {
  return { chosen, met, valued, refuted, strain, regret };
}
