import { type Iri, type Literal, localName } from '../../logic/terms.js';
import type { Annotation, Theory } from '../../logic/theory.js';
import { LABEL, OWL, RDFS } from '../../logic/vocabulary.js';
import { inLanguage } from '../languages.js';
import { camelCase, isValidName, namespaceWord, upperFirst, validName } from './spelling.js';

const SKOS = 'http://www.w3.org/2004/02/skos/core#';
const LABELS = [LABEL, `${SKOS}prefLabel`];
const DEFINITIONS = [
  `${SKOS}definition`,
  'http://purl.obolibrary.org/obo/IAO_0000115',
  `${RDFS}comment`,
  'http://purl.org/dc/terms/description',
  'http://purl.org/dc/elements/1.1/description',
];

/** A local name that is mostly a number, such as `BFO_0000030` or `Q42`. */
const OPAQUE = /^([A-Za-z]+[_-]?\d{3,}|[A-Za-z]?\d+)$/;

/** The words that the ontology has for its classes and properties. */
export class Wording {
  private readonly annotations = new Map<Iri, Annotation[]>();
  private readonly prefixes = new Map<Iri, string>();

  constructor(
    theory: Theory,
    private readonly namesFromLabels: boolean,
  ) {
    for (const annotation of theory.annotations) {
      const list = this.annotations.get(annotation.subject);
      if (list) list.push(annotation);
      else this.annotations.set(annotation.subject, [annotation]);
    }
    // Which namespace holds a contested prefix depends on the order of the files.
    const usable = Object.keys(theory.prefixes).filter(
      (prefix) => prefix !== '' && !theory.contestedPrefixes?.includes(prefix),
    );
    for (const prefix of usable.sort().reverse())
      this.prefixes.set(theory.prefixes[prefix], prefix);
  }

  /**
   * The wishes for a name: the local name if it is valid, then made valid, then with a prefix. An
   * entity that the files label goes before a namesake that they only refer to.
   */
  wishes(iri: Iri, kind: 'class' | 'property'): (string | undefined)[] {
    const local = localName(iri);
    const namespace = iri.slice(0, iri.length - local.length);
    const prefix = this.prefixes.get(namespace) ?? namespaceWord(namespace);
    const label = this.text(iri, LABELS);
    if (label !== undefined && this.namesFromLabels && OPAQUE.test(local)) {
      const words = camelCase(label);
      const name = validName(kind === 'class' ? upperFirst(words) : words);
      return [undefined, undefined, name, validName(`${name}_${local}`)];
    }
    const exact = isValidName(local) ? local : undefined;
    return [
      label === undefined ? undefined : exact,
      exact,
      validName(local),
      validName(`${prefix}_${local}`),
    ];
  }

  /** Markdown: the label where it adds something, the definition, and the IRI. */
  description(iri: Iri): string {
    const label = this.text(iri, LABELS);
    const repeats = camelCase(label ?? '').toLowerCase() === localName(iri).toLowerCase();
    const paragraphs = [repeats ? undefined : label, this.text(iri, DEFINITIONS), `\`${iri}\``];
    return paragraphs.filter(Boolean).join('\n\n');
  }

  deprecation(iri: Iri): string | undefined {
    const flag = this.text(iri, [`${OWL}deprecated`]);
    return flag === 'true' || flag === '1' ? 'The ontology marks it as deprecated.' : undefined;
  }

  private text(iri: Iri, properties: readonly Iri[]): string | undefined {
    const all = this.annotations.get(iri) ?? [];
    for (const wanted of properties) {
      const values = all.flatMap(({ property, value }): Literal[] =>
        property === wanted && typeof value !== 'string' ? [value] : [],
      );
      const best = inLanguage(values, 'en');
      if (best) return best.lexical.trim();
    }
    return undefined;
  }
}
