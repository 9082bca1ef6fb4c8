import type { Axiom } from '../../../logic/axioms.js';
import type { Deadline } from '../../../logic/deadline.js';
import { type Predicate, partsOf, predicate, predicateOf } from '../../../logic/facts.js';
import { atom, type Rule } from '../../../logic/rules.js';
import { type Iri, variable } from '../../../logic/terms.js';
import { columnVariables } from '../../datalog/goals.js';
import { type Clause, conjoin, holdsOf, NO_CLAUSES } from '../../normal/clauses.js';
import type { KnowledgeBase } from '../../plan/knowledge-base.js';
import { rowsOf } from '../../plan/rows.js';
import type { Posed } from '../../plan/searcher.js';
import type { CodedFact } from '../../repairs/facts.js';
import { Undecided } from '../../repairs/turns.js';
import { variablesIn } from '../../rules/translate.js';

const OWN = 'urn:ergoql:query:bounds:';

/** Statements under which the query holds, or fails, for any row that is asserted of the trigger. */
export interface Aim {
  readonly axioms: readonly Axiom[];
  readonly rules: readonly Rule[];
  readonly trigger?: Predicate;
}

export const NO_AIM: Aim = { axioms: [], rules: [] };

/** The weighted statements, as far as they are the same in every group. */
export interface Weights {
  /** The predicates of all events. */
  readonly keys: readonly Predicate[];
  readonly rules: readonly Rule[];
}

/** A constant that a variable of a weighted rule may take, each by its number. */
export interface Value {
  readonly rule: number;
  readonly variable: number;
  readonly code: number;
}

/** What a world is asked to be like. */
export interface Demand {
  readonly atoms: readonly (readonly [CodedFact, truth: boolean])[];
  /** The row that the aim is met for. */
  readonly row?: Int32Array;
  /** Among these values, no weighted rule's body holds but for its bindings that are listed. */
  readonly quiet?: { readonly values: readonly Value[]; readonly listed: readonly Int32Array[][] };
}

const marker = (name: string, ...numbers: unknown[]): Iri => `${OWN}${name}:${numbers.join(':')}`;

/** Asks the search whether some model meets a demand. One plan serves all demands. */
export class Oracle {
  private posing: Promise<Posed> | undefined;

  constructor(
    private readonly base: KnowledgeBase,
    private readonly weights: Weights,
    private readonly aim: Aim,
    private readonly deadline: Deadline,
  ) {}

  async allows({ atoms, row, quiet }: Demand): Promise<boolean> {
    const { keys, rules } = this.weights;
    const { dictionary } = this.base.snapshot;
    const fact = (iri: Iri, codes: ArrayLike<number>): Clause => {
      const args = Array.from(codes, (code) => dictionary.decode(code));
      return { body: [], head: [holdsOf(predicate(iri, args.length), ...args)] };
    };
    this.posing ??= this.pose();
    const { search, question } = await this.posing;
    const clauses = atoms.map(([{ predicate: key, row: codes }, truth]) =>
      fact(marker(`${truth}`, keys.indexOf(key)), codes),
    );
    if (row && this.aim.trigger) clauses.push(fact(partsOf(this.aim.trigger).iri, row));
    const tables = new Map(question.tables);
    for (const { rule, variable, code } of quiet?.values ?? [])
      clauses.push(fact(marker('value', rule, variable), [code]));
    for (const index of new Set(quiet?.values.map(({ rule }) => rule))) {
      const args = columnVariables(variablesIn(rules[index].body).length);
      const [active, listed] = ['active', 'listed'].map((name) =>
        holdsOf(predicate(marker(name, index), args.length), ...args),
      );
      tables.set(listed.predicate, rowsOf(args.length, quiet?.listed[index] ?? []));
      clauses.push({ body: [active, { kind: 'not', goal: listed }], head: [] });
    }
    const query = conjoin(question.query, { ...NO_CLAUSES, clauses });
    const { holds, gaps } = await search.satisfiable({ ...question, query, tables }, this.deadline);
    if (holds === null) throw new Undecided(gaps.join(' '));
    return holds;
  }

  private async pose(): Promise<Posed> {
    const { base, aim } = this;
    const own = [
      ...this.weights.keys.flatMap(eventRules),
      ...this.weights.rules.flatMap(activeRule),
    ];
    const markers = own
      .flatMap(({ body }) => body.filter((part) => part.kind === 'atom'))
      .filter((part) => part.predicate.startsWith(OWN) && !part.negated);
    const assumed = [...markers.map(predicateOf), ...(aim.trigger ? [aim.trigger] : [])];
    const plan = base.plan({ axioms: aim.axioms, rules: [...aim.rules, ...own], assumed });
    const posed = await base.searcher.pose(plan, this.deadline);
    // With a statement left out, a model of the rest is no world.
    const gaps = [
      ...posed.gaps,
      ...plan.unused.map((each) => each.describe(base.contents.shorten)),
    ];
    if (gaps.length > 0) throw new Undecided(gaps.join(' '));
    return posed;
  }
}

function eventRules(key: Predicate, index: number): Rule[] {
  const { iri, arity } = partsOf(key);
  const args = columnVariables(arity);
  const [isTrue, isFalse] = ['true', 'false'].map((truth) => atom(marker(truth, index), ...args));
  return [
    { head: [atom(iri, ...args)], body: [isTrue] },
    { head: [], body: [isFalse, atom(iri, ...args)] },
  ];
}

/** Marks the bindings for which the body holds. As a constraint it is no view, and is not unfolded away. */
function activeRule({ body }: Rule, index: number): Rule[] {
  const args = variablesIn(body).map(variable);
  if (args.length === 0) return [];
  const ranges = args.map((term, place) => atom(marker('value', index, place), term));
  const inactive = { ...atom(marker('active', index), ...args), negated: true };
  return [{ head: [], body: [...ranges, ...body, inactive] }];
}
