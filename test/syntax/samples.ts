/** One small ontology, in each syntax. */
import { functional, NS, rdfXml, turtle } from './support.js';

const OWL = 'http://www.w3.org/2002/07/owl#';
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const RDFS = 'http://www.w3.org/2000/01/rdf-schema#';
const XSD = 'http://www.w3.org/2001/XMLSchema#';

export const SAMPLE_LINES = [
  'Cat(zoé)',
  'DataPropertyRange(age integer)',
  'SubClassOf(Cat ObjectSomeValuesFrom(eats Fish))',
  'age(zoé, 4)',
  'label(zoé, "Zoé"@fr)',
];

const STATEMENTS = `:Cat rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :eats ; owl:someValuesFrom :Fish ] .
:age a owl:DatatypeProperty ; rdfs:range xsd:integer .
:Cat rdfs:label "cat" .
:zoé a :Cat ; :age 4 ; rdfs:label "Zoé"@fr .`;

const lines = (graph: string): string =>
  [
    `<${NS}Cat> <${RDFS}subClassOf> _:r`,
    `_:r <${OWL}onProperty> <${NS}eats>`,
    `_:r <${OWL}someValuesFrom> <${NS}Fish>`,
    `<${NS}age> <${RDFS}range> <${XSD}integer>`,
    `<${NS}zoé> <${RDF}type> <${NS}Cat>`,
    `<${NS}zoé> <${NS}age> "4"^^<${XSD}integer>`,
    `<${NS}zoé> <${RDFS}label> "Zoé"@fr`,
  ]
    .map((line) => `${line} ${graph}.\n`)
    .join('');

export const SAMPLES: Record<string, string> = {
  ttl: turtle(STATEMENTS),
  trig: turtle(`:g {\n${STATEMENTS}\n}`),
  nt: lines(''),
  nq: lines(`<${NS}g> `),
  rdf: rdfXml(
    `<owl:Class rdf:ID="Cat"><rdfs:label>cat</rdfs:label><rdfs:subClassOf><owl:Restriction>
<owl:onProperty rdf:resource="#eats"/><owl:someValuesFrom rdf:resource="#Fish"/>
</owl:Restriction></rdfs:subClassOf></owl:Class>
<owl:DatatypeProperty rdf:about="#age"><rdfs:range rdf:resource="&int;"/></owl:DatatypeProperty>
<Cat rdf:about="#zoé"><age rdf:datatype="&int;">4</age>
<rdfs:label xml:lang="fr">Z<!-- split -->o<![CDATA[é]]></rdfs:label></Cat>`,
    `<?xml version="1.0"?>\n<!DOCTYPE rdf:RDF [<!ENTITY xsd "${XSD}"> <!ENTITY int "&xsd;integer">]>\n`,
  ),
  jsonld: JSON.stringify(
    {
      '@context': { '@vocab': NS, t: NS, owl: OWL, rdfs: RDFS, xsd: XSD },
      '@graph': [
        {
          '@id': 't:Cat',
          'rdfs:subClassOf': {
            'owl:onProperty': { '@id': 't:eats' },
            'owl:someValuesFrom': { '@id': 't:Fish' },
          },
        },
        { '@id': 't:age', 'rdfs:range': { '@id': 'xsd:integer' } },
        {
          '@id': 't:zoé',
          '@type': 'Cat',
          age: 4,
          'rdfs:label': { '@value': 'Zoé', '@language': 'fr' },
        },
      ],
    },
    undefined,
    1,
  ),
  ofn: functional(`# A comment.
SubClassOf(Annotation(rdfs:comment "a \\"fact\\"") :Cat ObjectSomeValuesFrom(:eats :Fish))
DataPropertyRange(:age xsd:integer) AnnotationAssertion(rdfs:label :Cat "cat")
ClassAssertion(:Cat :zoé) DataPropertyAssertion(:age :zoé "4"^^xsd:integer)
AnnotationAssertion(rdfs:label :zoé "Zoé"@fr)`),
  owx: `<Ontology xmlns="${OWL}" xml:base="http://example.org/t" ontologyIRI="http://example.org/t">
<Prefix name="" IRI="${NS}"/>
<SubClassOf><Class IRI="#Cat"/><ObjectSomeValuesFrom><ObjectProperty abbreviatedIRI=":eats"/>
<Class IRI="#Fish"/></ObjectSomeValuesFrom></SubClassOf>
<DataPropertyRange><DataProperty IRI="#age"/><Datatype abbreviatedIRI="xsd:integer"/></DataPropertyRange>
<ClassAssertion><Class IRI="#Cat"/><NamedIndividual IRI="#zoé"/></ClassAssertion>
<DataPropertyAssertion><DataProperty IRI="#age"/><NamedIndividual IRI="#zoé"/>
<Literal datatypeIRI="${XSD}integer">4</Literal></DataPropertyAssertion>
<AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/><IRI>#zoé</IRI>
<Literal xml:lang="fr" datatypeIRI="${RDF}PlainLiteral">Zoé</Literal></AnnotationAssertion>
</Ontology>`,
  omn: `Prefix: : <${NS}>
Ontology: <http://example.org/t>
Class: Cat
  Annotations: Annotations: rdfs:comment "nested" rdfs:label "cat"
  SubClassOf: eats some Fish
DataProperty: age Range: xsd:integer
Individual: zoé Types: Cat Facts: age 4 Annotations: rdfs:label "Zoé"@fr`,
};

export const RULES = `@prefix ex: <http://example.org/other#> .
% Every form of statement.
ships(acme, ex:bolts, "Lisbon"@pt, -4.2, true, "2026-01-31"^^xsd:date).
-Late(acme). Tall(ann) @ 0.7. 0.3 :: rain().
[0.2, 0.5] :: late(?x) :- Bus(?x).
Approved(?o) | -Rejected(?o) :- Reviewed(?o), not Held(?o), Named(?o).
:- age(?x, ?n), ?n >= 150, Tall(?x) @ 0.5.
near(?x, ?y) :- (^a/(b|[C]/d)*/e+/f?)(?x, ?y), ?x != ?y.
`;
