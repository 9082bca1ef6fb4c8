import type { Iri, Literal } from '../../logic/terms.js';
import type { Home } from './catalog.js';
import type { Values } from './connection.js';
import type { Form } from './forms.js';

/** How a graph shows individuals and values. Methods that take a node give Cypher text. */
export interface Layout {
  /** A label expression that every individual meets. */
  readonly labels: string;
  /** The key of the IRI, where an index keeps all individuals in its order. */
  readonly iriKey?: string;
  /** Whether a node is an individual. */
  isIndividual(node: string): string;
  iriOf(node: string): string;
  /** A clause that binds the node to the individual of an IRI, if there is one. */
  seek(node: string, iri: string): string;
  /** A clause that binds the node to each individual that may have a local name. */
  seekCalled(node: string, localName: string): string;
  /** A pattern for the members of a `typing` home's class, given as an IRI. */
  typing?(node: string, home: Home, iri: string): string;

  /** The keys that hold a property's values. The first that a node has is the one to read. */
  keysOf(home: Home): readonly string[];
  /** Reads one stored value. */
  decode(home: Home, stored: unknown): Literal;
  columnOf(home: Home): Column;

  /** The labels and properties of a new individual. */
  identify(iri: Iri): { labels: readonly string[]; properties: Values };
  /** The properties that hold an individual's values. Null removes one. */
  encode(home: Home, literals: readonly Literal[]): Values;
}

/** A property's values as a query sees them. */
export interface Column {
  readonly form: Form;
  /** Whether `read` gives a list, or one value. Either way it is null on a node that has none. */
  readonly many: boolean;
  /** Whether an index serves comparisons of what `read` gives. */
  readonly indexed: boolean;
  read(node: string): string;
}

/** The relationship from a fact's own node to an individual that it mentions. */
export function argumentType(position: number): string {
  return `_ARG${position + 1}`;
}
