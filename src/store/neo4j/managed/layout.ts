import { badInput } from '../../../logic/errors.js';
import { localName } from '../../../logic/terms.js';
import type { Home } from '../catalog.js';
import { entryOf, isPlain, literalOf } from '../codes.js';
import { quote } from '../cypher.js';
import { CODED, codedText, type Form, PLAIN } from '../forms.js';
import type { Column, Layout } from '../layout.js';
import { nativesOf } from '../natives.js';

export const INDIVIDUAL = 'Individual';
export const IRI = 'iri';
/** A key of a Neo4j index holds a little over 8,000 bytes. */
export const MAX_KEY_BYTES = 8000;
/** Fewer facts than this are scanned as fast as an index finds them. */
export const INDEX_FROM = 1000;

const OPAQUE: Form = { name: 'opaque', decode: CODED.decode };

/**
 * The graph that ergoql writes: `(:Individual:Person {iri, name: "Ann"})-[:worksFor]->()`. Values
 * other than plain strings are shown as near as Neo4j can, and kept exactly under `_` and the key.
 */
export function managedLayout(indexFrom: number): Layout {
  return {
    labels: INDIVIDUAL,
    iriKey: IRI,
    isIndividual: (node) => `${node}:${INDIVIDUAL}`,
    iriOf: (node) => `${node}.${IRI}`,
    seek: (node, iri) => `MATCH (${node}:${INDIVIDUAL} {${IRI}: ${iri}})`,
    seekCalled: (node, name) => `MATCH (${node}:${INDIVIDUAL} {_localName: ${name}})`,
    keysOf: (home) => [exactKey(home), home.name],
    decode: (_, stored) => literalOf(stored as string),
    columnOf: (home) => columnOf(home, indexedKey(home, indexFrom) !== undefined),
    identify(iri) {
      if (Buffer.byteLength(iri) > MAX_KEY_BYTES || /\p{Surrogate}/u.test(iri)) {
        const shown = JSON.stringify(iri.slice(0, 80));
        throw badInput(`In Neo4j an IRI must be Unicode of at most 8,000 bytes, unlike ${shown}.`);
      }
      return { labels: [INDIVIDUAL], properties: { [IRI]: iri, _localName: localName(iri) } };
    },
    encode(home, values) {
      const arePlain = values.every(isPlain);
      const shown = arePlain ? values.map(({ lexical }) => lexical) : nativesOf(values);
      const exact = arePlain ? [] : values.map(entryOf);
      return { [home.name]: compact(shown), [exactKey(home)]: compact(exact) };
    },
  };
}

/** The key to index for a property, if one key holds one short value on all its nodes. */
export function indexedKey(home: Home, indexFrom: number): string | undefined {
  const { kind, count, traits } = home;
  if (kind !== 'property' || count < indexFrom || traits.length !== 1) return undefined;
  return traits[0] === 'plain' ? home.name : exactKey(home);
}

function exactKey(home: Home): string {
  return `_${home.name}`;
}

function compact(values: readonly unknown[]): unknown {
  return values.length > 1 ? values : (values[0] ?? null);
}

function columnOf(home: Home, indexed: boolean): Column {
  const many = home.traits.includes('many');
  const [plain, coded] = [home.traits.includes('plain'), home.traits.includes('coded')];
  const read = (node: string): string => {
    const [shown, exact] = [home.name, exactKey(home)].map((key) =>
      many ? `([] + ${node}.${quote(key)})` : `${node}.${quote(key)}`,
    );
    if (!plain || !coded) return coded ? exact : shown;
    const recoded = many ? `[text IN ${shown} | ${codedText('text')}]` : codedText(shown);
    return `coalesce(${exact}, ${recoded})`;
  };
  const form = home.traits.includes('opaque') ? OPAQUE : coded ? CODED : PLAIN;
  return { form, many, indexed, read };
}
