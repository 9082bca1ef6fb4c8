import fc from 'fast-check';
import {
  buildClientSchema,
  type GraphQLObjectType,
  type GraphQLSchema,
  getIntrospectionQuery,
  graphql,
  parse,
  validate,
  validateSchema,
} from 'graphql';
import { describe, expect, test } from 'vitest';
import { allocate } from '../../src/graphql/model/allocate.js';
import { isValidName, validName } from '../../src/graphql/model/spelling.js';
import { printSdl } from '../../src/index.js';
import { serve } from '../support/gateway.js';
import { STORES } from '../support/stores.js';

const COMMON = ['id', 'label', 'types', 'as', 'why'];

/** The type's own fields, as `name: Type`. */
function fieldsOf(schema: GraphQLSchema, name: string): string[] {
  return Object.values((schema.getType(name) as GraphQLObjectType).getFields())
    .filter((field) => !COMMON.includes(field.name))
    .map((field) => `${field.name}: ${field.type}`);
}

function chain(classes: number, properties: number): string {
  const step = classes / properties;
  return [
    ...Array.from({ length: classes - 1 }, (_, i) => `SubClassOf(:C${i + 1} :C${i})`),
    ...Array.from({ length: properties }, (_, i) => `ObjectPropertyDomain(:p${i} :C${i * step})`),
    `ClassAssertion(:C${classes - 1} :deep)`,
  ].join('\n');
}

