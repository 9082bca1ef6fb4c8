import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ErgoqlError } from '../../src/logic/errors.js';
import { signatureOf } from '../../src/logic/signature.js';
import {
  parseAxioms,
  parseClassExpression,
  parseQuery,
  readDocuments,
} from '../../src/syntax/index.js';
import { folderWith } from '../support/folders.js';
import { RULES, SAMPLES } from './samples.js';
import { factsOf, linesOf, namesOf, turtle } from './support.js';

const settings = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 120),
};
const TIMEOUT = 100 * settings.numRuns;
const ODD = [
  '__proto__',
  'constructor',
  '\0',
  '\uD800',
  '\\',
  '"',
  "'",
  '(',
  ')',
  '[',
  '<',
  '&',
  '%',
  '9'.repeat(400),
  '\n',
];

/** The text, with some of its words and signs dropped, moved or replaced. */
function mutations(text: string): fc.Arbitrary<string> {
  const pieces = text.match(/[\p{L}\p{N}]+|./gsu) ?? [];
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom('', ...pieces, ...ODD));
  return fc.array(fc.noBias(edit), { minLength: 1, maxLength: 3 }).map((edits) => {
    const result = [...pieces];
    for (const [place, count, piece] of edits) result.splice(place % result.length, count, piece);
    return result.join('');
  });
}

/** Fails on any error but BAD_INPUT. */
async function outcomeOf(work: () => Promise<unknown>): Promise<void> {
  await work().catch((error) => {
    if (!(error instanceof ErgoqlError)) throw error;
    expect(error.code).toBe('BAD_INPUT');
  });
}

async function fuzzAxioms(texts: fc.Arbitrary<string>, syntax: string): Promise<void> {
  const names = await namesOf({ 'a.ttl': SAMPLES.ttl });
  const parse = async (text: string): Promise<void> => {
    const { theory, facts } = await parseAxioms(text, syntax, names);
    linesOf(theory, facts);
    signatureOf(theory, new Map());
  };
  await fc.assert(
    fc.asyncProperty(texts, (text) => outcomeOf(() => parse(text))),
    settings,
  );
}

const MANCHESTER = `${SAMPLES.omn}\nClass: A HasKey: age EquivalentTo: age some integer[> 1] or inverse eats min 2 {zoé}
  Rule: Cat(?x), age(?x, ?n), integer[< 2](?n), SameAs(?x, zoé) -> (eats only Cat)(?x)`;

test.each(Object.entries({ ...SAMPLES, omn: MANCHESTER, rules: RULES }))(
  'damaged .%s gives a result or BAD_INPUT',
  (syntax, text) => fuzzAxioms(mutations(text), syntax),
  TIMEOUT,
);

test(
  'any graph over the vocabulary of OWL gives a result or BAD_INPUT',
  async () => {
    const words = (prefix: string, list: string): string[] =>
      list.split(' ').map((word) => prefix + word);
    const node = fc.constantFrom(
      '_:a',
      '_:b',
      '_:c',
      ':Cat',
      ':age',
      ':eats',
      'xsd:int',
      'rdf:nil',
    );
    const predicate = fc.constantFrom(
      ...words(
        'owl:',
        'onProperty someValuesFrom hasValue hasSelf cardinality minQualifiedCardinality onClass unionOf oneOf complementOf',
      ),
      ...words(
        'owl:',
        'equivalentClass inverseOf propertyChainAxiom hasKey members onDatatype withRestrictions sourceIndividual targetValue',
      ),
      ...words(
        '',
        'rdf:first rdf:rest rdfs:subClassOf rdfs:subPropertyOf rdfs:range xsd:length swrl:body swrl:head swrl:argument1 :eats',
      ),
    );
    const type = fc.constantFrom(
      ...words(
        'owl:',
        'AllDifferent AllDisjointProperties NegativePropertyAssertion InverseFunctionalProperty Axiom Class',
      ),
      ...words('', 'swrl:Imp swrl:ClassAtom swrl:Variable rdfs:Datatype rdf:Property _:a 1'),
    );
    const object = fc.oneof(
      node,
      node.map((item) => `(${item} _:b)`),
      fc.constantFrom('1', '"x"', 'true'),
    );
    const triple = fc.oneof(
      fc.tuple(node, predicate, object),
      fc.tuple(node, fc.constant('a'), type),
    );
    const graphs = fc.array(triple, { minLength: 4, maxLength: 14 });
    await fuzzAxioms(
      graphs.map((triples) => turtle(triples.map((parts) => `${parts.join(' ')} .`).join('\n'))),
      'ttl',
    );
  },
  TIMEOUT,
);

test.each([
  [
    parseQuery,
    'q(?x) :- Cat(?x), (eats*/[Fish])(?x, ?y), not v(?x), age(?x, ?n) @ 0.5, ?n < 4. v(zoé).',
  ],
  [
    parseClassExpression,
    'ObjectUnionOf(:Cat DataSomeValuesFrom(age DatatypeRestriction(xsd:int xsd:minInclusive 1)))',
  ],
  [parseClassExpression, 'Cat and not (eats min 2 {zoé} or age value "4"^^xsd:integer)'],
])(
  'a damaged question gives a result or BAD_INPUT (%#)',
  async (parse, sample) => {
    const names = await namesOf({ 'a.ttl': SAMPLES.ttl });
    await parse(sample, names);
    await fc.assert(
      fc.asyncProperty(mutations(sample), (text) => outcomeOf(() => parse(text, names))),
      settings,
    );
  },
  TIMEOUT,
);

test(
  'a damaged table gives a result or BAD_INPUT',
  async () => {
    const folder = folderWith({ 'a.ttl': `${SAMPLES.ttl} :born rdfs:range xsd:dateTime .` });
    const sample = 'Cats\nid,type,age,born,:eats\ntom,Cat,"1,200",13/1/2026 8:30 pm,<urn:a>|b\n';
    const property = fc.asyncProperty(mutations(sample), (text) => {
      writeFileSync(join(folder, 'cats.csv'), text);
      return outcomeOf(async () => factsOf(await readDocuments([folder])));
    });
    await fc.assert(property, { ...settings, numRuns: settings.numRuns / 4 });
  },
  TIMEOUT,
);
