import { type Predicate, partsOf, predicateOf } from '../../logic/facts.js';
import { ANSWER, type Atom, type Condition, type Rule } from '../../logic/rules.js';
import { type Iri, isVariable, type Term } from '../../logic/terms.js';
import { TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY } from '../../logic/vocabulary.js';
import type { Dictionary } from '../../store/store.js';
import { groupBy, reachable } from '../normal/graph.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import type { Program } from '../plan/program.js';
import { variablesIn } from '../rules/translate.js';
import { predicatesIn } from '../rules/views.js';
import type { CodedFact } from './facts.js';

/** Facts that shared individuals connect. */
export function islandsOf(facts: readonly CodedFact[], dictionary: Dictionary): CodedFact[][] {
  const isIndividual = (code: number): boolean => dictionary.sortOf(code) !== 'literal';
  if (!facts.every(({ row }) => row.length > 0 && isIndividual(row[0]))) return [[...facts]];
  const about = groupBy(facts, ({ row }) => row.filter(isIndividual));
  const islands: CodedFact[][] = [];
  for (const start of about.keys()) {
    const members = reachable([start], (code) =>
      about.get(code)?.flatMap(({ row }) => [...row].filter(isIndividual)),
    );
    islands.push([...new Set([...members].flatMap((code) => about.get(code) ?? []))]);
    for (const code of members) about.delete(code);
  }
  return islands;
}

/**
 * Whether models of separate islands can be put side by side to give a model, with no new match of
 * the query. Each conflict and each support then lies within one island.
 */
export function isLocal(
  { contents, program }: Pick<KnowledgeBase, 'contents' | 'program'>,
  query: readonly Rule[] = [],
): boolean {
  const rules = [...contents.theory.rules, ...query];
  if (reachesAfar([contents.theory.axioms, rules])) return false;
  const byHead = groupBy(query, ({ head }) => head.map(predicateOf));
  const isTable = (key: Predicate): boolean =>
    byHead.get(key)?.every(({ body }) => body.length === 0) ?? false;
  return rules.every(
    (rule) =>
      (rule.head.length === 1 && isTable(predicateOf(rule.head[0]))) ||
      isConnected(rule, program, isTable),
  );
}

/** Nominals, keys and the top properties relate objects that no fact connects. */
function reachesAfar(value: unknown): boolean {
  if (value === TOP_OBJECT_PROPERTY || value === TOP_DATA_PROPERTY) return true;
  if (typeof value !== 'object' || value === null) return false;
  const part = value as Record<string, unknown>;
  const sharesValues = part.kind === 'inverseFunctional' && (part.role as typeof part).data;
  return (
    part.kind === 'hasKey' ||
    (part.kind === 'oneOf' && 'individuals' in part) ||
    (part.kind === 'hasValue' && typeof part.value === 'string') ||
    Boolean(sharesValues || (part.data && part.inverse)) ||
    Object.values(part).some(reachesAfar)
  );
}

/** Whether the body hangs together by its objects, and the head stays with them. */
function isConnected(rule: Rule, program: Program, isTable: (key: Predicate) => boolean): boolean {
  const { objectProperties, dataProperties } = program.signature;
  const objectsOnly = (iri: Iri): boolean => objectProperties.has(iri) && !dataProperties.has(iri);
  const objectsOf = ({ predicate, args }: Atom): readonly Term[] =>
    args.length === 2 && objectsOnly(predicate) ? args : args.slice(0, 1);
  const linksOf = (part: Condition): (readonly Term[])[] => {
    if (part.kind === 'atom') return isTable(predicateOf(part)) ? [] : [objectsOf(part)];
    if (part.kind === 'member') return part.class.kind === 'data' ? [] : [[part.term]];
    return part.kind === 'path' ? [[part.from, part.to]] : [];
  };
  const paths = rule.body.filter(({ kind }) => kind === 'path');
  const isValued = (key: Predicate): boolean => !objectsOnly(partsOf(key).iri);
  const steps = paths.flatMap(predicatesIn).filter((key) => partsOf(key).arity === 2);
  const linking = rule.body.filter((part) => linksOf(part).length > 0);
  if (linking.length === 0 || steps.some(isValued)) return false;
  const links = linking.flatMap(linksOf).map((terms) => terms.map(keyOf));
  const objects = reachable(links[0], (key) => links.filter((link) => link.includes(key)).flat());
  const isObject = (term: Term): boolean => objects.has(keyOf(term));
  const staysNear = (head: Atom): boolean =>
    head.predicate === ANSWER
      ? head.args.every((term) => typeof term !== 'string' || isObject(term))
      : head.args.length > 0 && objectsOf(head).every(isObject);
  return (
    links.every((link) => objects.has(link[0])) &&
    variablesIn(linking).length === variablesIn([...rule.head, ...rule.body]).length &&
    rule.head.every(staysNear)
  );
}

function keyOf(term: Term): string {
  return isVariable(term) ? `?${term.name}` : JSON.stringify(term);
}
