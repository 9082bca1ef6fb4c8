import { badInput } from '../../logic/errors.js';
import type { Signature } from '../../logic/signature.js';
import type { Iri } from '../../logic/terms.js';
import { LABEL, OWL, RDF } from '../../logic/vocabulary.js';
import type { Names } from '../../syntax/names.js';
import { isValidName } from './spelling.js';

export interface SchemaOptions {
  readonly expose?: readonly string[];
  readonly names?: Readonly<Record<string, string>>;
  readonly namesFromLabels?: boolean;
  readonly federation?: boolean;
  /** Under repairs, a functional property may have several values. */
  readonly repairs?: string;
}

/** The classes and properties that the schema shows, each sorted, and the user's names for them. */
export interface Choices {
  readonly classes: readonly Iri[];
  readonly objectProperties: readonly Iri[];
  readonly dataProperties: readonly Iri[];
  readonly names: ReadonlyMap<Iri, string>;
}

function isBuiltIn(iri: Iri): boolean {
  return iri.startsWith(OWL) || iri === `${RDF}type` || iri === LABEL;
}

export function readChoices(signature: Signature, names: Names, options: SchemaOptions): Choices {
  const resolve = (option: string, name: string): Iri => {
    try {
      return names.predicate(name);
    } catch (error) {
      throw badInput(`In the option "${option}": ${(error as Error).message}`);
    }
  };
  const exposed = options.expose && new Set(options.expose.map((name) => resolve('expose', name)));
  const shown = (iris: Iterable<Iri>): Iri[] =>
    [...new Set(iris)].filter((iri) => !isBuiltIn(iri) && (exposed?.has(iri) ?? true)).sort();
  const chosen = Object.entries(options.names ?? {}).map(([name, wanted]): [Iri, string] => {
    if (isValidName(wanted)) return [resolve('names', name), wanted];
    throw badInput(`In the option "names": "${wanted}" is not a valid GraphQL name.`);
  });
  return {
    classes: shown(signature.classes),
    objectProperties: shown(signature.objectProperties),
    dataProperties: shown([...signature.dataProperties, ...signature.annotationProperties]),
    names: new Map(chosen),
  };
}
