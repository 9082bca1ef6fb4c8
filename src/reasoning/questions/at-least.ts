import type { ClassExpression } from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import { partsOf, predicate } from '../../logic/facts.js';
import { ANSWER, type Atom, atom, type Query, type Rule } from '../../logic/rules.js';
import { type Iri, type Literal, literal } from '../../logic/terms.js';
import type { DatalogAtom } from '../datalog/program.js';
import { X, Y } from '../normal/builder.js';
import { along, type Bound, type Edge, holdsOf, nameOf } from '../normal/clauses.js';
import { groupBy } from '../normal/graph.js';
import { TOP } from '../normal/sequent.js';
import { combined, type KnowledgeBase } from '../plan/knowledge-base.js';
import type { Outcome } from '../reasoner.js';
import { edgeBetween } from '../rules/forest.js';
import { goalOf } from './answer.js';
import { MOST_UNNAMED, TOO_MANY_UNNAMED } from './count.js';

/** The query's pairs, with unnamed objects too. */
const VALUE: Iri = 'urn:ergoql:query:value';

/** Starts from the values that are known to differ, and asks for one more until that fails. */
export async function atLeast(
  base: KnowledgeBase,
  query: Query,
  subjects: readonly Iri[],
  deadline: Deadline,
): Promise<Outcome<number[]>> {
  const named = await base.select(
    { rows: goalOf(base, query), given: subjects, limit: 0, count: true },
    deadline,
  );
  const unnamed = await mostUnnamed(base, query, subjects, deadline);
  const names = named.value.map(({ count = 0 }) => count);
  const counts = names.map((count) => (base.program.hasAliases ? Math.min(count, 1) : count));
  const most = names.map((count, index) => count + (unnamed?.[index] ?? MOST_UNNAMED));
  const outcomes: Outcome<unknown>[] = [named];
  for (let growing = [...subjects.keys()]; growing.length > 0; ) {
    const batches = groupBy(growing, (index) =>
      counts[index] < most[index] ? [counts[index] + 1] : [],
    );
    growing = [];
    for (const [count, members] of batches) {
      const given = members.map((index) => subjects[index]);
      const enough = await base.select(
        { rows: goalOf(base, havingValues(query, count)), given },
        deadline,
      );
      const grown = members.filter((_, at) => enough.value[at].rows.length > 0);
      for (const index of grown) counts[index] = count;
      growing.push(...grown);
      outcomes.push(enough);
    }
  }
  const { value, gaps, ...rest } = combined(counts, outcomes);
  const isCut = !unnamed && counts.some((count, index) => count === most[index]);
  return { ...rest, value, gaps: isCut ? [...gaps, TOO_MANY_UNNAMED] : gaps };
}

/** The subjects that have at least this many values. */
export function havingValues({ rules }: Query, count: number): Query {
  const asValues = (part: Atom): Atom =>
    part.predicate === ANSWER ? { ...part, predicate: VALUE } : part;
  const enough: ClassExpression = { kind: 'min', count, role: { iri: VALUE }, filler: TOP };
  const body = [
    count === 1 ? atom(VALUE, X, Y) : ({ kind: 'member', class: enough, term: X } as const),
  ];
  const values = rules.map((rule) => ({ ...rule, head: rule.head.map(asValues) }));
  return { variables: ['x'], rules: [...values, { head: [atom(ANSWER, X)], body }] };
}

/**
 * For a Horn property: how many unnamed values each subject has in the model that makes a witness
 * only where no named neighbour will do. Most subjects have none, and then need no search.
 */
async function mostUnnamed(
  base: KnowledgeBase,
  query: Query,
  subjects: readonly Iri[],
  deadline: Deadline,
): Promise<number[] | undefined> {
  const bounds = witnessBounds(base, query);
  if (!bounds) return undefined;
  if (bounds.length === 0) return subjects.map(() => 0);
  const unmet = goalOf(base, { variables: ['x', 'count'], rules: bounds.flatMap(unmetBy) });
  const { value, gaps } = await base.select({ rows: unmet, given: subjects }, deadline);
  const countAt = ({ lexical }: Literal): number => bounds[Number(lexical)].count;
  if (gaps.length > 0) return undefined;
  return value.map(({ rows }) =>
    rows.reduce((sum, { row }) => sum + countAt(row[0] as Literal), 0),
  );
}

/** For a Horn property: the statements that can give a subject an unnamed value. */
export function witnessBounds(base: KnowledgeBase, query: Query): Bound[] | undefined {
  const { compiled, vocabulary, hasAliases } = base.program;
  const { plan, predicate: goal } = goalOf(base, query);
  const edge = edgeAsked(query);
  if (!edge || hasAliases || plan.horn.isDoubtful(goal)) return undefined;
  const { form, forest, unnamed, definitions } = compiled;
  if (!forest || definitions.has(edge.predicate)) return undefined;
  if (!vocabulary.roles.isSimple(edge)) {
    const isOpen = unnamed.openVariables([vocabulary.roles.link(edge, X, Y)]).has(Y.name);
    return isOpen ? undefined : [];
  }
  return form.atLeast.filter(
    (bound) => unnamed.isLive(bound.when) && forest.allows([bound.edge, edge]),
  );
}

/** The property between the two columns of the query's one rule for `q`, if it has one. */
function edgeAsked({ rules }: Query): Edge | undefined {
  const [rule, ...others] = rules.filter(({ head }) => head[0].predicate === ANSWER);
  const [subject, value] = rule?.head[0].args.map(nameOf) ?? [];
  if (others.length > 0 || subject === undefined || value === undefined) return undefined;
  const views = new Set(rules.map(({ head }) => head[0].predicate));
  const atoms = rule.body
    .filter((part) => part.kind === 'atom')
    .filter((part) => !part.negated && !views.has(part.predicate));
  return atoms.flatMap((part) =>
    edgeBetween(holdsOf(predicate(part.predicate, 2), ...part.args), subject, value),
  )[0];
}

/** Pairs the bound's number with each individual that has it and no named neighbour to meet it. */
function unmetBy({ when, edge, filler, count }: Bound, index: number): Rule[] {
  const asAtom = ({ predicate: key, args }: DatalogAtom): Atom => atom(partsOf(key).iri, ...args);
  const [head, has, met] = [
    [atom(ANSWER, X, literal(`${index}`))],
    asAtom(holdsOf(when, X)),
    atom(`${VALUE}${index}`, X),
  ];
  if (count > 1) return [{ head, body: [has] }];
  return [
    {
      head: [met],
      body: [
        asAtom(along(edge, X, Y)),
        asAtom(holdsOf(filler, Y)),
        { kind: 'identified', term: Y },
      ],
    },
    { head, body: [has, { kind: 'not', condition: met }] },
  ];
}
