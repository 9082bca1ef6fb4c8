import { describe, expect, test } from 'vitest';
import { printAxiom, printClass } from '../../src/logic/print.js';
import { signatureOf } from '../../src/logic/signature.js';
import { parseAxioms, parseClassExpression } from '../../src/syntax/index.js';
import {
  functional,
  linesIn,
  linesOf,
  NS,
  namesOf,
  read,
  refusal,
  short,
  turtle,
} from './support.js';

const on = (property: string, rest: string): string =>
  `[ a owl:Restriction ; owl:onProperty ${property} ; ${rest} ]`;
const DECLARATIONS = turtle(
  ':p a owl:ObjectProperty . :d a owl:DatatypeProperty . :e a owl:DatatypeProperty .',
);

/** What is read, and how Turtle and Manchester syntax say it. */
const FORMS = [
  [
    'SubClassOf(A ObjectIntersectionOf(B ObjectUnionOf(C ObjectComplementOf(D))))',
    ':A rdfs:subClassOf [ owl:intersectionOf (:B [ owl:unionOf (:C [ owl:complementOf :D ]) ]) ] .',
    'Class: A SubClassOf: B and (C or not D)',
  ],
  [
    'EquivalentClasses(A ObjectOneOf(a b))',
    ':A owl:oneOf (:a :b) .',
    'Class: A EquivalentTo: {a, b}',
  ],
  [
    'SubClassOf(A ObjectAllValuesFrom(ObjectInverseOf(p) B))',
    `:A rdfs:subClassOf ${on('[ owl:inverseOf :p ]', 'owl:allValuesFrom :B')} .`,
    'Class: A SubClassOf: inverse (p) only B',
  ],
  [
    'SubClassOf(ObjectHasSelf(p) ObjectHasValue(p a))',
    `${on(':p', 'owl:hasSelf true')} rdfs:subClassOf ${on(':p', 'owl:hasValue :a')} .`,
    'Class: p Self SubClassOf: p value a',
  ],
  [
    'SubClassOf(A ObjectMinCardinality(2 p B))',
    `:A rdfs:subClassOf ${on(':p', 'owl:minQualifiedCardinality 2 ; owl:onClass :B')} .`,
    'Class: A SubClassOf: p min 2 B',
  ],
  [
    'SubClassOf(A DataExactCardinality(1 d Literal))',
    `:A rdfs:subClassOf ${on(':d', 'owl:cardinality 1')} .`,
    'Class: A SubClassOf: d exactly 1',
  ],
  [
    'SubClassOf(A DataHasValue(d "x"))',
    `:A rdfs:subClassOf ${on(':d', 'owl:hasValue "x"')} .`,
    'Class: A SubClassOf: d value "x"',
  ],
  [
    'SubClassOf(A DataSomeValuesFrom(d DataUnionOf(DataOneOf("x") DataComplementOf(string))))',
    `:A rdfs:subClassOf ${on(':d', 'owl:someValuesFrom [ owl:unionOf ([ owl:oneOf ("x") ] [ owl:datatypeComplementOf xsd:string ]) ]')} .`,
    'Class: A SubClassOf: d some ({"x"} or not xsd:string)',
  ],
  [
    'DatatypeDefinition(Adult DatatypeRestriction(integer minInclusive "18"^^integer))',
    ':Adult a rdfs:Datatype ; owl:equivalentClass [ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 18 ]) ] .',
    'Datatype: Adult EquivalentTo: integer[>= 18]',
  ],
  [
    'DisjointClasses(A B C)',
    '[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .',
    'DisjointClasses: A, B, C',
  ],
  ['DisjointUnion(A B C)', ':A owl:disjointUnionOf (:B :C) .', 'Class: A DisjointUnionOf: B, C'],
  ['HasKey(A (p) (d))', ':A owl:hasKey (:p :d) .', 'Class: A HasKey: p, d'],
  [
    'SubObjectPropertyOf(ObjectPropertyChain(p q) r)',
    ':r owl:propertyChainAxiom (:p :q) .',
    'ObjectProperty: r SubPropertyChain: p o q',
  ],
  ['SubDataPropertyOf(d e)', ':d rdfs:subPropertyOf :e .', 'DataProperty: d SubPropertyOf: e'],
  [
    'EquivalentObjectProperties(p q)',
    ':p owl:equivalentProperty :q .',
    'EquivalentProperties: p, q',
  ],
  [
    'DisjointDataProperties(d e)',
    '[] a owl:AllDisjointProperties ; owl:members (:d :e) .',
    'DisjointProperties: d, e',
  ],
  ['InverseObjectProperties(p q)', ':p owl:inverseOf :q .', 'ObjectProperty: p InverseOf: q'],
  ['DataPropertyDomain(d A)', ':d rdfs:domain :A .', 'DataProperty: d Domain: A'],
  [
    'FunctionalDataProperty(d)',
    ':d a owl:FunctionalProperty .',
    'DataProperty: d Characteristics: Functional',
  ],
  [
    'AsymmetricObjectProperty(p)',
    ':p a owl:AsymmetricProperty .',
    'ObjectProperty: p Characteristics: Asymmetric',
  ],
  [
    'ClassAssertion(ObjectComplementOf(A) a)',
    ':a a [ owl:complementOf :A ] .',
    'Individual: a Types: not A',
  ],
  [
    'DifferentIndividuals(a b c)',
    '[] a owl:AllDifferent ; owl:distinctMembers (:a :b :c) .',
    'DifferentIndividuals: a, b, c',
  ],
  ['sameAs(a, b)', ':a owl:sameAs :b .', 'Individual: a SameAs: b'],
  [
    '-p(a, b)',
    '[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b .',
    'Individual: a Facts: not p b',
  ],
];

