import type { ClassExpression } from '../../src/logic/axioms.js';
import { printAxiom, printFact, printRule } from '../../src/logic/print.js';
import type { Rule } from '../../src/logic/rules.js';
import { localName } from '../../src/logic/terms.js';
import { STANDARD_PREFIXES } from '../../src/logic/vocabulary.js';
import { abbreviate } from '../../src/syntax/names.js';
import { knowledgeBaseOf, type Sample } from './families.js';
import { NS } from './random-logic.js';
import { variablesOf } from './rules.js';

/** Takes away parts of a sample for as long as it still fails. */
export async function shrink(
  sample: Sample,
  fails: (sample: Sample) => Promise<boolean>,
): Promise<Sample> {
  for (const smaller of smallerSamples(sample)) {
    if (await fails(smaller)) return shrink(smaller, fails);
  }
  return sample;
}

function lessOne<Item>(items: readonly Item[]): Item[][] {
  return items.map((_, i) => items.toSpliced(i, 1));
}

function changeOne<Item>(items: readonly Item[], change: (item: Item) => Item[]): Item[][] {
  return items.flatMap((item, i) => change(item).map((changed) => items.with(i, changed)));
}

/** Dropping a condition must leave each variable bound. */
function shorterRules({ head, body }: Rule): Rule[] {
  return lessOne(body)
    .filter((rest) => {
      const positive = rest.filter((c) => c.kind === 'path' || (c.kind === 'atom' && !c.negated));
      return (
        positive.length > 0 &&
        variablesOf(positive).length === variablesOf([...rest, ...head]).length
      );
    })
    .map((rest) => ({ head, body: rest }));
}

/** These keep their polarity, so they keep the sample's shape. */
function operandsOf(expression: ClassExpression): readonly ClassExpression[] {
  return 'operands' in expression ? expression.operands : [];
}

function smallerSamples(sample: Sample): Sample[] {
  const { axioms, rules, facts, semantics, questions } = sample;
  const simpler = changeOne(axioms, (axiom) =>
    axiom.kind === 'subClass'
      ? [
          ...operandsOf(axiom.sub).map((sub) => ({ ...axiom, sub })),
          ...operandsOf(axiom.sup).map((sup) => ({ ...axiom, sup })),
        ]
      : [],
  );
  const settings = [
    ...lessOne(semantics.closed).map((closed) => ({ closed })),
    ...lessOne(semantics.fixed).map((fixed) => ({ fixed })),
    ...lessOne(semantics.prefer).map((prefer) => ({ prefer })),
    ...(semantics.prefer.length > 0
      ? []
      : lessOne(semantics.minimize).map((minimize) => ({ minimize }))),
  ];
  const shorter = changeOne(questions, (question) =>
    changeOne(question.query.rules, shorterRules).map((rules) => ({
      ...question,
      query: { ...question.query, rules },
    })),
  );
  const changes: Partial<Sample>[] = [
    ...(questions.length > 1 ? lessOne(questions) : []).map((questions) => ({ questions })),
    ...[...lessOne(axioms), ...simpler].map((axioms) => ({ axioms })),
    ...[...lessOne(rules), ...changeOne(rules, shorterRules)].map((rules) => ({ rules })),
    ...lessOne(facts).map((facts) => ({ facts })),
    ...settings.map((setting) => ({ semantics: { ...semantics, ...setting } })),
    ...shorter.map((questions) => ({ questions })),
  ];
  return changes.map((change) => ({ ...sample, ...change }));
}

export function printSample(sample: Sample): string {
  const { theory, semantics } = knowledgeBaseOf(sample);
  const bare = (iri: string): string =>
    iri.startsWith(NS) || iri.startsWith('urn:ergoql:query:')
      ? localName(iri)
      : abbreviate(iri, STANDARD_PREFIXES);
  const prefixed = (iri: string): string => (iri.startsWith(NS) ? ':' : '') + bare(iri);
  return [
    ...theory.axioms.map((axiom) => printAxiom(axiom, prefixed)),
    ...theory.rules.map((rule) => printRule(rule, bare)),
    sample.facts.map((fact) => `${printFact(fact, bare)}.`).join(' '),
    `settings: ${JSON.stringify(semantics).replaceAll(NS, '')}`,
    ...sample.questions.map(
      ({ query, mode, negation }) =>
        `${mode}, ${negation}: ${query.rules.map((rule) => printRule(rule, bare)).join(' ')}`,
    ),
  ].join('\n');
}
