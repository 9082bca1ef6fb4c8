import type { State } from '../../graphql/knowledge.js';
import { partsOf } from '../../logic/facts.js';
import { byIdentity } from '../../logic/recent.js';
import type { Query } from '../../logic/rules.js';
import { type Along, mapAlong, type Selection } from '../../logic/selection.js';
import type { Mentions } from '../../logic/signature.js';
import type { Explanation, Outcome, Reasoner } from '../../reasoning/reasoner.js';
import { mentionsOf, only, type Veil, WITHHELD } from './veil.js';

/**
 * Reasons over all the facts, but takes no question that names a hidden predicate, and names none
 * in its replies. A method that is not listed here is refused.
 */
export function guardReasoner({ reasoner, snapshot }: State, veil: Veil): Reasoner {
  const stored = new Set([...snapshot.predicates.keys()].map((key) => partsOf(key).iri));
  const ask = async <Reply extends Outcome<unknown> | undefined>(
    mention: (mentions: Mentions) => void,
    question: () => Promise<Reply>,
  ): Promise<Reply> => {
    veil.admit(mention, stored);
    try {
      const outcome = await question();
      return (outcome && veil.outcome(outcome)) as Reply;
    } catch (error) {
      throw veil.error(error);
    }
  };
  // A hidden branch stays behind, and its own field is then refused.
  const readable = byIdentity((along: Along<Query>) =>
    mapAlong(along, (rows) => (veil.hiddenIn(mentionsOf(rows), stored) ? undefined : rows)),
  );

  return only(reasoner, {
    select: (selection, asking) =>
      ask(mentionsOfPage(selection), () => reasoner.select(selection, asking)),
    fetch: ({ along, ...page }, asking) =>
      ask(mentionsOfPage(page), () =>
        reasoner.fetch({ ...page, along: along && readable(along) }, asking),
      ),
    count: (selection, counting, asking) =>
      ask(mentionsOfPage(selection), () => reasoner.count(selection, counting, asking)),
    degrees: (selection, asking) =>
      ask(mentionsOfPage(selection), () => reasoner.degrees(selection, asking)),
    probabilities: (selection, asking) =>
      ask(mentionsOfPage(selection), () => reasoner.probabilities(selection, asking)),
    bounds: (selection, asking) =>
      ask(mentionsOfPage(selection), () => reasoner.bounds(selection, asking)),
    atLeast: (query, subjects, asking) =>
      ask(mentionsOf(query), () => reasoner.atLeast(query, subjects, asking)),
    containedIn: (inner, outer, asking) =>
      ask(mentionsOf(inner, outer), () => reasoner.containedIn(inner, outer, asking)),
    consistent: (asking) => ask(mentionsOf(), () => reasoner.consistent(asking)),
    satisfiable: (expression, asking) =>
      ask(
        (mentions) => mentions.axiom(expression),
        () => reasoner.satisfiable(expression, asking),
      ),
    entails: (axioms, facts, asking) =>
      ask(
        (mentions) => {
          for (const axiom of axioms) mentions.axiom(axiom);
          for (const { predicate, args } of facts) mentions.add(predicate, args.length);
        },
        () => reasoner.entails(axioms, facts, asking),
      ),
    async typesOf(individuals, asking) {
      const outcome = await ask(mentionsOf(), () => reasoner.typesOf(individuals, asking));
      const value = outcome.value.map((types) => types?.filter(veil.permissions.reads));
      return { ...outcome, value };
    },
    async explain(query, row, asking) {
      const outcome = await ask(mentionsOf(query), () => reasoner.explain(query, row, asking));
      return { ...outcome, value: readablePart(outcome.value, veil) };
    },
  });
}

function mentionsOfPage({ rows, order = [] }: Selection<Query>): (mentions: Mentions) => void {
  return mentionsOf(rows, ...order.map(({ values }) => values));
}

/** A counterexample is a model of the hidden facts too, so none is shown. */
function readablePart({ certain, because }: Explanation, veil: Veil): Explanation {
  return { certain, because: because?.some((line) => veil.reveals(line)) ? [WITHHELD] : because };
}
