import type { Fact, Predicate } from '../../logic/facts.js';
import { append } from '../../logic/lists.js';
import type { Iri } from '../../logic/terms.js';
import type { PredicateSummary } from '../store.js';

/** A part of the graph that holds facts of one predicate, with what is known of them. */
export interface Home {
  readonly predicate: Predicate;
  /**
   * A label on individuals, a type of relationship between them, or a key of their properties. A
   * fact that is none of these is a `node` of its own. `typing` is a relationship to a class's node.
   */
  readonly kind: 'label' | 'relationship' | 'property' | 'node' | 'graded' | 'typing';
  readonly name: string;
  /** The IRI of a `typing` home's class node. */
  readonly target?: Iri;
  readonly count: number;
  /** When its facts last changed. */
  readonly revision: number;
  /** How many of its facts end in a literal. */
  readonly literals: number;
  /** The datatypes of its literals. Like all that follows, it may still reflect removed facts. */
  readonly datatypes: readonly Iri[];
  readonly traits: readonly Trait[];
  /** The least and greatest IRI of the first argument, and then of the second. */
  readonly span?: readonly Iri[];
}

export type Trait =
  /** An individual has several values. */
  | 'many'
  /** An individual's values are just strings, or are kept with codes. */
  | 'plain'
  | 'coded'
  /** A value that Cypher cannot compare exactly, or one too long for an index. */
  | 'opaque'
  | 'long'
  /** The name is also used on nodes that are no individuals. */
  | 'partial';

/** What a graph is like at one revision. */
export interface Profile {
  readonly revision: number;
  readonly individuals: number;
  /** How many of the individuals are blank nodes. */
  readonly skolems: number;
  /** Some IRI matches `MISORDERED`. */
  readonly hasMisorderedIris: boolean;
}

/** The characters whose order by code point, which Neo4j may use, is not JavaScript's. */
export const MISORDERED = /[\uE000-\uFFFF]/;

/** Says where each predicate's facts are, so that no request has to look. */
export class Catalog {
  readonly predicates = new Map<Predicate, PredicateSummary>();
  readonly #byPredicate = new Map<Predicate, Home[]>();
  readonly #byName = new Map<string, Home[]>();

  constructor(
    readonly profile: Profile,
    /** Emptied homes too, which keep their names. */
    readonly homes: readonly Home[],
  ) {
    for (const home of homes) {
      if (home.count === 0) continue;
      append(this.#byName, `${home.kind} ${home.name}`, home);
      if (home.kind === 'graded') continue;
      append(this.#byPredicate, home.predicate, home);
      const known = this.predicates.get(home.predicate);
      const hasArguments = !home.predicate.endsWith('/0');
      this.predicates.set(home.predicate, {
        count: (known?.count ?? 0) + home.count,
        individuals: known?.individuals || (hasArguments && home.literals < home.count),
        literals: known?.literals || home.literals > 0,
      });
    }
  }

  get isEmpty(): boolean {
    return this.#byName.size === 0 && this.profile.individuals === 0;
  }

  /** The homes of the predicate's ungraded facts. */
  homesOf(predicate: Predicate): readonly Home[] {
    return this.#byPredicate.get(predicate) ?? [];
  }

  named(kind: Home['kind'], name: string): readonly Home[] {
    return this.#byName.get(`${kind} ${name}`) ?? [];
  }

  ofKind(kind: Home['kind']): Home[] {
    return this.homes.filter((home) => home.kind === kind && home.count > 0);
  }
}

export function homeKey({ kind, predicate }: Pick<Home, 'kind' | 'predicate'>): string {
  return `${kind} ${predicate}`;
}

export function kindOf({ args, negated, grade }: Fact): Home['kind'] {
  if (grade) return 'graded';
  if (negated || args.length > 2 || typeof args[0] !== 'string') return 'node';
  if (args.length === 1) return 'label';
  return typeof args[1] === 'string' ? 'relationship' : 'property';
}
