import { type Literal, literal } from '../../src/logic/terms.js';
import { OWL, RDF, XSD } from '../../src/logic/vocabulary.js';

export function iriOf(type: string): string {
  if (type === 'real' || type === 'rational') return OWL + type;
  if (['PlainLiteral', 'XMLLiteral', 'langString'].includes(type)) return RDF + type;
  return type.includes(':') ? type : XSD + type;
}

/** A literal of a datatype given by its local name, or with a tag given as `@en`. */
export function typed(lexical: string | number, type = 'integer'): Literal {
  if (!type.startsWith('@')) return literal(String(lexical), iriOf(type));
  return { ...literal(String(lexical), iriOf('langString')), language: type.slice(1) };
}

function all(type: string, ...lexicals: (string | number)[]): Literal[] {
  return lexicals.map((lexical) => typed(lexical, type));
}

/** Values of every space, many of them on or beside each other's boundaries. */
export const MIXED: readonly Literal[] = [
  ...all('integer', -129, -128, -2, -1, 0, 1, 2, 3, 127, 128, 255, 256),
  ...all('decimal', '-0.5', '0.1', '0.5', '1.0', '1.5', '2.25'),
  ...all('rational', '1/3', '-7/3', '1/2'),
  ...all('double', '-INF', '-0', 0, '5e-324', '0.1', 1, '1.0000000000000002', 'INF', 'NaN'),
  ...all('float', '-INF', '-0', 0, '1e-45', '0.1', 1, '1.0000001', 'INF', 'NaN'),
  ...all('string', '', 'a', 'b', 'c', 'aa', 'ab', 'ba', 'abc', 'a b', ' a', '1', '\uffee', '😀'),
  ...[typed('a', '@en'), typed('ab', '@en-GB'), typed('', '@fr'), typed('b', '@de')],
  ...all('anyURI', 'a', 'ab', ''),
  ...all('boolean', 'true', 'false'),
  ...all('hexBinary', '', '00', 'FF', '0102'),
  ...all('base64Binary', '', 'AA=='),
  ...all('dateTime', '2026-03-01T00:00:00Z', '2026-03-01T01:00:00+01:00', '2026-03-01T00:00:00'),
  ...all('dateTime', '2026-03-01T14:00:00', '2026-03-01T14:00:00.5', '2025-01-01T00:00:00Z'),
  ...all('date', '2026-02-28', '2026-03-01', '2026-03-02', '2026-03-01Z', '2026-03-01+14:00'),
  ...all('time', '00:00:00', '12:00:00Z', '23:59:59.9', '00:30:00+01:00'),
  ...all('gYear', '2025', '2026', '2027', '2026Z', '-0044'),
  ...all('gYearMonth', '2026-01', '2026-02', '2026-03-05:00'),
  ...all('gMonthDay', '--02-28', '--02-29', '--12-31'),
  ...all('gMonth', '--01', '--12'),
  ...all('gDay', '---01', '---30', '---31'),
  ...all('duration', 'PT0S', 'P1D', 'P1M', 'P2M', 'P1M1D', '-P1Y', '-P1M1D', 'PT2629746S'),
  typed('<a/>', 'XMLLiteral'),
  typed('3x4', 'urn:test:grid'),
];
