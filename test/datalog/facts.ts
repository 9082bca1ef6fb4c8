import { type Fact, type Predicate, predicateOf } from '../../src/logic/facts.js';
import type { Facts } from '../../src/reasoning/datalog/database.js';
import type { Dictionary } from '../../src/store/store.js';

/** Facts over a dictionary that several snapshots share, as those of one store do. It lists no classes. */
export function factsOver(dictionary: Dictionary, facts: readonly Fact[]): Facts {
  const relations = new Map<Predicate, Map<string, number[]>>();
  const individuals = new Set<number>();
  for (const fact of facts) {
    const row = fact.args.map((arg) => dictionary.encode(arg));
    const relation = relations.get(predicateOf(fact)) ?? new Map();
    relations.set(predicateOf(fact), relation.set(row.join(), row));
    for (const code of row) if (dictionary.sortOf(code) !== 'literal') individuals.add(code);
  }
  const summary = (count: number) => ({ count, individuals: true, literals: true });
  return {
    dictionary,
    predicates: new Map([...relations].map(([name, rows]) => [name, summary(rows.size)])),
    tuples: async (name) => Int32Array.from([...(relations.get(name)?.values() ?? [])].flat()),
    individuals: async () => Int32Array.from(individuals),
    classesOf: async (iris) =>
      iris.map((iri) => (individuals.has(dictionary.encode(iri)) ? [] : undefined)),
    factsAbout: async (iris) => facts.filter(({ args }) => iris.some((iri) => args.includes(iri))),
  };
}
