import type { Deadline } from '../../logic/deadline.js';
import { predicate, predicateOf } from '../../logic/facts.js';
import { ANSWER, type Atom, type Query } from '../../logic/rules.js';
import { type Iri, isLiteral, isSkolem, type Term } from '../../logic/terms.js';
import { nameOf } from '../normal/clauses.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import { noRows } from '../plan/rows.js';
import type { Outcome } from '../reasoner.js';
import { type Approximation, Converse } from '../rules/converse.js';
import { Views } from '../rules/views.js';
import type { Rows } from '../search/search.js';

export const DEPTHS = [2, 4, 8, 16, 32];
/** The most individuals that `Named` is spelled out for. */
const MOST_MEMBERS = 2000;

const NO_END = 'The query could not be unfolded far enough to rule the other rows out.';
const ANY_VALUE = 'A value that no fact mentions may be possible too.';

interface Request {
  readonly deadline: Deadline;
  readonly given: Int32Array | undefined;
  readonly perModel: boolean;
}

/** A row is possible if asserting the query's body of it leaves a model. */
export async function possibleRows(
  base: KnowledgeBase,
  query: Query,
  request: Request,
): Promise<Outcome<Rows>> {
  const { deadline, given } = request;
  const arity = query.variables.length;
  const views = new Views(query.rules, base.program.valued);
  const { columns, gaps } = await candidates(base, query, views);
  if (query.rules.length === 0) return { value: noRows(arity), gaps: [], tier: 'search' };
  const rows = await squeezed(base, views, request, true, async (converse) => {
    const goal = predicate(converse.once(predicate(ANSWER, arity)), arity);
    const plan = base.plan({ ...converse, assumed: [goal] });
    const posed = await base.searcher.pose(plan, deadline);
    // With a rule left out, a model of the rest proves nothing.
    const doubts = [
      ...posed.gaps,
      ...plan.unused.map((each) => each.describe(base.contents.shorten)),
    ];
    if (doubts.length > 0) return { value: noRows(arity), gaps: doubts, tier: 'search' };
    const found = await posed.search.possible(
      { ...posed.question, goal, columns, given },
      deadline,
    );
    return { value: found.rows, gaps: found.gaps, tier: 'search' };
  });
  return { ...rows, gaps: [...rows.gaps, ...gaps] };
}

/** The certain rows, when `not` means false in the model at hand. */
export function certainPerModel(
  base: KnowledgeBase,
  query: Query,
  request: Request,
): Promise<Outcome<Rows>> {
  const goal = predicate(ANSWER, query.variables.length);
  return squeezed(base, new Views(query.rules, base.program.valued), request, false, (converse) => {
    converse.forward(goal);
    return base.certain(
      { plan: base.plan(converse), predicate: goal },
      request.deadline,
      request.given,
    );
  });
}

/** Approximates from both sides, ever deeper, until the two agree. `sound` is the safe side. */
async function squeezed(
  base: KnowledgeBase,
  views: Views,
  { perModel }: Request,
  sound: Approximation['strict'],
  rowsOf: (converse: Converse) => Promise<Outcome<Rows>>,
): Promise<Outcome<Rows>> {
  const members = await membersOf(base);
  let best: Outcome<Rows> | undefined;
  let size = -1;
  for (const depth of DEPTHS) {
    const converse = new Converse(views, { depth, strict: sound, perModel, members });
    const lower = await rowsOf(converse);
    if (converse.exact && lower.gaps.length === 0) return lower;
    if (!best || lower.value.size >= best.value.size) best = lower;
    if (lower.gaps.length > 0) return { ...best, gaps: lower.gaps };
    const upper = await rowsOf(new Converse(views, { depth, strict: !sound, perModel, members }));
    if (upper.gaps.length === 0 && upper.value.size === lower.value.size) return lower;
    if (converse.rules.length === size) break;
    size = converse.rules.length;
  }
  return { ...(best as Outcome<Rows>), gaps: [NO_END] };
}

export async function individualsOf({ snapshot, program }: KnowledgeBase): Promise<Int32Array> {
  const inTheory = program.individuals.map((iri) => snapshot.dictionary.encode(iri));
  return Int32Array.from(new Set([...(await snapshot.individuals()), ...inTheory]));
}

export async function membersOf(base: KnowledgeBase): Promise<Approximation['members']> {
  const codes = await individualsOf(base);
  if (codes.length > MOST_MEMBERS) return {};
  const identified = Array.from(codes, (code) => base.snapshot.dictionary.decode(code) as Iri);
  return { identified, named: identified.filter((iri) => !isSkolem(iri)) };
}

/** For each column, the individuals or the literals that may stand in it. */
export async function candidates(
  base: KnowledgeBase,
  query: Query,
  views: Views,
): Promise<{ columns: Int32Array[]; gaps: string[] }> {
  const { dictionary } = base.snapshot;
  const rules = views.rules.get(predicate(ANSWER, query.variables.length)) ?? [];
  const named = base.plan(query).individuals.map((iri) => dictionary.encode(iri));
  const individuals = [...(await individualsOf(base)), ...named];
  const gaps = new Set<string>();
  const columns = query.variables.map(async (_, index) => {
    const codes = new Set<number>();
    for (const { head, body } of rules) {
      const term = head[0].args[index];
      const atoms = body
        .filter((part) => part.kind === 'atom')
        .filter(({ args }) => args.some((arg) => nameOf(arg) === nameOf(term)));
      const isListed =
        isLiteral(term) || atoms.some((part) => base.program.closed.has(predicateOf(part)));
      if (isLiteral(term)) codes.add(dictionary.encode(term));
      if (!views.isValue(term, body)) for (const code of individuals) codes.add(code);
      else if (!isListed) gaps.add(ANY_VALUE);
      for (const part of atoms)
        for (const code of await literalsAt(base, part, term)) codes.add(code);
    }
    return Int32Array.from(codes);
  });
  return { columns: await Promise.all(columns), gaps: [...gaps] };
}

/** The stored literals that the atom has where the term stands. */
async function literalsAt(
  { snapshot }: KnowledgeBase,
  part: Atom,
  term: Term,
): Promise<Int32Array> {
  if (!snapshot.predicates.has(predicateOf(part))) return new Int32Array(0);
  const isHere = part.args.map((arg) => nameOf(arg) === nameOf(term));
  const data = await snapshot.tuples(predicateOf(part));
  return data.filter(
    (code, at) => isHere[at % isHere.length] && snapshot.dictionary.sortOf(code) === 'literal',
  );
}
