import { type Axiom, type ClassExpression, namedClass } from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import { partsOf, predicate } from '../../logic/facts.js';
import type { Iri } from '../../logic/terms.js';
import { SKOLEM_NAMESPACE } from '../../logic/vocabulary.js';
import { holdsOf } from '../normal/clauses.js';
import { unaryRows } from '../search/coded.js';
import { NO_QUESTION } from '../search/open-search.js';
import type { Search } from '../search/search.js';
import { type Additions, AUXILIARY, openEnvironment, type Setting } from './environment.js';
import { type Domain, Grounder, TAKEN, TooLarge } from './ground.js';
import { membersAt, type Place, placeParts, type Sort } from './safety.js';
import { Undecided } from './worlds.js';

const MOST_SLOTS = 64;
const [MEMBER, EXTRA, LISTED] = ['member', 'extra', 'listed'].map((name) => AUXILIARY + name);

/** Finds, for each sort, names and enough slots for its guards' members under any plan. */
export async function domainsOf(
  setting: Setting,
  sorts: readonly Sort[],
  deadline: Deadline,
): Promise<Domain[]> {
  const { program, facts } = setting;
  const slotsFor = (index: number, length: number): number[] =>
    Array.from({ length }, (_, at) =>
      facts.dictionary.encode(`${SKOLEM_NAMESPACE}slot-${index}-${at}`),
    );
  const drafts = await Promise.all(
    sorts.map(async (sort, index) => ({
      sort,
      names: await namesIn(sort, setting),
      slots: slotsFor(index, 1),
    })),
  );
  const grounder = new Grounder(program, facts, drafts, true);
  const domains: Domain[] = [];
  for (const [index, { sort, names }] of drafts.entries()) {
    const beyond = (listed: ArrayLike<number>): Promise<Search> =>
      openEnvironment(setting, grounder, [outsiders(sort, listed)], deadline);
    const everyone = (await facts.individuals()).filter(
      (c) => facts.dictionary.sortOf(c) === 'name',
    );
    const search = await beyond(everyone);
    if (await hasMoreThan(0, search, deadline)) {
      const size = await mostOutsiders(await beyond(names), deadline);
      domains.push({ sort, names, slots: slotsFor(index, size) });
    } else {
      const asked = { ...NO_QUESTION, goal: predicate(MEMBER, 1), columns: [everyone] };
      const { rows, gaps } = await search.possible(asked, deadline);
      const members = gaps.length > 0 ? everyone : rows.data.subarray(0, rows.size);
      domains.push({ sort, names: [...members], slots: [] });
    }
  }
  return domains;
}

/** Gives each member of the guards that is not one of the names a slot of its own. */
export function slotAxioms({ sort, names, slots }: Domain, { facts }: Setting): Additions {
  if (slots.length === 0) return { axioms: [], rules: [], tables: new Map() };
  const listed = `${LISTED}${slots[0]}`;
  const members = membersOf(sort);
  const seats = slots.map((code) => namedClass(seatOf(code)));
  const own = slots.map((code, at): Axiom => {
    const individuals = [facts.dictionary.decode(code) as Iri];
    return below(seats[at], { kind: 'and', operands: [{ kind: 'oneOf', individuals }, members] });
  });
  const choices = [namedClass(listed), ...seats];
  return {
    axioms: [
      ...own,
      below(members, { kind: 'or', operands: choices }),
      { kind: 'disjointClasses', classes: choices },
    ],
    rules: [],
    tables: new Map([[predicate(listed, 1), unaryRows(names)]]),
  };
}

/** The class that has the slot's object if the slot is taken, and is empty otherwise. */
export function seatOf(slot: number): Iri {
  return `${partsOf(TAKEN).iri}${slot}`;
}

/** The names that the program can tell apart in a sort, and those that facts put in its guards. */
async function namesIn({ names, places, guards }: Sort, { facts }: Setting): Promise<number[]> {
  const { dictionary } = facts;
  const codes = new Set(names.map((iri) => dictionary.encode(iri)));
  for (const place of new Set([...places, ...guards.map((guard) => guard.place)])) {
    const [index, key] = placeParts(place);
    const { arity } = partsOf(key);
    const data = facts.predicates.has(key) ? await facts.tuples(key) : [];
    for (let at = index; at < data.length; at += arity) codes.add(data[at]);
  }
  return [...codes].filter((code) => dictionary.sortOf(code) === 'name');
}

function outsiders(sort: Sort, listed: ArrayLike<number>): Additions {
  return {
    axioms: [
      below(namedClass(MEMBER), membersOf(sort)),
      below(namedClass(EXTRA), namedClass(MEMBER)),
      { kind: 'disjointClasses', classes: [namedClass(EXTRA), namedClass(LISTED)] },
    ],
    rules: [],
    tables: new Map([[predicate(LISTED, 1), unaryRows(listed)]]),
  };
}

/** Doubles and then halves. There is at least one. */
async function mostOutsiders(search: Search, deadline: Deadline): Promise<number> {
  let [least, most] = [1, 1];
  for (; await hasMoreThan(most, search, deadline); most *= 2) {
    least = most + 1;
    if (least > MOST_SLOTS) {
      throw new TooLarge(`A rule ranges over more than ${MOST_SLOTS} unnamed objects.`);
    }
  }
  while (least < most) {
    const middle = (least + most) >> 1;
    if (await hasMoreThan(middle, search, deadline)) least = middle + 1;
    else most = middle;
  }
  return most;
}

async function hasMoreThan(size: number, search: Search, deadline: Deadline): Promise<boolean> {
  const when = predicate(`${AUXILIARY}counter`, 1);
  const edge = { predicate: predicate(`${AUXILIARY}counts`, 2), inverse: false };
  const query = {
    clauses: [{ body: [], head: [holdsOf(when, `${SKOLEM_NAMESPACE}counter`)] }],
    atLeast: [{ when, count: size + 1, edge, filler: predicate(EXTRA, 1), data: false }],
    atMost: [],
  };
  const { holds, gaps } = await search.satisfiable({ ...NO_QUESTION, query }, deadline);
  if (holds === null) throw new Undecided(gaps.join(' '));
  return holds;
}

function membersOf({ guards }: Sort): ClassExpression {
  const places = new Set<Place>(guards.map(({ place }) => place));
  return { kind: 'or', operands: [...places].map(membersAt) };
}

function below(sub: ClassExpression, sup: ClassExpression): Axiom {
  return { kind: 'subClass', sub, sup };
}
