import type { Deadline } from '../../../logic/deadline.js';
import { badInput } from '../../../logic/errors.js';
import { predicate, predicateOf } from '../../../logic/facts.js';
import { printRule } from '../../../logic/print.js';
import { ANSWER, atom, type Query, type Rule } from '../../../logic/rules.js';
import type { Place, Selection } from '../../../logic/selection.js';
import type { Constant } from '../../../logic/terms.js';
import { compareConstants, compareRows } from '../../../logic/values.js';
import { columnVariables } from '../../datalog/goals.js';
import { memoise } from '../../normal/graph.js';
import { listRows } from '../../plan/rows.js';
import { goalOf } from '../../questions/answer.js';
import { candidates, DEPTHS, membersOf } from '../../questions/possible.js';
import type { Bounds, Interval, Outcome } from '../../reasoner.js';
import { gapsOf, Undecided } from '../../repairs/turns.js';
import { type Approximation, Converse } from '../../rules/converse.js';
import { predicatesIn, Views } from '../../rules/views.js';
import { type FuzzyFact, unsigned, weightOf } from '../graded-facts.js';
import { linkedTo, mixed, nameOf, requireNoThresholds } from '../mixing.js';
import { Archipelago } from './archipelago.js';
import { TOLERANCE } from './master.js';
import type { Aim } from './oracle.js';
import type { Worlds } from './worlds.js';

const DENIED = 'urn:ergoql:query:denied';
const NO_END = 'The query could not be unfolded far enough to settle an upper bound.';

/**
 * The least and greatest probability of each row, over all distributions on models that fit the
 * weights (after Zheng 2011, 5). Nearly every tuple is a row, so only those of the page are solved.
 */
export async function bounds(
  worlds: Worlds,
  fuzzy: readonly FuzzyFact[],
  selection: Selection<Query>,
  deadline: Deadline,
): Promise<Outcome<Bounds>> {
  const { rows: query, after, limit = Number.POSITIVE_INFINITY } = selection;
  requireMeaning(worlds, fuzzy, query);
  const { dictionary } = worlds.base.snapshot;
  const rows: (Place & { score: Interval })[] = [];
  const gaps: string[] = [];
  let count = 0;
  const work = async (): Promise<void> => {
    const islands = await Archipelago.open(worlds, query, deadline);
    worlds.feasible ??= await islands.isFeasible();
    if (!worlds.feasible) return;
    const aims = new Aims(worlds, query, await membersOf(worlds.loose));
    const columns = await columnsOf(worlds, query, deadline, gaps);
    for (const row of tuplesAfter(columns, selection.count ? undefined : after?.row)) {
      if (rows.length >= limit && !selection.count) return;
      const codes = Int32Array.from(row, (constant) => dictionary.encode(constant));
      const upper = await aims.upper(islands, codes);
      if (upper <= TOLERANCE) continue;
      count++;
      if (rows.length >= limit || (after && compareRows(row, after.row) <= 0)) continue;
      const lower = 1 - (await islands.greatestFalse(aims.denial, codes));
      rows.push({
        row,
        keys: [],
        score: { lower: tidy(Math.min(lower, upper)), upper: tidy(upper) },
      });
    }
  };
  const stopped = await gapsOf(work());
  const value = { feasible: worlds.feasible ?? null, rows, ...(selection.count && { count }) };
  return { value, gaps: [...gaps, ...stopped], tier: 'search' };
}

/** The ways to make the query false, and true. */
class Aims {
  readonly denial: Aim;
  private readonly assertions: (depth: number) => [Aim, Aim?];

