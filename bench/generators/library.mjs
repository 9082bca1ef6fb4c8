import { digestOf } from '../harness/measure.mjs';
import { NAMESPACE, seeded, times } from './common.mjs';

const AXIOMS = `
  SubClassOf(:Novel :Book) SubClassOf(:Manual :Book) DisjointClasses(:Book :Person)
  SubClassOf(:Book ObjectSomeValuesFrom(:author :Person))
  ObjectPropertyDomain(:author :Book) ObjectPropertyRange(:author :Person)
  InverseObjectProperties(:author :wrote)
  EquivalentClasses(:Novelist ObjectSomeValuesFrom(:wrote :Novel))
  DataPropertyDomain(:title :Book) DataPropertyRange(:title xsd:string) FunctionalDataProperty(:title)
  DataPropertyDomain(:price :Book) DataPropertyRange(:price xsd:decimal) FunctionalDataProperty(:price)
  DataPropertyDomain(:issued :Book) DataPropertyRange(:issued xsd:date)
  DataPropertyDomain(:name :Person) DataPropertyRange(:name xsd:string) FunctionalDataProperty(:name)`;

/** Books with one author each, in Turtle and as CSV. No book is asserted to be a `Book`. */
export function library(size) {
  const below = seeded();
  const people = size / 5;
  const books = times(size, (i) => ({
    id: `book${i}`,
    type: below(3) ? 'Novel' : 'Manual',
    title: `Title ${below(1e9).toString(36)}`,
    price: (below(10_000) / 100).toFixed(2),
    issued: `${1950 + below(75)}-0${1 + below(9)}-${10 + below(18)}`,
    author: `person${below(people)}`,
  }));
  const date = '<http://www.w3.org/2001/XMLSchema#date>';
  const turtleOf = ({ id, type, title, price, issued, author }) =>
    `:${id} a :${type}; :title "${title}"; :price ${price}; :issued "${issued}"^^${date}; :author :${author} .`;
  const novelists = new Set(
    books.filter(({ type }) => type === 'Novel').map(({ author }) => author),
  );
  const expect = (query, names) => ({ query, ...digestOf(names.map((name) => NAMESPACE + name)) });
  return {
    axioms: AXIOMS,
    turtle: [...books.map(turtleOf), ...times(people, (i) => `:person${i} :name "Person ${i}" .`)],
    csv: [Object.keys(books[0]), ...books.map(Object.values), ''].join('\n'),
    queries: [
      expect('q(?x) :- Novelist(?x).', [...novelists]),
      expect(
        'q(?x) :- Book(?x), price(?x, ?p), ?p < 5.',
        books.filter(({ price }) => price < 5).map(({ id }) => id),
      ),
    ],
  };
}
