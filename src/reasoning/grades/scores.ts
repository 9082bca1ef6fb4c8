import { ErgoqlError } from '../../logic/errors.js';
import { type Predicate, predicateOf } from '../../logic/facts.js';
import { ANSWER, atom, type Condition, type Query, type Rule } from '../../logic/rules.js';
import type { Selection } from '../../logic/selection.js';
import { variable } from '../../logic/terms.js';
import type { Dictionary } from '../../store/store.js';
import { groupBy, reachable } from '../normal/graph.js';
import { pages } from '../plan/page.js';
import { rowsOf } from '../plan/rows.js';
import type { Outcome, Scored, Tier } from '../reasoner.js';
import { gapsOf } from '../repairs/turns.js';
import { variablesIn } from '../rules/translate.js';
import { predicatesIn } from '../rules/views.js';
import type { Rows } from '../search/search.js';

const INNER = 'urn:ergoql:query:inner-q';

/** Rows with a number each, gathered until the work ends or has to stop. */
export class Scores<Score> {
  readonly gaps: string[] = [];
  tier: Tier = 'datalog';
  private readonly rows: Int32Array[] = [];
  private readonly scores = new Map<string, Score>();
  private table: Rows | undefined;

  static async gather<Score>(
    work: (scores: Scores<Score>) => Promise<void>,
  ): Promise<Scores<Score>> {
    const scores = new Scores<Score>();
    try {
      scores.gaps.push(...(await gapsOf(work(scores))));
    } catch (error) {
      if (!(error instanceof ErgoqlError && error.code === 'REASONING_INCOMPLETE')) throw error;
      scores.gaps.push(error.message);
    }
    return scores;
  }

  has(row: Int32Array): boolean {
    return this.scores.has(row.join());
  }

  add(row: Int32Array, score: Score): void {
    this.rows.push(row);
    this.scores.set(row.join(), score);
  }

  page(selection: Selection<Query>, dictionary: Dictionary): Outcome<Scored<Score>> {
    const { after, limit, count } = selection;
    this.table ??= rowsOf(selection.rows.variables.length, this.rows);
    const [group] = pages({ rows: this.table, after, limit, count }, dictionary);
    const rows = group.rows.map((place) => {
      const key = place.row.map((constant) => dictionary.encode(constant)).join();
      return { ...place, score: this.scores.get(key) as Score };
    });
    return { value: { ...group, rows }, gaps: [...new Set(this.gaps)], tier: this.tier };
  }
}

/** The query for all bindings of some conditions, which may use these views, `q` among them. */
export function queryFor(
  body: readonly Condition[],
  views: readonly Rule[],
  variables = variablesIn(body),
): Query {
  const byHead = groupBy(views, ({ head }) => head.map(predicateOf));
  const rulesOf = (key: Predicate): Rule[] => byHead.get(key) ?? [];
  const needed = reachable(body.flatMap(predicatesIn), (key) =>
    rulesOf(key).flatMap((rule) => rule.body.flatMap(predicatesIn)),
  );
  const used: Rule[] = [{ head: [], body }, ...[...needed].flatMap(rulesOf)];
  const [own, ...rest]: Rule[] = JSON.parse(
    JSON.stringify(used, (_, value) => (value === ANSWER ? INNER : value)),
  );
  const head = [atom(ANSWER, ...variables.map(variable))];
  return { variables, rules: [{ head, body: own.body }, ...rest] };
}
