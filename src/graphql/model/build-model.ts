import type { Atom, Rule } from '../../logic/rules.js';
import type { Signature } from '../../logic/signature.js';
import { isVariable, type Term } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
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
    hasStrayLiterals: literalsMayStray(theory, signature),
    counts: new Map(
      fields.flatMap((field) => (field.kind === 'object' ? [[field.countKey, field]] : [])),
    ),
  };
}

/** Through a property that has both kinds of value, or through a rule. It errs towards yes. */
function literalsMayStray(
  { rules }: Theory,
  { objectProperties, dataProperties }: Signature,
): boolean {
  const individualsIn = ({ predicate, args }: Atom): readonly Term[] =>
    args.length > 2 ? [] : dataProperties.has(predicate) ? args.slice(0, 1) : args;
  const movesValue = ({ head, body }: Rule): boolean => {
    const individuals = body.flatMap((part) => (part.kind === 'atom' ? individualsIn(part) : []));
    const names = new Set(individuals.filter(isVariable).map(({ name }) => name));
    const mayBeLiteral = (term: Term): boolean =>
      isVariable(term) ? !names.has(term.name) : typeof term !== 'string';
    return head.flatMap(individualsIn).some(mayBeLiteral);
  };
  return [...dataProperties].some((iri) => objectProperties.has(iri)) || rules.some(movesValue);
}
