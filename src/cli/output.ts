import { printTerm } from '../logic/print.js';
import type { Constant, Iri } from '../logic/terms.js';
import { csvCell } from '../syntax/csv-cell.js';
import { printable } from './terminal.js';

export interface Answer {
  readonly variables: readonly string[];
  /** Null where SPARQL leaves a variable unbound. */
  readonly rows: readonly (readonly (Constant | null)[])[];
  readonly complete: boolean;
}

export type Format = 'table' | 'json' | 'csv';

/** One long cell must not push the other columns off the screen in every row. */
const MAX_PADDING = 60;

/** The answer's text, line by line. */
export function linesOf(
  answer: Answer,
  format: Format,
  shorten: (iri: Iri) => string,
): Iterable<string> {
  if (format === 'json') return jsonLines(answer);
  if (answer.variables.length === 0) {
    return [answer.rows.length > 0 ? 'true' : answer.complete ? 'false' : 'undecided'];
  }
  return format === 'csv' ? csvLines(answer) : tableLines(answer, shorten);
}

function* tableLines({ variables, rows }: Answer, shorten: (iri: Iri) => string): Iterable<string> {
  const cells = rows.map((row) =>
    row.map((term) => (term === null ? '' : printable(printTerm(term, shorten)))),
  );
  const widths = variables.map((name, column) => {
    const widest = cells.reduce((most, row) => Math.max(most, row[column].length), name.length);
    return Math.min(widest, MAX_PADDING);
  });
  const line = (row: readonly string[]): string =>
    row.map((cell, at) => (at < row.length - 1 ? cell.padEnd(widths[at]) : cell)).join('  ');
  yield line(variables);
  yield line(widths.map((width) => '-'.repeat(width)));
  for (const row of cells) yield line(row);
}

/** Terms have the shape that they have in GraphQL, so nothing is lost. */
function* jsonLines({ variables, rows, complete }: Answer): Iterable<string> {
  yield `{"variables":${JSON.stringify(variables)},"complete":${complete},"rows":[`;
  for (const [index, row] of rows.entries()) {
    const terms = row.map((term) =>
      typeof term === 'string'
        ? { id: term }
        : term && { value: term.lexical, datatype: term.datatype, language: term.language },
    );
    yield JSON.stringify(terms) + (index < rows.length - 1 ? ',' : '');
  }
  yield ']}';
}

function* csvLines({ variables, rows }: Answer): Iterable<string> {
  yield variables.map(csvCell).join(',');
  for (const row of rows) yield row.map(csvCell).join(',');
}
