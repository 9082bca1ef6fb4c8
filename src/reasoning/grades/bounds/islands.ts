import type { Predicate } from '../../../logic/facts.js';
import type { Rule } from '../../../logic/rules.js';
import { Mentions } from '../../../logic/signature.js';
import { SKOLEM_NAMESPACE } from '../../../logic/vocabulary.js';
import type { Dictionary } from '../../../store/store.js';
import { groupBy, reachable } from '../../normal/graph.js';
import type { CodedFact } from '../../repairs/facts.js';
import type { WeightedFact } from '../graded-facts.js';
import type { Labels } from './labels.js';

/** Stands among the individuals for all that atoms without arguments are about. */
export const NOBODY = -1;

/** Individuals that facts or ground rules connect, with those facts. */
export interface Island {
  readonly members: readonly number[];
  readonly facts: readonly CodedFact[];
  readonly weighted: readonly WeightedFact[];
}

/** An island under standard names, so that others like it can share what is learned of it. */
export interface Renamed extends Island {
  /** The same for islands that differ only in names and weights. */
  readonly key: string;
  rename(row: Int32Array): Int32Array;
}

export function merged(islands: readonly Island[]): Island {
  return {
    members: islands.flatMap(({ members }) => members),
    facts: islands.flatMap(({ facts }) => facts),
    weighted: islands.flatMap(({ weighted }) => weighted),
  };
}

/** The individuals that the rules name, with `NOBODY` if an atom has no arguments. */
export function membersIn(rules: readonly Rule[], dictionary: Dictionary): number[] {
  const names = new Mentions();
  for (const { head, body } of rules) names.rule({ head, body });
  const hasBareAtom = [...names.predicates].some((key: Predicate) => key.endsWith('/0'));
  const codes = [...names.individuals].map((iri) => dictionary.encode(iri));
  return hasBareAtom ? [...codes, NOBODY] : codes;
}

/** The island of each member. Each of `ties` lists some that must be on the same one. */
export function split(
  whole: Island,
  ties: readonly (readonly number[])[],
  labels: Labels,
  dictionary: Dictionary,
): Map<number, Island> {
  const about = (fact: CodedFact): number[] =>
    fact.row.length === 0
      ? [NOBODY]
      : [...labels.row(fact)].filter((code) => dictionary.sortOf(code) !== 'literal');
  const links = groupBy([...ties, ...[...whole.facts, ...whole.weighted].map(about)], (all) => all);
  const facts = groupBy(whole.facts, (fact) => about(fact).slice(0, 1));
  const weighted = groupBy(whole.weighted, (fact) => about(fact).slice(0, 1));
  const islands = new Map<number, Island>();
  for (const start of whole.members) {
    if (islands.has(start)) continue;
    const members = [...reachable([start], (code) => links.get(code)?.flat())];
    const island = {
      members,
      facts: members.flatMap((code) => facts.get(code) ?? []),
      weighted: members.flatMap((code) => weighted.get(code) ?? []),
    };
    for (const code of members) islands.set(code, island);
  }
  return islands;
}

/** Those that a statement or the query names are `pinned`, and keep their names. */
export function renamed(
  island: Island,
  pinned: ReadonlySet<number>,
  dictionary: Dictionary,
): Renamed {
  const names = new Map<number, number>();
  const nameOf = (code: number): number => {
    if (code === NOBODY || pinned.has(code) || dictionary.sortOf(code) === 'literal') return code;
    const space = dictionary.sortOf(code) === 'skolem' ? SKOLEM_NAMESPACE : 'urn:ergoql:query:';
    if (!names.has(code)) names.set(code, dictionary.encode(`${space}member-${names.size}`));
    return names.get(code) as number;
  };
  const rename = (row: Int32Array): Int32Array => row.map(nameOf);
  const standard = <Fact extends CodedFact>(facts: readonly Fact[]): Fact[] =>
    [...facts]
      .sort((a, b) => Number(a.predicate > b.predicate) - Number(a.predicate < b.predicate))
      .map((fact) => ({ ...fact, row: rename(fact.row) }));
  const [weighted, facts] = [standard(island.weighted), standard(island.facts)];
  const members = island.members.map(nameOf).sort((a, b) => a - b);
  const texts = [weighted, facts].map((list) =>
    list.map((f) => `${f.predicate} ${f.row}`).join(' '),
  );
  return { members, facts, weighted, rename, key: [members, ...texts].join('\n') };
}