describe.each(STORES)('names on $name', ({ fresh }) => {
  test('a chain of 2,000 classes gives a schema that grows in step with it', async () => {
    const count = (schema: GraphQLSchema): number => Object.keys(schema.getTypeMap()).length;
    const half = await serve({ axioms: chain(1000, 200) });
    const { gateway, ids } = await serve({ axioms: chain(2000, 200), store: await fresh() });
    expect(count(gateway.schema)).toBeLessThanOrEqual(2 * count(half.gateway.schema));
    expect(await ids('c0s')).toEqual(['deep']);
  });

  test('clashes with derived and built-in names leave everything reachable', async () => {
    const classes = ['Shelf', 'Shelves', 'Sheep', 'ShelfConnection', 'Query', 'String', 'PageInfo'];
    const { gateway, data, ids } = await serve({
      turtle: `${classes.map((name) => `:the${name} a :${name} .`).join(' ')}
        :theShelf :id "one" ; :types "two" ; :and "three" .`,
      store: await fresh(),
    });
    expect(validateSchema(gateway.schema)).toEqual([]);
    const lists = ['allShelf', 'allShelves', 'allSheep', 'shelfConnections'];
    const found = [...lists, 'test_Queries', 'test_Strings', 'test_PageInfos'].map(ids);
    expect(await Promise.all(found)).toEqual(classes.map((name) => [`the${name}`]));
    expect(
      await data('{ shelf(id: "theShelf") { id types test_id test_types test_and } }'),
    ).toEqual({
      shelf: {
        id: 'theShelf',
        types: ['Shelf'],
        test_id: ['one'],
        test_types: ['two'],
        test_and: ['three'],
      },
    });
  });

  test('one local name in two vocabularies gives two types', async () => {
    const { ids, error } = await serve({
      turtle: ['a:Bank a owl:Class . :x a a:Bank .', 'b:Bank a owl:Class .'],
      store: await fresh(),
    });
    expect([await ids('a_Banks'), await ids('b_Banks')]).toEqual([['x'], []]);
    expect(
      await error('{ reasoner { answer(query: "q(?x) :- Bank(?x).") { complete } } }'),
    ).toMatch(/^BAD_INPUT: .*first#Bank.*second#Bank/);
  });

  test('names that GraphQL forbids are made valid, and described by their IRIs', async () => {
    const { gateway, data } = await serve({
      turtle: `:x a :3DModel, :Größe, :書籍, :__meta, :true ; :part-of :y ; :part_of :z .`,
      store: await fresh(),
    });
    const schema = buildClientSchema(await data(getIntrospectionQuery()));
    expect(validateSchema(schema)).toEqual([]);
    expect(gateway.schema.getType('Grosse')?.description).toBe('`http://example.org/test#Größe`');
    const query =
      '{ individual(id: "x") { types part_of { node { id } } test_part_of { node { id } } } }';
    expect((await data(query)).individual).toEqual({
      types: ['Grosse', '_3DModel', '_meta', 'test_true', 'u66F8u7C4D'],
      part_of: { node: { id: 'z' } },
      test_part_of: { node: { id: 'y' } },
    });
  });
});

test('the order of the files does not change the schema, even if they share a prefix', async () => {
  const files = ['rivers', 'money'].map(
    (name) => `@prefix ex: <http://example.org/${name}/> . ex:Bank a owl:Class .`,
  );
  const [one, other] = [
    await serve({ turtle: files }),
    await serve({ turtle: files.toReversed() }),
  ];
  expect(printSdl(one.gateway.schema)).toBe(printSdl(other.gateway.schema));
  expect(one.gateway.schema.getType('rivers_Bank')).toBeDefined();
});

test('a labelled class keeps its name against a namesake that is only referred to', async () => {
  const turtle = 'a:Person rdfs:label "Person" ; a owl:Class ; rdfs:subClassOf b:Person .';
  const { data } = await serve({ turtle: `${turtle} :ann a a:Person .` });
  expect((await data('{ person(id: "ann") { types } }')).person.types).toEqual([
    'Person',
    'b_Person',
  ]);
});

test('any texts get valid and distinct names, whatever their order', () => {
  const texts = fc.uniqueArray(
    fc.oneof(fc.string({ unit: 'grapheme', maxLength: 3 }), fc.stringMatching(/^[a_.-]{0,3}$/)),
  );
  const name = (keys: string[]): string[] =>
    allocate(
      keys.map((key) => ({ key, names: [validName(key), validName(`p_${key}`)] })),
      new Set(['a']),
    );
  const property = fc.property(texts, (keys) => {
    const names = name(keys);
    expect(names.every(isValidName)).toBe(true);
    expect(new Set([...names, 'a']).size).toBe(keys.length + 1);
    expect(name(keys.toReversed())).toEqual(names.toReversed());
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

const SCHOOL = `
  SubClassOf(:Student :Person) SubClassOf(:Teacher :Person) Declaration(Class(:Course))
  ObjectPropertyDomain(:takes :Student) ObjectPropertyRange(:takes :Course)
  ObjectPropertyDomain(:teaches :Teacher) ObjectPropertyRange(:teaches :Course)
  InverseObjectProperties(:teaches :taughtBy)
  SubObjectPropertyOf(:audits :takes)
  DataPropertyDomain(:age :Person) DataPropertyRange(:age xsd:int) FunctionalDataProperty(:age)
  DataPropertyDomain(:code ObjectUnionOf(:Course :Teacher)) DataPropertyRange(:code xsd:token)
  Declaration(DataProperty(:note))
  SubClassOf(:Lecturer ObjectSomeValuesFrom(:teaches owl:Thing))
  AnnotationAssertion(rdfs:comment :Course "Lessons on one subject.")
  AnnotationAssertion(rdfs:comment :Course "Unterricht."@de)
  AnnotationAssertion(owl:deprecated :note "true"^^xsd:boolean)`;

describe('fields', () => {
  test('follow domains, ranges, inverses and the hierarchies', async () => {
    const { schema } = (await serve({ axioms: SCHOOL })).gateway;
    const note = 'note: [LiteralValue!]!';
    expect(fieldsOf(schema, 'Individual')).toEqual([note]);
    expect(fieldsOf(schema, 'Student')).toEqual([
      'age: Int',
      'audits: CourseConnection!',
      note,
      'takes: CourseConnection!',
    ]);
    expect(fieldsOf(schema, 'Lecturer')).toEqual([
      'age: Int',
      'code: [String!]!',
      note,
      'teaches: CourseConnection!',
    ]);
    expect(fieldsOf(schema, 'Course')).toEqual([
      'auditsInverse: StudentConnection!',
      'code: [String!]!',
      note,
      'takesInverse: StudentConnection!',
      'taughtBy: TeacherConnection!',
    ]);
  });

  test('take their descriptions and deprecations from annotations', async () => {
    const { schema } = (await serve({ axioms: SCHOOL })).gateway;
    const course = schema.getType('Course') as GraphQLObjectType;
    expect(course.description).toBe('Lessons on one subject.\n\n`http://example.org/test#Course`');
    expect(course.getFields().note.deprecationReason).toMatch(/deprecated/);
  });

  test('are placed by schema:domainIncludes, which implies nothing', async () => {
    const { gateway, ids } = await serve({
      turtle: `:Book a owl:Class . :Film a owl:Class . :x :isbn "1" .
        :isbn <https://schema.org/domainIncludes> :Book .`,
    });
    expect(fieldsOf(gateway.schema, 'Book')).toEqual(['isbn: [LiteralValue!]!']);
    expect(fieldsOf(gateway.schema, 'Film')).toEqual([]);
    expect(await ids('books')).toEqual([]);
  });

  test('with no domain stay on Individual once they are past the budget', async () => {
    const declare = (kind: string, count: number): string =>
      Array.from({ length: count }, (_, i) => `Declaration(${kind}(:${kind}${i}))`).join(' ');
    const { gateway } = await serve({
      axioms: declare('Class', 300) + declare('DataProperty', 200),
    });
    expect(fieldsOf(gateway.schema, 'Class0')).toEqual([]);
    expect(fieldsOf(gateway.schema, 'Individual')).toHaveLength(200);
  });

  test('include the predicates of rules', async () => {
    const { data } = await serve({
      axioms: SCHOOL,
      turtle: ':ann :takes :logic ; :age 30 . :bob :takes :logic .',
      program: `classmate(?x, ?y) :- takes(?x, ?c), takes(?y, ?c), ?x != ?y.
        Adult(?x) :- Person(?x), age(?x, ?n), ?n >= 18.`,
    });
    expect(
      (await data('{ adults { nodes { id age classmate { node { id } } } } }')).adults,
    ).toEqual({
      nodes: [{ id: 'ann', age: 30, classmate: { node: { id: 'bob' } } }],
    });
  });

  test('keep the individuals and the literals of one property apart', async () => {
    const { data } = await serve({ turtle: ':x :author :ann, "Anonymous" .' });
    const { individual } = await data(
      '{ individual(id: "x") { author { nodes { id } } authorValue } }',
    );
    expect(individual).toEqual({ author: { nodes: [{ id: 'ann' }] }, authorValue: ['Anonymous'] });
  });
});

describe('options', () => {
  test('expose and names choose what the schema shows, and leave reasoning alone', async () => {
    const { gateway, data } = await serve({
      axioms: SCHOOL,
      turtle: ':ann :audits :logic .',
      expose: ['Person', 'takes'],
      names: { Person: 'Human', takes: 'enrolledIn' },
    });
    expect(gateway.schema.getType('Student')).toBeUndefined();
    expect(
      await data('{ humans { nodes { types as { individual { enrolledIn { totalCount } } } } } }'),
    ).toEqual({
      humans: {
        nodes: [{ types: ['Human'], as: { individual: { enrolledIn: { totalCount: 1 } } } }],
      },
    });
  });

  test.each([
    [{ expose: ['Persn'] }, /"expose".*Did you mean "Person"/],
    [{ names: { Person: 'two words' } }, /not a valid GraphQL name/],
    [{ names: { Person: 'Query' } }, /built in or given twice/],
    [{ names: { Person: 'X', Course: 'X' } }, /built in or given twice/],
  ])('%j is refused', async (options, message) => {
    const refusal = { code: 'BAD_INPUT', message: expect.stringMatching(message) };
    await expect(serve({ axioms: SCHOOL, ...options })).rejects.toMatchObject(refusal);
  });

  test('namesFromLabels replaces local names that are numbers', async () => {
    const { gateway } = await serve({
      turtle: `:BFO_0000030 a owl:Class ; rdfs:label "material object"@en .
        :Cat a owl:Class ; rdfs:label "house cat" .
        :RO_0000050 a owl:DatatypeProperty ; rdfs:label "has mass" ; rdfs:domain :BFO_0000030 .`,
      namesFromLabels: true,
    });
    expect(fieldsOf(gateway.schema, 'MaterialObject')).toEqual(['hasMass: [LiteralValue!]!']);
    expect(gateway.schema.getType('Cat')).toBeDefined();
  });
});

test('the schema answers when another server executes it', async () => {
  const { schema } = (await serve({ turtle: ':rex a :Dog .' })).gateway;
  const result = await graphql({ schema, source: '{ dogs { totalCount } }' });
  expect(result).toEqual({ data: { dogs: { totalCount: 1 } } });
});

test.each([{}, { axioms: SCHOOL, turtle: ':ann a :Student .' }])(
  'GraphiQL needs no network, and opens on queries that work',
  async (setup) => {
    const { gateway, data } = await serve(setup);
    const request = new Request('http://localhost/graphql', { headers: { accept: 'text/html' } });
    const page = await (await gateway.fetch(request)).text();
    expect(page).not.toMatch(/<(script|link)[^>]+(src|href)="https?:/);
    const tabs: { query: string }[] = JSON.parse(
      /"defaultTabs":(\[.*?"\}\])/.exec(page)?.[1] ?? '[]',
    );
    expect(tabs.length).toBeGreaterThan(1);
    for (const { query } of tabs) {
      expect(validate(gateway.schema, parse(query))).toEqual([]);
      expect(await data(query)).toBeTruthy();
    }
  },
);