describe.each(FORMS)('%s', (expected, inTurtle, inManchester) => {
  test('reads alike from Turtle, Manchester syntax and its own print', async () => {
    // The declarations come last, and still type the earlier file.
    const { lines, theory } = await read({ 'a.ttl': turtle(inTurtle), 'b.ttl': DECLARATIONS });
    expect(lines).toEqual([expected]);
    const manchester = await linesIn({
      'a.omn': `Prefix: : <${NS}>\n${inManchester}`,
      'b.ttl': DECLARATIONS,
    });
    expect(manchester.filter((line) => line !== 'Thing(a)')).toEqual([expected]);
    const printed = theory.axioms.map((axiom) => printAxiom(axiom, (iri) => `<${iri}>`));
    expect((await read({ 'a.ofn': functional(printed.join('\n')) })).theory.axioms).toEqual(
      theory.axioms,
    );
  });
});

describe('RDF as people write it', () => {
  test('undeclared properties take their kind from ranges, relatives and facts', async () => {
    const schema =
      turtle(`:name rdfs:range xsd:string . :nick rdfs:subPropertyOf :name ; rdfs:domain :A .
      :size rdfs:domain :A . :likes rdfs:domain :A ; rdfs:range rdfs:Resource .`);
    expect(await linesIn({ 'a.ttl': schema, 'b.ttl': turtle(':a :size 3 .') })).toEqual([
      'DataPropertyDomain(nick A)',
      'DataPropertyDomain(size A)',
      'DataPropertyRange(name string)',
      'ObjectPropertyDomain(likes A)',
      'SubDataPropertyOf(nick name)',
      'size(a, 3)',
    ]);
  });

  test('a name may be a class, a property and an individual', async () => {
    const { lines, theory } = await read({
      'a.ttl': turtle(
        ':Eagle a owl:Class, :Species . :sam a :Eagle . :diet a owl:Class, owl:ObjectProperty . :Eagle :diet :meat .',
      ),
    });
    expect(lines).toEqual(['Eagle(sam)', 'Species(Eagle)', 'diet(Eagle, meat)']);
    expect([...signatureOf(theory, new Map()).predicates]).toEqual([
      `${NS}Eagle/1`,
      `${NS}diet/1`,
      `${NS}diet/2`,
    ]);
  });

  test('annotations of classes and axioms make no individuals, in whichever file they stand', async () => {
    const { lines, theory } = await read({
      'labels.ttl': turtle(
        ':A rdfs:label "a"@en ; :editor :kim ; :edited "2026"^^xsd:date . :x rdfs:label "x" .',
      ),
      'a.ttl': turtle(`:A a owl:DeprecatedClass ; rdfs:subClassOf :B .
        [] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B ; rdfs:comment "why" .
        [] owl:onProperty :p ; owl:someValuesFrom :B ; rdfs:label "unused" .`),
    });
    expect(lines).toEqual(['SubClassOf(A B)', 'label(x, "x")']);
    expect(theory.annotations.map(({ property }) => short(property))).toEqual([
      'label',
      'editor',
      'edited',
      'deprecated',
    ]);
  });

  test('a subclass of a kind of property is named in a warning', async () => {
    const file = turtle(':Order rdfs:subClassOf owl:TransitiveProperty . :before a :Order .');
    expect((await read({ 'a.ttl': file })).warnings).toEqual([
      expect.stringContaining('subclass of owl:TransitiveProperty'),
    ]);
  });

  test('a subproperty of rdf:type is only a warning until a fact uses it', async () => {
    const schema = turtle(':kind rdfs:subPropertyOf rdf:type .');
    expect(await read({ 'a.ttl': schema })).toMatchObject({
      lines: [],
      warnings: [expect.stringContaining('rdf:type')],
    });
    expect(await linesIn({ 'a.ttl': schema, 'b.ttl': turtle(':a :kind :B .') })).toEqual([
      '! it uses the built-in vocabulary as a property',
      'kind(a, B)',
    ]);
  });

  test('a list among the data stays data', async () => {
    expect(await linesIn({ 'a.ttl': turtle(':a :p (1) .') })).toEqual([
      'first(_, 1)',
      'p(a, _)',
      'rest(_, nil)',
    ]);
  });

  test('an inverse-functional data property becomes a rule', async () => {
    expect(
      await linesIn({
        'a.ttl': turtle(':d a owl:DatatypeProperty, owl:InverseFunctionalProperty .'),
      }),
    ).toEqual(['sameAs(?x, ?y) :- d(?x, ?value), d(?y, ?value).']);
  });

  test.each([
    [':A rdfs:subclassOf :B .', 'rdfs:subclassOf has no meaning in OWL 2 DL here', ['A', 'B']],
    [
      ':A rdfs:subClassOf [ owl:someValuesFrom :B ] .',
      'a restriction needs exactly one owl:onProperty',
      ['A', 'B'],
    ],
    [':A rdfs:subClassOf _:x . _:x owl:complementOf _:x .', 'an expression contains itself', ['A']],
    [
      ':A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .',
      'a list in it is missing or malformed',
      ['A', 'B'],
    ],
    [':p rdfs:subPropertyOf :d .', 'it mixes object and data properties', ['p', 'd']],
    [':p rdfs:range xsd:string .', 'it has a datatype in the place of a class', ['p']],
    [
      ':p rdfs:subPropertyOf rdfs:subClassOf .',
      'it uses the built-in vocabulary as a property',
      ['p'],
    ],
    [
      ':a :p [ owl:complementOf :B ] .',
      'its value is an expression or an axiom, not an individual',
      ['p'],
    ],
    [
      ':A rdfs:subClassOf "B" .',
      'it is not OWL 2 DL (Expected a class, but found "\\"B\\"")',
      ['A'],
    ],
  ])('%s is kept as unsupported', async (text, reason, mentions) => {
    const { theory, facts } = await read({ 'a.ttl': turtle(text), 'b.ttl': DECLARATIONS });
    const names = expect.arrayContaining(mentions.map((name) => NS + name));
    expect(theory.axioms).toEqual([
      expect.objectContaining({ kind: 'unsupported', reason, mentions: names }),
    ]);
    expect(facts).toEqual([]);
  });
});

