import type { Predicate } from '../../logic/facts.js';
import { OBJECT } from '../normal/clauses.js';
import { atom, clause, formOf, freshPredicate, same, X } from '../search/coded.js';
import type { CodedAtom, CodedClause, CodedForm, Model } from '../search/problem.js';
import type { Module } from './modules.js';

/** All that decides whether a finite model is preferred. */
export interface Profile {
  /** For each individual: the first individual that is the same object. */
  readonly denotes: ReadonlyMap<number, number>;
  /** A skolem for each of the other objects. */
  readonly unnamed: readonly number[];
  /** The minimised and fixed classes of each object. */
  readonly colours: ReadonlyMap<number, ReadonlySet<Predicate>>;
}

/** Reads profiles off models, and writes the clauses that speak of them. */
export class Profiles {
  /** To be closed at the module's individuals. */
  readonly listed = freshPredicate(1);
  private readonly spares: number[] = [];

  constructor(private readonly module: Module) {}

  /** If `unnamed` is given, the model has just those objects beside the individuals. */
  of(model: Model, unnamed?: readonly number[]): Profile {
    const { problem, minimised, fixed } = this.module;
    const objectOf = (code: number): number => model.aliases.get(code) ?? code;
    const codes = new Map<number, number>();
    const denotes = new Map<number, number>();
    for (const individual of problem.individuals) {
      if (!codes.has(objectOf(individual))) codes.set(objectOf(individual), individual);
      denotes.set(individual, codes.get(objectOf(individual)) as number);
    }
    const others = unnamed?.map(objectOf) ?? [...model.objects].filter((code) => !codes.has(code));
    const spares = this.skolems(others.length);
    for (const [index, object] of others.entries()) codes.set(object, spares[index]);
    const colours = new Map([...codes.values()].map((code) => [code, new Set<Predicate>()]));
    for (const key of [...minimised, ...fixed]) {
      for (const object of model.facts.get(key)?.data ?? []) {
        colours.get(codes.get(object) as number)?.add(key);
      }
    }
    return { denotes, unnamed: spares, colours };
  }

  /** The same skolems each time. */
  skolems(count: number): number[] {
    while (this.spares.length < count)
      this.spares.push(this.module.problem.constants.freshSkolem());
    return this.spares.slice(0, count);
  }

  /** The objects are the individuals and these, which differ from them and from each other. */
  domain(unnamed: readonly number[]): CodedForm {
    const closure = [atom(this.listed, X), ...unnamed.map((code) => same(X, code))];
    const clauses = [clause([atom(OBJECT, X)], ...closure)];
    for (const [index, code] of unnamed.entries()) {
      const marker = freshPredicate(1);
      clauses.push(clause([], atom(marker, code)), clause([atom(this.listed, code)]));
      for (const other of unnamed.slice(0, index)) clauses.push(clause([atom(marker, other)]));
    }
    return formOf(clauses);
  }

  /** The equalities among individuals that are not the same in all models. */
  equalities({ denotes }: Profile): { joined: [number, number][]; apart: [number, number][] } {
    const { semantics, constants } = this.module.problem;
    const isLoose = (code: number): boolean =>
      !semantics.uniqueNames || constants.sortOf(code) === 'skolem';
    const objects = [...new Set(denotes.values())];
    return {
      joined: [...denotes].filter(([code, object]) => code !== object),
      apart: objects
        .filter(isLoose)
        .flatMap((a) =>
          objects.filter((b) => !isLoose(b) || b < a).map((b): [number, number] => [a, b]),
        ),
    };
  }

  /** The models that have just this profile. */
  exactly(profile: Profile): CodedForm {
    return formOf([...this.comparable(profile), ...this.agree(profile, this.module.minimised)]);
  }

  /** The models that are better than those with this profile. */
  better(profile: Profile): CodedForm {
    const { clauses, gains, losses } = improvement(this.module);
    for (const key of this.module.minimised) {
      const members: CodedAtom[] = [];
      for (const [object, colour] of profile.colours) {
        if (colour.has(key)) members.push(atom(key, object));
        else clauses.push(clause([atom(key, object)], ...(gains.get(key) ?? [])));
      }
      clauses.push(clause([losses.get(key) as CodedAtom, ...members]));
    }
    return formOf([...this.comparable(profile), ...clauses]);
  }

  private comparable(profile: Profile): CodedClause[] {
    const { joined, apart } = this.equalities(profile);
    return [
      ...this.domain(profile.unnamed).clauses,
      ...joined.map(([a, b]) => clause([], same(a, b))),
      ...apart.map((args) => clause([{ kind: 'compare', operator: '=', args }])),
      ...this.agree(profile, this.module.fixed),
    ];
  }

  private agree({ colours }: Profile, classes: readonly Predicate[]): CodedClause[] {
    return [...colours].flatMap(([object, colour]) =>
      classes.map((key) =>
        colour.has(key) ? clause([], atom(key, object)) : clause([atom(key, object)]),
      ),
    );
  }
}

export interface Improvement {
  readonly clauses: CodedClause[];
  /** For each class, an atom that must imply that the class loses a member. */
  readonly losses: ReadonlyMap<Predicate, CodedAtom>;
  /** For each class, the losses of which one must pay for a new member. */
  readonly gains: ReadonlyMap<Predicate, readonly CodedAtom[]>;
}

/**
 * A model is better if some class loses a member, and each class that gains one comes after a class
 * that loses one. This is the order of Lutz, Manière and Nolte (2023, section 2): follow the losses
 * upwards, and they end in a class that only shrinks.
 */
export function improvement({ minimised, precedes }: Module): Improvement {
  const losses = new Map(minimised.map((key) => [key, atom(freshPredicate(0))]));
  const payers = (key: Predicate): CodedAtom[] =>
    [...losses].filter(([other]) => precedes(other, key)).map(([, loss]) => loss);
  return {
    clauses: [clause([], ...losses.values())],
    losses,
    gains: new Map(minimised.map((key) => [key, payers(key)])),
  };
}
