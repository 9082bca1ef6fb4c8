import type { Iri } from '../../logic/terms.js';
import { LABEL, RDF, THING } from '../../logic/vocabulary.js';
import { narrowestDatatype, scalarFor } from '../scalars.js';
import { allocate } from './allocate.js';
import type { Choices } from './choices.js';
import { nameEntities } from './classes.js';
import type { ClassModel, DataField, FieldModel, ObjectField } from './model.js';
import { flip, keyOf, type Outline } from './outline.js';
import { RESERVED_FIELDS } from './reserved.js';
import type { Wording } from './wording.js';

export const LABEL_FIELD: DataField = {
  kind: 'data',
  iri: LABEL,
  name: 'label',
  description: 'A name for people to read, from `rdfs:label`.',
  scalar: 'String',
  single: true,
  tagged: true,
  mixed: false,
};

export interface Sources {
  readonly choices: Choices;
  readonly outline: Outline;
  readonly wording: Wording;
  readonly classes: ReadonlyMap<Iri, ClassModel>;
  readonly repairs: boolean;
}

/** A field has one name and one type, whichever class it is on. */
export function modelFields(sources: Sources): FieldModel[] {
  const { choices, outline, wording } = sources;
  const objects = new Set(choices.objectProperties);
  const data = new Set(choices.dataProperties);
  const taken = new Set(RESERVED_FIELDS);
  const iris = [...new Set([...objects, ...data])];
  const wishes = iris.map((iri) => ({ key: iri, iri, names: wording.wishes(iri, 'property') }));
  const granted = nameEntities(wishes, choices.names, taken);
  const own = new Map(iris.map((iri, index) => [iri, granted[index]]));
  const derive = (bases: ReadonlyMap<string, string>, suffix: string): Map<string, string> => {
    const wished = [...bases].map(([key, base]) => ({
      key,
      names: [`${base}${suffix}`, `${base}_${suffix}`],
    }));
    return new Map(allocate(wished, taken).map((name, index) => [wished[index].key, name]));
  };
  const only = (keep: (iri: Iri) => boolean): Map<Iri, string> =>
    new Map([...own].filter(([iri]) => keep(iri)));

  const lacksInverse = (iri: Iri): boolean => !outline.inversesOf(iri).some((p) => objects.has(p));
  const forward = only((iri) => objects.has(iri));
  const backward = derive(
    only((iri) => objects.has(iri) && lacksInverse(iri)),
    'Inverse',
  );
  const values = derive(
    only((iri) => objects.has(iri) && data.has(iri)),
    'Value',
  );
  const roles = new Map([
    ...forward,
    ...[...backward].map(([p, name]) => [flip(p), name] as const),
  ]);
  const counts = derive(roles, 'Count');

  const objectFields = [...roles].map(([role, name]) =>
    objectField(sources, role, name, counts.get(role) as string, data),
  );
  const dataFields = [...only((iri) => data.has(iri))].map(([iri, name]) =>
    dataField(sources, iri, values.get(iri) ?? name, objects.has(iri)),
  );
  return [...objectFields, ...dataFields].sort((a, b) => (a.name < b.name ? -1 : 1));
}

function objectField(
  { outline, wording, classes }: Sources,
  role: string,
  name: string,
  countKey: string,
  dataProperties: ReadonlySet<Iri>,
): ObjectField {
  const inverse = role.startsWith('^');
  const iri = inverse ? flip(role) : role;
  // A range that is not exposed gives way to its nearest superclass that is.
  const ranges = outline.superclasses.reach(outline.domainsOf(flip(role)).certain);
  const range = classes.get([...ranges].find((above) => classes.has(above)) ?? THING);
  return {
    kind: 'object',
    iri,
    inverse,
    name,
    countKey,
    description: inverse ? `The inverse of \`${iri}\`.` : wording.description(iri),
    deprecation: wording.deprecation(iri),
    range: range as ClassModel,
    mixed: dataProperties.has(iri),
  };
}

function dataField(sources: Sources, iri: Iri, name: string, mixed: boolean): DataField {
  const { outline, wording, repairs } = sources;
  const properties = outline.superRoles.reach([iri]);
  const datatypes = [...outline.datatypes.reach(properties)].filter((d) => !properties.has(d));
  const datatype = narrowestDatatype(datatypes);
  return {
    kind: 'data',
    iri,
    name,
    description: wording.description(iri),
    deprecation: wording.deprecation(iri),
    datatype,
    scalar: scalarFor(datatype),
    single: !repairs && outline.isFunctional(iri),
    tagged: datatype === `${RDF}langString` || datatype === `${RDF}PlainLiteral`,
    mixed,
  };
}

export function roleOf(field: FieldModel): string {
  return keyOf({ iri: field.iri, inverse: field.kind === 'object' && field.inverse });
}