describe('SWRL', () => {
  const ADULT = ['Adult(?x) :- age(?x, ?n), ?n > 17, Named(?x).'];
  const SWRLB = 'http://www.w3.org/2003/11/swrlb#';
  const rule = (builtin: string): string =>
    functional(`DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:n))
      BuiltInAtom(<${builtin}> Variable(:n) "17"^^xsd:integer)) Head(ClassAtom(:Adult Variable(:x))))`);

  test('reads from each syntax, with named individuals only', async () => {
    expect(await linesIn({ 'a.ofn': rule(`${SWRLB}greaterThan`) })).toEqual(ADULT);
    const manchester = `Prefix: : <${NS}> DataProperty: age Rule: age(?x, ?n), <${SWRLB}greaterThan>(?n, 17) -> Adult(?x)`;
    expect(await linesIn({ 'a.omn': manchester })).toEqual(ADULT);
    const rdf =
      turtle(`:x a swrl:Variable . :n a swrl:Variable . :rule a swrl:Imp ; rdfs:label "adults" ;
      swrl:body ([ a swrl:DatavaluedPropertyAtom ; swrl:propertyPredicate :age ; swrl:argument1 :x ; swrl:argument2 :n ]
        [ a swrl:BuiltinAtom ; swrl:builtin swrlb:greaterThan ; swrl:arguments (:n 17) ]) ;
      swrl:head ([ a swrl:ClassAtom ; swrl:classPredicate :Adult ; swrl:argument1 :x ]) .`);
    expect(await linesIn({ 'a.ttl': rdf })).toEqual(ADULT);
  });

  test('Manchester syntax needs no prefix on built-ins, unless a property has the name', async () => {
    const lines = (text: string) =>
      linesIn({ 'a.omn': `Prefix: : <${NS}> DataProperty: age ${text}` });
    expect(await lines('Rule: age(?x, ?n), greaterThan(?n, 17) -> Adult(?x)')).toEqual(ADULT);
    expect(
      await lines('Rule: age(?x, ?n), add(?m, ?n, 1) -> next(?x, ?m) DataProperty: next'),
    ).toEqual(
      await lines(`Rule: age(?x, ?n), <${SWRLB}add>(?m, ?n, 1) -> next(?x, ?m) DataProperty: next`),
    );
    expect(await lines('Rule: p(?x, ?y), differentFrom(?x, ?y) -> A(?x)')).toEqual([
      'A(?x) :- p(?x, ?y), ?x != ?y, Named(?x), Named(?y).',
    ]);
    expect(await lines('Rule: contains(?x, ?y) -> A(?x) ObjectProperty: contains')).toEqual([
      'A(?x) :- contains(?x, ?y), Named(?x), Named(?y).',
    ]);
  });

  test('nor on Thing and the datatypes, unless a class has the name', async () => {
    const lines = (text: string) =>
      linesIn({ 'a.omn': `Prefix: : <${NS}> DataProperty: d ${text}` });
    const text = (owl: string, rdfs: string, xsd: string): string =>
      `Class: A EquivalentTo: p some ${owl}Thing, d some ${rdfs}Literal, d only ${xsd}long, d some ${xsd}date`;
    expect(await lines(text('', '', ''))).toEqual(await lines(text('owl:', 'rdfs:', 'xsd:')));
    const { theory } = await read({
      'a.omn': `Prefix: : <${NS}> Class: A SubClassOf: Thing Class: Thing`,
    });
    expect(JSON.stringify(theory.axioms)).toContain(`${NS}Thing`);
  });

  test('a label in quotes stands for its class', async () => {
    const text = `Prefix: : <${NS}> Class: A SubClassOf: 'big cat' Class: C1 Annotations: rdfs:label "big cat"`;
    expect(await linesIn({ 'a.omn': text })).toEqual(['SubClassOf(A C1)']);
  });

  test('an unknown built-in is named, with what its rule bears on', async () => {
    const { theory } = await read({ 'a.ofn': rule('urn:x:prime') });
    expect(theory.axioms).toMatchObject([
      {
        reason: 'the built-in <urn:x:prime> is not implemented',
        mentions: [`${NS}age`, 'urn:x:prime', `${NS}Adult`],
      },
    ]);
  });

  test('a stored query is left out with a warning', async () => {
    const select = '<http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select>';
    expect(
      await read({ 'a.omn': `Prefix: : <${NS}>\nRule: A(?x) -> ${select}(?x)` }),
    ).toMatchObject({
      lines: [],
      warnings: [
        'a.omn: The SWRL rule on line 2 is a stored query that asserts nothing, and was left out.',
      ],
    });
  });

  test('each atom of a head gives a rule', async () => {
    const text = `Prefix: : <${NS}> Rule: p(?x, ?y), DifferentFrom(?x, ?y) -> A(?x), (not B)(?y)`;
    expect(await linesIn({ 'a.omn': text })).toEqual([
      ':- p(?x, ?y), ?x != ?y, Named(?x), Named(?y), ObjectComplementOf(ObjectComplementOf(B))(?y).',
      'A(?x) :- p(?x, ?y), ?x != ?y, Named(?x), Named(?y).',
    ]);
  });
});

