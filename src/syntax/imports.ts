import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Iri } from '../logic/terms.js';
import type { Theory } from '../logic/theory.js';
import { OWL, RDF, RDFS, XSD } from '../logic/vocabulary.js';
import { CATALOG, openFile } from './files.js';
import { type Input, resolveIri } from './input.js';
import { SWRL, SWRLB } from './owl/swrl.js';

/** Matches what documents import with the documents at hand. It never fetches anything. */
export class Imports {
  private readonly supplied: Set<string>;
  private readonly wanted: { iri: Iri; file: string; missing?: string }[] = [];
  private readonly catalogs = new Map<string, Map<string, string>>();

  constructor(names: readonly Iri[]) {
    this.supplied = new Set([RDF, RDFS, OWL, XSD, SWRL, SWRLB, ...names].map(keyOf));
  }

  add({ file, base }: Input, header?: Pick<Theory, 'names' | 'imports'>): void {
    for (const iri of [base, ...(header?.names ?? [])]) this.supplied.add(keyOf(iri));
    for (const iri of header?.imports ?? []) this.wanted.push({ iri, file });
  }

  /** Files for imports that are still open, from the catalogs beside any importing file. */
  async fromCatalogs(): Promise<string[]> {
    const found: string[] = [];
    const folders = new Set(this.wanted.map(({ file }) => dirname(file)));
    for (const item of this.wanted) {
      for (const folder of [dirname(item.file), ...folders]) {
        if (this.supplied.has(keyOf(item.iri))) break;
        const path = (await this.catalogIn(folder)).get(keyOf(item.iri));
        if (path === undefined) continue;
        if (existsSync(path)) {
          found.push(path);
          this.supplied.add(keyOf(item.iri));
        } else item.missing = path;
      }
    }
    return found;
  }

  unresolved(): string[] {
    return this.wanted
      .filter(({ iri }) => !this.supplied.has(keyOf(iri)))
      .map(({ iri, file, missing }) => {
        const remedy = missing
          ? `${CATALOG} maps it to ${missing}, which does not exist`
          : `List a copy of it among the files, or map it in a ${CATALOG} beside this file`;
        return `${file}: The import <${iri}> is not among the files, so answers do not use it. ${remedy}.`;
      });
  }

  private async catalogIn(folder: string): Promise<Map<string, string>> {
    const catalog = this.catalogs.get(folder) ?? (await readCatalog(join(folder, CATALOG)));
    this.catalogs.set(folder, catalog);
    return catalog;
  }
}

/** Reads the `uri` entries of an OASIS XML catalog that point to local files. */
async function readCatalog(path: string): Promise<Map<string, string>> {
  const entries = new Map<string, string>();
  if (!existsSync(path)) return entries;
  const input = await openFile(path, {}, () => {});
  const { readXml } = await import('./xml.js');
  const bases = [input.base];
  const reading = readXml(input, {
    open(name, attributes) {
      const base = resolveIri(attributes['xml:base'] ?? '', bases[bases.length - 1]);
      bases.push(base);
      if (name !== 'uri' || !attributes.name || !attributes.uri) return;
      const target = resolveIri(attributes.uri, base);
      const key = keyOf(attributes.name);
      if (/^file:\/(?:\/\/|[^/])/.test(target) && !entries.has(key))
        entries.set(key, fileURLToPath(target));
    },
    close: () => bases.pop(),
  });
  for await (const _ of reading);
  return entries;
}

/** Ontologies are cited with and without a final `#` or `/`. */
function keyOf(iri: Iri): string {
  return iri.replace(/[#/]$/, '');
}
