import type { Fact } from '../../../logic/facts.js';
import type { Iri, Literal } from '../../../logic/terms.js';
import type { Layout } from '../layout.js';

export type NameKind = 'label' | 'relationship' | 'property';

/** How some other program names and identifies things in its graph. */
export interface Scheme {
  readonly nodes: Pick<
    Layout,
    'labels' | 'iriKey' | 'isIndividual' | 'iriOf' | 'seek' | 'seekCalled' | 'typing' | 'identify'
  >;
  /** Undefined for a name that stands for no predicate. */
  iriOf(kind: NameKind, name: string): Iri | undefined;
  nameOf(kind: NameKind, iri: Iri): string | undefined;
  /** The type of the relationships that give classes, where labels do not. */
  readonly typingName?: string;
  /** Strings that carry a tag or a datatype. */
  readonly marked?: {
    /** A Java pattern that each of them matches. */
    readonly pattern: string;
    read(text: string): Literal | undefined;
    write(literal: Literal): string | undefined;
  };
  /** Whether a property is always a list, always one value, or either. */
  shapeOf(property: Iri): 'list' | 'single' | 'either';
  /** The facts that are part of an individual's identity. */
  impliedBy(individual: Iri): Fact[];
  /** Why the graph cannot take or lose a fact, as a clause. */
  refusal(fact: Fact, adding: boolean): string | undefined;
}
