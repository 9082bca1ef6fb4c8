/** Rule files and tables, whose bare names stand for the entities of all the other documents. */

import { createHash } from 'node:crypto';
import { type Fact, type Predicate, partsOf, predicate } from '../logic/facts.js';
import { type Signature, type Sorts, signatureOf } from '../logic/signature.js';
import { type Iri, localName } from '../logic/terms.js';
import { EMPTY_THEORY, mergeTheories, type Theory } from '../logic/theory.js';
import { Content } from './content.js';
import type { Draft } from './draft.js';
import type { Input } from './input.js';
import { Names } from './names.js';
import type { ReadOptions } from './reading.js';
import { checkStratified, type PlacedRule } from './rules/checks.js';
import { parseRules, surveyRules } from './rules/file.js';
import { Spool } from './spool.js';
import { warnOfNearNames } from './tables/near-names.js';

export interface NamedDocument {
  readonly theory: Theory;
  readonly factsDigest: string;
  facts(): AsyncIterable<readonly Fact[]>;
}

/** The names in rule files and tables, as they are spelled. */
export interface Spellings {
  readonly individuals: Set<string>;
  readonly predicates: Set<Predicate>;
  readonly prefixes: Record<string, Iri>;
}

interface NamedOptions extends ReadOptions {
  readonly pastNamespaces: readonly Iri[];
}

const NO_SORTS: Sorts = { individuals: false, literals: false };

export async function readNamed(
  ruleFiles: readonly Input[],
  tableFiles: readonly Input[],
  drafts: readonly Draft[],
  options: NamedOptions,
): Promise<Map<Input, NamedDocument>> {
  const documents = new Map<Input, NamedDocument>();
  if (ruleFiles.length + tableFiles.length === 0) return documents;
  const spellings: Spellings = { individuals: new Set(), predicates: new Set(), prefixes: {} };
  for (const input of ruleFiles) await surveyRules(input, spellings);

  const theories = [
    ...drafts.map((draft) => draft.content.theory),
    options.background ?? EMPTY_THEORY,
  ];
  const ontology = mergeTheories(theories);
  const prefixes = { ...spellings.prefixes, ...ontology.prefixes, ...options.prefixes };
  const namesIn = (signature: Signature): Names =>
    new Names(signature, prefixes, async () => new Map());
  const declared = namesIn(signatureOf(ontology, new Map()));
  const used = await usedPredicates(drafts, spellings, declared, options);
  const names = namesIn(signatureOf(ontology, used));

  // Columns may be named after predicates that only the rules introduce.
  const introduced = new Map(used);
  for (const { iri: name, arity } of [...spellings.predicates].map(partsOf)) {
    const iri = quietly(() => names.findPredicate(name, arity) ?? names.introduce(name));
    if (iri && !introduced.has(predicate(iri, arity)))
      introduced.set(predicate(iri, arity), NO_SORTS);
  }
  const tables = [];
  for (const input of tableFiles) {
    const { Table } = await import('./tables/table.js');
    const context = {
      names: namesIn(signatureOf(ontology, introduced)),
      ontology,
      options: options.csv ?? {},
    };
    tables.push(await Table.survey(input, context, spellings.individuals));
  }

  const known = await individualsCalled(spellings.individuals, drafts, names, options);
  await warnOfNearNames(tables, spellings.individuals, known, drafts);
  const lookup = new Names(names.signature, prefixes, async () => known);
  const individual = await lookup.individualResolver(spellings.individuals);
  const rules: PlacedRule[] = [];
  for (const input of ruleFiles) {
    const content = new Content();
    const scope = { names, declared, individual };
    const facts = (): AsyncIterable<Fact[]> => parseRules(input, scope, new Content(), []);
    const factsDigest = await digestOf(parseRules(input, scope, content, rules));
    documents.set(input, { theory: content.theory, factsDigest, facts });
  }
  if (!options.unstratified) checkStratified(rules, (iri) => names.shorten(iri));
  for (const [index, table] of tables.entries()) {
    const spool = new Spool();
    for await (const batch of table.facts(individual)) for (const fact of batch) spool.add(fact);
    const facts = async function* (): AsyncIterable<Fact[]> {
      yield* spool.batches();
    };
    documents.set(tableFiles[index], { theory: EMPTY_THEORY, factsDigest: spool.digest(), facts });
  }
  return documents;
}

/** The predicates that facts use or rules spell in full, and then those that only the store has. */
async function usedPredicates(
  drafts: readonly Draft[],
  spellings: Spellings,
  declared: Names,
  { store, pastNamespaces }: NamedOptions,
): Promise<Map<Predicate, Sorts>> {
  const used = new Map(drafts.flatMap((draft) => draft.predicates).map((key) => [key, NO_SORTS]));
  for (const { iri: name, arity } of [...spellings.predicates].map(partsOf)) {
    const iri = quietly(() => declared.expand(name));
    if (iri) used.set(predicate(iri, arity), NO_SORTS);
  }
  const nameOf = (key: Predicate): string => localName(partsOf(key).iri);
  const taken = new Set([...used.keys(), ...declared.signature.predicates].map(nameOf));
  for (const key of (await store?.snapshot())?.predicates.keys() ?? []) {
    if (!taken.has(nameOf(key)) && !isMadeUp(partsOf(key).iri, declared, pastNamespaces))
      used.set(key, NO_SORTS);
  }
  return used;
}

/** The individuals behind bare names: those in the files, else those in the store. */
async function individualsCalled(
  spelled: ReadonlySet<string>,
  drafts: readonly Draft[],
  names: Names,
  { store, pastNamespaces }: NamedOptions,
): Promise<Map<string, Iri[]>> {
  const found = new Map<string, Iri[]>();
  const add = (iri: Iri): void => {
    const name = localName(iri);
    if (!spelled.has(name)) return;
    const namesakes = found.get(name) ?? [];
    if (namesakes.length < 10 && !namesakes.includes(iri)) found.set(name, [...namesakes, iri]);
  };
  const bare = [...spelled].filter((name) => !name.includes(':'));
  if (bare.length === 0) return found;
  for (const name of spelled) add(quietly(() => names.expand(name)) ?? ':');
  for (const iri of names.signature.individuals) add(iri);
  for (const draft of drafts) {
    for await (const facts of draft.facts()) {
      for (const { args } of facts) for (const arg of args) if (typeof arg === 'string') add(arg);
    }
  }
  const open = bare.filter((name) => !found.has(name));
  const stored = await (await store?.snapshot())?.individualsCalled(open);
  for (const iris of stored?.values() ?? []) {
    for (const iri of iris) if (!isMadeUp(iri, names, pastNamespaces)) add(iri);
  }
  return found;
}

/** Whether an earlier reading may have coined the name, in what was then the default namespace. */
function isMadeUp(iri: Iri, names: Names, pastNamespaces: readonly Iri[]): boolean {
  return pastNamespaces.some((past) => past !== names.namespace && iri === past + localName(iri));
}

/** A bad name is reported by the later pass, which knows where it stands. */
function quietly(resolve: () => Iri | undefined): Iri | undefined {
  try {
    return resolve();
  } catch {
    return undefined;
  }
}

async function digestOf(batches: AsyncIterable<readonly Fact[]>): Promise<string> {
  const hash = createHash('sha256');
  for await (const facts of batches) hash.update(JSON.stringify(facts).slice(1, -1)).update(',');
  return hash.digest('hex');
}
