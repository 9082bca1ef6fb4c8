import type { SparqlQuery } from '../../logic/sparql.js';
import type { Names } from '../names.js';

/** The knowledge base's prefixes need no declaration. The grammar is built on first use. */
export async function parseSparql(text: string, names: Names): Promise<SparqlQuery> {
  const { readSparql } = await import('./parser.js');
  return readSparql(text.replace(/^\uFEFF/, ''), names);
}

/** Tells SPARQL from the rule language, by the first word after any comments. */
export function looksLikeSparql(text: string): boolean {
  const start = text
    .split('\n')
    .filter((line) => !line.trimStart().startsWith('#'))
    .join('\n')
    .trimStart();
  const keyword =
    /^(?:prefix|base|select|ask|construct|describe|insert|delete)(?:\s+(?!\()|[{*?<])/i;
  return keyword.test(start) || /^select\s*\([^.]*\sas\s+[?$]/i.test(start);
}
