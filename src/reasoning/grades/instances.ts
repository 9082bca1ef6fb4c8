import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, predicateOf } from '../../logic/facts.js';
import type { Condition, Rule } from '../../logic/rules.js';
import { Mentions } from '../../logic/signature.js';
import type { Literal } from '../../logic/terms.js';
import { nameOf } from '../normal/clauses.js';
import { groupBy, reachable } from '../normal/graph.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import { listRows } from '../plan/rows.js';
import { goalOf } from '../questions/answer.js';
import { individualsOf } from '../questions/possible.js';
import { isTraceable } from '../repairs/diagnosis.js';
import { Undecided } from '../repairs/turns.js';
import { variablesIn } from '../rules/translate.js';
import { predicatesIn, Views } from '../rules/views.js';
import { linkedTo } from './mixing.js';
import { queryFor } from './scores.js';

const MOST_GUESSES = 200_000;
const TOO_MANY = 'A rule with a probability or "not" may apply by cases to too many bindings.';

/** Finds the bindings for which a body may come to hold, in a knowledge base with all that may. */
export class Instances {
  /** What the question denies, and so reasons about by cases. */
  private readonly denied: readonly Predicate[];

  /** Neither `base` nor the question's views may use `not`. */
  constructor(
    private readonly base: KnowledgeBase,
    private readonly views: readonly Rule[],
    private readonly deadline: Deadline,
  ) {
    const names = new Mentions();
    for (const part of views.flatMap(({ body }) => body)) {
      if (part.kind === 'member' || (part.kind === 'atom' && part.negated)) names.condition(part);
    }
    this.denied = [...names.predicates];
  }

  /**
   * Any model can be cut down to the least one on what is not in doubt, so that part of the body
   * must be derivable. A variable that only the rest binds may be any constant.
   */
  async of(body: readonly Condition[], variables: readonly string[]): Promise<Int32Array[]> {
    if (this.isSettled(body)) return this.derivable(body, variables);
    const atoms = body.filter((part) => predicatesIn(part).length > 0 && this.isSettled([part]));
    const settled = this.isSettled(atoms) ? atoms : [];
    const bound = variablesIn(settled).filter((name) => variables.includes(name));
    const free = variables.filter((name) => !bound.includes(name));
    let rows = (await this.derivable(settled, bound)).map((row) => [...row]);
    for (const name of free) {
      const codes = await constantsFor(this.base, name, body, this.views);
      if (rows.length * codes.length > MOST_GUESSES) throw new Undecided(TOO_MANY);
      rows = rows.flatMap((row) => codes.map((code) => [...row, code]));
    }
    const places = variables.map((name) => [...bound, ...free].indexOf(name));
    return rows.map((row) => Int32Array.from(places, (place) => row[place]));
  }

  private async derivable(
    body: readonly Condition[],
    variables: readonly string[],
  ): Promise<Int32Array[]> {
    if (body.length === 0) return [new Int32Array(0)];
    const { plan, predicate } = goalOf(this.base, queryFor(body, this.views, [...variables]));
    const { value, gaps } = await this.base.evaluator.rows(plan, predicate, this.deadline);
    if (gaps.length > 0) throw new Undecided(gaps.join(' '));
    return listRows(value);
  }

  private isSettled(body: readonly Condition[]): boolean {
    const { base, views, denied } = this;
    if (body.length === 0) return true;
    const goal = goalOf(base, queryFor(body, views));
    if (!isTraceable(goal, base.program.semantics.minimize.length > 0)) return false;
    if (denied.length === 0) return true;
    const byHead = groupBy([...base.contents.theory.rules, ...views], ({ head }) =>
      head.map(predicateOf),
    );
    const read = reachable(body.flatMap(predicatesIn), (key) =>
      byHead.get(key)?.flatMap((rule) => rule.body.flatMap(predicatesIn)),
    );
    const open = goal.plan.horn.influence.from(denied);
    return ![goal.predicate, ...read].some((key) => open.has(key));
  }
}

/** The individuals and literals that a variable of the body can stand for. */
export async function constantsFor(
  base: KnowledgeBase,
  name: string,
  body: readonly Condition[],
  views: readonly Rule[] = [],
): Promise<number[]> {
  const sorts = sortsOf(base, name, body, views);
  return [
    ...(sorts.individuals ? await individualsOf(base) : []),
    ...(sorts.literals ? await literalsOf(base, [{ head: [], body }, ...views]) : []),
  ];
}

function sortsOf(
  { program, contents }: KnowledgeBase,
  name: string,
  body: readonly Condition[],
  views: readonly Rule[],
): { individuals: boolean; literals: boolean } {
  if (new Views(views, program.valued).isValue({ kind: 'variable', name }, body))
    return { individuals: false, literals: true };
  const inAxioms = new Mentions();
  for (const axiom of contents.theory.axioms) inAxioms.axiom(axiom);
  const isObject = body.some(
    (part) =>
      part.kind === 'atom' &&
      predicatesIn(part).every((key) => inAxioms.predicates.has(key)) &&
      part.args.some((term) => nameOf(term) === name),
  );
  return { individuals: true, literals: !isObject };
}

/** Those of the theory and these rules, and of the facts that are linked to the rules. */
async function literalsOf(base: KnowledgeBase, rules: readonly Rule[]): Promise<number[]> {
  const { snapshot, contents } = base;
  const { dictionary } = snapshot;
  const { axioms, rules: stored } = contents.theory;
  const codes = new Set(literalsIn([axioms, stored, rules]).map((each) => dictionary.encode(each)));
  for (const key of linkedTo({ variables: [], rules }, contents.theory)) {
    for (const signed of [key, `-${key}`].filter((each) => snapshot.predicates.has(each))) {
      for (const code of await snapshot.tuples(signed))
        if (dictionary.sortOf(code) === 'literal') codes.add(code);
    }
  }
  return [...codes];
}

function literalsIn(value: unknown): Literal[] {
  if (typeof value !== 'object' || value === null) return [];
  return 'lexical' in value ? [value as Literal] : Object.values(value).flatMap(literalsIn);
}
