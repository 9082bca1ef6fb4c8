import type { Axiom } from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import { atom, type Rule } from '../../logic/rules.js';
import { type Iri, variable } from '../../logic/terms.js';
import { axiomForm } from '../bounded/axiom-form.js';
import type { Facts, Table } from '../datalog/database.js';
import { OPEN_WORLD } from '../reasoner.js';
import { openSearch } from '../search/open-search.js';
import type { Search } from '../search/search.js';
import type { Grounder } from './ground.js';
import type { ResilientProgram } from './program.js';

export const AUXILIARY: Iri = 'urn:ergoql:aux:resilient:';

/** A resilient program with its ontology and the facts of one revision. */
export interface Setting {
  readonly program: ResilientProgram;
  readonly axioms: readonly Axiom[];
  readonly facts: Facts;
}

/** More for the ontology to hold. The tables are closed. */
export interface Additions {
  readonly axioms: readonly Axiom[];
  readonly rules: readonly Rule[];
  readonly tables: ReadonlyMap<Predicate, Table>;
}

/** The outputs that axioms or negative facts bear on. */
export function seenOutputs({ program, facts }: Setting): Predicate[] {
  const isSeen = (key: Predicate): boolean =>
    program.inOntology.has(key) || facts.predicates.has(`-${key}`);
  return [...program.output].filter(isSeen);
}

/** A search over the models whose outputs are among the atoms that the program may derive. */
export async function openEnvironment(
  setting: Setting,
  grounder: Grounder,
  additions: readonly Additions[],
  deadline: Deadline,
): Promise<Search> {
  const { axioms, facts } = setting;
  const tables = new Map(additions.flatMap((each) => [...each.tables]));
  const rules = additions.flatMap((each) => each.rules);
  for (const key of seenOutputs(setting)) {
    const { iri, arity } = partsOf(key);
    const ceiling = grounder.unsettled.has(key) ? `${AUXILIARY}possible:${iri}` : iri;
    tables.set(predicate(ceiling, arity), await grounder.possible(key, deadline));
    const args = Array.from({ length: arity }, (_, index) => variable(`x${index}`));
    if (ceiling !== iri) rules.push({ head: [atom(ceiling, ...args)], body: [atom(iri, ...args)] });
  }
  const closed = [...tables.keys()];
  const form = axiomForm([...axioms, ...additions.flatMap((each) => each.axioms)], {
    rules,
    stored: [...facts.predicates.keys(), ...closed],
    explicit: closed.filter((key) => partsOf(key).arity === 2),
  });
  const semantics = { ...OPEN_WORLD, closed };
  return openSearch({ form, semantics, snapshot: withTables(facts, tables) });
}

function withTables(facts: Facts, tables: ReadonlyMap<Predicate, Table>): Facts {
  const predicates = new Map(facts.predicates);
  for (const [key, { size }] of tables) {
    if (size > 0) predicates.set(key, { count: size, individuals: true, literals: true });
  }
  return {
    dictionary: facts.dictionary,
    predicates,
    individuals: () => facts.individuals(),
    async tuples(key) {
      const table = tables.get(key);
      return table ? table.data.slice(0, table.arity * table.size) : facts.tuples(key);
    },
  };
}
