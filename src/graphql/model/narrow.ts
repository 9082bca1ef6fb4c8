import type { Iri } from '../../logic/terms.js';
import type { ClassModel, FieldModel, Model } from './model.js';

/**
 * The part of a model that shows only some classes and properties, under the names that they have
 * in the whole. A property whose range is left out gives plain individuals.
 */
export function narrowModel(model: Model, shows: (iri: Iri) => boolean): Model {
  const kept = [...model.classes.values()].filter(
    (type) => type === model.thing || shows(type.iri),
  );
  const classes = new Map<Iri, ClassModel>(kept.map((type) => [type.iri, { ...type, fields: [] }]));
  const thing = classes.get(model.thing.iri) as ClassModel;
  const fields = new Map<string, FieldModel>();
  for (const [name, field] of model.fields) {
    if (field !== model.label && !shows(field.iri)) continue;
    if (field.kind === 'data') fields.set(name, field);
    else fields.set(name, { ...field, range: classes.get(field.range.iri) ?? thing });
  }
  for (const type of kept) {
    const own = classes.get(type.iri) as ClassModel;
    for (const { name } of type.fields) {
      const field = fields.get(name);
      if (field) own.fields.push(field);
    }
  }
  const counts = new Map(
    [...fields.values()].flatMap((f) => (f.kind === 'object' ? [[f.countKey, f] as const] : [])),
  );
  return { ...model, thing, classes, fields, counts };
}
