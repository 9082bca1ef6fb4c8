import type { Iri } from '../../logic/terms.js';
import type { ScalarName } from '../scalars.js';

interface Entity {
  readonly iri: Iri;
  /** Its GraphQL name. */
  readonly name: string;
  readonly description: string;
  readonly deprecation?: string;
}

/** A class, with the names of all that the schema derives from it. */
export interface ClassModel extends Entity {
  readonly lookup: string;
  readonly list: string;
  readonly connection: string;
  readonly edge: string;
  readonly payload: string;
  readonly event: string;
  readonly fields: FieldModel[];
}

export interface ObjectField extends Entity {
  readonly kind: 'object';
  readonly inverse: boolean;
  /** A class that every value is in. */
  readonly range: ClassModel;
  /** The key that sorts by the number of values. */
  readonly countKey: string;
  /** The property has literal values too, which another field shows. */
  readonly mixed: boolean;
}

export interface DataField extends Entity {
  readonly kind: 'data';
  readonly scalar: ScalarName;
  /** The datatype that holds every value, if the ontology gives one. */
  readonly datatype?: Iri;
  readonly single: boolean;
  /** Its values are meant to have language tags. */
  readonly tagged: boolean;
  /** The property has individuals as values too, which another field shows. */
  readonly mixed: boolean;
}

export type FieldModel = ObjectField | DataField;

/** What the schema shows of an ontology, and under which names. */
export interface Model {
  /** Whether a literal may be inferred to be in a class, or a value of an object property. */
  readonly hasStrayLiterals: boolean;
  /** `owl:Thing`, as the type `Individual`. */
  readonly thing: ClassModel;
  /** By IRI, `thing` first and the rest in the order of their IRIs. */
  readonly classes: ReadonlyMap<Iri, ClassModel>;
  /** By GraphQL name, `label` included. */
  readonly fields: ReadonlyMap<string, FieldModel>;
  readonly label: DataField;
  /** By `countKey`. */
  readonly counts: ReadonlyMap<string, ObjectField>;
}