  constructor({ loose }: Worlds, query: Query, members: Approximation['members']) {
    const args = columnVariables(query.variables.length);
    const denial: Rule = { head: [], body: [atom(DENIED, ...args), atom(ANSWER, ...args)] };
    const trigger = predicate(DENIED, args.length);
    this.denial = { axioms: [], rules: [...query.rules, denial], trigger };
    const views = new Views(query.rules, loose.program.valued);
    const asserting = (depth: number, strict: boolean): Aim & { exact: boolean } => {
      const converse = new Converse(views, { depth, strict, perModel: false, members });
      const name = converse.once(predicate(ANSWER, args.length));
      const { axioms, rules, exact } = converse;
      return { axioms, rules, exact, trigger: predicate(name, args.length) };
    };
    this.assertions = memoise((depth) => {
      const strict = asserting(depth, true);
      return strict.exact ? [strict] : [strict, asserting(depth, false)];
    });
  }

  /** A recursive query is unfolded ever deeper, until asking too much and too little agree. */
  async upper(islands: Archipelago, row: Int32Array): Promise<number> {
    for (const depth of DEPTHS) {
      const [strict, lax] = this.assertions(depth);
      const least = await islands.greatestTrue(strict, row);
      if (!lax || least >= 1 - TOLERANCE) return least;
      if ((await islands.greatestTrue(lax, row)) <= least + TOLERANCE) return least;
    }
    throw new Undecided(NO_END);
  }
}

function requireMeaning(worlds: Worlds, fuzzy: readonly FuzzyFact[], query: Query): void {
  const { theory, semantics, shorten } = worlds.base.contents;
  const refuse = (what: string): never => {
    throw badInput(`"bounds" has no defined meaning ${what}.`);
  };
  requireNoThresholds('bounds', query, theory);
  const linked = linkedTo(query, theory);
  const vague = [...new Set(fuzzy.map((fact) => fact.predicate))].find((key) =>
    linked.has(unsigned(key)),
  );
  if (vague) throw mixed('bounds', `it depends on ${nameOf(vague, shorten)}, which has degrees`);
  if (semantics.minimize.length > 0) refuse('with "minimize", since every model is a world');
  if (query.rules.some(weightOf)) refuse('with a probability on a rule that defines the query');
  const hasDefault = ({ body }: Rule): boolean =>
    body.some((part) => part.kind === 'not' && predicatesIn(part).length > 0);
  const rule = [...query.rules, ...worlds.rules].find(hasDefault);
  if (rule)
    refuse(`with "not" in the rule ${printRule(rule, shorten)} In a world, "-" says "is false"`);
  const heads = worlds.rules.flatMap(({ head }) => head.map(predicateOf));
  const closed = [...worlds.weighted.map((fact) => fact.predicate), ...heads].find((key) =>
    semantics.closed.includes(key),
  );
  if (closed) refuse(`with a probability on ${nameOf(closed, shorten)}, which is closed`);
}

/** The constants that may stand in each column, in the order of rows. */
async function columnsOf(
  { loose }: Worlds,
  query: Query,
  deadline: Deadline,
  gaps: string[],
): Promise<Constant[][]> {
  const found = await candidates(loose, query, new Views(query.rules, loose.program.valued));
  gaps.push(...found.gaps);
  const { dictionary } = loose.snapshot;
  const { plan, predicate } = goalOf(loose, query);
  const derived = await loose.evaluator.rows(plan, predicate, deadline);
  const rows = listRows(derived.value);
  return found.columns.map((codes, index) =>
    [...new Set([...codes, ...rows.map((row) => row[index])])]
      .map((code) => dictionary.decode(code))
      .sort(compareConstants),
  );
}

function* tuplesAfter(
  [first, ...rest]: readonly (readonly Constant[])[],
  after?: readonly Constant[],
): Generator<Constant[]> {
  if (!first) {
    if (!after) yield [];
    return;
  }
  for (const value of first) {
    const order = after ? compareConstants(value, after[0]) : 1;
    if (order < 0) continue;
    for (const tail of tuplesAfter(rest, order === 0 ? after?.slice(1) : undefined))
      yield [value, ...tail];
  }
}

/** The solver's last digits are noise. */
function tidy(probability: number): number {
  return Math.min(1, Math.max(0, Number(probability.toFixed(9))));
}
