import { join, sep } from 'node:path';
import { ErgoqlError } from '../../src/logic/errors.js';
import type { Fact } from '../../src/logic/facts.js';
import { printAxiom, printFact, printRule } from '../../src/logic/print.js';
import { signatureOf } from '../../src/logic/signature.js';
import { type Iri, isSkolem, localName } from '../../src/logic/terms.js';
import type { Theory } from '../../src/logic/theory.js';
import { Names, type Reading, type ReadOptions, readDocuments } from '../../src/syntax/index.js';
import { folderWith } from '../support/folders.js';

export type Files = Record<string, string | Uint8Array>;

export const NS = 'http://example.org/t#';

export const turtle = (body: string): string =>
  `@prefix : <${NS}> . @prefix owl: <http://www.w3.org/2002/07/owl#> . ` +
  '@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . ' +
  '@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . ' +
  '@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . ' +
  '@prefix swrl: <http://www.w3.org/2003/11/swrl#> . ' +
  `@prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .\n${body}`;

export const functional = (body: string): string => `Prefix(:=<${NS}>) Ontology(\n${body}\n)`;

export const rdfXml = (body: string, doctype = ''): string =>
  `${doctype}<rdf:RDF xmlns="${NS}" xml:base="http://example.org/t" ` +
  'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" ' +
  'xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" ' +
  `xmlns:owl="http://www.w3.org/2002/07/owl#">\n${body}\n</rdf:RDF>`;

export async function factsOf({ changed }: Reading): Promise<Fact[]> {
  const batches = [];
  for (const document of changed) for await (const batch of document.facts()) batches.push(batch);
  return batches.flat();
}

export const short = (iri: Iri): string => (isSkolem(iri) ? '_' : localName(iri));

/** Sorted, without repeats, and with "!" before what is unsupported. */
export function linesOf({ axioms, rules }: Theory, facts: readonly Fact[]): string[] {
  const lines = [
    ...axioms.map((axiom) =>
      axiom.kind === 'unsupported' ? `! ${axiom.reason}` : printAxiom(axiom, short),
    ),
    ...rules.map((rule) => printRule(rule, short)),
    ...facts.map((fact) => printFact(fact, short)),
  ];
  return [...new Set(lines)].sort();
}

/** Reads the files in order. Messages lose the folder's name. */
export async function read(files: Files, options: ReadOptions = {}, listed = Object.keys(files)) {
  const folder = folderWith(files);
  const relative = (text: string): string => text.replaceAll(folder + sep, '');
  try {
    const reading = await readDocuments(
      listed.map((name) => join(folder, name)),
      options,
    );
    const facts = await factsOf(reading);
    const { theory, warnings } = reading;
    return { theory, facts, lines: linesOf(theory, facts), warnings: warnings.map(relative) };
  } catch (error) {
    throw error instanceof ErgoqlError
      ? new ErgoqlError(error.code, relative(error.message))
      : error;
  }
}

export async function linesIn(files: Files, options?: ReadOptions): Promise<string[]> {
  return (await read(files, options)).lines;
}

/** The message of the BAD_INPUT that the work ends in. */
export async function refusal(work: Promise<unknown>): Promise<string> {
  try {
    await work;
  } catch (error) {
    if (error instanceof ErgoqlError && error.code === 'BAD_INPUT') return error.message;
    throw error;
  }
  throw new Error('The input was accepted.');
}

export async function namesOf(files: Files, individuals: readonly Iri[] = []): Promise<Names> {
  const { theory } = await read(files);
  const called = (name: string) =>
    [name, individuals.filter((iri) => localName(iri) === name)] as const;
  return new Names(
    signatureOf(theory, new Map()),
    theory.prefixes,
    async (wanted) => new Map(wanted.map(called)),
  );
}
