import type { Names } from '../../syntax/names.js';
import type { Knowledge } from '../knowledge.js';
import { readChoices, type SchemaOptions } from './choices.js';
import { modelClasses } from './classes.js';
import { LABEL_FIELD, modelFields } from './fields.js';
import type { Model } from './model.js';
import { Outline } from './outline.js';
import { placeFields } from './placement.js';
import { Wording } from './wording.js';

/** `fixedTypes` are the names that the fixed part of the schema has taken. */
export function buildModel(
  { theory, signature }: Pick<Knowledge, 'theory' | 'signature'>,
  names: Names,
  options: SchemaOptions,
  fixedTypes: readonly string[],
): Model {
  const choices = readChoices(signature, names, options);
  const outline = new Outline(theory);
  const wording = new Wording(theory, options.namesFromLabels ?? false);
  const list = modelClasses(choices, wording, fixedTypes);
  const classes = new Map(list.map((model) => [model.iri, model]));
  const repairs = options.repairs !== undefined;
  const fields = modelFields({ choices, outline, wording, classes, repairs });
  const declared = new Set(theory.declarations.map(({ iri }) => iri));
  const thing = list[0];
  placeFields(fields, { thing, classes }, outline, declared);
  return {
    thing,
    classes,
    fields: new Map([LABEL_FIELD, ...fields].map((field) => [field.name, field])),
    label: LABEL_FIELD,
    counts: new Map(
      fields.flatMap((field) => (field.kind === 'object' ? [[field.countKey, field]] : [])),
    ),
  };
}
