import { type Fact, type Predicate, partsOf } from '../../src/logic/facts.js';
import { type Constant, isVariable, literal, type Term, variable } from '../../src/logic/terms.js';
import { SKOLEM_NAMESPACE, XSD } from '../../src/logic/vocabulary.js';
import { atomOf, termsOf } from '../../src/reasoning/datalog/goals.js';
import type { DatalogRule, Goal, Transition, Walk } from '../../src/reasoning/datalog/program.js';

export const INDIVIDUALS = ['x:a', 'x:b', 'x:c', 'x:d', `${SKOLEM_NAMESPACE}e`];
export const NUMBERS = [1, 2, 3].map((n) => literal(`${n}`, `${XSD}integer`));
export const DOMAIN: readonly Constant[] = [...INDIVIDUALS, ...NUMBERS];
export const SAME: Predicate = 'x:same/2';
export const SWRLB = 'http://www.w3.org/2003/11/swrlb#';

/** The only predicate with literals, which rules read through `valueGoals` alone. */
const VALUE: Predicate = 'x:value/2';
export const CHAIN: Predicate = 'x:chain/2';
const STORED: readonly Predicate[] = ['x:A/1', 'x:B/1', 'x:r/2', 'x:s/2', 'x:t/3', 'x:none/1'];
/** The predicates that the rules of each stratum derive. */
export const DERIVED: readonly (readonly Predicate[])[] = [
  ['x:C/1', 'x:D/1', 'x:p/2', 'x:q/2', 'x:flag/0'],
  ['x:E/1', 'x:u/2', 'x:w/3'],
  ['x:F/1', 'x:v/2', 'x:done/0'],
];
const VARIABLES = ['x', 'y', 'z', 'w'].map(variable);

/** Random facts and safe, stratified rules. With equality, the first stratum is monotone. */
export class Random {
  private state: number;

  constructor(
    seed: number,
    readonly equality = false,
  ) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) >>> 1 || 1;
  }

  below(count: number): number {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % count;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  some<Item>(least: number, most: number, make: () => Item): Item[] {
    return Array.from({ length: least + this.below(most - least + 1) }, make);
  }

  fact(): Fact {
    const roll = this.below(24);
    if (roll < 3)
      return { predicate: 'x:value', args: [this.pick(INDIVIDUALS), this.pick(NUMBERS)] };
    const stored = roll === 3 && this.equality ? SAME : this.pick(STORED.slice(0, -1));
    const derived = roll === 21 ? CHAIN : this.pick(DERIVED.flat());
    const { iri, arity } = partsOf(roll > 20 ? derived : stored);
    return { predicate: iri, args: this.some(arity, arity, () => this.pick(INDIVIDUALS)) };
  }

  strata(most = 6): DatalogRule[][] {
    const strata = DERIVED.map((_, stratum) => this.some(0, most, () => this.rule(stratum)));
    if (this.below(2)) strata[0].push(...this.some(1, 3, () => this.chainRule()));
    return strata;
  }

  rule(stratum: number): DatalogRule {
    const monotone = this.equality && stratum === 0;
    const lower = [...STORED, ...DERIVED.slice(0, stratum).flat()];
    if (stratum > 0) lower.push(CHAIN, CHAIN);
    const own = monotone ? [...DERIVED[0], SAME] : DERIVED[stratum];
    const term = (): Term => this.pick<Term>(this.below(7) ? VARIABLES : INDIVIDUALS);
    const body = this.some(1, 4, () => this.binder([...lower, ...own], term));
    const variables = body.flatMap((goal) => termsOf(goal).filter(isVariable));
    const bound = (): Term =>
      this.pick<Term>(variables.length > 0 && this.below(8) ? variables : INDIVIDUALS);
    if (this.below(8) === 0) body.push(...this.valueGoals(bound()));
    if (this.below(8) === 0)
      body.push({ kind: 'compare', operator: '=', left: term(), right: bound() });
    if (!monotone && this.below(3) === 0)
      body.push({ kind: 'not', goal: this.binder(lower, bound) });
    if (!monotone && this.below(8) === 0) {
      body.push({ kind: 'compare', operator: '!=', left: bound(), right: bound() });
    }
    return { head: this.atom(own, bound), body };
  }

  /** A rule for a predicate that is often a closure, or the name of a walk. */
  private chainRule(): DatalogRule {
    const predicates = [CHAIN, CHAIN, CHAIN, 'x:r/2', 'x:s/2', 'x:p/2'];
    const length = 1 + this.below(3);
    const head = atomOf(CHAIN, [VARIABLES[0], VARIABLES[length]]);
    if (this.below(6) === 0) {
      const [from, to] = this.below(2) ? head.args : head.args.toReversed();
      return { head, body: [{ ...this.walk(STORED, () => from), to }] };
    }
    const body = VARIABLES.slice(0, length).map((term, i) => {
      const args = [term, VARIABLES[i + 1]];
      return atomOf(this.pick(predicates), this.below(6) ? args : args.reverse());
    });
    if (this.below(3) === 0) body.push(atomOf('x:A/1', [VARIABLES[this.below(length + 1)]]));
    return { head, body };
  }

  private atom(predicates: readonly Predicate[], term: () => Term) {
    const predicate = this.pick(predicates);
    return atomOf(predicate, Array.from({ length: partsOf(predicate).arity }, term));
  }

  private binder(predicates: readonly Predicate[], term: () => Term): Goal {
    const roll = this.below(16);
    if (roll < 3) return this.walk(predicates, term);
    if (roll === 3) return { kind: this.pick(['individual', 'named'] as const), term: term() };
    return this.atom(predicates, term);
  }

  private walk(predicates: readonly Predicate[], term: () => Term): Walk {
    const states = 1 + this.below(3);
    const state = () => this.below(states);
    const transitions = this.some(1, 4, (): Transition => {
      const move = this.pick(['forward', 'forward', 'backward', 'stay'] as const);
      const fitting = predicates.filter((each) => each.endsWith(move === 'stay' ? '/1' : '/2'));
      return { from: state(), to: state(), move, predicate: this.pick(fitting) };
    });
    const [initial, final] = [this.some(1, 2, state), this.some(1, 2, state)];
    return { kind: 'walk', transitions, initial, final, from: term(), to: term() };
  }

  private valueGoals(subject: Term): Goal[] {
    const [n, m] = [variable('n'), variable('m')];
    const tests: Goal[][] = [
      [{ kind: 'compare', operator: '<', left: n, right: this.pick(NUMBERS) }],
      [{ kind: 'inRange', range: { kind: 'oneOf', values: NUMBERS.slice(1) }, term: n }],
      [
        { kind: 'builtin', iri: `${SWRLB}add`, args: [m, n, NUMBERS[0]] },
        atomOf(VALUE, [this.pick(VARIABLES), m]),
      ],
    ];
    return [...this.pick(tests), atomOf(VALUE, [subject, n])];
  }
}
