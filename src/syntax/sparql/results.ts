import type { Constant } from '../../logic/terms.js';
import { XSD } from '../../logic/vocabulary.js';
import { csvCell } from '../csv-cell.js';

export interface SparqlResult {
  readonly form: 'SELECT' | 'ASK';
  readonly variables: readonly string[];
  /** Null where a variable is unbound. */
  readonly rows: readonly (readonly (Constant | null)[])[];
}

/** The W3C's formats for query results by media type, the default first. */
export const RESULT_FORMATS: ReadonlyMap<string, (result: SparqlResult) => string> = new Map([
  ['application/sparql-results+json', toJson],
  ['application/sparql-results+xml', toXml],
  ['text/csv', toCsv],
  ['text/tab-separated-values', toTsv],
  ['application/json', toJson],
  ['application/xml', toXml],
]);

/** A term's kind, text and further attributes, which JSON and XML name alike. */
function partsOf(term: Constant): [string, string, Record<string, string>] {
  if (typeof term === 'string') return ['uri', term, {}];
  const { lexical, datatype, language } = term;
  if (language) return ['literal', lexical, { 'xml:lang': language }];
  return ['literal', lexical, datatype === `${XSD}string` ? {} : { datatype }];
}

function bindingsOf({ variables, rows }: SparqlResult): [string, Constant][][] {
  return rows.map((row) =>
    row.flatMap((term, i): [string, Constant][] => (term === null ? [] : [[variables[i], term]])),
  );
}

function toJson(result: SparqlResult): string {
  if (result.form === 'ASK') return JSON.stringify({ head: {}, boolean: result.rows.length > 0 });
  const bindings = bindingsOf(result).map((row) =>
    Object.fromEntries(
      row.map(([name, term]) => {
        const [type, value, attributes] = partsOf(term);
        return [name, { type, value, ...attributes }];
      }),
    ),
  );
  return JSON.stringify({ head: { vars: result.variables }, results: { bindings } });
}

/** XML 1.0 has no way to write most control characters, so they become U+FFFD. */
function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function element(name: string, content: string, attributes: Record<string, string> = {}): string {
  const spelled = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(value)}"`);
  return `<${name}${spelled.join('')}>${content}</${name}>`;
}

function toXml(result: SparqlResult): string {
  const binding = ([name, term]: [string, Constant]): string => {
    const [type, value, attributes] = partsOf(term);
    return element('binding', element(type, escapeXml(value), attributes), { name });
  };
  const rows = bindingsOf(result).map((row) => `${element('result', row.map(binding).join(''))}\n`);
  const head = element(
    'head',
    result.variables.map((name) => element('variable', '', { name })).join(''),
  );
  const body =
    result.form === 'ASK'
      ? element('boolean', String(rows.length > 0))
      : element('results', `\n${rows.join('')}`);
  const root = element('sparql', head + body, { xmlns: 'http://www.w3.org/2005/sparql-results#' });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}

function toCsv({ form, variables, rows }: SparqlResult): string {
  if (form === 'ASK') return `${rows.length > 0}\r\n`;
  return [variables, ...rows].map((row) => `${row.map(csvCell).join(',')}\r\n`).join('');
}

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** As in Turtle. An escape keeps a spreadsheet from running a text as a formula. */
function tsvCell(term: Constant | null): string {
  if (term === null) return '';
  if (typeof term === 'string') return `<${term.replace(/[\s<>"\\]/g, escapeCharacter)}>`;
  const quoted = JSON.stringify(term.lexical);
  const text = /^[+-]?[\d.]+$/.test(term.lexical)
    ? quoted
    : quoted.replace(/^(" *)([=+\-@])/, (_, start, sign) => start + escapeCharacter(sign));
  if (term.language) return `${text}@${term.language}`;
  return term.datatype === `${XSD}string` ? text : `${text}^^${tsvCell(term.datatype)}`;
}

function toTsv({ form, variables, rows }: SparqlResult): string {
  if (form === 'ASK') return `${rows.length > 0}\n`;
  const lines = [variables.map((name) => `?${name}`), ...rows.map((row) => row.map(tsvCell))];
  return lines.map((cells) => `${cells.join('\t')}\n`).join('');
}
