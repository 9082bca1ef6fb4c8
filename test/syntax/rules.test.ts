import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { printRule } from '../../src/logic/print.js';
import { ANSWER } from '../../src/logic/rules.js';
import { signatureOf } from '../../src/logic/signature.js';
import { parseQuery } from '../../src/syntax/index.js';
import { RULES } from './samples.js';
import { functional, linesIn, NS, namesOf, read, refusal, short, turtle } from './support.js';

describe('rule files', () => {
  test('read every form of statement', async () => {
    expect(await linesIn({ 'a.rules': RULES })).toEqual([
      '-Late(acme)',
      '0.3 :: rain()',
      ':- age(?x, ?n), ?n >= 150, Tall(?x) @ 0.5.',
      'Approved(?o) | -Rejected(?o) :- Reviewed(?o), not Held(?o), Named(?o).',
      'Tall(ann) @ 0.7',
      '[0.2, 0.5] :: late(?x) :- Bus(?x).',
      'near(?x, ?y) :- ((^a)/((b|([C]/d))*)/(e+)/(f?))(?x, ?y), ?x != ?y.',
      'ships(acme, bolts, "Lisbon"@pt, -4.2, true, "2026-01-31"^^date)',
    ]);
  });

  test('what is printed reads back the same', async () => {
    const { theory } = await read({ 'a.rules': RULES });
    const printed = theory.rules.map((rule) => printRule(rule, (iri) => `<${iri}>`)).join('\n');
    expect((await read({ 'b.rules': printed })).theory.rules).toEqual(theory.rules);
  });

  test('a bare name finds its entity in any other file, and a new one is in the default namespace', async () => {
    const { facts } = await read({
      'a.rules': 'knows(ann, newcomer). fresh(ann). deprecated(ann).',
      'b.ttl': turtle('<http://people.example/ann> <http://vocab.example/knows> :bob .'),
    });
    expect(facts.slice(0, 3)).toEqual([
      {
        predicate: 'http://vocab.example/knows',
        args: ['http://people.example/ann', `${NS}newcomer`],
      },
      { predicate: `${NS}fresh`, args: ['http://people.example/ann'] },
      { predicate: `${NS}deprecated`, args: ['http://people.example/ann'] },
    ]);
  });

  test.each([
    ['p(a)\nq(b).', '2:1: Expected ":-" or ".", but found "q".'],
    ['p(?x) :- r(?x, ?y.', '1:18: Expected "," or ")", but found ".".'],
    ['p(a)', '1:5: Expected ":-" or ".", but the text ends.'],
    ['p("open).', '1:3: This string is not closed.'],
    ['p(?x).', '1:3: A fact cannot have the variable ?x.'],
    ['p(?x, ?y) :- r(?x).', '1:7: The variable ?y must also occur in a positive atom of the body.'],
    [
      'p(?x) :- r(?x), not s(?x, ?z).',
      '1:27: The variable ?z must also occur in a positive atom of the body.',
    ],
    [
      'p(?x) :- r(?x), ?n < 3.',
      '1:17: The variable ?n must also occur in a positive atom of the body.',
    ],
    [
      'a() :- b().\nb() :- not a().',
      '2:1: The rules are not stratified: b depends on not a, which depends on b.',
    ],
    ['1.5 :: p().', '1:1: A probability lies between 0 and 1, and 1.5 does not.'],
    ['[0.6, 0.2] :: p().', '1:1: The interval [0.6, 0.2] is empty.'],
    ['p() @ 0.5 :- r().', '1:1: Only a fact can have a degree.'],
    ['p(xds:a).', '1:3: Unknown prefix "xds:" in "xds:a". Did you mean "xsd"?'],
    ['Cat(a, b).', '1:1: "Cat" takes 1 argument, not 2.'],
  ])('%j is refused', async (text, message) => {
    const files = { 'a.rules': text, 'b.ofn': functional('Declaration(Class(:Cat))') };
    expect(await refusal(read(files))).toBe(`a.rules:${message}`);
  });

  test('stratification spans files, and resilient programs are exempt', async () => {
    const files = { 'a.rules': 'a() :- not b().', 'b.rules': 'b() :- not a().' };
    expect(await refusal(read(files))).toMatch(/^a.rules:1:1: The rules are not stratified/);
    expect(await linesIn(files, { unstratified: true })).toHaveLength(2);
  });

  test('rules are refused exactly when some "not" lies on a cycle', async () => {
    const names = await namesOf({});
    const edges = fc.array(fc.tuple(fc.nat(4), fc.nat(4), fc.boolean()), { maxLength: 7 });
    const property = fc.asyncProperty(edges, async (list) => {
      const reaches = (from: number, to: number, steps: number): boolean =>
        from === to ||
        (steps > 0 && list.some(([a, b]) => a === from && reaches(b, to, steps - 1)));
      const rules = list.map(([a, b, negated]) => `p${a}() :- ${negated ? 'not ' : ''}p${b}().`);
      const text = `p0(). p1(). p2(). p3(). p4(). ${rules.join(' ')} q() :- p0().`;
      const refused = await parseQuery(text, names).then(
        () => false,
        () => true,
      );
      expect(refused).toBe(list.some(([a, b, negated]) => negated && reaches(b, a, 4)));
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('a long chain of rules does not overflow the stack', async () => {
    const rules = Array.from({ length: 12_000 }, (_, i) => `p${i}() :- p${i + 1}().`);
    const text = `${rules.join('\n')}\np12000() :- not p0().`;
    expect(await refusal(read({ 'a.rules': text }))).toMatch(/^a.rules:12001:1: The rules are not/);
  });

  test('the signature follows literals through rules', async () => {
    const { theory } = await read({
      'a.ofn': functional('Declaration(DataProperty(:age))'),
      'b.rules':
        'years(?x, ?n) :- age(?x, ?n). peer(?x, ?y) :- years(?x, ?n), years(?y, ?n). Big(?x) :- size(?x, ?s), ?s > 9.',
    });
    const { classes, dataProperties, objectProperties } = signatureOf(theory, new Map());
    const sets = [classes, dataProperties, objectProperties].map((set) => [...set].map(short));
    expect(sets).toEqual([['Big'], ['age', 'years', 'size'], ['peer']]);
  });
});

describe('queries', () => {
  const files = {
    'a.ofn': functional(`Declaration(Class(:Person)) Declaration(ObjectProperty(:knows))
      Declaration(Class(<http://a.example/Bank>)) Declaration(Class(<http://b.example/Bank>))`),
  };
  const stored = ['http://a.example/ann', 'http://a.example/kim', 'http://b.example/kim'];

  test('their own predicates are views, unless a disjunction defines them', async () => {
    const query = await parseQuery(
      'q(?x, ann) :- friend(?x), Left(?x). friend(?x) :- knows(?x, ann). Left(?x) | Right(?x) :- Person(?x)',
      await namesOf(files, stored),
    );
    expect(query.variables).toEqual(['x', 'column2']);
    expect(query.rules.map(({ head }) => head[0].predicate)).toEqual([
      ANSWER,
      'urn:ergoql:query:friend',
      `${NS}Left`,
    ]);
    expect(query.rules[0].head[0].args[1]).toBe('http://a.example/ann');
  });

  test.each([
    ['', '1:1: A query needs a rule with the head q, as in q(?x) :- Person(?x).'],
    ['q(?x) :- Persn(?x).', '1:10: Unknown class "Persn". Did you mean "Person"?'],
    ['q(?x) :- knows(?x).', '1:10: "knows" takes 2 arguments, not 1.'],
    [
      'q(?x) :- Bank(?x).',
      '1:10: "Bank" is ambiguous: it may be <http://a.example/Bank> or <http://b.example/Bank>. Use a prefix or the IRI.',
    ],
    [
      'q() :- Person(kim).',
      '1:15: "kim" is ambiguous: it may be <http://a.example/kim> or <http://b.example/kim>. Use a prefix or the IRI.',
    ],
    [
      'q() :- Person(ann).\nq(?x) :- Person(?x).',
      '2:1: Each rule for q needs as many arguments: this has 1, the first 0.',
    ],
    ['q(?x) :- Person(?x), not q(?x).', '1:1: The rules are not stratified: q depends on not q.'],
  ])('%j is refused', async (text, message) => {
    expect(await refusal(parseQuery(text, await namesOf(files, stored)))).toBe(`query:${message}`);
  });

  test('names shorten to what reads back as the same name', async () => {
    const names = await namesOf(files);
    const iris = [`${NS}Person`, 'http://a.example/Bank', 'http://www.w3.org/2002/07/owl#Thing'];
    const spelled = iris.map((iri) => names.shorten(iri));
    expect(spelled).toEqual(['Person', '<http://a.example/Bank>', 'owl:Thing']);
    expect(spelled.map((name) => names.predicate(name))).toEqual(iris);
  });
});
