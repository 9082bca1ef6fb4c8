import type { Deadline } from '../../logic/deadline.js';
import { badInput } from '../../logic/errors.js';
import { partsOf, predicate } from '../../logic/facts.js';
import { ANSWER, type Atom, atom, type Query, type Rule } from '../../logic/rules.js';
import { type Iri, variable } from '../../logic/terms.js';
import { snapshotOf } from '../../store/memory.js';
import { conjoin, NO_CLAUSES } from '../normal/clauses.js';
import { KnowledgeBase } from '../plan/knowledge-base.js';
import { hasNot } from '../plan/strata.js';
import { OPEN_WORLD, type Verdict } from '../reasoner.js';
import { Converse } from '../rules/converse.js';
import { noShortcuts } from '../rules/shortcuts.js';
import { predicatesIn, Views } from '../rules/views.js';
import type { Satisfiability } from '../search/search.js';
import { separate } from './answer.js';
import { hasModel } from './consistency.js';
import { DEPTHS } from './possible.js';

const FROZEN: Iri = 'urn:ergoql:query:frozen';

/**
 * Whether each match of `inner` is one of `outer`, in every model of the ontology and rules. It is
 * unless some model has a match of the first, on objects that may be equal, and none of the second
 * there (Levy and Rousset 1998, 4.2; Ortiz 2010, 2.2.14).
 */
export async function containedIn(
  whole: KnowledgeBase,
  inner: Query,
  outer: Query,
  deadline: Deadline,
): Promise<Verdict> {
  if (inner.variables.length !== outer.variables.length) {
    throw badInput(
      `The queries have ${inner.variables.length} and ${outer.variables.length} columns, and must have as many.`,
    );
  }
  if ([...inner.rules, ...outer.rules].some(hasNot)) {
    throw badInput(
      'Containment is not defined for "not", which depends on the facts. Use "-" for "is false".',
    );
  }
  const [left, right] = [inner, outer].map((query) => separate(query, whole.program));
  const base = withoutFacts(whole, [...left.statements, ...right.statements]);
  const columns = inner.variables.map((_, index) => variable(`x${index}`));
  const marked = columns.map((column, index) => atom(`${FROZEN}${index}`, column));
  const frozen: Rule = { head: [atom(FROZEN)], body: [atom(ANSWER, ...columns), ...marked] };
  const forbidden = apart(forbidding(right.views));
  const views = new Views([...left.views, frozen], base.program.valued);
  const refute = (depth: number, strict: boolean): Refutation => {
    const converse = new Converse(views, { depth, strict, perModel: false, members: {} });
    const start: Rule = { head: [atom(converse.once(predicate(FROZEN, 0)))], body: [] };
    return { converse, rules: [start, ...converse.rules, ...forbidden] };
  };
  const verdict = await decide(base, refute, deadline);
  const lost = [...base.program.unused.map((each) => each.describe(base.contents.shorten))];
  if (whole.contents.theory.rules.some(hasNot))
    lost.push('Rules with "not" depend on the facts, and were left out.');
  return verdict.value === false && lost.length > 0
    ? { ...verdict, value: null, gaps: lost }
    : verdict;
}

/** Each rule for `q` becomes a constraint on the frozen row, which keeps it about few objects. */
function forbidding(views: readonly Rule[]): Rule[] {
  const answers = views.filter(({ head }) => head[0].predicate === ANSWER);
  const isUsed = views
    .flatMap(({ body }) => body.flatMap(predicatesIn))
    .some((key) => partsOf(key).iri === ANSWER);
  const constraints = answers.map(({ head, body }) => ({
    head: [],
    body: [...body, ...head[0].args.map((term, index) => atom(`${FROZEN}${index}`, term))],
  }));
  return [...views.filter((rule) => isUsed || !answers.includes(rule)), ...constraints];
}

interface Refutation {
  readonly converse: Converse;
  readonly rules: readonly Rule[];
}

/** Unfolds the first query's recursion until a counterexample turns up, or none can. */
async function decide(
  base: KnowledgeBase,
  refute: (depth: number, strict: boolean) => Refutation,
  deadline: Deadline,
): Promise<Verdict> {
  for (const depth of DEPTHS) {
    const { converse, rules } = refute(depth, true);
    const { holds, gaps } = await hasModel(
      base,
      base.plan({ axioms: converse.axioms, rules }),
      deadline,
    );
    if (holds !== false || converse.exact)
      return { value: holds === null ? null : !holds, gaps, tier: 'search' };
    if ((await hasLongerOne(base, refute(depth, false), deadline)).holds === false) {
      return { value: true, gaps: [], tier: 'search' };
    }
  }
  return {
    value: null,
    gaps: ['The first query could not be unfolded far enough.'],
    tier: 'search',
  };
}

async function hasLongerOne(
  base: KnowledgeBase,
  { converse, rules }: Refutation,
  deadline: Deadline,
): Promise<Satisfiability> {
  const plan = base.plan({ axioms: converse.axioms, rules, foldsAll: true });
  const { search, question, stored } = await base.searcher.pose(plan, deadline);
  const clauses = noShortcuts(converse.shortcuts, conjoin(stored, question.query));
  return search.satisfiable(
    { ...question, query: conjoin(question.query, { ...NO_CLAUSES, clauses }) },
    deadline,
  );
}

/** Any facts may come, so none are assumed, and nothing is closed or minimised. */
function withoutFacts({ contents, program }: KnowledgeBase, more: readonly Rule[]): KnowledgeBase {
  const { axioms, rules, declarations } = contents.theory;
  const valued = [...program.signature.dataProperties].map((iri) => ({
    kind: 'dataProperty' as const,
    iri,
  }));
  const theory = {
    ...contents.theory,
    axioms: axioms.filter(({ kind }) => kind !== 'classAssertion'),
    rules: [...rules.filter((rule) => !hasNot(rule)), ...more],
    declarations: [...declarations, ...valued],
  };
  const semantics = { ...OPEN_WORLD, uniqueNames: contents.semantics.uniqueNames };
  return new KnowledgeBase({ ...contents, theory, semantics, snapshot: snapshotOf([]) });
}

/** Renames the views, since both queries may use the same names. */
function apart(rules: readonly Rule[]): Rule[] {
  const views = new Set([
    ANSWER,
    ...rules.flatMap(({ head }) => head.map((part: Atom) => part.predicate)),
  ]);
  const rename = (key: string, value: unknown): unknown =>
    ['predicate', 'iri', 'class'].includes(key) && views.has(value as Iri)
      ? `${value}:outer`
      : value;
  return JSON.parse(JSON.stringify(rules, rename));
}
