import type { Predicate } from '../../logic/facts.js';
import { type Bound, OBJECT } from '../normal/clauses.js';
import { groupBy } from '../normal/graph.js';
import { atom, clause, freshPredicate, same, X } from '../search/coded.js';
import type { CodedAtom, CodedClause, CodedForm } from '../search/problem.js';
import type { Module } from './modules.js';
import type { Profile, Profiles } from './profile.js';
import type { Template } from './template.js';

/** A lemma has a part for each set of kinds of slot. */
const MOST_KINDS = 8;

/** The objects that are in some classes and not in some others. */
interface Cube {
  readonly has: readonly Predicate[];
  readonly lacks: readonly Predicate[];
}

/** So many different unnamed objects of a cube are needed. */
interface Slots {
  readonly cube: Cube;
  readonly count: number;
  readonly copyable: boolean;
}

/**
 * First-order sentences that hold in every preferred model, whatever its domain.
 *
 * A better model is a template: it can be laid over any model whose objects can be matched with its
 * own, so that each needed object is used once and each other object goes to a copyable one. A
 * lemma says that no such matching is an improvement. By the theorems of Hall (1935) and of
 * Mendelsohn and Dulmage (1958), a matching fails only if some cubes have too few or too many
 * objects, so lemmas only have to count.
 */
export class Lemmas implements CodedForm {
  readonly clauses: CodedClause[] = [];
  readonly atLeast: Bound[] = [];
  readonly atMost: Bound[] = [];
  private readonly defined = new Map<string, CodedAtom>();
  /** Any one object. */
  private readonly anchor: number;

  constructor(
    private readonly module: Module,
    private readonly profiles: Profiles,
  ) {
    const { individuals, constants } = module.problem;
    this.anchor = individuals[0] ?? constants.freshSkolem();
  }

  /** Rules out `worse` and its like. False if the lemma would be too large. */
  add(worse: Profile, better: Profile, template: Template): boolean {
    const { minimised, fixed, precedes } = this.module;
    const has = (profile: Profile, object: number, key: Predicate): boolean =>
      profile.colours.get(object)?.has(key) === true;
    const loses = (key: Predicate) => (x: number) => has(worse, x, key) && !has(better, x, key);
    const objects = [...better.colours.keys()];
    const names = [...new Set(better.denotes.values())];
    const lost = minimised.filter((key) => objects.some(loses(key)));
    const payers = this.payers(worse, better, lost);
    const kept = minimised.filter((key) => !payers.some((payer) => precedes(payer, key)));
    const cubeOf = (object: number, also: readonly Predicate[] = []): Cube => ({
      has: [...[...kept, ...fixed].filter((key) => has(better, object, key)), ...also],
      lacks: fixed.filter((key) => !has(better, object, key)),
    });

    // Each entry is a set of classes of which one must lose a member.
    const debts = payers.length > 0 ? payers.map((payer) => [payer]) : [minimised];
    const losses: CodedAtom[] = [];
    const lostBy = new Map<number, Predicate[]>();
    for (const debt of debts) {
      if (debt.some((key) => names.some(loses(key)))) {
        const spare = (key: Predicate): CodedAtom[] =>
          names.filter((name) => !has(better, name, key)).map((name) => atom(key, name));
        losses.push(this.some(debt.flatMap(spare)));
      } else {
        const key = debt.find((each) => lost.includes(each)) as Predicate;
        const loser = better.unnamed.find(loses(key)) as number;
        lostBy.set(loser, [...(lostBy.get(loser) ?? []), key]);
      }
    }

    const slots = [...new Set([...template.needed, ...lostBy.keys()])].map((object) => ({
      cube: cubeOf(object, lostBy.get(object)),
      copyable: template.copyable.has(object),
    }));
    const kinds = [...groupBy(slots, (slot) => [JSON.stringify(slot)]).values()].map((alike) => ({
      ...alike[0],
      count: alike.length,
    }));
    if (kinds.length > MOST_KINDS) return false;
    const { joined, apart } = this.profiles.equalities(better);
    this.clauses.push({
      body: [
        ...losses,
        ...names.flatMap((name) => cubeOf(name).has.map((key) => atom(key, name))),
        ...joined.map((args) => ({ kind: 'compare', operator: '=', args }) as const),
      ],
      head: [
        ...names.flatMap((name) => cubeOf(name).lacks.map((key) => atom(key, name))),
        ...apart.map(([a, b]) => same(a, b)),
        ...this.tooFew(kinds),
        ...this.tooMany(
          kinds,
          [...template.copyable].map((object) => cubeOf(object)),
        ),
      ],
    });
    return true;
  }

