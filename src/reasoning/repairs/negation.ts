import { type Predicate, predicate, predicateOf } from '../../logic/facts.js';
import { ANSWER, atom, type Condition, type Query, type Rule } from '../../logic/rules.js';
import { variable } from '../../logic/terms.js';
import { groupBy, reachable } from '../normal/graph.js';
import { listRows } from '../plan/rows.js';
import type { Outcome } from '../reasoner.js';
import { variablesIn } from '../rules/translate.js';
import { predicatesIn } from '../rules/views.js';
import type { Rows } from '../search/search.js';
import type { Reading } from './diagnosis.js';
import { noMeaning } from './meaning.js';

const TABLE = 'urn:ergoql:query:answered';

/**
 * `not` means "is no answer under this semantics". Each is settled first, and then tests a table
 * that is the same in every repair, so that more facts never give fewer rows.
 */
export async function withTables(
  reading: Reading,
  query: Query,
  rowsOf: (reading: Reading, query: Query) => Promise<Outcome<Rows>>,
): Promise<Outcome<Query>> {
  const { tier, whole } = reading;
  if (!query.rules.some(({ body }) => body.some(needsTable)))
    return { value: query, gaps: [], tier };
  if (reading.gaps.length > 0) return { value: query, gaps: reading.gaps, tier };
  if (reading.merges) {
    const why = 'some repairs join names that others keep apart';
    throw noMeaning(`with "not" under ${reading.repairs} on these facts`, why);
  }
  const [rules, tables]: Rule[][] = [[], []];
  let count = 0;
  const answer = predicate(ANSWER, query.variables.length);
  for (const rule of viewsBehind([answer], query.rules, (part) => !needsTable(part))) {
    const body: Condition[] = [];
    for (const part of rule.body) {
      if (part.kind !== 'not' || !needsTable(part)) {
        body.push(part);
        continue;
      }
      const inner = queryFor(part.condition, query);
      const rows = await rowsOf(reading, inner);
      if (rows.gaps.length > 0) return { ...rows, value: query };
      const name = `${TABLE}${count++}`;
      for (const row of listRows(rows.value)) {
        const constants = Array.from(row, (code) => whole.snapshot.dictionary.decode(code));
        tables.push({ head: [atom(name, ...constants)], body: [] });
      }
      body.push({ kind: 'not', condition: atom(name, ...inner.variables.map(variable)) });
    }
    rules.push({ ...rule, body });
  }
  const all = [...rules, ...tables];
  return { value: { ...query, rules: all }, gaps: [], tier };
}

function needsTable(part: Condition): boolean {
  return part.kind === 'not' && readsFacts(part.condition);
}

function readsFacts(condition: Condition): boolean {
  if (condition.kind === 'not') return readsFacts(condition.condition);
  if (condition.kind === 'member') return condition.class.kind !== 'data';
  if (condition.kind === 'atom') return !condition.predicate.startsWith(TABLE);
  return condition.kind === 'path';
}

function queryFor(condition: Condition, { rules }: Query): Query {
  const variables = variablesIn([condition]);
  const rule = { head: [atom(ANSWER, ...variables.map(variable))], body: [condition] };
  return { variables, rules: [rule, ...viewsBehind(predicatesIn(condition), rules)] };
}

function viewsBehind(
  predicates: readonly Predicate[],
  rules: readonly Rule[],
  follows = (_: Condition): boolean => true,
): Rule[] {
  const byHead = groupBy(rules, ({ head }) => head.map(predicateOf));
  const rulesOf = (key: Predicate): Rule[] => byHead.get(key) ?? [];
  const needed = reachable(predicates, (key) =>
    rulesOf(key).flatMap(({ body }) => body.filter(follows).flatMap(predicatesIn)),
  );
  return [...needed].flatMap(rulesOf);
}
