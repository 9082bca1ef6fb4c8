import { badInput } from '../../../logic/errors.js';
import { append } from '../../../logic/lists.js';
import { signatureOf } from '../../../logic/signature.js';
import { type Iri, localName } from '../../../logic/terms.js';
import type { Theory } from '../../../logic/theory.js';
import { FALLBACK_NAMESPACE } from '../../../logic/vocabulary.js';

import type { Run } from '../connection.js';
import type { NameKind } from './scheme.js';
import { DATA_TERMS, SCHEMA_CLASSES, SCHEMA_LINKS, TYPE } from './vocabulary.js';

const NAMINGS = ['SHORTEN', 'SHORTEN_STRICT', 'IGNORE', 'MAP', 'KEEP'] as const;
const TYPINGS = ['LABELS', 'NODES', 'LABELS_AND_NODES'] as const;

/** What neosemantics keeps on its `_GraphConfig`, `_NsPrefDef` and `_MapDef` nodes. */
export interface Settings {
  readonly naming: (typeof NAMINGS)[number];
  readonly typing: (typeof TYPINGS)[number];
  readonly usesNeo4jNaming: boolean;
  readonly keepsTags: boolean;
  readonly keepsDatatypes: boolean;
  /** The properties that are lists, or all, or none. */
  readonly lists: readonly Iri[] | boolean;
  readonly prefixes: readonly (readonly [prefix: string, namespace: Iri])[];
  readonly mapped: readonly (readonly [name: string, iri: Iri])[];
}

export async function readSettings(run: Run): Promise<Settings> {
  type Properties = Record<string, unknown>;
  const [[[config], prefixes, mapped]] = await run<[Properties[], Properties[], [string, Iri][]]>(
    `RETURN COLLECT { MATCH (c:_GraphConfig) RETURN properties(c) },
      COLLECT { MATCH (p:_NsPrefDef) RETURN properties(p) },
      COLLECT { MATCH (m:_MapDef)-[:_IN]->(n:_MapNs) RETURN [m._key, n._ns + m._local] }`,
  );
  if (!config) {
    throw badInput('The database has no _GraphConfig node, so neosemantics did not write it.');
  }
  const naming = NAMINGS[Number(config._handleVocabUris ?? 0)];
  const typing = TYPINGS[Number(config._handleRDFTypes ?? 0)];
  if (!naming || !typing) throw badInput('The _GraphConfig node names a mode that is unknown.');
  const hasLists = Number(config._handleMultival ?? 0) === 1;
  return {
    naming,
    typing,
    usesNeo4jNaming: config._applyNeo4jNaming === true,
    keepsTags: config._keepLangTag === true,
    keepsDatatypes: config._keepCustomDataTypes === true && !keepsOnlyLocalNames(naming),
    lists: hasLists && ((config._multivalPropList as Iri[] | undefined) ?? true),
    prefixes: prefixes.flatMap((each) => Object.entries(each as Record<string, Iri>)),
    mapped: naming === 'MAP' ? mapped : [],
  };
}

function keepsOnlyLocalNames(naming: Settings['naming']): boolean {
  return naming === 'IGNORE' || naming === 'MAP';
}

/** Between IRIs and the labels, types and keys that neosemantics makes of them. */
export class Naming {
  /** Where a name has lost its namespace, the ontology's IRIs that would be written so. */
  readonly #candidates = new Map<string, Iri[]>();
  readonly #standard = new Map<string, Iri>();
  readonly #namespace: Iri;

  constructor(
    private readonly settings: Settings,
    theory: Theory,
  ) {
    this.#namespace = theory.prefixes[''] ?? FALLBACK_NAMESPACE;
    if (!keepsOnlyLocalNames(settings.naming)) return;
    const { classes, objectProperties, dataProperties, annotationProperties } = signatureOf(
      theory,
      new Map(),
    );
    const notes = [...annotationProperties].filter((iri) => !DATA_TERMS.includes(iri));
    const own = {
      label: classes,
      relationship: new Set([...objectProperties, ...notes]),
      property: new Set([...dataProperties, ...notes]),
    };
    for (const kind of ['label', 'relationship', 'property'] as const) {
      const keyOf = (iri: Iri): string => `${kind} ${this.nameOf(kind, iri)}`;
      for (const iri of own[kind]) append(this.#candidates, keyOf(iri), iri);
      const schema = { label: SCHEMA_CLASSES, relationship: [...SCHEMA_LINKS, TYPE], property: [] };
      for (const iri of [...DATA_TERMS, ...schema[kind]]) this.#standard.set(keyOf(iri), iri);
    }
  }

  /** Undefined if the graph has no prefix for the IRI's namespace. */
  nameOf(kind: NameKind, iri: Iri): string | undefined {
    const { naming, prefixes, mapped, usesNeo4jNaming } = this.settings;
    const local = localName(iri);
    if (naming === 'KEEP') return iri;
    if (!keepsOnlyLocalNames(naming)) {
      const [prefix] = prefixes.find(([, namespace]) => namespace + local === iri) ?? [];
      return prefix && `${prefix}__${local}`;
    }
    const [name] = mapped.find(([, other]) => other === iri) ?? [];
    if (name || !usesNeo4jNaming) return name ?? local;
    if (kind === 'relationship') return local.toUpperCase();
    const first = local.slice(0, 1);
    return (kind === 'label' ? first.toUpperCase() : first.toLowerCase()) + local.slice(1);
  }

  iriOf(kind: NameKind, name: string): Iri | undefined {
    const { naming, mapped } = this.settings;
    if (naming === 'KEEP') return name.includes(':') ? name : undefined;
    if (!keepsOnlyLocalNames(naming)) return this.expand(name);
    const [, iri] = mapped.find(([other]) => other === name) ?? [];
    if (iri) return iri;
    const [only, other] = this.#candidates.get(`${kind} ${name}`) ?? [];
    if (other) {
      throw badInput(`The attached graph's "${name}" may be either <${only}> or <${other}>.`);
    }
    return only ?? this.#standard.get(`${kind} ${name}`) ?? this.#namespace + name;
  }

  /** A local name may hold `__` itself, so the prefixes are tried, the longest first. */
  expand(name: string): Iri | undefined {
    const fitting = this.settings.prefixes.filter(([prefix]) => name.startsWith(`${prefix}__`));
    const [best] = fitting.sort(([a], [b]) => b.length - a.length);
    return best && best[1] + name.slice(best[0].length + 2);
  }
}
