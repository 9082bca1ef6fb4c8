import type { Constant } from '../logic/terms.js';
import { XSD } from '../logic/vocabulary.js';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** An apostrophe keeps a spreadsheet from running a text as a formula. Numbers stay numbers. */
export function csvCell(term: Constant | null): string {
  if (term === null) return '';
  const text = typeof term === 'string' ? term : term.lexical;
  const isText = typeof term === 'string' || term.language || term.datatype === `${XSD}string`;
  const isFormula = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) && (isText || !NUMBER.test(text));
  const safe = isFormula ? `'${text}` : text;
  return safe === '' || /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
