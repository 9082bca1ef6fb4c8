import type { Random } from '../oracle/random.js';
import type { Setup } from '../support/gateway.js';

export const FAMILIES = ['horn', 'recursive', 'merging', 'disjunctive'] as const;
type Family = (typeof FAMILIES)[number];
type Maker = () => string;

export const INDIVIDUALS = ['a', 'b', 'c', 'd'];
const CLASSES = ['A', 'B', 'C', 'D'];
const PROPERTIES = ['r', 's'];

const DECLARATIONS = [
  ...CLASSES.map((name) => `Declaration(Class(:${name}))`),
  ...PROPERTIES.map((name) => `Declaration(ObjectProperty(:${name}))`),
  ...INDIVIDUALS.map((name) => `Declaration(NamedIndividual(:${name}))`),
  'Declaration(DataProperty(:age))',
];

/** A few facts that are likely to clash, under axioms that have a model without them. */
export function randomSetup(family: Family, random: Random): Setup & { queries: string[] } {
  const [C, R, I] = [CLASSES, PROPERTIES, INDIVIDUALS].map((names) => () => random.pick(names));
  const some = (least: number, most: number, makers: Maker[]): string[] =>
    random.some(least, most, () => random.pick(makers)());
  const horn: Maker[] = [
    () => `SubClassOf(:${C()} :${C()})`,
    () => `SubClassOf(ObjectSomeValuesFrom(:${R()} :${C()}) :${C()})`,
    () => `SubClassOf(:${C()} ObjectSomeValuesFrom(:${R()} :${C()}))`,
    () => `SubClassOf(:${C()} ObjectAllValuesFrom(:${R()} :${C()}))`,
    () => `ObjectPropertyRange(:${R()} :${C()})`,
    () => 'DisjointClasses(:C :D)',
    () => 'SubObjectPropertyOf(:r :s)',
  ];
  const own: Record<Family, Maker[]> = {
    horn: [() => `FunctionalObjectProperty(:${R()})`, () => 'DisjointObjectProperties(:r :s)'],
    recursive: [() => 'TransitiveObjectProperty(:s)', () => 'SubObjectPropertyOf(:r :s)'],
    merging: [
      () => `FunctionalObjectProperty(:${R()})`,
      () => `InverseFunctionalObjectProperty(:${R()})`,
    ],
    disjunctive: [
      () => `SubClassOf(:${C()} ObjectUnionOf(:${C()} :${C()}))`,
      () => `SubClassOf(:${C()} ObjectUnionOf(:A ObjectAllValuesFrom(:${R()} :B)))`,
      () => `SubClassOf(:${C()} ObjectMaxCardinality(2 :r))`,
      () => `SubClassOf(:${C()} ObjectUnionOf(:A ObjectHasValue(:s :${I()})))`,
    ],
  };
  const rules: Maker[] = [
    () => `${C()}(?y) :- ${C()}(?x), ${R()}(?x, ?y).`,
    () => `:- (${R()}+)(?x, ?x), Named(?x).`,
    () => `:- ${C()}(?x), ${C()}(?y), Named(?x), Named(?y), ?x != ?y.`,
    () => `:- alarm(), ${C()}(?x).\nalarm().`,
  ];
  const facts: Maker[] = [
    ...Array.from({ length: 4 }, () => () => `${C()}(${I()}).`),
    ...Array.from({ length: 5 }, () => () => `${R()}(${I()}, ${I()}).`),
    () => `-${C()}(${I()}).`,
    () => `age(a, ${random.between(1, 3)}).`,
  ];
  const queries: Maker[] = [
    () => `q(?x) :- ${R()}(?x, ?y), ${C()}(?y).`,
    () => 'q(?x) :- A(?x). q(?x) :- B(?x).',
    () => `q() :- ${C()}(?x), ${R()}(?x, ?y).`,
    () => `q(?x, ?y) :- ${C()}(?x), ${C()}(?y).`,
    () => `q(?x, ?y) :- (${R()}/[${C()}]|${R()}+)(?x, ?y).`,
    () => `q(?y) :- ((r|^s)*)(${I()}, ?y), ${C()}(?y).`,
    () => 'q(?x) :- age(?x, ?n), ?n > 1.',
  ];
  const twice = I();
  const isLinked = random.chance(family === 'merging' ? 0.5 : 0.15);
  return {
    axioms: [
      ...DECLARATIONS,
      'DisjointClasses(:A :B) FunctionalDataProperty(:age)',
      ...some(1, 3, horn),
      ...some(1, 2, own[family]),
    ].join('\n'),
    program: [
      ...(family === 'recursive' ? some(1, 2, rules) : []),
      ...(random.chance(0.6) ? [`A(${twice}). B(${twice}).`] : []),
      ...(isLinked ? ['owl:sameAs(a, b).'] : []),
      ...some(5, family === 'disjunctive' ? 5 : 7, facts),
    ].join('\n'),
    uniqueNames: family !== 'merging',
    queries: some(3, 3, queries),
  };
}
