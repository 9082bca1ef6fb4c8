import { type Fact, predicateOf } from '../../logic/facts.js';
import { printFact } from '../../logic/print.js';
import { type Iri, isSkolem } from '../../logic/terms.js';
import { groupBy, memoise, reachable } from '../normal/graph.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';

const MOST_SENTENCES = 100;

/**
 * What a model says of the individuals in question, in the user's own names: first their own facts
 * and those of their unnamed neighbours, then the classes of their named ones.
 */
export function describeModel(
  { program, contents }: KnowledgeBase,
  model: readonly Fact[],
  seeds: readonly Iri[],
): string[] {
  const facts = model.filter((fact) => program.signature.predicates.has(predicateOf(fact)));
  const about = groupBy(facts, individualsIn);
  const near = (iri: Iri): Iri[] => (about.get(iri) ?? []).flatMap(individualsIn);
  const focus = [
    ...reachable(seeds.length > 0 ? seeds : about.keys(), (iri) => near(iri).filter(isSkolem)),
  ];
  const own = [
    ...facts.filter(({ args }) => args.length === 0),
    ...focus.flatMap((iri) => about.get(iri) ?? []),
  ];
  const classes = [...new Set(focus.flatMap(near))]
    .flatMap((iri) => about.get(iri) ?? [])
    .filter(({ args }) => args.length === 1);
  const shown = [...new Set([...own, ...classes])];
  let count = 0;
  const unnamed = memoise((_: Iri) => `something${++count}`);
  const shorten = (iri: Iri): string => (isSkolem(iri) ? unnamed(iri) : contents.shorten(iri));
  const lines = shown.slice(0, MOST_SENTENCES).map((fact) => printFact(fact, shorten));
  const subject = seeds.length > 0 ? ` of ${seeds.map(shorten).join(' or ')}` : '';
  const rest =
    shown.length > lines.length
      ? `${shown.length - lines.length} more facts hold`
      : `Nothing else holds${subject}`;
  return [...lines, `${rest}. This fits all that is known, and the row fails in it.`];
}

function individualsIn({ args }: Fact): Iri[] {
  return args.filter((arg) => typeof arg === 'string');
}
