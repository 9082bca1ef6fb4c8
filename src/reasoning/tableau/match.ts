import { type Budget, GaveUp } from './budget.js';
import type { Graph } from './graph.js';
import type { Pattern, Rule } from './program.js';

/** Matching takes two calls on the stack for each atom. */
const LONGEST_BODY = 2000;

/** Both arrays are reused for the next match. */
export type Visit = (rule: Rule, binding: number[], matched: readonly number[]) => void;

/** Finds the matches of a rule's body among the indexed, live atoms of a graph. */
export class Matcher {
  private readonly binding: number[] = [];
  /** The atom for each pattern of the body, or -1. */
  private readonly matched: number[] = [];
  /** The places that have been bound, in order. */
  private readonly bound: number[] = [];
  private readonly scratch: number[][] = [];

  constructor(
    private readonly graph: Graph,
    private readonly budget: Budget,
  ) {}

  all(rule: Rule, visit: Visit): void {
    this.reset(rule);
    this.extend(rule, rule.body.length, visit);
  }

  /** The matches that put the atom at `index` of the body. */
  through(rule: Rule, index: number, atom: number, visit: Visit): void {
    const { byRelation } = this.graph;
    for (const { relation } of rule.body) if (byRelation.first(relation.id) === 0) return;
    this.reset(rule);
    this.attempt(rule, index, atom, rule.body.length, visit);
  }

  /** What the current match has at these places, in an array that is reused. */
  termsAt(places: readonly number[]): readonly number[] {
    this.scratch[places.length] ??= places.map(() => 0);
    const terms = this.scratch[places.length];
    for (let index = 0; index < places.length; index++) terms[index] = this.binding[places[index]];
    return terms;
  }

  private reset({ binding, body }: Rule): void {
    if (body.length > LONGEST_BODY) {
      throw new GaveUp(`The search needs a clause with more than ${LONGEST_BODY} conditions.`);
    }
    for (let place = 0; place < binding.length; place++) this.binding[place] = binding[place];
    for (let index = 0; index < body.length; index++) this.matched[index] = -1;
    while (this.bound.length > 0) this.bound.pop();
  }

  private attempt(rule: Rule, index: number, atom: number, left: number, visit: Visit): void {
    const { binding, bound } = this;
    const { table } = this.graph.atoms;
    const { args } = rule.body[index];
    const height = bound.length;
    let position = 0;
    for (; position < args.length; position++) {
      const node = table.item(atom, position);
      if (binding[args[position]] < 0) {
        binding[args[position]] = node;
        bound.push(args[position]);
      } else if (binding[args[position]] !== node) break;
    }
    if (position === args.length) {
      this.matched[index] = atom;
      this.extend(rule, left - 1, visit);
      this.matched[index] = -1;
    }
    while (bound.length > height) binding[bound.pop() as number] = -1;
  }

  /** Goes on with the pattern that has the fewest atoms to try. */
  private extend(rule: Rule, left: number, visit: Visit): void {
    this.budget.step();
    if (left === 0) {
      visit(rule, this.binding, this.matched);
      return;
    }
    const { graph, binding } = this;
    const ground = this.groundPattern(rule.body);
    if (ground >= 0) {
      const { relation, args } = rule.body[ground];
      const atom = graph.lookUp(relation, this.termsAt(args));
      if (atom >= 0) this.attempt(rule, ground, atom, left, visit);
      return;
    }
    let best = -1;
    let lists = graph.byRelation;
    let list = 0;
    let fewest = graph.trail.length + 1;
    for (let index = 0; index < rule.body.length; index++) {
      if (this.matched[index] >= 0) continue;
      const { relation, args } = rule.body[index];
      if (graph.byRelation.size(relation.id) < fewest) {
        best = index;
        lists = graph.byRelation;
        list = relation.id;
        fewest = lists.size(list);
      }
      for (let position = 0; position < args.length; position++) {
        if (binding[args[position]] < 0) continue;
        const slot = graph.slot(relation, position, binding[args[position]]);
        if (slot < 0) return;
        if (graph.bySlot.size(slot) > fewest) continue;
        best = index;
        lists = graph.bySlot;
        list = slot;
        fewest = lists.size(list);
      }
    }
    for (let entry = lists.first(list); entry; entry = lists.next(entry)) {
      if (graph.isLive(lists.item(entry))) this.attempt(rule, best, lists.item(entry), left, visit);
    }
  }

  private groundPattern(body: readonly Pattern[]): number {
    for (let index = 0; index < body.length; index++) {
      if (this.matched[index] >= 0) continue;
      const { args } = body[index];
      let position = 0;
      while (position < args.length && this.binding[args[position]] >= 0) position++;
      if (position === args.length) return index;
    }
    return -1;
  }
}
