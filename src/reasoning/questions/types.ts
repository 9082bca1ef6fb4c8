import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import { ANSWER, atom, type Rule } from '../../logic/rules.js';
import { type Iri, type Literal, literal } from '../../logic/terms.js';
import type { DatalogRule } from '../datalog/program.js';
import { X } from '../normal/builder.js';
import { nameOf } from '../normal/clauses.js';
import { pushTo, reachable } from '../normal/graph.js';
import { rulesFor } from '../plan/evaluator.js';
import { combined, type KnowledgeBase } from '../plan/knowledge-base.js';
import type { Goal } from '../plan/plan.js';
import type { Program } from '../plan/program.js';
import type { Outcome } from '../reasoner.js';

interface Hierarchy {
  /** The classes that each is directly under. */
  readonly above: ReadonlyMap<Iri, readonly Iri[]>;
  /** Pairs an individual with each class that it has for some reason other than a subclass. */
  readonly derived: Goal | undefined;
}

const hierarchies = new WeakMap<Program, Hierarchy>();

/** Only the classes with a definition are asked for, so a deep hierarchy costs no more. */
export async function typesOf(
  base: KnowledgeBase,
  individuals: readonly Iri[],
  deadline: Deadline,
): Promise<Outcome<(Iri[] | undefined)[]>> {
  const { above, derived } = hierarchies.get(base.program) ?? hierarchyOf(base);
  hierarchies.set(base.program, { above, derived });
  const [asserted, found] = await Promise.all([
    base.snapshot.classesOf(individuals),
    derived && base.select({ rows: derived, given: individuals }, deadline),
  ]);
  const { classes, individuals: inTheory } = base.program.signature;
  const types = individuals.map((iri, index) => {
    if (!asserted[index] && !inTheory.has(iri)) return undefined;
    const more = found?.value[index].rows.map(({ row }) => (row[0] as Literal).lexical) ?? [];
    return [...reachable([...(asserted[index] ?? []), ...more], (c) => above.get(c))].filter((c) =>
      classes.has(c),
    );
  });
  return combined(types, found ? [found] : []);
}

function hierarchyOf(base: KnowledgeBase): Hierarchy {
  const { signature, datalog, horn, equality } = base.program;
  const plan = base.plan();
  const above = new Map<Iri, Iri[]>();
  const rules: Rule[] = [];
  for (const iri of signature.classes) {
    const key = predicate(iri, 1);
    const subclasses = rulesFor(datalog, key)
      .map(subclassIn)
      .map((sub) => sub && partsOf(sub).iri);
    const named = subclasses.filter(
      (sub): sub is Iri => sub !== undefined && signature.classes.has(sub),
    );
    for (const sub of named) pushTo(above, sub, iri);
    const hasAliases = equality !== undefined && base.snapshot.predicates.has(key);
    if (
      named.length < subclasses.length ||
      hasAliases ||
      horn.isDoubtful(key) ||
      horn.needsActivators(key) ||
      plan.unusedFor(key).length > 0
    ) {
      rules.push({ head: [atom(ANSWER, X, literal(iri))], body: [atom(iri, X)] });
    }
  }
  const derived =
    rules.length > 0 ? { plan: base.plan({ rules }), predicate: predicate(ANSWER, 2) } : undefined;
  return { above, derived };
}

function subclassIn({ head, body }: DatalogRule): Predicate | undefined {
  const [only] = body;
  if (body.length !== 1 || only.kind !== 'atom' || only.args.length !== 1) return undefined;
  const name = nameOf(only.args[0]);
  return name !== undefined && name === nameOf(head.args[0]) ? only.predicate : undefined;
}
