import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import type { Signature } from '../../logic/signature.js';
import type { Iri } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import type { DatalogRule } from '../datalog/program.js';
import { rulesFor } from '../plan/evaluator.js';
import { type Outline, programFor } from '../plan/program.js';
import type { Semantics, Tier } from '../reasoner.js';
import { unfold } from '../retrieval/unfold.js';

/** The cheapest tier that lists each class's members, on a store that can run retrievals. */
export function tiersOf(
  theory: Theory,
  semantics: Semantics,
  outline: Outline,
  deadline: Deadline,
): Map<Iri, Tier> {
  const { signature, horn, datalog, equality, individuals } = programFor(
    theory,
    semantics,
    outline,
  );
  const rulesOf = (key: Predicate): DatalogRule[] => rulesFor(datalog, key);
  const tierOf = (key: Predicate): Tier => {
    deadline.check();
    if (horn.isDoubtful(key)) return 'search';
    if (equality || horn.needsActivators(key)) return 'datalog';
    return unfold(rulesOf, key, outline.predicates, individuals) ? 'retrieval' : 'datalog';
  };
  return new Map([...signature.classes].map((iri) => [iri, tierOf(predicate(iri, 1))]));
}

/** The outline that the facts will have once every class and property has some. */
export function filled({ predicates, hasSkolems }: Outline, signature: Signature): Outline {
  const all = new Map(predicates);
  for (const key of signature.predicates) {
    const { iri, arity } = partsOf(key);
    const literals = arity === 2 && signature.dataProperties.has(iri);
    if (!all.has(key)) all.set(key, { count: 1, individuals: arity > 0 && !literals, literals });
  }
  return { predicates: all, hasSkolems };
}