describe('errors', () => {
  test.each([
    [
      'SubClasOf(:A :B)',
      '2:1: Expected an axiom, but found "SubClasOf". Did you mean "SubClassOf"?',
    ],
    ['SubClassOf(:A)', '2:1: SubClassOf takes 2 arguments, not 1.'],
    ['SubClassOf(:A ex:B)', '2:15: Unknown prefix "ex:" in "ex:B".'],
    ['SubClassOf(:A B)', '2:15: "B" needs a prefix, as in :B, or angle brackets.'],
    [
      'SubClassOf(:A ObjectMinCardinality(-1 :p))',
      '2:15: Expected a cardinality of 0 or more, but found "-1".',
    ],
    ['SubClassOf(:A ObjectUnionOf(:B :C', '2:1: The bracket of SubClassOf is never closed.'],
  ])('%s', async (text, message) => {
    expect(await refusal(read({ 'a.ofn': functional(text) }))).toBe(`a.ofn:${message}`);
  });
});

describe('questions', () => {
  const files = { 'a.ttl': DECLARATIONS, 'b.ofn': functional('SubClassOf(:A :B)') };

  test.each([
    'ObjectIntersectionOf(:A DataMinCardinality(1 d))',
    'A and d min 1',
    ':A that (d min 1 rdfs:Literal)',
  ])('the class %s', async (text) => {
    const expression = await parseClassExpression(text, await namesOf(files));
    expect(printClass(expression, short)).toBe(
      'ObjectIntersectionOf(A DataMinCardinality(1 d Literal))',
    );
  });

  test.each([
    [
      'ofn',
      'DataPropertyDomain(d :A) ClassAssertion(A x) AnnotationAssertion(rdfs:label :x "so (x).")',
    ],
    ['ttl', ':d rdfs:domain :A . :x a :A ; rdfs:label "x" .'],
    ['owl', turtle(':d rdfs:domain :A . :x a :A .')],
  ])('axioms in %s use the names of the knowledge base', async (syntax, text) => {
    const { theory, facts } = await parseAxioms(text, syntax, await namesOf(files));
    expect(linesOf(theory, facts)).toEqual(['A(x)', 'DataPropertyDomain(d A)']);
  });

  test('an unknown class or syntax is refused', async () => {
    const names = await namesOf(files);
    expect(await refusal(parseClassExpression('Zebra', names))).toBe(
      'class:1:1: Unknown class "Zebra".',
    );
    expect(await refusal(parseAxioms('', 'pdf', names))).toMatch(/^Unknown syntax "pdf"/);
  });
});
