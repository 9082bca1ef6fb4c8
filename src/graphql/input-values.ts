import { type Literal, literal } from '../logic/terms.js';
import { XSD } from '../logic/vocabulary.js';
import { wellTyped } from './literals.js';
import type { DataField } from './model/model.js';

/** A scalar argument as resolvers get it. */
export type InputValue = string | number | boolean | Literal;

/** The literal that an argument stands for, as a value of the field. */
export function literalFor({ datatype, scalar }: DataField, input: InputValue): Literal {
  if (typeof input === 'number') return literal(`${input}`, `${XSD}integer`);
  if (typeof input === 'boolean') return literal(`${input}`, `${XSD}boolean`);
  if (typeof input === 'object') {
    return datatype === `${XSD}float` ? literal(input.lexical, datatype) : input;
  }
  // The other datatypes that are shown as strings are subsets of xsd:string, or have a tag.
  const distinct = scalar === 'LiteralValue' || datatype === `${XSD}anyURI`;
  return wellTyped(literal(input, distinct ? datatype : undefined));
}
