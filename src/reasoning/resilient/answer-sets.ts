import { type Deadline, OutOfTime } from '../../logic/deadline.js';
import { badInput } from '../../logic/errors.js';
import { type Fact, type Predicate, partsOf } from '../../logic/facts.js';
import type { Iri } from '../../logic/terms.js';
import { compareConstants } from '../../logic/values.js';
import type { Snapshot } from '../../store/store.js';
import { axiomForm } from '../bounded/axiom-form.js';
import type { Facts } from '../datalog/database.js';
import type { Contents } from '../plan/knowledge-base.js';
import { readIn, writtenIn } from '../plan/program.js';
import { usable } from '../plan/usable.js';
import type { AnswerSets, Outcome } from '../reasoner.js';
import { eachRow, OUT_OF_TIME } from '../search/problem.js';
import { type Checked, requireProgram } from './checks.js';
import { domainsOf, slotAxioms } from './domains.js';
import { openEnvironment, type Setting, seenOutputs } from './environment.js';
import type { Seen } from './game.js';
import { type GroundAtom, Grounder, TAKEN, TooLarge } from './ground.js';
import { mirrorRules, orderRules } from './mirrors.js';
import type { ResilientProgram } from './program.js';
import { Undecided } from './worlds.js';

/** The plans that hold up in every model (Lukumbuzya 2024, Definition 7.1.3), cut down to `show`. */
export async function answerSets(
  contents: Contents,
  show: readonly Iri[] | undefined,
  limit: number,
  deadline: Deadline,
): Promise<Outcome<AnswerSets>> {
  const none = (gaps: readonly string[]): Outcome<AnswerSets> => ({
    value: { sets: [], more: false },
    gaps,
    tier: 'search',
  });
  const safe = await requireProgram(contents, deadline);
  const shown = shownIn(safe.program, show, contents);
  // An axiom that is left out could take away a plan's last model, or its only counterexample.
  const { unused } = usable({ axioms: contents.theory.axioms, rules: [] });
  const gaps = [...safe.gaps, ...unused.map((each) => each.describe(contents.shorten))];
  if (gaps.length > 0) return none(gaps);
  try {
    return await solve(contents, safe, shown, limit, deadline);
  } catch (error) {
    if (error instanceof OutOfTime) return none([OUT_OF_TIME]);
    if (error instanceof TooLarge || error instanceof Undecided) return none([error.message]);
    throw error;
  }
}

async function solve(
  { theory, snapshot }: Contents,
  { program, ontology: { signature }, sorts }: Checked,
  shown: ReadonlySet<Predicate>,
  limit: number,
  deadline: Deadline,
): Promise<Outcome<AnswerSets>> {
  const facts = withIndividuals(snapshot, signature.individuals);
  const setting = { program, axioms: theory.axioms, facts };
  const domains = await domainsOf(setting, sorts, deadline);
  const grounder = new Grounder(program, facts, domains);
  const rules = await grounder.rules(deadline);
  const among = (keys: ReadonlySet<Predicate>): Map<number, GroundAtom> =>
    new Map(
      grounder.atoms.flatMap((atom, at) => (keys.has(atom.predicate) ? [[at + 1, atom]] : [])),
    );
  const [open, seen] = [[...program.open, TAKEN], seenOutputs(setting)].map((k) =>
    among(new Set(k)),
  );
  const typing = { signature, inOntology: program.inOntology };
  const ties = [...open, ...seen].flatMap(([number, atom]) =>
    mirrorRules(number, atom, facts.dictionary, typing),
  );
  const additions = [
    ...domains.map((domain) => slotAxioms(domain, setting)),
    { axioms: [], rules: [...ties, ...orderRules(domains, open)], tables: new Map() },
  ];
  const search = await openEnvironment(setting, grounder, additions, deadline);
  const always: GroundAtom[] = [];
  for (const key of [...shown].filter((each) => !grounder.unsettled.has(each))) {
    for (const row of eachRow(await grounder.possible(key, deadline)))
      always.push({ predicate: key, row });
  }
  const game = {
    atoms: grounder.atoms.length,
    rules,
    outputs: new Set(among(program.output).keys()),
    open: new Set(open.keys()),
    seen: polarities(seen, setting),
    shown: [...among(shown).keys()],
    limit,
  };
  const { plans, more, gaps } = await search.plans(game, deadline);
  const sets = plans.map((plan) =>
    [...always, ...plan.map((number) => grounder.atoms[number - 1])]
      .map(({ predicate: key, row }) => ({
        predicate: partsOf(key).iri,
        args: facts.dictionary.decodeRow(row),
      }))
      .sort(compareFacts),
  );
  return { value: { sets: sets.sort(compareSets), more }, gaps, tier: 'search' };
}

function shownIn(
  { output }: ResilientProgram,
  show: readonly Iri[] | undefined,
  { shorten }: Contents,
): ReadonlySet<Predicate> {
  const keysOf = (iri: Iri): Predicate[] => {
    const keys = [...output].filter((key) => partsOf(key).iri === iri);
    if (keys.length > 0) return keys;
    throw badInput(`"show" takes outputs, and ${shorten(iri)} is not one.`);
  };
  return show ? new Set(show.flatMap(keysOf)) : output;
}

function polarities(seen: ReadonlyMap<number, GroundAtom>, setting: Setting): Seen[] {
  if (seen.size === 0) return [];
  const { program, axioms, facts } = setting;
  const explicit = [...program.inOntology].filter((key) => partsOf(key).arity === 2);
  const form = axiomForm(axioms, { stored: [...facts.predicates.keys()], explicit });
  const [read, written] = [new Set(readIn(form)), new Set(writtenIn(form))];
  return [...seen].map(([atom, { predicate: key }]) => ({
    atom,
    read: read.has(key),
    written: written.has(key),
  }));
}

/** The individuals that axioms and rules name are in every model too. */
function withIndividuals(snapshot: Snapshot, named: ReadonlySet<Iri>): Facts {
  const { dictionary, predicates } = snapshot;
  const codes = [...named].map((iri) => dictionary.encode(iri));
  return {
    dictionary,
    predicates,
    tuples: (key) => snapshot.tuples(key),
    individuals: async () =>
      Int32Array.from(new Set([...(await snapshot.individuals()), ...codes])),
  };
}

function compareFacts(a: Fact, b: Fact): number {
  return compareLists([a.predicate, ...a.args], [b.predicate, ...b.args], compareConstants);
}

function compareSets(a: readonly Fact[], b: readonly Fact[]): number {
  return a.length - b.length || compareLists(a, b, compareFacts);
}

function compareLists<Item>(
  a: readonly Item[],
  b: readonly Item[],
  compare: (a: Item, b: Item) => number,
): number {
  for (let at = 0; at < Math.min(a.length, b.length); at++) {
    const order = compare(a[at], b[at]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
