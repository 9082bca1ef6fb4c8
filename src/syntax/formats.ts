import { badInput } from '../logic/errors.js';
import { didYouMean } from '../logic/suggest.js';
import type { Parser } from './content.js';
import type { Input } from './input.js';

export type OwlSyntax = 'turtle' | 'rdfxml' | 'jsonld' | 'functional' | 'owlxml' | 'manchester';
export type Syntax = OwlSyntax | 'rules' | 'table';

/** The syntax that each extension suggests. */
export const EXTENSIONS: ReadonlyMap<string, Syntax> = new Map([
  ...['ttl', 'trig', 'nt', 'nq', 'n3'].map((name) => [name, 'turtle'] as const),
  ...['owl', 'rdf', 'rdfs'].map((name) => [name, 'rdfxml'] as const),
  ['jsonld', 'jsonld'],
  ['ofn', 'functional'],
  ['owx', 'owlxml'],
  ['omn', 'manchester'],
  ['rules', 'rules'],
  ['csv', 'table'],
  ['tsv', 'table'],
]);

/** Too common to pick files out of a folder by, but a fair hint for a file that was named. */
const LOOSE_EXTENSIONS: ReadonlyMap<string, Syntax> = new Map([
  ['xml', 'rdfxml'],
  ['json', 'jsonld'],
  ['tab', 'table'],
]);

const XML_PROLOG = /^(?:\s|<\?[\s\S]*?\?>|<!--[\s\S]*?-->)*/;
const XML_ROOT = /<(?![?!])(?:[\w.-]+:)?([\w.-]+)/;
const SAMPLE = 1 << 16;

export function extensionOf(file: string): string {
  return /\.([a-z0-9]+)$/.exec(file.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
}

export function syntaxNamed(extension: string): Syntax {
  const name = extensionOf(`.${extension}`);
  const syntax = EXTENSIONS.get(name) ?? LOOSE_EXTENSIONS.get(name);
  if (syntax) return syntax;
  const known = [...EXTENSIONS.keys()];
  throw badInput(
    `Unknown syntax "${extension}".${didYouMean(name, known) || ` Use one of ${known.join(', ')}.`}`,
  );
}

/** The content decides, since `.owl` is used for every syntax. The extension breaks ties. */
export async function syntaxOf(input: Input, extension = extensionOf(input.file)): Promise<Syntax> {
  const hint = EXTENSIONS.get(extension) ?? LOOSE_EXTENSIONS.get(extension);
  if (hint === 'rules' || hint === 'table') return hint;
  let head = '';
  for await (const piece of input.text()) {
    head += piece;
    if (head.length >= SAMPLE) break;
  }
  const syntax = sniff(head.slice(0, SAMPLE), input.file, hint) ?? hint;
  if (syntax) return syntax;
  const known = [...EXTENSIONS.keys()].map((name) => `.${name}`).join(', ');
  const cause = `The syntax cannot be told from the content. Give the file one of the extensions ${known}.`;
  throw badInput(cause, { file: input.file, line: 1, column: 1 });
}

function sniff(head: string, file: string, hint: Syntax | undefined): Syntax | undefined {
  const text = head.replace(/^[ \t]*[#%].*$/gm, '').trimStart();
  const unquoted = text.replace(/"[^"]*"/g, '""');
  if (text === '') return 'turtle';
  if (/^format-version:/.test(text)) {
    throw badInput('The OBO format is not read. Use the OWL release of this ontology.', { file });
  }
  if (/^<(?:[?!]|[\w.:-]+\s)/.test(text)) {
    const body = head.replace(XML_PROLOG, '').replace(/<!--[\s\S]*?-->/g, '');
    const root = XML_ROOT.exec(body);
    if (root?.[1].toLowerCase() === 'html') {
      throw badInput('This is a web page. Download the raw file instead.', { file });
    }
    if (!root) return hint === 'owlxml' ? hint : 'rdfxml';
    const tag = body.slice(root.index, body.indexOf('>', root.index));
    return root[1] === 'Ontology' && !/:about\s*=/.test(tag) ? 'owlxml' : 'rdfxml';
  }
  if (/^(?:\{\s*["}]|\[\s*\{|\[\s*\]\s*$)/.test(text)) return 'jsonld';
  if (/^(?:Prefix|Ontology|Declaration)\s*\(/.test(text)) return 'functional';
  if (/^(?:Prefix|Ontology|Class|Individual|(?:Object|Data)Property):(?:\s|$)/.test(text)) {
    return 'manchester';
  }
  if (/^[A-Z]\w+\s*\(/.test(text) && !/\)\s*(\.|:-)/.test(unquoted)) return 'functional';
  if (/^[\w-]+\(.*\)\s*(\.|:-|@|\|)/.test(unquoted)) return 'rules';
  if (/^(?:@?(?:prefix|base|version)\s|<[^\s<>]*:[^\s<>]*>|<[^\s<>]*>\s+a\s|_:)/i.test(text))
    return 'turtle';
  if (/^"?id"?[,;\t]/i.test(text)) return 'table';
  return undefined;
}

/** Each parser is loaded on first use, so that the command starts fast. */
export async function parserFor(syntax: OwlSyntax): Promise<Parser> {
  switch (syntax) {
    case 'turtle':
      return (await import('./rdf/turtle.js')).parseTurtle;
    case 'rdfxml':
      return (await import('./rdf/rdf-xml.js')).parseRdfXml;
    case 'jsonld':
      return (await import('./rdf/json-ld.js')).parseJsonLd;
    case 'functional':
      return (await import('./owl/functional.js')).parseFunctional;
    case 'owlxml':
      return (await import('./owl/owl-xml.js')).parseOwlXml;
    case 'manchester':
      return (await import('./owl/manchester.js')).parseManchester;
  }
}
