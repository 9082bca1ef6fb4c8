import type { Axiom } from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import { badInput } from '../../logic/errors.js';
import { predicate } from '../../logic/facts.js';
import { ANSWER, type Atom, atom, type Query, type Rule } from '../../logic/rules.js';
import type { Group, Selection } from '../../logic/selection.js';
import { didYouMean } from '../../logic/suggest.js';
import { type Constant, type Iri, type Term, variable } from '../../logic/terms.js';
import { SAME_AS, SKOLEM_NAMESPACE } from '../../logic/vocabulary.js';
import { WITNESS_CLASS } from '../normal/clauses.js';
import { pushTo } from '../normal/graph.js';
import { combined, type KnowledgeBase } from '../plan/knowledge-base.js';
import { listRows } from '../plan/rows.js';
import type { Counted, Outcome } from '../reasoner.js';
import { variablesIn } from '../rules/translate.js';
import { Views } from '../rules/views.js';
import { goalOf } from './answer.js';
import { hasModel } from './consistency.js';

const MATCH: Iri = 'urn:ergoql:query:match';
const KNOWN: Iri = 'urn:ergoql:query:known';
export const MOST_UNNAMED = 64;
export const TOO_MANY_UNNAMED = `Counting stops at ${MOST_UNNAMED} unnamed values.`;

/** The query's rules, with the counted variables as further columns of `MATCH`. */
interface Matches {
  readonly rules: readonly Rule[];
  readonly row: readonly Term[];
  readonly counted: readonly Term[];
  readonly isValue: readonly boolean[];
}

/**
 * For each certain row, the least number over all models of distinct tuples that the counted
 * variables take (Bienvenu, Manière and Thomazo 2021). It is at most n exactly if some model has
 * all those tuples among n slots that may hold anything, so n grows until there is such a model.
 */
export async function count(
  base: KnowledgeBase,
  selection: Selection<Query>,
  counting: readonly string[],
  deadline: Deadline,
): Promise<Outcome<Counted>> {
  const matches = matchesOf(base, selection.rows, counting);
  const page = await base.select(
    { ...selection, order: [], rows: goalOf(base, selection.rows) },
    deadline,
  );
  const known = await knownTuples(base, matches, deadline);
  const open = await rowsWithWitnesses(base, matches, deadline);
  const outcomes: Outcome<unknown>[] = [page, known];
  const atLeast: number[] = [];
  const [group]: readonly Group[] = page.value;
  for (const { row } of group.rows) {
    const key = row.map((constant) => base.snapshot.dictionary.encode(constant)).join();
    const tuples = known.value.get(key) ?? [];
    const isExact = counting.length === 0 || (open !== undefined && !open.has(key));
    const least = isExact ? undefined : await leastCount(base, matches, row, tuples, deadline);
    atLeast.push(least?.value ?? Math.max(1, tuples.length));
    if (least) outcomes.push(least);
  }
  return combined({ ...group, atLeast }, outcomes);
}

function matchesOf(base: KnowledgeBase, query: Query, counting: readonly string[]): Matches {
  const names = [...new Set(counting.map((name) => name.replace(/^\?/, '')))];
  const isAnswer = ({ head }: Rule): boolean => head[0].predicate === ANSWER;
  const answers = query.rules.filter(isAnswer);
  for (const present of answers.map(({ body }) => variablesIn(body))) {
    const missing = names.find((name) => !present.includes(name));
    if (missing !== undefined) {
      throw badInput(
        `?${missing} is counted, but a rule for q lacks it.${didYouMean(missing, present)}`,
      );
    }
  }
  const extended = answers.map(({ head, body }) => ({
    head: [atom(MATCH, ...head[0].args, ...names.map(variable))],
    body,
  }));
  const views = new Views(query.rules, base.program.valued);
  return {
    rules: [...query.rules.filter((rule) => !isAnswer(rule)), ...extended],
    row: query.variables.map((_, index) => variable(`row${index}`)),
    counted: names.map((_, index) => variable(`counted${index}`)),
    isValue: names.map((name) => answers.some(({ body }) => views.isValue(variable(name), body))),
  };
}

