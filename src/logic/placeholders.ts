/** Constants that stand for a query's arguments, so that it is compiled once for all of them. */
import { type Constant, literal } from './terms.js';

const PREFIX = 'urn:ergoql:query:argument:';

/** An IRI for an IRI, and a literal for a literal. */
export function placeholderFor(argument: Constant, index: number): Constant {
  return typeof argument === 'string' ? PREFIX + index : literal(`${index}`, PREFIX);
}

export function isPlaceholder(constant: Constant): boolean {
  return typeof constant === 'string' ? constant.startsWith(PREFIX) : constant.datatype === PREFIX;
}

/** Any other constant stays as it is. */
export function filled<Sort extends Constant>(constant: Sort, args: readonly Constant[]): Sort {
  if (!isPlaceholder(constant)) return constant;
  const index = typeof constant === 'string' ? constant.slice(PREFIX.length) : constant.lexical;
  return (args[Number(index)] as Sort | undefined) ?? constant;
}
