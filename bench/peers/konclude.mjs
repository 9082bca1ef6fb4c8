// Konclude is given OWL functional syntax, which it parses natively; RDF goes through Redland.
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { printAxiom } from '../../dist/logic/print.js';
import { digestOf, requireCommand, runProcess } from '../harness/measure.mjs';

const ENTITIES = { class: 'Class', objectProperty: 'ObjectProperty', dataProperty: 'DataProperty' };
const STRING = 'http://www.w3.org/2001/XMLSchema#string';

export function requireKonclude() {
  requireCommand('Konclude', 'Debian has it in the package konclude');
}

function assertionOf({ predicate, args: [subject, object] }) {
  if (object === undefined) return `ClassAssertion(<${predicate}> <${subject}>)\n`;
  if (typeof object === 'string') {
    return `ObjectPropertyAssertion(<${predicate}> <${subject}> <${object}>)\n`;
  }
  const type = object.datatype === STRING ? 'xsd:string' : `<${object.datatype}>`;
  const value = `"${object.lexical.replace(/["\\]/g, '\\$&')}"^^${type}`;
  return `DataPropertyAssertion(<${predicate}> <${subject}> ${value})\n`;
}

/** A class that RDF defines by `intersectionOf` comes out as `EquivalentClasses`. */
export async function* functionalSyntaxOf({ theory, changed }) {
  yield 'Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)\nOntology(<urn:bench>\n';
  for (const { kind, iri } of theory.declarations) {
    if (ENTITIES[kind]) yield `Declaration(${ENTITIES[kind]}(<${iri}>))\n`;
  }
  for (const axiom of theory.axioms) yield `${printAxiom(axiom, (iri) => `<${iri}>`)}\n`;
  for (const document of changed) {
    for await (const facts of document.facts()) yield facts.map(assertionOf).join('');
  }
  yield ')\n';
}

export function realise(context, input, output) {
  const args = ['realization', '-w', 'AUTO', '-i', input, '-o', output];
  return runProcess('Konclude', args, { limit: context.timeLimit() });
}

/** For each of the classes, a query for its members and the digest of those that Konclude found. */
export async function membersIn(output, classes) {
  const members = new Map(classes.map((iri) => [iri, []]));
  let list;
  for await (const line of createInterface({ input: createReadStream(output) })) {
    const [, element, iri] = /<(Class|NamedIndividual) IRI="([^"]*)"/.exec(line) ?? [];
    if (element === 'Class') list = members.get(iri);
    else if (element) list?.push(iri);
    else if (line.includes('</')) list = undefined;
  }
  return [...members].map(([iri, rows]) => ({
    query: `q(?x) :- <${iri}>(?x).`,
    ...digestOf(rows),
  }));
}
