import { partsOf, predicateOf } from '../../logic/facts.js';
import type { Query } from '../../logic/rules.js';
import { Mentions } from '../../logic/signature.js';
import type { Theory } from '../../logic/theory.js';
import type { Contents } from '../plan/knowledge-base.js';
import type { Semantics } from '../reasoner.js';

/** Compiled programs are cached by the identity of these two. */
const ordinary = new WeakMap<Semantics, { theory: Theory; semantics: Semantics }>();

/** The rules of a resilient program are not sentences, so other questions do without them. */
export function withoutProgram(contents: Contents): Contents {
  if (!contents.semantics.resilient) return contents;
  const plain = ordinary.get(contents.semantics) ?? {
    theory: { ...contents.theory, rules: [] },
    semantics: { ...contents.semantics, resilient: undefined },
  };
  ordinary.set(contents.semantics, plain);
  return { ...contents, ...plain };
}

/** Says so if a query reads a predicate that the program derives. */
export function programGaps({ theory, semantics, shorten }: Contents, query: Query): string[] {
  const { resilient } = semantics;
  if (!resilient) return [];
  const mentions = new Mentions();
  for (const rule of query.rules) mentions.rule(rule);
  const derived = new Set(theory.rules.flatMap(({ head }) => head.map(predicateOf)));
  return [...mentions.predicates]
    .filter((key) => derived.has(key) && !resilient.open.includes(key))
    .map((key) => shorten(partsOf(key).iri))
    .map(
      (name) => `The resilient program derives ${name}, and only "answerSets" applies its rules.`,
    );
}
