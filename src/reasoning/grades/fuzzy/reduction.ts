import { type Axiom, namedClass } from '../../../logic/axioms.js';
import { ErgoqlError } from '../../../logic/errors.js';
import { type Predicate, partsOf, predicateOf } from '../../../logic/facts.js';
import { atom, type Condition, type Rule } from '../../../logic/rules.js';
import { Mentions, type Signature } from '../../../logic/signature.js';
import type { Iri } from '../../../logic/terms.js';
import type { Theory } from '../../../logic/theory.js';
import type { Snapshot } from '../../../store/store.js';
import { columnVariables } from '../../datalog/goals.js';
import { groupBy } from '../../normal/graph.js';
import type { Contents } from '../../plan/knowledge-base.js';
import { type FuzzyFact, isCrisp, unsigned } from '../graded-facts.js';
import { type Layer, Overlay } from '../overlay.js';
import { type Cutter, originOf } from './cut.js';

/** Compiling more crisp statements than this would hold up every other request. */
const MOST_STATEMENTS = 40_000;

export interface FuzzyBase {
  /** Its snapshot has the facts of degree 1, and the individuals of all. */
  readonly contents: Contents;
  readonly facts: readonly FuzzyFact[];
  readonly signature: Signature;
}

/**
 * The crisp knowledge base whose models are the fuzzy models on the cutter's ladder. A fact's degree
 * is rounded down to a level. `nestsAll` is for questions that assert or deny any predicate.
 */
export function reduce(base: FuzzyBase, cutter: Cutter, nestsAll: boolean): Contents {
  const { theory, semantics, shorten } = base.contents;
  const { ladder, levels } = cutter;
  const size = theory.axioms.length + theory.rules.length + base.signature.predicates.size;
  if (levels.length > 1 && levels.length * size > Math.max(MOST_STATEMENTS, 8 * size)) {
    const cause = `This question needs ${levels.length} copies of the ontology, one for each degree`;
    throw new ErgoqlError('REASONING_INCOMPLETE', `${cause}. Round the degrees to fewer places.`);
  }
  const nesting = nestingOf(base, cutter, nestsAll);
  const declarations = [...base.signature.dataProperties].flatMap((iri) =>
    levels.map((level) => ({ kind: 'dataProperty' as const, iri: cutter.name(iri, 2, level) })),
  );
  const closed = semantics.closed.flatMap((key) => levels.map((level) => cutter.key(key, level)));
  return {
    theory: {
      ...theory,
      axioms: [...theory.axioms.flatMap((axiom) => cutter.axiom(axiom)), ...nesting.axioms],
      rules: [...theory.rules.flatMap((rule) => cutter.rule(rule)), ...nesting.rules],
      declarations: [...theory.declarations, ...declarations],
    },
    semantics: { ...semantics, closed },
    snapshot: cutFacts(base, cutter),
    shorten(iri: Iri): string {
      const origin = originOf(iri);
      return origin ? shorten(origin.iri) + ladder.describe(origin.level) : shorten(iri);
    },
  };
}

/**
 * What reaches a level reaches the one below. A predicate that only plain rules derive has that by
 * induction, and is spared the rules, which would multiply its unfoldings.
 */
function nestingOf(
  base: FuzzyBase,
  cutter: Cutter,
  nestsAll: boolean,
): Pick<Theory, 'axioms' | 'rules'> {
  const { signature } = base;
  const inAxioms = new Mentions();
  for (const axiom of base.contents.theory.axioms) inAxioms.axiom(axiom);
  const keys = nestsAll ? signature.predicates : [...inAxioms.predicates, ...inCases(base)];
  const axioms: Axiom[] = [];
  const rules: Rule[] = [];
  for (const key of new Set(keys)) {
    if (isCrisp(key)) continue;
    const { iri, arity } = partsOf(key);
    const [args, data] = [columnVariables(arity), signature.dataProperties.has(iri)];
    for (const level of cutter.levels.slice(1)) {
      const [high, low] = [level, level - 1].map((each) => cutter.name(iri, arity, each));
      if (!inAxioms.predicates.has(key))
        rules.push({ head: [atom(low, ...args)], body: [atom(high, ...args)] });
      else if (arity === 1)
        axioms.push({ kind: 'subClass', sub: namedClass(high), sup: namedClass(low) });
      else
        axioms.push({ kind: 'subProperty', chain: [{ iri: high, data }], sup: { iri: low, data } });
    }
  }
  return { axioms, rules };
}

/** The predicates that are denied somewhere, or that a disjunction chooses among. */
function inCases({ contents, facts }: FuzzyBase): Predicate[] {
  const names = new Mentions();
  const note = (part: Condition): void => {
    if (part.kind === 'not') note(part.condition);
    else if (part.kind === 'member' || (part.kind === 'atom' && part.negated))
      names.condition(part);
  };
  for (const { head, body } of contents.theory.rules) {
    for (const part of [...head, ...body]) note(part);
    if (head.length > 1) for (const part of head) names.predicates.add(unsigned(predicateOf(part)));
  }
  const stored = new Set([
    ...contents.snapshot.predicates.keys(),
    ...facts.map((f) => f.predicate),
  ]);
  return [...names.predicates, ...[...stored].filter((key) => partsOf(key).negated).map(unsigned)];
}

/** A fact is in each copy up to its level. A negated one need only be in that of its own level. */
function cutFacts({ contents: { snapshot }, facts }: FuzzyBase, cutter: Cutter): Snapshot {
  const { ladder } = cutter;
  const graded = groupBy(facts, (fact) => [fact.predicate]);
  const layers = new Map<Predicate, Layer>();
  for (const from of new Set([...snapshot.predicates.keys(), ...graded.keys()])) {
    if (isCrisp(from)) continue;
    const own = graded.get(from) ?? [];
    const rows = own.map(({ row }) => row);
    let count = 0;
    for (let level = ladder.top; level > 0; level--) {
      const above = count;
      while (count < own.length && ladder.levelOf(own[count].degree) >= level) count++;
      const key = cutter.key(from, level);
      const isImplied = partsOf(from).negated && level < ladder.top && count === above;
      const hasFacts = count > 0 || (key !== from && snapshot.predicates.has(from));
      if (hasFacts && !isImplied) layers.set(key, { from, rows, count });
    }
  }
  return new Overlay(snapshot, layers);
}