/** By row, the certain tuples that are known to differ. */
async function knownTuples(
  base: KnowledgeBase,
  { rules, row, counted }: Matches,
  deadline: Deadline,
): Promise<Outcome<Map<string, Constant[][]>>> {
  const columns = [...row, ...counted];
  const { dictionary } = base.snapshot;
  const plan = base.plan({
    rules: [...rules, { head: [atom(ANSWER, ...columns)], body: [atom(MATCH, ...columns)] }],
  });
  const found = await base.certain(
    { plan, predicate: predicate(ANSWER, columns.length) },
    deadline,
  );
  const byRow = new Map<string, Constant[][]>();
  for (const codes of listRows(found.value)) {
    const [key, tuple] = [codes.subarray(0, row.length).join(), codes.subarray(row.length)];
    const mayRepeat =
      base.program.hasAliases && tuple.some((code) => dictionary.sortOf(code) !== 'literal');
    if (!mayRepeat || !byRow.has(key))
      pushTo(
        byRow,
        key,
        Array.from(tuple, (code) => dictionary.decode(code)),
      );
  }
  return { ...found, value: byRow };
}

/**
 * The rows for which the least model has an unnamed object in a counted tuple. Undefined if there
 * is no least model to look at.
 */
async function rowsWithWitnesses(
  base: KnowledgeBase,
  { rules, row, counted }: Matches,
  deadline: Deadline,
): Promise<Set<string> | undefined> {
  if (base.program.hasAliases) return undefined;
  const marked = counted.map((term) => ({
    head: [atom(ANSWER, ...row)],
    body: [atom(MATCH, ...row, ...counted), atom(WITNESS_CLASS, term)],
  }));
  const plan = base.plan({ rules: [...rules, ...marked] });
  const goal = predicate(ANSWER, row.length);
  if (
    [goal, predicate(MATCH, row.length + counted.length)].some((key) => plan.horn.isDoubtful(key))
  )
    return undefined;
  const { value, gaps } = await base.evaluator.rows(plan, goal, deadline);
  return gaps.length > 0 ? undefined : new Set(listRows(value).map((codes) => codes.join()));
}

async function leastCount(
  base: KnowledgeBase,
  matches: Matches,
  row: readonly Constant[],
  known: readonly (readonly Constant[])[],
  deadline: Deadline,
): Promise<Outcome<number>> {
  for (let spare = known.length > 0 ? 0 : 1; spare <= MOST_UNNAMED; spare++) {
    const value = known.length + spare;
    const { holds, gaps } = await hasModel(
      base,
      base.plan(slots(matches, row, known, spare)),
      deadline,
    );
    if (holds !== false) return { value, gaps, tier: 'search' };
  }
  const value = known.length + MOST_UNNAMED + 1;
  return { value, gaps: [TOO_MANY_UNNAMED], tier: 'search' };
}

/** Every counted tuple is a known one, or is in one of the spare slots. */
function slots(
  { rules, counted, isValue }: Matches,
  row: readonly Constant[],
  known: readonly (readonly Constant[])[],
  spare: number,
): { axioms: Axiom[]; rules: Rule[] } {
  const axioms: Axiom[] = [];
  const holder = `${SKOLEM_NAMESPACE}slots`;
  const holds = (slot: number, column: number): Atom => {
    const [term, iri] = [counted[column], `${holder}-${slot}-${column}`];
    if (slot < known.length) return atom(SAME_AS, term, known[slot][column]);
    if (!isValue[column]) return atom(SAME_AS, term, iri);
    // A value has no Skolem constant, so the slot is a functional property.
    const role = { iri: `${KNOWN}-${slot}-${column}`, data: true };
    axioms.push({ kind: 'functional', role });
    return atom(role.iri, holder, term);
  };
  const cases = Array.from({ length: known.length + spare }, (_, slot) =>
    atom(`${KNOWN}-${slot}`, ...counted),
  );
  const contents = cases.flatMap((inSlot, slot) =>
    counted.map((_, column) => ({ head: [holds(slot, column)], body: [inSlot] })),
  );
  const match = atom(MATCH, ...row, ...counted);
  const filled = known.map((tuple, slot) => ({
    head: [atom(cases[slot].predicate, ...tuple)],
    body: [],
  }));
  return { axioms, rules: [...rules, ...contents, ...filled, { head: cases, body: [match] }] };
}
