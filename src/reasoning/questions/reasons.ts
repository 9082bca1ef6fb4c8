import type { Axiom } from '../../logic/axioms.js';
import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { type Fact, type Predicate, partsOf, predicateOf } from '../../logic/facts.js';
import { printAxiom, printFact, printRule, printTerm } from '../../logic/print.js';
import type { Rule } from '../../logic/rules.js';
import type { Iri } from '../../logic/terms.js';
import { snapshotOf } from '../../store/memory.js';
import { shrinking } from '../horn/supports.js';
import { KnowledgeBase } from '../plan/knowledge-base.js';
import { listRows } from '../plan/rows.js';

/** A closure comes with all of its facts, so that leaving other facts out adds no conclusion. */
type Statement =
  | { readonly kind: 'axiom'; readonly axiom: Axiom }
  | { readonly kind: 'rule'; readonly rule: Rule }
  | { readonly kind: 'closed'; readonly key: Predicate; readonly facts: readonly Fact[] }
  | { readonly kind: 'minimised'; readonly iri: Iri };

/** Whether a part of the knowledge base is enough. Null if that is undecided. */
export type Test = (part: KnowledgeBase) => Promise<boolean | null>;

const MOST_LISTED = 12;
/** Past this many steps from the individuals in question, all facts are tried. */
const FARTHEST = 64;

/**
 * A minimal part of the knowledge base that passes the test, as text. It starts from the facts
 * near `seeds`, and halves first the facts and then the statements (Junker 2004).
 */
export async function reasonsFor(
  base: KnowledgeBase,
  seeds: readonly Iri[],
  test: Test,
  deadline: Deadline,
): Promise<string[]> {
  const statements = await statementsOf(base);
  const passes = async (part: KnowledgeBase): Promise<boolean> => {
    const verdict = await test(part);
    if (verdict === null) deadline.check();
    return verdict === true;
  };
  const withAll = partsWith(base, statements);
  const near = await enoughFacts(base, seeds, (facts) => passes(withAll(facts)));
  let facts = await minimal(near, (some) => passes(withAll(some)));
  const needed = await minimal(statements, (some) => passes(partsWith(base, some)(facts)));
  // A closure may have been kept only for a fact that it lists, which then stands for itself.
  for (const closure of needed.filter((statement) => statement.kind === 'closed')) {
    const withRest = partsWith(
      base,
      needed.filter((statement) => statement !== closure),
    );
    if (!(await passes(withRest([...facts, ...closure.facts])))) continue;
    needed.splice(needed.indexOf(closure), 1);
    facts = await minimal([...facts, ...closure.facts], (some) => passes(withRest(some)));
  }
  const { shorten } = base.contents;
  return [
    ...needed.map((statement) => sentence(statement, shorten)),
    ...facts.map((fact) => printFact(fact, shorten)),
  ];
}

async function minimal<Item>(
  items: readonly Item[],
  passes: (some: readonly Item[]) => Promise<boolean>,
): Promise<Item[]> {
  const steps = shrinking(items);
  let step = steps.next();
  while (!step.done) step = steps.next(await passes(step.value));
  if (await passes(step.value)) return step.value;
  // Defaults are not monotone, and then halving can go astray.
  let kept = [...items];
  for (const item of items) {
    const rest = kept.filter((other) => other !== item);
    if (await passes(rest)) kept = rest;
  }
  return kept;
}

async function statementsOf({ contents, snapshot }: KnowledgeBase): Promise<Statement[]> {
  const { theory, semantics } = contents;
  const closures = semantics.closed.map(async (key): Promise<Statement> => {
    const { iri, arity } = partsOf(key);
    const data = await snapshot.tuples(key);
    const size = arity === 0 ? Number(snapshot.predicates.has(key)) : data.length / arity;
    const facts = listRows({ arity, size, data }).map((row) => ({
      predicate: iri,
      args: snapshot.dictionary.decodeRow(row),
    }));
    return { kind: 'closed', key, facts };
  });
  return [
    ...theory.axioms.map((axiom): Statement => ({ kind: 'axiom', axiom })),
    ...theory.rules.map((rule): Statement => ({ kind: 'rule', rule })),
    ...(await Promise.all(closures)),
    ...semantics.minimize.map((iri): Statement => ({ kind: 'minimised', iri })),
  ];
}

function partsWith(
  { contents }: KnowledgeBase,
  statements: readonly Statement[],
): (facts: readonly Fact[]) => KnowledgeBase {
  const closures = statements.filter((each) => each.kind === 'closed');
  const minimize = statements.flatMap((each) => (each.kind === 'minimised' ? [each.iri] : []));
  const theory = {
    ...contents.theory,
    axioms: statements.flatMap((each) => (each.kind === 'axiom' ? [each.axiom] : [])),
    rules: statements.flatMap((each) => (each.kind === 'rule' ? [each.rule] : [])),
  };
  const prefer = contents.semantics.prefer.filter((pair) =>
    pair.every((iri) => minimize.includes(iri)),
  );
  const semantics = {
    ...contents.semantics,
    closed: closures.map(({ key }) => key),
    minimize,
    prefer,
  };
  const listed = closures.flatMap(({ facts }) => facts);
  return (facts) =>
    new KnowledgeBase({
      ...contents,
      theory,
      semantics,
      snapshot: snapshotOf([...listed, ...facts]),
    });
}

async function enoughFacts(
  { snapshot }: KnowledgeBase,
  seeds: readonly Iri[],
  passes: (facts: readonly Fact[]) => Promise<boolean>,
): Promise<Fact[]> {
  const seen = new Set(seeds);
  const facts = new Map<string, Fact>();
  for (let frontier = [...seen], steps = 0; frontier.length > 0 && steps < FARTHEST; steps++) {
    const found = await snapshot.factsAbout(frontier);
    for (const fact of found) facts.set(`${predicateOf(fact)} ${JSON.stringify(fact.args)}`, fact);
    if (await passes([...facts.values()])) return [...facts.values()];
    const individuals = found.flatMap(({ args }) => args.filter((arg) => typeof arg === 'string'));
    frontier = [...new Set(individuals)].filter((iri) => !seen.has(iri));
    for (const iri of frontier) seen.add(iri);
  }
  const all: Fact[] = [];
  for await (const batch of snapshot.facts()) for (const fact of batch) all.push(fact);
  if (!(await passes(all))) throw new OutOfTime();
  return all;
}

function sentence(statement: Statement, shorten: (iri: Iri) => string): string {
  if (statement.kind === 'axiom') return printAxiom(statement.axiom, shorten);
  if (statement.kind === 'rule') return printRule(statement.rule, shorten);
  if (statement.kind === 'minimised')
    return `${shorten(statement.iri)} is minimised: it has only the members that it must.`;
  const { facts, key } = statement;
  const rows = facts
    .slice(0, MOST_LISTED)
    .map(({ args }) => args.map((arg) => printTerm(arg, shorten)));
  const listed = rows.map((row) => (row.length === 1 ? row[0] : `(${row.join(', ')})`)).join(', ');
  const more = facts.length > MOST_LISTED ? ` and ${facts.length - MOST_LISTED} more` : '';
  return `${shorten(partsOf(key).iri)} is closed: it holds for ${facts.length > 0 ? `just ${listed}${more}` : 'nothing'}.`;
}