  /** Classes whose losses pay for all gains, and which gain nothing themselves. */
  private payers(worse: Profile, better: Profile, lost: readonly Predicate[]): Predicate[] {
    const { minimised, precedes } = this.module;
    const highest = lost.filter((key) => !lost.some((other) => precedes(other, key)));
    const gains = (key: Predicate): boolean =>
      [...better.colours].some(([x, colour]) => colour.has(key) && !worse.colours.get(x)?.has(key));
    const payerOf = (key: Predicate): Predicate[] =>
      highest.filter((other) => precedes(other, key)).slice(0, 1);
    return [...new Set(minimised.filter(gains).flatMap(payerOf))];
  }

  /** One of these holds if the slots cannot all be filled. */
  private tooFew(kinds: readonly Slots[]): CodedAtom[] {
    const covers = (some: readonly Slots[], { cube }: Slots): boolean =>
      some.some((kind) => isWithin(cube, kind.cube));
    return subsetsOf(kinds)
      .filter((some) => some.length > 0 && kinds.every((k) => some.includes(k) === covers(some, k)))
      .map((some) => this.atMostOf(total(some) - 1, widest(some.map(({ cube }) => cube))));
  }

  /** One of these holds if the objects that match no copyable one cannot all be given slots. */
  private tooMany(kinds: readonly Slots[], copyable: readonly Cube[]): CodedAtom[] {
    const single = kinds.filter((kind) => !kind.copyable);
    return subsetsOf(single).flatMap((some) => {
      const others = single.filter((kind) => !some.includes(kind)).map(({ cube }) => cube);
      const cubes = widest([...copyable, ...others]);
      const coversAll = cubes.some(({ has, lacks }) => has.length + lacks.length === 0);
      return coversAll ? [] : [this.atLeastOutside(total(some) + 1, cubes)];
    });
  }

  private some(atoms: readonly CodedAtom[]): CodedAtom {
    const name = atom(freshPredicate(0));
    for (const each of atoms) this.clauses.push(clause([each], name));
    return name;
  }

  /** Implies that the cubes have at most so many unnamed objects. */
  private atMostOf(count: number, cubes: readonly Cube[]): CodedAtom {
    return this.define(['at most', count, cubes], () => {
      const name = atom(freshPredicate(0));
      const { constants } = this.module.problem;
      const members = Array.from({ length: count }, () => constants.freshSkolem());
      const allowed = [atom(this.profiles.listed, X), ...members.map((code) => same(X, code))];
      for (const cube of cubes) this.clauses.push(within(cube, name, allowed));
      // While they are not in use, the skolems add no objects to a model.
      for (const code of members) this.clauses.push(clause([], name, same(code, this.anchor)));
      return name;
    });
  }

  /** Implies that at least so many unnamed objects are in none of the cubes. */
  private atLeastOutside(count: number, cubes: readonly Cube[]): CodedAtom {
    return this.define(['at least', count, cubes], () => {
      const [when, filler] = [freshPredicate(1), freshPredicate(1)];
      const edge = { predicate: freshPredicate(2), inverse: false };
      this.atLeast.push({ when, count, edge, filler, data: false });
      this.clauses.push(clause([atom(filler, X), atom(this.profiles.listed, X)]));
      for (const cube of cubes) this.clauses.push(within(cube, atom(filler, X), []));
      return atom(when, this.anchor);
    });
  }

  private define(meaning: unknown, write: () => CodedAtom): CodedAtom {
    const key = JSON.stringify(meaning);
    const name = this.defined.get(key) ?? write();
    this.defined.set(key, name);
    return name;
  }
}

/** Under the condition, one of the heads holds of every object in the cube. */
function within(
  { has, lacks }: Cube,
  condition: CodedAtom,
  heads: CodedClause['head'],
): CodedClause {
  const body = (has.length > 0 ? has : [OBJECT]).map((key) => atom(key, X));
  return clause([condition, ...body], ...lacks.map((key) => atom(key, X)), ...heads);
}

function isWithin(inner: Cube, outer: Cube): boolean {
  return (
    outer.has.every((key) => inner.has.includes(key)) &&
    outer.lacks.every((key) => inner.lacks.includes(key))
  );
}

/** The same objects, without the cubes that lie within others, in a standard order. */
function widest(cubes: readonly Cube[]): Cube[] {
  const byKey = new Map(
    cubes.map(({ has, lacks }) => [`${has.toSorted()} ${lacks}`, { has: has.toSorted(), lacks }]),
  );
  const distinct = [...byKey.keys()].sort().map((key) => byKey.get(key) as Cube);
  return distinct.filter((cube) => !distinct.some((c) => c !== cube && isWithin(cube, c)));
}

function subsetsOf<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: 2 ** items.length }, (_, bits) =>
    items.filter((_item, index) => bits & (1 << index)),
  );
}

function total(kinds: readonly Slots[]): number {
  return kinds.reduce((sum, { count }) => sum + count, 0);
}
